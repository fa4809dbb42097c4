// Package nets holds the papers' networks, and makes decoders of them.
package nets

import (
	"slices"
	"strings"

	"sinew/decoding/nn"
	"sinew/emg"
)

// Architecture is a kind of network. It adapts to the window's shape and to the number of classes or joints.
type Architecture struct {
	Name    string
	layers  func(in nn.Shape, outputs int) nn.Layer
	Minimum int // samples in a window

	// The shape in its paper, at which it is benchmarked.
	Input   nn.Shape
	Outputs int
}

// Architectures lists the networks.
func Architectures() []Architecture {
	arm, armband := nn.Shape{Steps: 375, Channels: 7}, nn.Shape{Steps: 64, Channels: 8}
	return []Architecture{
		{"cnn", cnn, akfsMinimum, arm, 3},
		{"cnn-lstm", cnnLSTM, akfsMinimum, arm, 3},
		{"attention-cnn", attentionCNN, akfsMinimum, arm, 3},
		{"akfs", attentionCNN, akfsMinimum, arm, 3},
		{"cnn-rnn", cnnRNN, 7, armband, 20},
		{"cnn-1d", cnn1D, 7, armband, 20},
		{"lstm", lstm, 1, armband, 20},
	}
}

// Find returns the architecture of that name.
func Find(name string) (Architecture, error) {
	all := Architectures()
	if i := slices.IndexFunc(all, func(a Architecture) bool { return a.Name == name }); i >= 0 {
		return all[i], nil
	}
	var names []string
	for _, a := range all {
		names = append(names, a.Name)
	}
	return Architecture{}, emg.Invalidf("there is no network %q; choose from %s", name, strings.Join(names, ", "))
}

// New builds the network with random weights.
func (a Architecture) New(in nn.Shape, outputs int, classifier bool, seed uint64) (*nn.Network, error) {
	return nn.New(a.layers(in, outputs), in, classifier, seed)
}
