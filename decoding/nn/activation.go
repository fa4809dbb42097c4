package nn

import (
	"math"

	"sinew/decoding/nn/internal/kernel"
)

// ReLU keeps what is positive. It works in place, so it goes after a convolution, a dense layer or batch norm,
// which do not need their own output again.
func ReLU() Layer {
	return func(_ *builder, in Shape) (op, Shape) { return &relu{}, in }
}

type relu struct{ y tensor }

func (r *relu) forward(x tensor) tensor {
	kernel.ReLU(x.data)
	r.y = x
	return x
}

func (r *relu) backward(dy tensor) tensor {
	kernel.ReLUGradient(dy.data, r.y.data)
	return dy
}

func (*relu) export(g *graph, input string) string { return g.node("Relu", []string{input}, nil) }

// Dropout zeroes that share of its input in training, and scales up the rest.
func Dropout(share float64) Layer {
	return func(b *builder, in Shape) (op, Shape) { return &dropout{pass: b.pass, share: share}, in }
}

type dropout struct {
	*pass
	share   float64
	mask, y tensor
}

func (d *dropout) forward(x tensor) tensor {
	if !d.training {
		return x
	}
	// One draw decides eight values, a byte each. The scale is that of the share as rounded to 256ths.
	threshold := uint64(d.share*256 + 0.5)
	factors := [2]float32{256 / float32(256-threshold), 0}
	var bits uint64
	for i := range d.mask.resize(x.Shape, x.batch).data {
		if bits >>= 8; i%8 == 0 {
			bits = d.random.Uint64()
		}
		d.mask.data[i] = factors[(bits&255-threshold)>>63]
	}
	kernel.Multiply(d.y.resize(x.Shape, x.batch).data, x.data, d.mask.data)
	return d.y
}

func (d *dropout) backward(dy tensor) tensor {
	kernel.Multiply(dy.data, dy.data, d.mask.data)
	return dy
}

func (*dropout) export(_ *graph, input string) string { return input }

// Rectify takes the absolute value.
func Rectify() Layer {
	return func(_ *builder, in Shape) (op, Shape) { return &rectify{}, in }
}

type rectify struct{ x, y tensor }

func (r *rectify) forward(x tensor) tensor {
	r.x = x
	kernel.Mix(1, len(x.data), r.y.resize(x.Shape, x.batch).rows(), -1, x.rows(), 0, x.rows())
	kernel.Max(r.y.data, r.y.data, x.data)
	return r.y
}

func (r *rectify) backward(dy tensor) tensor {
	for i, v := range r.x.data {
		if v < 0 {
			dy.data[i] = -dy.data[i]
		}
	}
	return dy
}

func (*rectify) export(g *graph, input string) string { return g.apply("Abs", input) }

// ELU bends what is negative toward -1. Like ReLU, it works in place.
func ELU() Layer {
	return func(_ *builder, in Shape) (op, Shape) { return &elu{}, in }
}

type elu struct{ y tensor }

func (e *elu) forward(x tensor) tensor {
	for i, v := range x.data {
		if v < 0 {
			x.data[i] = float32(math.Exp(float64(max(v, -15))) - 1) // any less would leave denormal gradients
		}
	}
	e.y = x
	return x
}

func (e *elu) backward(dy tensor) tensor {
	for i, y := range e.y.data {
		dy.data[i] *= min(1, y+1)
	}
	return dy
}

func (*elu) export(g *graph, input string) string { return g.apply("Elu", input) }

// GELU weighs each value by the chance that a normal variable is below it.
func GELU() Layer {
	return func(_ *builder, in Shape) (op, Shape) { return &gelu{}, in }
}

type gelu struct{ x, chances, y tensor }

func (e *gelu) forward(x tensor) tensor {
	e.x = x
	for i := range e.chances.resize(x.Shape, x.batch).data {
		e.chances.data[i] = float32(1+math.Erf(float64(x.data[i])/math.Sqrt2)) / 2
	}
	kernel.Multiply(e.y.resize(x.Shape, x.batch).data, x.data, e.chances.data)
	return e.y
}

func (e *gelu) backward(dy tensor) tensor {
	for i, v := range e.x.data {
		dy.data[i] *= e.chances.data[i] + v*float32(math.Exp(-float64(min(v*v, 60))/2)/(math.Sqrt2*math.SqrtPi))
	}
	return dy
}

func (*gelu) export(g *graph, input string) string {
	erf := g.apply("Erf", g.apply("Div", input, g.scalar(math.Sqrt2)))
	return g.apply("Mul", g.apply("Mul", input, g.apply("Add", erf, g.scalar(1))), g.scalar(0.5))
}
