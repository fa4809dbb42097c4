package plot

import "math"

// Ticks returns round numbers that take in low to high, whose step goes into that range most times or fewer.
func Ticks(low, high float64, most int) (ticks []float64) {
	if !(high > low) || math.IsInf(high-low, 0) {
		return []float64{0, 1}
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/float64(most))))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > float64(most) {
			step *= factor
		}
	}
	first := math.Floor(low / step)
	for i := range int(math.Ceil(high/step)-first) + 1 {
		ticks = append(ticks, (first+float64(i))*step)
	}
	return ticks
}
