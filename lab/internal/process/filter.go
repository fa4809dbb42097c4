// Package process filters and smooths one channel of stored EMG, as a processing says. A missing value stays missing,
// and each run between missing values is processed by itself.
package process

import (
	"iter"
	"math"
	"slices"

	"sinew/analysis/dsp"
	"sinew/internal/processing"
)

// Filter applies the band and the notch, in place.
func Filter(x []float64, rateHz float64, p processing.Processing) {
	p = p.At(rateHz)
	var sections []dsp.Section
	switch {
	case p.HighPassHz > 0 && p.LowPassHz > 0:
		sections = dsp.BandPass(p.Order, p.HighPassHz, p.LowPassHz, rateHz)
	case p.HighPassHz > 0:
		sections = dsp.HighPass(p.Order, p.HighPassHz, rateHz)
	case p.LowPassHz > 0:
		sections = dsp.LowPass(p.Order, p.LowPassHz, rateHz)
	}
	if p.NotchHz > 0 {
		sections = append(sections, dsp.Notch(p.NotchHz, rateHz)...)
	}
	apply(sections, x, p.ZeroLag)
}

// MarginSeconds is how much signal before and after a span makes its values independent of where reading began.
func MarginSeconds(p processing.Processing) (before, after float64) {
	const least, notchSeconds, timeConstants = 0.5, 2.5, 12
	// The slowest pole of a Butterworth filter decides how long it rings.
	rings := func(hz float64, order int) float64 {
		return timeConstants / (2 * math.Pi * hz * math.Sin(math.Pi/float64(2*order)))
	}
	before = max(least, p.WindowMS/1000)
	if p.HighPassHz > 0 {
		before = max(before, rings(p.HighPassHz, p.Order))
	}
	if p.NotchHz > 0 {
		before = max(before, notchSeconds)
	}
	if p.Envelope == processing.LowPass {
		before += rings(p.EnvelopeHz, p.EnvelopeOrder)
	}
	switch {
	case p.Heartbeat != processing.Nowhere:
		return max(before, heartbeatMargin), max(before, heartbeatMargin)
	case p.ZeroLag:
		return before, before
	}
	return before, p.WindowMS / 1000
}

func apply(sections []dsp.Section, x []float64, zeroLag bool) {
	if len(sections) == 0 {
		return
	}
	for run := range runs(x) {
		if zeroLag {
			forwardAndBack(sections, run)
		} else {
			dsp.NewFilter(sections, 1).Apply(run)
		}
	}
}

// forwardAndBack extends both ends by their odd reflections first, as SciPy's sosfiltfilt does.
func forwardAndBack(sections []dsp.Section, x []float64) {
	taps := 1
	for _, section := range sections {
		taps += 2
		if c := section.Coefficients(); c[2] == 0 && c[5] == 0 {
			taps--
		}
	}
	last := len(x) - 1
	pad := min(3*taps, last)
	head, tail := make([]float64, pad), make([]float64, pad)
	for i := range pad {
		head[i], tail[i] = 2*x[0]-x[pad-i], 2*x[last]-x[last-1-i]
	}
	for _, pass := range [][][]float64{{head, x, tail}, {tail, x}} {
		filter := dsp.NewFilter(sections, 1)
		for _, part := range pass {
			filter.Apply(part)
			slices.Reverse(part)
		}
	}
}

// runs yields the stretches between missing values.
func runs(x []float64) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		for rest := x; len(rest) > 0; {
			end := slices.IndexFunc(rest, math.IsNaN)
			if end < 0 {
				end = len(rest)
			}
			if end > 0 && !yield(rest[:end]) {
				return
			}
			rest = rest[min(end+1, len(rest)):]
		}
	}
}
