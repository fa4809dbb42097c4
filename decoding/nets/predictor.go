package nets

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"slices"

	"sinew/analysis/features"
	"sinew/decoding/learn"
	"sinew/decoding/nn"
)

// Predictor is a trained network as a decoder's model.
type Predictor struct {
	architecture Architecture
	network      *nn.Network
}

// Predict returns the classes' probabilities or the joints' angles.
func (p *Predictor) Predict(window []float64) []float64 {
	outputs := make([]float64, p.network.Outputs)
	p.network.Predict(outputs, window)
	return outputs
}

// ONNX returns the network as an ONNX model.
func (p *Predictor) ONNX(description string) []byte { return p.network.ONNX(description) }

// saved is a predictor as a model file holds it.
type saved struct {
	Architecture string   `json:"architecture"`
	Input        nn.Shape `json:"input"`
	Outputs      int      `json:"outputs"`
	Classifier   bool     `json:"classifier"`
	InputScale   nn.Scale `json:"input_scale"`
	OutputScale  nn.Scale `json:"output_scale"`
	Weights      []byte   `json:"weights"`
	Options
}

func (p *Predictor) saved() saved {
	n := p.network
	return saved{p.architecture.Name, n.Input, n.Outputs, n.Classifier, n.InputScale, n.OutputScale, n.Weights(), p.architecture.Options}
}

func (s saved) load() (p Predictor, err error) {
	if p.architecture = Perceptron(); s.Architecture != p.architecture.Name {
		if p.architecture, err = Find(s.Architecture); err != nil {
			return p, err
		}
	}
	p.architecture.Options = s.Options
	if p.network, err = p.architecture.New(s.Input, s.Outputs, s.Classifier, 0); err != nil {
		return p, err
	}
	p.network.InputScale, p.network.OutputScale = s.InputScale, s.OutputScale
	return p, p.network.SetWeights(s.Weights)
}

// WithClasses returns a copy for other classes, given the position of each among this one's, or -1 for a new one.
func (p *Predictor) WithClasses(positions []int) (*Predictor, error) {
	n, err := p.architecture.New(p.network.Input, len(positions), true, 0)
	if err == nil {
		n.Inherit(p.network, positions)
	}
	return &Predictor{p.architecture, n}, err
}

// MarshalJSON writes the architecture's name with the weights.
func (p *Predictor) MarshalJSON() ([]byte, error) { return json.Marshal(p.saved()) }

// UnmarshalJSON rebuilds the network.
func (p *Predictor) UnmarshalJSON(data []byte) (err error) {
	var s saved
	if err = json.Unmarshal(data, &s); err == nil {
		*p, err = s.load()
	}
	return err
}

// Task is what a network is to learn.
type Task struct {
	Examples []learn.Example
	Channels int        // in each window
	Classes  int        // 0 for angles
	Start    *Predictor // to go on from, which is not changed; nil for random weights
	Plan     nn.Plan
}

// Fit trains the network, holding out the examples' last fold to know when to stop.
func (a Architecture) Fit(ctx context.Context, t Task) (*Predictor, error) {
	var n *nn.Network
	var err error
	if first := t.Examples[0]; t.Start != nil {
		var start Predictor
		start, err = t.Start.saved().load()
		a, n = start.architecture, start.network
	} else if n, err = a.New(nn.Shape{Steps: len(first.X) / t.Channels, Channels: t.Channels}, max(t.Classes, len(first.Angles)), t.Classes > 0, t.Plan.Seed); err == nil && t.Classes == 0 {
		n.OutputScale = scaleOf(t.Examples, n.Outputs, func(e learn.Example) []float64 { return e.Angles })
	}
	if err != nil {
		return nil, err
	}
	// A new subject or day has amplitudes of its own, so even a calibration measures these afresh.
	n.InputScale = scaleOf(t.Examples, t.Channels, func(e learn.Example) []float64 { return e.X })
	if a.Features == features.Series {
		n.InputScale = rangeOf(t.Examples, t.Channels)
	}
	lastFold := 0
	for _, e := range t.Examples {
		lastFold = max(lastFold, e.Fold)
	}
	var examples, heldOut []nn.Example
	for _, e := range t.Examples {
		example := nn.Example{Window: e.X, Class: e.Class, Targets: e.Angles}
		if lastFold > 0 && e.Fold == lastFold {
			heldOut = append(heldOut, example)
		} else {
			examples = append(examples, example)
		}
	}
	return &Predictor{a, n}, nn.Train(ctx, n, t.Plan, examples, heldOut)
}

// rangeOf puts each channel between 0 and 1.
func rangeOf(examples []learn.Example, channels int) (scale nn.Scale) {
	low, high := slices.Clone(examples[0].X[:channels]), slices.Clone(examples[0].X[:channels])
	for _, e := range examples {
		for row := range slices.Chunk(e.X, channels) {
			for c, v := range row {
				low[c], high[c] = min(low[c], v), max(high[c], v)
			}
		}
	}
	for c := range channels {
		scale.Means, scale.Deviations = append(scale.Means, float32(low[c])), append(scale.Deviations, cmp.Or(float32(high[c]-low[c]), 1))
	}
	return scale
}

// scaleOf measures each channel of values that come sample after sample.
func scaleOf(examples []learn.Example, channels int, values func(learn.Example) []float64) nn.Scale {
	// Sums about the first sample keep their digits under an amplifier's offset.
	origin, sums, squares, count := values(examples[0]), make([]float64, channels), make([]float64, channels), 0.0
	for _, e := range examples {
		for row := values(e); len(row) > 0; row, count = row[channels:], count+1 {
			for c, v := range row[:channels] {
				sums[c], squares[c] = sums[c]+v-origin[c], squares[c]+(v-origin[c])*(v-origin[c])
			}
		}
	}
	var scale nn.Scale
	for c := range channels {
		mean := sums[c] / count
		deviation := float32(math.Sqrt(max(0, squares[c]/count-mean*mean)))
		if deviation < 1e-20 {
			deviation = 1
		}
		scale.Means, scale.Deviations = append(scale.Means, float32(origin[c]+mean)), append(scale.Deviations, deviation)
	}
	return scale
}
