package dsp

import "math"

// Unwrap removes, in place, the jumps of a whole turn from a series of angles. Missing values are passed over.
func Unwrap(angles []float64, turn float64) {
	previous := math.NaN()
	for i, angle := range angles {
		if math.IsNaN(angle) {
			continue
		}
		if !math.IsNaN(previous) {
			angles[i] -= turn * math.Round((angle-previous)/turn)
		}
		previous = angles[i]
	}
}

// Interpolate returns the series' value at a fractional position, or NaN outside it or beside a missing value.
func Interpolate(series []float64, position float64) float64 {
	if nearest := math.Round(position); math.Abs(position-nearest) < 1e-6 {
		position = nearest
	}
	if !(position >= 0 && position <= float64(len(series)-1)) {
		return math.NaN()
	}
	i, fraction := math.Modf(position)
	if fraction == 0 {
		return series[int(i)]
	}
	return series[int(i)]*(1-fraction) + series[int(i)+1]*fraction
}
