package nn

import "sinew/decoding/nn/internal/kernel"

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
