// Package quality judges whether an EMG channel is worth recording.
package quality

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sinew/analysis/dsp"
	"sinew/internal/rails"
)

// Fault names what is wrong with a channel. It is empty when nothing is.
type Fault string

// The faults.
const (
	FaultMissing Fault = "missing"
	FaultFlat    Fault = "flat"
	FaultClipped Fault = "clipped"
	FaultMains   Fault = "mains"
	FaultNoisy   Fault = "noisy"
	FaultWeak    Fault = "weak"
)

// Health is the state of one channel.
type Health struct {
	RMS     float64 `json:"rms"` // about the mean, in the channel's unit
	Fault   Fault   `json:"fault,omitempty"`
	MainsHz float64 `json:"mains,omitempty"` // with that fault, 50 or 60

	level, quietest float64 // RMS above 20 Hz, of the whole second and of its quietest quarter
}

// Check judges about a second of one channel's raw samples, for the faults that show whatever the subject is doing.
func Check(series []float64, rateHz float64) Health {
	const quarters = 4
	if len(series) == 0 || floats.HasNaN(series) {
		return Health{Fault: FaultMissing}
	}
	mean, variance := stat.PopMeanVariance(series, nil)
	if math.IsNaN(variance) || math.IsInf(variance, 0) {
		return Health{Fault: FaultMissing}
	}
	// An electrode's drift would otherwise pass for signal, and hide the hum.
	signal := slices.Clone(series)
	floats.AddConst(-mean, signal)
	if low, _, ok := dsp.EMGBand(rateHz); ok {
		dsp.NewFilter(dsp.HighPass(2, low, rateHz), 1).Apply(signal)
	}
	health := Health{RMS: math.Sqrt(variance), level: rms(signal), quietest: math.Inf(1)}
	for quarter := range slices.Chunk(signal, (len(signal)+quarters-1)/quarters) {
		health.quietest = min(health.quietest, rms(quarter))
	}
	switch least, greatest := floats.Min(series), floats.Max(series); {
	case least == greatest:
		health.Fault = FaultFlat
	case Clipped(series, rateHz):
		health.Fault = FaultClipped
	default:
		for _, hz := range []float64{50, 60} {
			if power(signal, hz, rateHz) > health.level*health.level/2 {
				health.Fault, health.MainsHz = FaultMains, hz
			}
		}
	}
	return health
}

func rms(signal []float64) float64 {
	return math.Sqrt(floats.Dot(signal, signal) / float64(len(signal)))
}

// Clipped reports whether a series that has no missing value keeps hitting the end of its range, by
// looking for samples piled up at an extreme. An envelope rests on its floor, so only its top counts.
func Clipped(series []float64, rateHz float64) bool {
	if len(series) == 0 || floats.HasNaN(series) {
		return false
	}
	least, greatest := floats.Min(series), floats.Max(series)
	if rails.Switches(series, least, greatest, rateHz) {
		return false
	}
	count := func(extreme, other float64) int {
		stay := rails.At(series, extreme, other)
		// The baseline under spikes of one sign is met abruptly too, but most of the series lies on it.
		if stay.Abrupt() && 2*stay.Samples < len(series) {
			return stay.Samples
		}
		return floats.Count(func(v float64) bool { return v == extreme }, series)
	}
	piled := count(greatest, least)
	if _, _, raw := dsp.EMGBand(rateHz); raw {
		piled = max(piled, count(least, greatest))
	}
	// A quiet channel that spans only a few converter steps piles up too, so there must be many distinct values.
	return piled > max(4, len(series)/50) && len(slices.Compact(slices.Sorted(slices.Values(series)))) > 32
}

// power returns the power of the sinusoid of that frequency in the signal, by Goertzel's recurrence.
func power(signal []float64, hz, rateHz float64) float64 {
	if hz >= rateHz/2 {
		return 0
	}
	var a, b float64
	k, n := 2*math.Cos(2*math.Pi*hz/rateHz), float64(len(signal))
	for _, v := range signal {
		a, b = v+k*a-b, a
	}
	return 2 * (a*a + b*b - k*a*b) / (n * n)
}
