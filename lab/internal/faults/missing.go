package faults

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/emg"
)

// A few lost values change no measure.
const leastMissingSeconds = 0.02

// absence is a stretch in which a channel lacked values that another had, never a frame's length apart.
type absence struct {
	span emg.Span
	lost int64
}

func finite(value float64) bool { return math.Abs(value) <= math.MaxFloat64 }

func allFinite(series []float64) bool { return finite(floats.Sum(series)) }

// noteMissing takes which channels have all their values in the frame. A gap in every channel is no fault of any.
func (r *recording) noteMissing(span emg.Span, whole []bool) {
	if !slices.Contains(whole, false) {
		return
	}
	hasValue := r.hasValue[:span.Len()]
	for i := range hasValue {
		hasValue[i] = slices.ContainsFunc(r.series, func(series []float64) bool { return finite(series[i]) })
	}
	for position, c := range r.channels {
		if whole[position] {
			continue
		}
		for i, expected := range hasValue {
			if expected && !finite(r.series[position][i]) {
				c.lose(span.Start+int64(i), r.length)
			}
		}
	}
}

func (c *channel) lose(sample, frameLength int64) {
	if len(c.absences) == 0 || sample-c.absences[len(c.absences)-1].span.End >= frameLength {
		c.absences = append(c.absences, absence{span: emg.Span{Start: sample}})
	}
	latest := &c.absences[len(c.absences)-1]
	latest.span.End = sample + 1
	latest.lost++
}

func (c *channel) missing(rateHz float64) []emg.Span {
	var spans []emg.Span
	for _, a := range c.absences {
		if float64(a.lost) >= leastMissingSeconds*rateHz {
			spans = append(spans, a.span)
		}
	}
	return spans
}

// bridge holds the last value over missing ones, so that lost packets do not hide a fault.
// It leaves a series that lacks more than a quarter alone, and returns false.
func bridge(series []float64) bool {
	if 4*floats.Count(finite, series) < 3*len(series) {
		return false
	}
	held := series[slices.IndexFunc(series, finite)]
	for i, value := range series {
		if finite(value) {
			held = value
		}
		series[i] = held
	}
	return true
}
