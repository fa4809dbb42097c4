package main

import "math"

// program is straight-line vector code. A value is the position of the instruction that makes it.
type program []instruction

type value int

type instruction struct {
	kind    string
	inputs  []value
	index   int // of an operand or a scalar
	literal float32
}

func (p *program) emit(i instruction) value {
	*p = append(*p, i)
	return value(len(*p) - 1)
}

func (p *program) do(kind string, inputs ...value) value {
	return p.emit(instruction{kind: kind, inputs: inputs})
}

func (p *program) load(operand int) value { return p.emit(instruction{kind: "load", index: operand}) }
func (p *program) scalar(i int) value     { return p.emit(instruction{kind: "scalar", index: i}) }
func (p *program) number(v float32) value { return p.emit(instruction{kind: "literal", literal: v}) }
func (p *program) store(operand int, v value) {
	p.emit(instruction{kind: "store", index: operand, inputs: []value{v}})
}

func (p *program) add(a, b value) value    { return p.do("add", a, b) }
func (p *program) sub(a, b value) value    { return p.do("sub", a, b) }
func (p *program) div(a, b value) value    { return p.do("div", a, b) }
func (p *program) fma(a, b, c value) value { return p.do("fma", a, b, c) } // a·b + c
func (p *program) oneLess(a value) value   { return p.sub(p.number(1), a) }

func (p *program) mul(a value, others ...value) value {
	for _, b := range others {
		a = p.do("mul", a, b)
	}
	return a
}

// keepIfGreater is v where a > b, and zero elsewhere.
func (p *program) keepIfGreater(a, b, v value) value { return p.do("keep", a, b, v) }

// exp splits its argument into n·ln 2 + r, and takes 2ⁿ times the Taylor series of the small r.
func (p *program) exp(x value) value {
	// Adding this rounds to a whole number and leaves n + 127, the exponent of 2ⁿ, in the low bits.
	const rounder, limit = 3<<22 + 127, 60
	x = p.do("min", p.number(limit), p.do("max", p.number(-limit), x))
	biased := p.fma(x, p.number(math.Log2E), p.number(rounder))
	r := p.fma(p.sub(biased, p.number(rounder)), p.number(-math.Ln2), x)
	series := p.number(1.0 / 720)
	for _, coefficient := range []float32{1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1} {
		series = p.fma(series, r, p.number(coefficient))
	}
	return p.mul(series, p.do("exponent", biased))
}

// logistic is height / (1 + exp(-height·x)).
func (p *program) logistic(x value, height float32) value {
	return p.div(p.number(height), p.add(p.exp(p.mul(x, p.number(-height))), p.number(1)))
}

func (p *program) sigmoid(x value) value { return p.logistic(x, 1) }
func (p *program) tanh(x value) value    { return p.sub(p.logistic(x, 2), p.number(1)) }

// tiny and flush are as in the kernel package.
const tiny = 1e-15

func (p *program) flush(x value) value {
	t := p.number(tiny)
	return p.sub(p.add(x, t), t)
}

// operands returns how many the program uses.
func (p program) operands() (n int) {
	for _, i := range p {
		if i.kind == "load" || i.kind == "store" {
			n = max(n, i.index+1)
		}
	}
	return n
}
