// Package nn is a small float32 library of neural-network layers, with hand-written backward passes.
// Buffers are allocated once and reused, so neither training nor prediction makes garbage.
package nn

import (
	"math/rand/v2"

	"sinew/decoding/nn/internal/kernel"
	"sinew/emg"
)

// Shape is that of one window as it passes through a network.
type Shape struct {
	Steps    int `json:"steps"`
	Channels int `json:"channels"`
}

func (s Shape) size() int { return s.Steps * s.Channels }

// tensor is a batch of windows, by step, then window, then channel. So a step of an LSTM or a pool is one
// run of memory, and a convolution is one matrix product with no copying.
type tensor struct {
	Shape
	batch int
	data  []float32
}

// resize allocates only to grow.
func (t *tensor) resize(shape Shape, batch int) tensor {
	if n := shape.size() * batch; cap(t.data) < n {
		t.data = make([]float32, n)
	} else {
		t.data = t.data[:n]
	}
	t.Shape, t.batch = shape, batch
	return *t
}

// steps returns the steps from one up to another.
func (t tensor) steps(from, to int) tensor {
	size := t.batch * t.Channels
	return tensor{Shape{to - from, t.Channels}, t.batch, t.data[from*size : to*size]}
}

func (t tensor) step(i int) []float32 { return t.steps(i, i+1).data }

// at returns the channels of one window at one step.
func (t tensor) at(step, window int) []float32 {
	return t.data[(step*t.batch+window)*t.Channels:][:t.Channels]
}

func (t tensor) rows() kernel.Rows { return kernel.Rows{Data: t.data, Stride: t.Channels} }

// Layer describes a layer. A network is built from it once for each thread that runs it.
type Layer func(b *builder, in Shape) (op, Shape)

// op is a layer as one thread runs it. Its results stay valid until its next call.
type op interface {
	forward(x tensor) tensor

	// backward adds to the gradients of its weights and returns that of its input. It may overwrite dy.
	backward(dy tensor) (dx tensor)

	// export adds the layer to an ONNX graph, in which tensors are by window, then channel, then step.
	export(g *graph, input string) (output string)
}

// pass is what the ops of one thread share.
type pass struct {
	training bool
	random   *rand.Rand
	team     *team // the threads that hold the rest of the batch
	member   int
}

// builder hands layers their weights: new ones for a network's first build, and the same again for later ones.
type builder struct {
	*pass
	network     *Network
	weights     []*weights
	gradients   bool
	learnt      bool // something on the way to this layer has weights
	activations int  // values that one window leaves in the buffers
	err         error
}

// weights is a parameter with one thread's gradient of it.
type weights struct {
	*parameter
	gradient []float32
}

func (b *builder) parameter(size int, initialise func(p *parameter)) *weights {
	n := b.network
	if len(b.weights) == len(n.parameters) {
		p := &parameter{values: make([]float32, size)}
		initialise(p)
		n.parameters = append(n.parameters, p)
	}
	w := &weights{parameter: n.parameters[len(b.weights)]}
	if b.gradients && !w.fixed {
		w.gradient = make([]float32, size)
	}
	b.weights, b.learnt = append(b.weights, w), true
	return w
}

func (b *builder) uniform(limit float64) func(*parameter) {
	return func(p *parameter) {
		for i := range p.values {
			p.values[i] = float32(limit * (2*b.random.Float64() - 1))
		}
	}
}

func filled(value float32) func(*parameter) {
	return func(p *parameter) {
		for i := range p.values {
			p.values[i] = value
		}
	}
}

// Sequence runs layers one after another.
func Sequence(layers ...Layer) Layer {
	return func(b *builder, in Shape) (op, Shape) {
		var ops sequence
		for _, layer := range layers {
			next, out := layer(b, in)
			if out.Steps < 1 && b.err == nil {
				b.err = emg.Invalidf("a window of %d samples is too short for this network: its pooling leaves nothing", b.network.Input.Steps)
			}
			out.Steps = max(1, out.Steps)
			ops, in, b.activations = append(ops, next), out, b.activations+out.size()
		}
		return ops, in
	}
}

type sequence []op

func (s sequence) forward(x tensor) tensor {
	for _, o := range s {
		x = o.forward(x)
	}
	return x
}

// backward stops at a layer that has no weights before it, and so returns nothing.
func (s sequence) backward(dy tensor) tensor {
	for i := len(s) - 1; i >= 0 && dy.data != nil; i-- {
		dy = s[i].backward(dy)
	}
	return dy
}

func (s sequence) export(g *graph, name string) string {
	for _, o := range s {
		name = o.export(g, name)
	}
	return name
}
