package nn

import (
	"math"

	"sinew/decoding/nn/internal/kernel"
)

// Positions adds a learnt vector to each step, so that attention can tell the steps apart.
func Positions() Layer {
	return func(b *builder, in Shape) (op, Shape) {
		return &positions{in: in, vectors: b.parameter(in.size(), b.uniform(0.05))}, in
	}
}

type positions struct {
	in      Shape
	vectors *weights
	y       tensor
}

func (p *positions) forward(x tensor) tensor {
	for t := range p.y.resize(x.Shape, x.batch).Steps {
		kernel.Mix(x.batch, x.Channels, p.y.steps(t, t+1).rows(), 1, x.steps(t, t+1).rows(), 1, kernel.Rows{Data: p.vectors.values[t*x.Channels:]})
	}
	return p.y
}

func (p *positions) backward(dy tensor) tensor {
	for t := range dy.Steps {
		sums := kernel.Rows{Data: p.vectors.gradient[t*dy.Channels:]}
		kernel.Mix(dy.batch, dy.Channels, sums, 1, sums, 1, dy.steps(t, t+1).rows())
	}
	return dy
}

func (p *positions) export(g *graph, input string) string {
	return g.node("Add", []string{input, g.transpose(g.floats(p.vectors.values, p.in.Steps, p.in.Channels), 1, 0)}, nil)
}

const layerNormEpsilon = 1e-5

// LayerNorm standardises each step over its channels, then scales and shifts each channel.
func LayerNorm() Layer {
	return func(b *builder, in Shape) (op, Shape) {
		b.activations += in.size()
		return &layerNorm{gain: b.parameter(in.Channels, filled(1)), bias: b.parameter(in.Channels, filled(0))}, in
	}
}

type layerNorm struct {
	gain, bias              *weights
	standard, precisions, y tensor
}

func average(values []float32) (sum float32) {
	for _, v := range values {
		sum += v
	}
	return sum / float32(len(values))
}

func (n *layerNorm) forward(x tensor) tensor {
	copy(n.standard.resize(x.Shape, x.batch).data, x.data)
	for i := range n.precisions.resize(Shape{x.Steps, 1}, x.batch).data {
		row := n.standard.at(0, i)
		centre := average(row)
		for c := range row {
			row[c] -= centre
		}
		precision := float32(1 / math.Sqrt(float64(dot(row, row))/float64(len(row))+layerNormEpsilon))
		for c := range row {
			row[c] *= precision
		}
		n.precisions.data[i] = precision
	}
	kernel.Affine(n.y.resize(x.Shape, x.batch).data, n.standard.data, n.gain.values, n.bias.values)
	return n.y
}

func (n *layerNorm) backward(dy tensor) tensor {
	kernel.Moments(n.bias.gradient, n.gain.gradient, dy.data, n.standard.data)
	for i, precision := range n.precisions.data {
		row, standard := dy.at(0, i), n.standard.at(0, i)
		kernel.Multiply(row, row, n.gain.values)
		centre, along := average(row), dot(row, standard)/float32(len(row))
		for c, v := range row {
			row[c] = precision * (v - centre - along*standard[c])
		}
	}
	return dy
}

func (n *layerNorm) export(g *graph, input string) string {
	overChannels := func(name string) string { return g.node("ReduceMean", []string{name}, attributes{"axes": []int{1}}) }
	centred := g.apply("Sub", input, overChannels(input))
	deviation := g.apply("Sqrt", g.apply("Add", overChannels(g.apply("Mul", centred, centred)), g.scalar(layerNormEpsilon)))
	scaled := g.apply("Mul", g.apply("Div", centred, deviation), g.floats(n.gain.values, len(n.gain.values), 1))
	return g.apply("Add", scaled, g.floats(n.bias.values, len(n.bias.values), 1))
}

// MultiHead is scaled self-attention with that many heads, between two projections.
func MultiHead(count int) Layer {
	return func(b *builder, in Shape) (op, Shape) {
		attend := func(*builder, Shape) (op, Shape) {
			b.activations += count * in.Steps * in.Steps
			return &heads{count: count, size: in.Channels / count, steps: in.Steps, dShares: make([]float32, in.Steps*in.Steps)}, in
		}
		return Sequence(Dense(3*in.Channels), attend, Dense(in.Channels))(b, in)
	}
}

