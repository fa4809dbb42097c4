package nn

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"testing"

	"sinew/emg/emgtest"
)

type torchCase struct {
	Layers     [][]any     `json:"layers"`
	Channels   int         `json:"channels"`
	Classifier bool        `json:"classifier"`
	Weights    [][]float32 `json:"weights"`
	Examples   []Example   `json:"examples"`
	steps      int
}

func layerOf(specs [][]any) Layer {
	var layers []Layer
	for _, spec := range specs {
		n := func(i int) int { return spec[i].(int) }
		inner := func(i int) Layer { return layerOf(spec[i].([][]any)) }
		image := func() Image { return Image{n(1), n(2)} }
		layers = append(layers, map[string]func() Layer{
			"conv": func() Layer { return Conv(n(1), n(2)) }, "batchnorm": func() Layer { return BatchNorm(1e-3) },
			"average": func() Layer { return AveragePool(n(1)) }, "max": func() Layer { return MaxPool(n(1)) },
			"lstm": func() Layer { return LSTM(n(1)) }, "relu": ReLU, "attention": Attention,
			"flatten": Flatten, "serialise": Serialise, "last": LastStep,
			"abs": Rectify, "elu": ELU, "gelu": GELU, "eca": ECA, "layernorm": LayerNorm, "positions": Positions, "mean": Mean,
			"multihead": func() Layer { return MultiHead(n(1)) }, "causal": func() Layer { return CausalConv(n(1), n(2), n(3)) },
			"depthwise": func() Layer { return Depthwise(n(1), n(2)) }, "gate": func() Layer { return ChannelAttention(inner(1)) },
			"sum": func() Layer { return Sum(inner(1), inner(2)) }, "concat": func() Layer { return Concat(inner(1), inner(2)) },
			"shared": func() Layer { return Shared(n(1), inner(2)) },
			"conv3d": func() Layer { return image().Conv(n(3)) }, "convlstm": func() Layer { return image().LSTM(n(3)) },
			"pool3d": func() Layer {
				pool, _ := image().MaxPool(Image{2, 2})
				return pool
			},
		}[spec[0].(string)]())
	}
	return Sequence(layers...)
}

// distance is the length of the difference, as a share of the reference's length.
func distance(got []float32, want []float64) float64 {
	difference, length := 0.0, 1e-8
	for i, v := range want {
		difference, length = difference+math.Pow(float64(got[i])-v, 2), length+v*v
	}
	return math.Sqrt(difference / length)
}

// The cases are attention-cnn and cnn-rnn at their papers' shapes, less dropout, whose draws cannot be shared.
// Then come the layers of smapen and tcn, of mcsnet, and of convlstm.
func TestOutputsGradientsAndUpdatesMatchPyTorch(t *testing.T) {
	python := emgtest.Python(t, "torch")
	cases := []torchCase{
		{steps: 375, Channels: 7, Layers: [][]any{
			{"conv", 64, 23}, {"batchnorm"}, {"relu"}, {"average", 15}, {"conv", 96, 13}, {"batchnorm"}, {"relu"}, {"average", 5},
			{"conv", 128, 11}, {"batchnorm"}, {"relu"}, {"lstm", 128}, {"lstm", 128}, {"attention"}, {"flatten"},
			{"conv", 128, 1}, {"relu"}, {"conv", 3, 1},
		}},
		{steps: 64, Channels: 8, Classifier: true, Layers: [][]any{
			{"serialise"}, {"conv", 64, 7}, {"relu"}, {"conv", 64, 7}, {"relu"}, {"batchnorm"}, {"max", 2},
			{"conv", 128, 3}, {"relu"}, {"conv", 128, 3}, {"relu"}, {"batchnorm"}, {"max", 2},
			{"lstm", 64}, {"lstm", 128}, {"last"}, {"conv", 64, 1}, {"relu"}, {"conv", 20, 1},
		}},
		{steps: 20, Channels: 36, Layers: [][]any{
			{"sum", [][]any{{"conv", 36, 3}, {"elu"}, {"eca"}}, [][]any{{"causal", 36, 3, 4}}}, {"conv", 64, 1}, {"positions"},
			{"sum", [][]any{}, [][]any{{"layernorm"}, {"multihead", 4}}}, {"conv", 32, 1}, {"gelu"}, {"mean"}, {"conv", 12, 1},
		}},
		{steps: 90, Channels: 8, Layers: [][]any{
			{"abs"}, {"concat", [][]any{{"shared", 2, [][]any{{"lstm", 9}}}}, [][]any{{"conv", 6, 1}}}, {"depthwise", 65, 2}, {"depthwise", 15, 1},
			{"gate", [][]any{{"conv", 6, 1}, {"elu"}, {"conv", 24, 1}}}, {"flatten"}, {"conv", 4, 1},
		}},
		{steps: 4, Channels: 5 * 16, Layers: [][]any{
			{"conv3d", 5, 16, 8}, {"pool3d", 5, 16}, {"conv3d", 3, 8, 16}, {"pool3d", 3, 8},
			{"convlstm", 2, 4, 20}, {"convlstm", 2, 4, 8}, {"last"}, {"conv", 10, 1},
		}},
	}
	var networks []*Network
	for i := range cases {
		c := &cases[i]
		n, err := New(layerOf(c.Layers), Shape{c.steps, c.Channels}, c.Classifier, 1)
		emgtest.Check(t, err)
		networks, c.Examples = append(networks, n), randomExamples(5, n.Input, n.Outputs)
		for _, p := range n.parameters {
			c.Weights = append(c.Weights, p.values)
		}
	}
	input, err := json.Marshal(cases)
	emgtest.Check(t, err)
	cmd := exec.CommandContext(t.Context(), python, "testdata/reference.py")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), os.Stderr
	output, err := cmd.Output()
	emgtest.Check(t, err)
	var references []struct {
		Outputs, Losses    []float64
		Gradients, Weights [][]float64
	}
	emgtest.Check(t, json.Unmarshal(output, &references))

	for i, n := range networks {
		want, examples, optimiser := references[i], cases[i].Examples, SGD(0.8)
		if n.Classifier {
			optimiser = Adam()
		}
		initial := n.Weights()
		alone := NewStepper(n, nil, 1, 1)
		alone.replicas[0].training = true
		worst := distance(alone.replicas[0].op.forward(alone.gather(alone.replicas[0], examples)).data, want.Outputs)
		s := NewStepper(n, optimiser, 2, 1)
		s.run(examples, true)
		for p, gradient := range gradients(s) {
			worst = max(worst, distance(gradient, want.Gradients[p]))
		}
		if t.Logf("case %d: outputs and gradients are within %.1e", i, worst); worst > 2e-3 {
			t.Error("that is too far")
		}
		emgtest.Check(t, n.SetWeights(initial))
		for step, loss := range want.Losses {
			if got := s.Step(examples, 1e-3); math.Abs(got/loss-1) > 1e-4 {
				t.Errorf("case %d, step %d: loss %g, want %g", i, step, got, loss)
			}
		}
		for p, parameter := range n.parameters {
			if d := distance(parameter.values, want.Weights[p]); d > 5e-3 {
				t.Errorf("case %d: parameter %d is %.1e off after two steps", i, p, d)
			}
		}
	}
}
