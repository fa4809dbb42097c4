// Package nets holds the papers' networks, and makes decoders of them.
package nets

import (
	"slices"
	"strings"

	"sinew/analysis/features"
	"sinew/decoding/nn"
	"sinew/emg"
)

// Architecture is a kind of network. It adapts to the window's shape and to the number of classes or joints.
type Architecture struct {
	Name     string
	layers   func(design) nn.Layer
	Features string // what it takes of a window
	Minimum  int    // samples in a window

	// The shape in its paper, at which it is benchmarked.
	Input   nn.Shape
	Outputs int
	Options
}

// Options is what some networks need to know besides their shape.
type Options struct {
	Sides  [][]int `json:"sides,omitempty"`  // the channels that share each of mcsnet's LSTMs
	Layers int     `json:"layers,omitempty"` // of convlstm's ConvLSTMs
}

type design struct {
	in      nn.Shape
	outputs int
	Options
}

// Architectures lists the networks.
func Architectures() []Architecture {
	arm := Architecture{Features: features.Raw, Minimum: akfsMinimum, Input: nn.Shape{Steps: 375, Channels: 7}, Outputs: 3}
	armband := Architecture{Features: features.Raw, Minimum: 7, Input: nn.Shape{Steps: 64, Channels: 8}, Outputs: 20}
	series := armband
	series.Minimum = 1
	hand := Architecture{Features: features.Series, Minimum: 2 * patchesInSlice, Input: nn.Shape{Steps: 100, Channels: 3 * 12}, Outputs: 12}
	crutches := Architecture{Features: features.Raw, Minimum: mcsMinimum, Input: nn.Shape{Steps: 1200, Channels: 12}, Outputs: 4}
	crutches.Sides = [][]int{{0, 6}, {1, 7}, {2, 8}, {3, 9}, {4, 10}, {5, 11}}
	flow := Architecture{Features: features.STFT, Minimum: 10, Input: nn.Shape{Steps: 4, Channels: 8 * features.Bins}, Outputs: 10}
	return []Architecture{
		arm.with("cnn", cnn), arm.with("cnn-lstm", cnnLSTM), arm.with("attention-cnn", attentionCNN), arm.with("akfs", attentionCNN),
		armband.with("cnn-rnn", cnnRNN), armband.with("cnn-1d", cnn1D), series.with("lstm", lstm),
		hand.with("smapen", encoder(true, 3, 5, 7)), hand.with("mapen", encoder(true, 3, 5, 7)), hand.with("sapen", encoder(true, 7)),
		hand.with("maen", encoder(false, 3, 5, 7)), hand.with("pen", encoder(true)), hand.with("tcn", tcn), hand.with("smapen-lstm", lstmRegressor),
		crutches.with("mcsnet", mcsnet), crutches.with("mcs-cnn", twoLayerCNN), crutches.with("mcs-cnn-lstm", mcsCNNLSTM),
		flow.with("convlstm", convLSTM),
	}
}

// Perceptron has one hidden layer, and takes a window's features as the channels of a single step.
func Perceptron() Architecture {
	return Architecture{}.with("mlp", func(d design) nn.Layer { return nn.Sequence(nn.Dense(100), nn.ReLU(), nn.Dense(d.outputs)) })
}

func (a Architecture) with(name string, layers func(design) nn.Layer) Architecture {
	a.Name, a.layers = name, layers
	return a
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
	return nn.New(a.layers(design{in, outputs, a.Options}), in, classifier, seed)
}
