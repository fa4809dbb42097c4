package nn

import "sinew/decoding/nn/internal/kernel"

// Sum gives its input to each branch, and adds up what they make of it. No branch may begin by working in place.
func Sum(branches ...Layer) Layer { return parallel(branches, false) }

// Concat is Sum with the branches' channels set side by side instead.
func Concat(branches ...Layer) Layer { return parallel(branches, true) }

// Residual adds the layers' output to their input.
func Residual(layers ...Layer) Layer { return Sum(Sequence(), Sequence(layers...)) }

func parallel(layers []Layer, beside bool) Layer {
	return func(b *builder, in Shape) (op, Shape) {
		p := &branches{in: in, beside: beside, first: !b.learnt}
		learnt := false
		for _, layer := range layers {
			b.learnt = !p.first
			branch, shape := layer(b, in)
			offset := 0
			if beside {
				offset = p.out.Channels
			}
			p.ops, p.shapes, p.offsets = append(p.ops, branch), append(p.shapes, shape), append(p.offsets, offset)
			p.out, learnt = Shape{shape.Steps, offset + shape.Channels}, learnt || b.learnt
		}
		b.learnt = learnt
		return p, p.out
	}
}

type branches struct {
	in, out       Shape
	beside, first bool
	ops           []op
	shapes        []Shape
	offsets       []int // of each branch's channels in the output
	y, dy, dx     tensor
}

func (p *branches) part(t tensor, i int) kernel.Rows {
	return kernel.Rows{Data: t.data[p.offsets[i]:], Stride: t.Channels}
}

func (p *branches) forward(x tensor) tensor {
	clear(p.y.resize(p.out, x.batch).data)
	for i, branch := range p.ops {
		y := branch.forward(x)
		kernel.Mix(y.Steps*y.batch, y.Channels, p.part(p.y, i), 1, p.part(p.y, i), 1, y.rows())
	}
	return p.y
}

func (p *branches) backward(dy tensor) tensor {
	clear(p.dx.resize(p.in, dy.batch).data)
	for i, branch := range p.ops {
		own := p.dy.resize(p.shapes[i], dy.batch)
		kernel.Mix(own.Steps*own.batch, own.Channels, own.rows(), 1, p.part(dy, i), 0, p.part(dy, i))
		if dx := branch.backward(own); !p.first {
			kernel.Add(p.dx.data, dx.data)
		}
	}
	if p.first {
		return tensor{}
	}
	return p.dx
}

func (p *branches) export(g *graph, input string) string {
	var outputs []string
	for _, branch := range p.ops {
		outputs = append(outputs, branch.export(g, input))
	}
	if p.beside {
		return g.node("Concat", outputs, attributes{"axis": 1})
	}
	return g.node("Sum", outputs, nil)
}

// Shared cuts the channels into equal groups, and runs the same layers, with the same weights, on each.
func Shared(groups int, layers ...Layer) Layer {
	return func(b *builder, in Shape) (op, Shape) {
		before, own := b.activations, Shape{in.Steps, in.Channels / groups}
		inner, out := Sequence(layers...)(b, own)
		b.activations = before + groups*(b.activations-before)
		return &shared{inner, groups, own, out}, Shape{out.Steps, groups * out.Channels}
	}
}

type shared struct {
	inner   op
	groups  int
	in, out Shape // of one group
}

// split sees each group of channels as a window of its own, which moves nothing.
func (t tensor) split(groups int) tensor {
	return tensor{Shape{t.Steps, t.Channels / groups}, t.batch * groups, t.data}
}

func (t tensor) merge(groups int) tensor {
	return tensor{Shape{t.Steps, t.Channels * groups}, t.batch / groups, t.data}
}

func (s *shared) forward(x tensor) tensor { return s.inner.forward(x.split(s.groups)).merge(s.groups) }

func (s *shared) backward(dy tensor) tensor {
	return s.inner.backward(dy.split(s.groups)).merge(s.groups)
}

func (s *shared) export(g *graph, input string) string {
	return g.reshape(s.inner.export(g, g.reshape(input, -1, s.in.Channels, s.in.Steps)), -1, s.groups*s.out.Channels, s.out.Steps)
}
