// Package quality judges whether an EMG channel is worth recording.
package quality

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Fault names what is wrong with a channel. It is empty when nothing is.
type Fault string

const (
	missing Fault = "missing"
	flat    Fault = "flat"
	clipped Fault = "clipped"
	mains   Fault = "mains"
)

// Health is the state of one channel.
type Health struct {
	RMS   float64 `json:"rms"` // about the mean, in the channel's unit
	Fault Fault   `json:"fault,omitempty"`
}

// Check judges about a second of one channel's raw samples.
func Check(series []float64, rateHz float64) Health {
	if len(series) == 0 || floats.HasNaN(series) {
		return Health{Fault: missing}
	}
	mean, variance := stat.PopMeanVariance(series, nil)
	health := Health{RMS: math.Sqrt(variance)}
	switch {
	case floats.Min(series) == floats.Max(series):
		health.Fault = flat
	case isClipped(series):
		health.Fault = clipped
	case max(power(series, mean, 50, rateHz), power(series, mean, 60, rateHz)) > variance/2:
		health.Fault = mains
	}
	return health
}

// isClipped looks for samples piled up at an extreme. A quiet channel that spans only a few
// converter steps piles up too, so there must be many distinct values.
func isClipped(series []float64) bool {
	counts := map[float64]int{}
	for _, v := range series {
		counts[v]++
	}
	piled := max(counts[floats.Min(series)], counts[floats.Max(series)])
	return len(counts) > 32 && piled > max(4, len(series)/50)
}

// power returns the power of the sinusoid of that frequency in the series.
func power(series []float64, mean, hz, rateHz float64) float64 {
	if hz >= rateHz/2 {
		return 0
	}
	var re, im float64
	for i, v := range series {
		sin, cos := math.Sincos(2 * math.Pi * hz * float64(i) / rateHz)
		re += (v - mean) * cos
		im += (v - mean) * sin
	}
	n := float64(len(series))
	return 2 * (re*re + im*im) / (n * n)
}
