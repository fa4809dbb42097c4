package nn

import (
	"math"

	"sinew/decoding/nn/internal/kernel"
)

// Conv is a convolution along time that keeps the length, reading zeros beyond the ends.
func Conv(filters, taps int) Layer {
	return func(b *builder, in Shape) (op, Shape) {
		return newLinear(b, in.Channels, filters, taps, true), Shape{in.Steps, filters}
	}
}

// Dense connects every channel to every unit, at each step alike.
func Dense(units int) Layer { return Conv(units, 1) }

type linear struct {
	matrix, bias *weights // bias may be nil
	before       int      // taps that look back
	first        bool     // nothing before it learns, so it owes no gradient

	x, y, dx tensor
	block    kernel.Packed
}

func newLinear(b *builder, in, out, taps int, biased bool) *linear {
	l := &linear{before: taps / 2, first: !b.learnt}
	l.matrix = b.parameter(taps*in*out, func(p *parameter) {
		p.taps, p.in, p.out = taps, in, out
		b.uniform(1 / math.Sqrt(float64(taps*in)))(p)
	})
	if biased {
		l.bias = b.parameter(out, filled(0))
	}
	return l
}

// convolve sets y to start plus the convolution of x. Near the ends it uses only the taps that fall on x.
func convolve(y tensor, start kernel.Rows, x tensor, matrices *kernel.Packed, taps, before int) {
	for t, steps := 0, 0; t < x.Steps; t += steps {
		from, to := max(0, before-t), min(taps, x.Steps+before-t)
		if steps = 1; to-from == taps {
			steps = x.Steps + before - taps + 1 - t
		}
		a := kernel.Left{
			Data: x.steps(t-before+from, x.Steps).data, Rows: steps * x.batch, RowStride: x.Channels,
			Run: x.Channels, Step: 1, Runs: to - from, RunStride: x.batch * x.Channels,
		}
		if x.batch == 1 {
			a.Run, a.Runs = a.Run*a.Runs, 1
		}
		own := start
		own.Data = start.Data[t*y.batch*start.Stride:]
		kernel.Mul(y.steps(t, t+steps).rows(), own, a, matrices, from*x.Channels)
	}
}

func (l *linear) forward(x tensor) tensor {
	var start kernel.Rows
	if l.bias != nil {
		start.Data = l.bias.values
	}
	l.x = x
	convolve(l.y.resize(Shape{x.Steps, l.matrix.out}, x.batch), start, x, &l.matrix.forward, l.matrix.taps, l.before)
	return l.y
}

// addForward adds the layer's output, less its bias, to y.
func (l *linear) addForward(y, x tensor) {
	convolve(y, y.rows(), x, &l.matrix.forward, l.matrix.taps, l.before)
}

func (l *linear) backward(dy tensor) tensor {
	l.addGradients(l.x, dy)
	if l.first {
		return tensor{}
	}
	convolve(l.dx.resize(l.x.Shape, dy.batch), kernel.Rows{}, dy, &l.matrix.backward, l.matrix.taps, l.matrix.taps-1-l.before)
	return l.dx
}

// addBackward adds the gradient of the layer's input to dx.
func (l *linear) addBackward(dx, dy tensor) {
	convolve(dx, dx.rows(), dy, &l.matrix.backward, l.matrix.taps, l.matrix.taps-1-l.before)
}

// addGradients goes through dy in blocks that stay in the nearest cache while every tap uses them.
func (l *linear) addGradients(x, dy tensor) {
	const blockRows = 128
	in, out, rows := l.matrix.in, l.matrix.out, dy.Steps*dy.batch
	for first := 0; first < rows; first += blockRows {
		n := min(blockRows, rows-first)
		block := kernel.Rows{Data: dy.data[first*out:], Stride: out}
		l.block.Resize(n, out)
		l.block.Fill(0, n, block)
		if l.bias != nil {
			sums := kernel.Rows{Data: l.bias.gradient}
			kernel.Mix(n, out, sums, 1, sums, 1, block)
		}
		for tap := range l.matrix.taps {
			shift := (tap - l.before) * dy.batch
			if from, to := max(first, -shift), min(first+n, rows-shift); from < to {
				gradient := kernel.Rows{Data: l.matrix.gradient[tap*in*out:], Stride: out}
				transposed := kernel.Left{Data: x.data[(from+shift)*in:], Rows: in, RowStride: 1, Run: to - from, Step: in, Runs: 1}
				kernel.Mul(gradient, gradient, transposed, &l.block, from-first)
			}
		}
	}
}

func (l *linear) export(g *graph, input string) string {
	m := l.matrix
	values := make([]float32, 0, len(m.values))
	for o := range m.out {
		for i := range m.in {
			for tap := range m.taps {
				values = append(values, m.values[(tap*m.in+i)*m.out+o])
			}
		}
	}
	inputs := []string{input, g.floats(values, m.out, m.in, m.taps)}
	if l.bias != nil {
		inputs = append(inputs, g.floats(l.bias.values, m.out))
	}
	return g.node("Conv", inputs, attributes{"pads": []int{l.before, m.taps - 1 - l.before}})
}