// heads is given each step's queries, keys and values side by side.
type heads struct {
	count, size, steps int
	x, y, dx, shares   tensor
	dShares            []float32
	right              kernel.Packed
}

// The parts of the input.
const (
	queryPart = iota
	keyPart
	valuePart
)

// of returns one head's share of a part of a window, with a row for each step.
func (h *heads) of(t tensor, window, part, head int) kernel.Rows {
	return kernel.Rows{Data: t.data[window*t.Channels+(part*h.count+head)*h.size:], Stride: t.batch * t.Channels}
}

// compare sets a square matrix to a·bᵀ.
func (h *heads) compare(square []float32, a, b kernel.Rows) {
	h.right.Resize(h.size, h.steps)
	h.right.FillTransposed(0, h.size, b)
	left := kernel.Left{Data: a.Data, Rows: h.steps, RowStride: a.Stride, Run: h.size, Step: 1, Runs: 1}
	kernel.Mul(kernel.Rows{Data: square, Stride: h.steps}, kernel.Rows{}, left, &h.right, 0)
}

// blend sets y to a square matrix, or its transpose, times b.
func (h *heads) blend(y kernel.Rows, square []float32, transposed bool, b kernel.Rows) {
	h.right.Resize(h.steps, h.size)
	h.right.Fill(0, h.steps, b)
	left := kernel.Left{Data: square, Rows: h.steps, RowStride: h.steps, Run: h.steps, Step: 1, Runs: 1}
	if transposed {
		left.RowStride, left.Step = 1, h.steps
	}
	kernel.Mul(y, kernel.Rows{}, left, &h.right, 0)
}

func (h *heads) scale() float32 { return float32(1 / math.Sqrt(float64(h.size))) }

func (h *heads) forward(x tensor) tensor {
	h.x = x
	h.y.resize(Shape{h.steps, h.count * h.size}, x.batch)
	h.shares.resize(Shape{h.count, h.steps * h.steps}, x.batch)
	for w := range x.batch {
		for head := range h.count {
			shares := h.shares.at(head, w)
			h.compare(shares, h.of(x, w, queryPart, head), h.of(x, w, keyPart, head))
			all := kernel.Rows{Data: shares}
			kernel.Mix(1, len(shares), all, h.scale(), all, 0, all)
			for t := range h.steps {
				softmax(shares[t*h.steps:][:h.steps])
			}
			h.blend(h.of(h.y, w, 0, head), shares, false, h.of(x, w, valuePart, head))
		}
	}
	return h.y
}

func (h *heads) backward(dy tensor) tensor {
	dx, scale := h.dx.resize(h.x.Shape, dy.batch), h.scale()
	for w := range dy.batch {
		for head := range h.count {
			shares, dOutput := h.shares.at(head, w), h.of(dy, w, 0, head)
			h.blend(h.of(dx, w, valuePart, head), shares, true, dOutput)
			h.compare(h.dShares, dOutput, h.of(h.x, w, valuePart, head))
			for t := range h.steps {
				row, dRow := shares[t*h.steps:][:h.steps], h.dShares[t*h.steps:][:h.steps]
				centre := dot(row, dRow)
				for s, share := range row {
					dRow[s] = scale * share * (dRow[s] - centre)
				}
			}
			h.blend(h.of(dx, w, queryPart, head), h.dShares, false, h.of(h.x, w, keyPart, head))
			h.blend(h.of(dx, w, keyPart, head), h.dShares, true, h.of(h.x, w, queryPart, head))
		}
	}
	return dx
}

func (h *heads) export(g *graph, input string) string {
	width := h.count * h.size
	part := func(i int) string {
		return g.reshape(g.slice(input, 1, i*width, (i+1)*width), 0, h.count, h.size, h.steps)
	}
	scores := g.apply("Mul", g.apply("MatMul", g.transpose(part(queryPart), 0, 1, 3, 2), part(keyPart)), g.scalar(h.scale()))
	shares := g.node("Softmax", []string{scores}, attributes{"axis": 3})
	return g.reshape(g.apply("MatMul", part(valuePart), g.transpose(shares, 0, 1, 3, 2)), 0, width, h.steps)
}
