// Package rails tells a signal that has met the end of its amplifier's range from one that only lingers at an extreme.
package rails

import "math"

// Width is how far from an extreme a sample still lies on it, as a share of the range. An amplifier that saturates
// before its converter does leaves a little noise on the rail.
const Width = 0.005

// Stay is how a series keeps to one of its extremes.
type Stay struct {
	Samples int // on it
	Longest int // in a row
	beside  int // just short of it
}

// At looks at the samples near one extreme of a series, given the other.
func At(series []float64, extreme, other float64) (s Stay) {
	const besideWidths = 8
	width, inRow := Width*math.Abs(extreme-other), 0
	for _, value := range series {
		distance := math.Abs(value - extreme)
		if distance <= width {
			inRow++
			s.Samples++
			s.Longest = max(s.Longest, inRow)
			continue
		}
		inRow = 0
		if distance <= besideWidths*width {
			s.beside++
		}
	}
	return s
}

// Abrupt reports whether the series runs into the extreme. A wave slows down before its crest, and so spends longer
// just short of it than on it.
func (s Stay) Abrupt() bool { return s.Samples > 2*s.beside }

// Switches reports whether a series steps between two levels, as a trigger or a footswitch does. Even EMG that clips
// hard passes through the values between, and does so many times a second.
func Switches(series []float64, least, greatest, rateHz float64) bool {
	const mostBetween, mostStepsHz = 0.03, 15
	margin := (greatest - least) / 5
	between, steps, high := 0, 0, series[0] > least+margin
	for _, value := range series {
		switch {
		case value > least+margin && value < greatest-margin:
			between++
		case high != (value > least+margin):
			high = !high
			steps++
		}
	}
	samples := float64(len(series))
	return steps > 0 && float64(between) <= mostBetween*samples && float64(steps) <= mostStepsHz*samples/rateHz
}
