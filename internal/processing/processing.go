// Package processing holds what a lab chooses about the analysis of its EMG: filters, envelope, normalisation and
// pairs. The arithmetic is in lab/internal/process.
package processing

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"

	"sinew/emg"
)

// Processing turns raw EMG into the filtered signal and the envelope.
type Processing struct {
	Name string `json:"name"` // of the preset that it is, if any

	Gain       float64   `json:"gain"`      // of an amplifier whose output was stored; voltages are divided by it
	HighPassHz float64   `json:"high_pass"` // 0 for none
	LowPassHz  float64   `json:"low_pass"`  // 0 for none
	Order      int       `json:"order"`
	NotchHz    float64   `json:"notch"` // 0 for none
	ZeroLag    bool      `json:"zero_lag"`
	Heartbeat  Heartbeat `json:"heartbeat"`

	Envelope      Envelope `json:"envelope"`
	WindowMS      float64  `json:"window_ms"`      // of a moving RMS or mean
	EnvelopeHz    float64  `json:"envelope_hz"`    // of a low-pass envelope
	EnvelopeOrder int      `json:"envelope_order"` // likewise
}

// Envelope is a way to smooth the filtered signal.
type Envelope string

// The envelopes. The mean and the low-pass are of the rectified signal.
const (
	RMS     Envelope = "rms"
	Mean    Envelope = "mean"
	LowPass Envelope = "low-pass"
)

// Heartbeat says which channels have the heartbeat removed.
type Heartbeat string

// The choices of channels.
const (
	Nowhere    Heartbeat = "none"
	Trunk      Heartbeat = "trunk" // those named after a muscle of the trunk
	Everywhere Heartbeat = "all"
)

// Standard is the processing of a session for which nobody has chosen any.
func Standard() Processing {
	return Processing{
		Name: "standard", Gain: 1, HighPassHz: 20, LowPassHz: 450, Order: 4, Heartbeat: Nowhere,
		Envelope: RMS, WindowMS: 100, EnvelopeHz: 6, EnvelopeOrder: 2,
	}
}

// UnmarshalJSON takes what is left out from the standard processing. It refuses a misspelt field, which would otherwise
// change nothing and say nothing.
func (p *Processing) UnmarshalJSON(text []byte) error {
	type plain Processing
	*p = Standard()
	p.Name = ""
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	return decoder.Decode((*plain)(p))
}

// BuiltIn lists the presets that every lab has.
func BuiltIn() []Processing {
	gait := Standard()
	gait.Name, gait.ZeroLag, gait.Envelope = "gait", true, LowPass

	// That of Santuz's musclesyneRgies.
	synergies := gait
	synergies.Name, synergies.HighPassHz, synergies.LowPassHz = "synergies", 50, 0
	synergies.EnvelopeHz, synergies.EnvelopeOrder = 20, 4
	return []Processing{Standard(), gait, synergies}
}

// Check refuses what no recording could be processed with.
func (p Processing) Check() error {
	for _, setting := range []struct {
		what               string
		value, least, most float64
		mayBeOff           bool
	}{
		{"the gain", p.Gain, 0.001, 1e6, false},
		{"the high-pass, in Hz,", p.HighPassHz, 1, 500, true},
		{"the low-pass, in Hz,", p.LowPassHz, 30, 10000, true},
		{"the filter's order", float64(p.Order), 1, 8, false},
		{"the envelope's window, in ms,", p.WindowMS, 5, 2000, false},
		{"the envelope's cut-off, in Hz,", p.EnvelopeHz, 0.5, 100, false},
		{"the envelope's order", float64(p.EnvelopeOrder), 1, 8, false},
	} {
		off := setting.mayBeOff && setting.value == 0
		if !off && !(setting.value >= setting.least && setting.value <= setting.most) {
			return emg.Invalidf("%s is from %g to %.0f, not %g",
				setting.what, setting.least, setting.most, setting.value)
		}
	}
	const longestName = 60
	switch {
	case len([]rune(p.Name)) > longestName:
		return emg.Invalidf("a preset's name has at most %d characters", longestName)
	case p.LowPassHz > 0 && p.HighPassHz >= p.LowPassHz:
		return emg.Invalidf("the high-pass, %g Hz, must be under the low-pass, %g Hz", p.HighPassHz, p.LowPassHz)
	case !slices.Contains([]float64{0, 50, 60}, p.NotchHz):
		return emg.Invalidf("the notch is at 50 or 60 Hz, or 0 for none, not %g", p.NotchHz)
	case !slices.Contains([]Envelope{RMS, Mean, LowPass}, p.Envelope):
		return emg.Invalidf("the envelope is rms, mean or low-pass, not %.40q", p.Envelope)
	case !slices.Contains([]Heartbeat{Nowhere, Trunk, Everywhere}, p.Heartbeat):
		return emg.Invalidf("the heartbeat is removed from none, trunk or all, not %.40q", p.Heartbeat)
	}
	return nil
}

// IsRaw reports whether EMG at a rate has a band to filter. Slower EMG is an envelope already.
func IsRaw(rateHz float64) bool { return rateHz >= 190 }

// At returns the processing as far as a rate allows it: no cut-off lies above 45% of the rate.
func (p Processing) At(rateHz float64) Processing {
	highest := math.Floor(0.45 * rateHz)
	p.LowPassHz, p.EnvelopeHz = min(p.LowPassHz, highest), min(p.EnvelopeHz, 0.45*rateHz)
	if !IsRaw(rateHz) {
		p.HighPassHz, p.LowPassHz, p.NotchHz, p.Heartbeat = 0, 0, 0, Nowhere
	}
	return p
}

// Suits refuses a processing that would leave nothing of EMG at a rate.
func (p Processing) Suits(rateHz float64) error {
	if p.At(rateHz).HighPassHz >= math.Floor(0.45*rateHz) && IsRaw(rateHz) {
		return emg.Invalidf("a high-pass of %g Hz leaves nothing of EMG sampled at %.6g Hz", p.HighPassHz, rateHz)
	}
	return nil
}
