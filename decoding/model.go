package decoding

import (
	"encoding/json"
	"fmt"
	"math"

	"sinew/decoding/learn"
	"sinew/emg"
)

// fileVersion numbers the layout of a model file.
const fileVersion = 1

// Model is a whole trained pipeline. It never changes, so any number of decoders can share it.
type Model struct {
	Recipe  Recipe        `json:"recipe"`
	Input   emg.Stream    `json:"input"`
	Ignored []int         `json:"ignored,omitempty"` // channels of the input that were marked bad
	Classes []string      `json:"classes,omitempty"`
	Joints  []emg.Channel `json:"joints,omitempty"`
	Scaler  scaler        `json:"scaler"`

	predictor learn.Predictor
}

type modelFile[P any] struct {
	Version int `json:"version"`
	*Model
	Predictor P `json:"predictor"`
}

func (m *Model) newFrontEnd() (*frontEnd, error) { return newFrontEnd(m.Recipe, m.Input, m.Ignored) }

// Encode returns the model's file.
func (m *Model) Encode() ([]byte, error) {
	return json.Marshal(modelFile[learn.Predictor]{fileVersion, m, m.predictor})
}

// DecodeModel reads a model's file.
func DecodeModel(data []byte) (*Model, error) {
	file := modelFile[json.RawMessage]{Model: &Model{}}
	err := json.Unmarshal(data, &file)
	if file.Version > fileVersion {
		return nil, emg.Invalidf("the model was saved by a newer Sinew (format %d; this one reads up to %d), so upgrade Sinew", file.Version, fileVersion)
	} else if err != nil {
		return nil, fmt.Errorf("the model file is damaged: %w", err)
	}
	learner, err := findLearner(file.Recipe.Model)
	if err != nil {
		return nil, err
	}
	file.predictor = learner.empty()
	return file.Model, json.Unmarshal(file.Predictor, file.predictor)
}

// Accepts returns an error that names each way in which a stream of EMG differs from what the model was trained on.
func (m *Model) Accepts(stream emg.Stream) error {
	if difference := stream.Difference(m.Input); difference != "" {
		return emg.Invalidf("the source does not fit the model: it has %s", difference)
	}
	return nil
}

// scaler gives each feature zero mean and unit variance over the training windows.
// It is empty for a network, which standardises its own input.
type scaler struct {
	Means  []float64 `json:"means"`
	Scales []float64 `json:"scales"` // zero for a feature that never varied
}

func fitScaler(windows []*window) scaler {
	n := float64(len(windows))
	s := scaler{make([]float64, len(windows[0].x)), make([]float64, len(windows[0].x))}
	for _, w := range windows {
		for i, v := range w.x {
			s.Means[i] += v / n
		}
	}
	variances := make([]float64, len(s.Means))
	for _, w := range windows {
		for i, v := range w.x {
			variances[i] += (v - s.Means[i]) * (v - s.Means[i]) / n
		}
	}
	for i, variance := range variances {
		if deviation := math.Sqrt(variance); deviation > 1e-9*math.Abs(s.Means[i]) {
			s.Scales[i] = 1 / deviation
		}
	}
	return s
}

func (s scaler) apply(x []float64) []float64 {
	if s.Means == nil {
		return x
	}
	scaled := make([]float64, len(x))
	for i, v := range x {
		scaled[i] = (v - s.Means[i]) * s.Scales[i]
	}
	return scaled
}
