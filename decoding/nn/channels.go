package nn

import (
	"math"

	"sinew/decoding/nn/internal/kernel"
)

// ChannelAttention scales each channel by a weight between 0 and 1, which the layers work out from the channels' means.
func ChannelAttention(layers ...Layer) Layer {
	return func(b *builder, in Shape) (op, Shape) {
		weigh, _ := Sequence(Mean(), Sequence(layers...))(b, in)
		return &channelAttention{weigh: weigh}, in
	}
}

// ECA is efficient channel attention, whose weights are a short convolution across the channels.
func ECA() Layer {
	across := func(b *builder, in Shape) (op, Shape) {
		taps := int(math.Log2(float64(in.Steps))/2+0.5) | 1
		return newLinear(b, 1, 1, taps, false), in
	}
	return ChannelAttention(Serialise(), across, Flatten())
}

type channelAttention struct {
	weigh                 op
	x, shares, y, dShares tensor
	unused                []float32
}

func (a *channelAttention) forward(x tensor) tensor {
	a.x, a.shares = x, a.weigh.forward(x)
	for i, v := range a.shares.data {
		a.shares.data[i] = float32(1 / (1 + math.Exp(-float64(v))))
	}
	for t := range a.y.resize(x.Shape, x.batch).Steps {
		kernel.Multiply(a.y.step(t), x.step(t), a.shares.data)
	}
	return a.y
}

func (a *channelAttention) backward(dy tensor) tensor {
	clear(a.dShares.resize(a.shares.Shape, dy.batch).data)
	a.unused = append(a.unused[:0], a.dShares.data...)
	kernel.Moments(a.unused, a.dShares.data, dy.data, a.x.data)
	for i, share := range a.shares.data {
		a.dShares.data[i] *= share * (1 - share)
	}
	for t := range dy.Steps {
		kernel.Multiply(dy.step(t), dy.step(t), a.shares.data)
	}
	if dx := a.weigh.backward(a.dShares); dx.data != nil {
		kernel.Add(dy.data, dx.data)
	}
	return dy
}

func (a *channelAttention) export(g *graph, input string) string {
	return g.node("Mul", []string{input, g.node("Sigmoid", []string{a.weigh.export(g, input)}, nil)}, nil)
}

// Depthwise convolves each channel along time by itself, keeping the length. Each run of depth channels has one filter.
func Depthwise(taps, depth int) Layer {
	return func(b *builder, in Shape) (op, Shape) {
		// The kernels want rows far longer than a few channels, so each tap is repeated along this many steps.
		const repeats = 32
		n := repeats * in.Channels
		d := &depthwise{
			taps: taps, depth: depth, channels: in.Channels, filters: b.parameter(taps*in.Channels/depth, b.uniform(1/math.Sqrt(float64(taps)))),
			repeated: make([]float32, n), ones: make([]float32, n), zeros: make([]float32, n), unused: make([]float32, n),
		}
		filled(1)(&parameter{values: d.ones})
		return d, in
	}
}

type depthwise struct {
	taps, depth, channels         int
	filters                       *weights // by tap, then filter
	repeated, ones, zeros, unused []float32
	x, y, dx                      tensor
}

func (d *depthwise) weight(tap, channel int) int { return (tap*d.channels + channel) / d.depth }

// overlap visits, a stretch at a time, the parts of an output and an input that a tap joins.
func (d *depthwise) overlap(tap int, y, x tensor, visit func(inY, inX []float32)) {
	shift := (tap - d.taps/2) * y.batch * y.Channels
	for at, end := max(0, -shift), min(len(y.data), len(y.data)-shift); at < end; at += len(d.repeated) {
		n := min(len(d.repeated), end-at)
		visit(y.data[at:at+n], x.data[at+shift:][:n])
	}
}

func (d *depthwise) load(tap int) {
	for c := range d.channels {
		d.repeated[c] = d.filters.values[d.weight(tap, c)]
	}
	for n := d.channels; n < len(d.repeated); n *= 2 {
		copy(d.repeated[n:], d.repeated[:n])
	}
}

func (d *depthwise) addWeighted(to, from []float32) {
	kernel.Affine2(to, d.ones[:len(to)], from, d.repeated, d.zeros)
}

func (d *depthwise) forward(x tensor) tensor {
	d.x = x
	clear(d.y.resize(x.Shape, x.batch).data)
	for tap := range d.taps {
		d.load(tap)
		d.overlap(tap, d.y, x, d.addWeighted)
	}
	return d.y
}

func (d *depthwise) backward(dy tensor) tensor {
	clear(d.dx.resize(dy.Shape, dy.batch).data)
	for tap := range d.taps {
		d.load(tap)
		d.overlap(tap, dy, d.dx, func(inY, inX []float32) { d.addWeighted(inX, inY) })
		clear(d.repeated)
		d.overlap(tap, dy, d.x, func(inY, inX []float32) { kernel.Moments(d.unused[:len(inY)], d.repeated, inY, inX) })
		for i, product := range d.repeated {
			d.filters.gradient[d.weight(tap, i%d.channels)] += product
		}
	}
	return d.dx
}

func (d *depthwise) export(g *graph, input string) string {
	var values []float32
	for c := range d.channels {
		for tap := range d.taps {
			values = append(values, d.filters.values[d.weight(tap, c)])
		}
	}
	return g.node("Conv", []string{input, g.floats(values, d.channels, 1, d.taps)},
		attributes{"group": d.channels, "pads": []int{d.taps / 2, d.taps - 1 - d.taps/2}})
}
