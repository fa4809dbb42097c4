package decoding

import (
	"encoding/json"
	"slices"

	"sinew/analysis/features"
	"sinew/decoding/nets"
	"sinew/emg"
)

// preprocessing tells another program how to feed an exported network, and what to make of its output.
type preprocessing struct {
	Steps         []string      `json:"steps"`
	RateHz        float64       `json:"rate"`
	Channels      []emg.Channel `json:"channels"`
	Filter        string        `json:"filter"`
	Sections      [][6]float64  `json:"sos"`
	WindowSamples int           `json:"window_samples"`
	StepSamples   int           `json:"step_samples"`
	Classes       []string      `json:"classes,omitempty"`
	Joints        []emg.Channel `json:"joints,omitempty"`
	Smooth        string        `json:"smooth"`
	Denoise       string        `json:"denoise,omitempty"`
	Gate          *gate         `json:"gate,omitempty"`
	Simulated     bool          `json:"simulated"`
}

// ONNX returns a network as an ONNX file, and a JSON file that describes what has to happen round it.
func (m *Model) ONNX(simulated bool) (network, description []byte, err error) {
	predictor, isNetwork := m.predictor.(*nets.Predictor)
	if !isNetwork {
		return nil, nil, emg.Invalidf("only a network can be exported to ONNX, and that model is %s", m.Recipe.Model)
	}
	front, err := m.newFrontEnd()
	if err != nil {
		return nil, nil, err
	}
	p := preprocessing{
		Steps: []string{
			"Take these channels, in this order and these units, at this rate.",
			"Filter each causally with sos (b0, b1, b2, a0, a1, a2 for each section), keeping its state between windows. Start it settled on the first sample.",
			"Every step_samples, give the last window_samples to the input emg, as float32 by window, channel and sample. The network standardises them itself.",
			"The output is a probability for each of the classes, or an angle for each of the joints.",
			"Sinew then applies smooth, which is not part of the network.",
		},
		RateHz: m.Input.RateHz, Filter: m.Recipe.Filter, Sections: [][6]float64{},
		WindowSamples: front.window, StepSamples: front.step, Classes: m.Classes, Joints: m.Joints, Smooth: m.Recipe.Smooth, Simulated: simulated,
	}
	if front.set.Name != features.Raw {
		p.Steps[2] = "Every step_samples, take the last window_samples. " + front.set.Description +
			" Give those to the input emg, as float32 by window, value and step. The network scales them itself."
	}
	if front.denoise != nil {
		p.Denoise = m.Recipe.Denoise
		p.Steps = slices.Insert(p.Steps, 2, "Apply denoise to each channel of each window: baseline removes the best straight line, and wavelet "+
			"shrinks the sym10 details by soft SURE thresholds, with mirrored ends and the noise of the finest level.")
	}
	if p.Gate = m.Gate; p.Gate != nil {
		p.Steps = append(p.Steps, "Where the mean of the filtered channels' standard deviations is below the gate's level, answer the gate's class instead.")
	}
	for _, column := range front.columns {
		p.Channels = append(p.Channels, m.Input.Channels[column])
	}
	sections, err := designFilters(m.Recipe.Filter, m.Input.RateHz)
	if err != nil {
		return nil, nil, err
	}
	for _, section := range sections {
		p.Sections = append(p.Sections, section.Coefficients())
	}
	description, err = json.MarshalIndent(p, "", "  ")
	return predictor.ONNX(string(description)), append(description, '\n'), err
}
