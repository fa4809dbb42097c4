package main

// operations is in the order of the kernel package's operation numbers. Its rows.go says what each does.
var operations = []struct {
	name   string
	define func(p *program)
}{
	{"mix", func(p *program) { p.store(0, p.fma(p.scalar(0), p.load(1), p.mul(p.scalar(1), p.load(2)))) }},
	{"multiply", func(p *program) { p.store(0, p.mul(p.load(1), p.load(2))) }},
	{"max", func(p *program) { p.store(0, p.do("max", p.load(1), p.load(2))) }},
	{"maxGradient", func(p *program) {
		dy := p.load(1)
		left := p.keepIfGreater(p.load(3), p.load(2), dy)
		p.store(0, p.sub(dy, left))
		p.store(1, left)
	}},
	{"relu", func(p *program) { p.store(0, p.do("max", p.number(0), p.load(0))) }},
	{"reluGradient", func(p *program) { p.store(0, p.keepIfGreater(p.load(1), p.number(0), p.load(0))) }},
	{"affine", func(p *program) { p.store(0, p.fma(p.load(1), p.load(2), p.load(3))) }},
	{"affine2", func(p *program) { p.store(0, p.fma(p.load(0), p.load(1), p.fma(p.load(2), p.load(3), p.load(4)))) }},
	{"moments", func(p *program) {
		a := p.load(2)
		p.store(0, p.add(p.load(0), a))
		p.store(1, p.fma(a, p.load(3), p.load(1)))
	}},
	{"lstm", func(p *program) {
		input, forget, candidate, output := p.sigmoid(p.load(0)), p.sigmoid(p.load(1)), p.tanh(p.load(2)), p.sigmoid(p.load(3))
		cell := p.fma(forget, p.load(4), p.mul(input, candidate))
		for operand, v := range []value{0: input, 1: forget, 2: candidate, 3: output} {
			p.store(operand, v)
		}
		p.store(5, cell)
		p.store(6, p.mul(output, p.tanh(cell)))
	}},
	{"lstmGradient", func(p *program) {
		squashed := p.tanh(p.load(5))
		input, forget, candidate, output, dHidden := p.load(0), p.load(1), p.load(2), p.load(3), p.load(6)
		dCell := p.fma(p.mul(dHidden, output), p.oneLess(p.mul(squashed, squashed)), p.load(7))
		p.store(0, p.flush(p.mul(dCell, candidate, input, p.oneLess(input))))
		p.store(1, p.flush(p.mul(dCell, p.load(4), forget, p.oneLess(forget))))
		p.store(2, p.flush(p.mul(dCell, input, p.oneLess(p.mul(candidate, candidate)))))
		p.store(3, p.flush(p.mul(dHidden, squashed, output, p.oneLess(output))))
		p.store(7, p.flush(p.mul(dCell, forget)))
	}},
	{"adam", func(p *program) {
		g, beta1, beta2 := p.load(1), p.scalar(1), p.scalar(2)
		m := p.flush(p.fma(beta1, p.load(2), p.mul(p.oneLess(beta1), g)))
		v := p.fma(beta2, p.load(3), p.mul(p.oneLess(beta2), p.fma(g, g, p.number(tiny*tiny))))
		p.store(2, m)
		p.store(3, v)
		p.store(0, p.sub(p.load(0), p.div(p.mul(p.scalar(0), m), p.add(p.do("sqrt", v), p.scalar(3)))))
	}},
}

func programOf(define func(*program)) program {
	var p program
	define(&p)
	return p
}
