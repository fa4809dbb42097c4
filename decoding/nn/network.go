package nn

import (
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"

	"sinew/decoding/nn/internal/kernel"
)

// parameter is a layer's weights, which all threads share.
type parameter struct {
	values []float32
	fixed  bool // measured, not learnt

	// A matrix for each tap of a convolution is also kept packed for the products of either pass.
	taps, in, out     int
	forward, backward kernel.Packed
}

func (p *parameter) pack(forTraining bool) {
	if p.taps == 0 {
		return
	}
	p.forward.Resize(p.taps*p.in, p.out)
	p.forward.Fill(0, p.taps*p.in, kernel.Rows{Data: p.values, Stride: p.out})
	if !forTraining {
		return
	}
	p.backward.Resize(p.taps*p.out, p.in)
	for tap := range p.taps {
		p.backward.FillTransposed((p.taps-1-tap)*p.out, p.out, kernel.Rows{Data: p.values[tap*p.in*p.out:], Stride: p.out})
	}
}

// Scale says what counts as zero and as one in each channel.
type Scale struct {
	Means      []float32 `json:"means"`
	Deviations []float32 `json:"deviations"`
}

func unitScale(channels int) Scale {
	s := Scale{make([]float32, channels), make([]float32, channels)}
	for c := range s.Deviations {
		s.Deviations[c] = 1
	}
	return s
}

// Network is layers with their weights. It standardises its input itself. A classifier gives probabilities;
// any other network gives values in the units of its targets.
type Network struct {
	Input                   Shape
	Outputs                 int
	Classifier              bool
	InputScale, OutputScale Scale

	layer       Layer
	parameters  []*parameter
	activations int

	mu        sync.Mutex
	predictor *replica
}

// New builds a network with random weights that the seed decides.
func New(layer Layer, input Shape, classifier bool, seed uint64) (*Network, error) {
	n := &Network{Input: input, Classifier: classifier, layer: Sequence(layer)}
	b := &builder{pass: &pass{random: rand.New(rand.NewPCG(seed, 0))}, network: n}
	op, output := n.layer(b, input)
	n.predictor = &replica{pass: b.pass, op: op}
	n.Outputs, n.activations = output.size(), b.activations
	n.InputScale, n.OutputScale = unitScale(input.Channels), unitScale(n.Outputs)
	n.pack(false)
	return n, b.err
}

func (n *Network) pack(forTraining bool) {
	for _, p := range n.parameters {
		p.pack(forTraining)
	}
}

// Parameters counts the weights as Keras does: an LSTM has one bias, and batch norm's statistics count.
func (n *Network) Parameters() (count int) {
	for _, p := range n.parameters {
		count += len(p.values)
	}
	return count
}

// Weights returns all parameters, in order, as little-endian float32.
func (n *Network) Weights() []byte {
	data := make([]byte, 0, 4*n.Parameters())
	for _, p := range n.parameters {
		for _, v := range p.values {
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(v))
		}
	}
	return data
}

// SetWeights takes back what Weights gave.
func (n *Network) SetWeights(data []byte) error {
	if len(data) != 4*n.Parameters() {
		return errors.New("the weights are not those of this network")
	}
	for _, p := range n.parameters {
		for i := range p.values {
			p.values[i], data = math.Float32frombits(binary.LittleEndian.Uint32(data)), data[4:]
		}
	}
	n.pack(false)
	return nil
}

// Inherit copies the weights of a classifier that differs only in its classes, and so only in its last, dense layer.
// Each class takes over the other's class of that position, or starts blank if the position is negative.
func (n *Network) Inherit(from *Network, positions []int) {
	last := len(n.parameters) - 2
	for i, p := range n.parameters {
		if i < last {
			copy(p.values, from.parameters[i].values)
			continue
		}
		for at := range p.values {
			if p.values[at] = 0; positions[at%n.Outputs] >= 0 {
				p.values[at] = from.parameters[i].values[at/n.Outputs*from.Outputs+positions[at%n.Outputs]]
			}
		}
	}
	n.InputScale = from.InputScale
	n.pack(false)
}

// Predict writes the outputs for a window, given sample after sample. It allocates nothing after its first call.
func (n *Network) Predict(outputs, window []float64) {
	n.mu.Lock()
	defer n.mu.Unlock()
	r := n.predictor
	r.input.resize(n.Input, 1)
	n.standardise(r.input.data, window)
	for i, v := range r.op.forward(r.input).data {
		outputs[i] = float64(v*n.OutputScale.Deviations[i] + n.OutputScale.Means[i])
	}
	if n.Classifier {
		total := floats.LogSumExp(outputs)
		for i, score := range outputs {
			outputs[i] = math.Exp(score - total)
		}
	}
}

func (n *Network) standardise(to []float32, window []float64) {
	for c, mean := range n.InputScale.Means {
		factor := 1 / n.InputScale.Deviations[c]
		for i := c; i < len(to); i += n.Input.Channels {
			to[i] = (float32(window[i]) - mean) * factor
		}
	}
}

// replica is a network as one thread runs it.
type replica struct {
	*pass
	op      op
	weights []*weights
	input   tensor
	window  []float32
}

// InstructionSet says which vector instructions networks use on this processor.
func InstructionSet() string { return kernel.Name() }
