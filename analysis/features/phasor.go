package features

import (
	"math"
	"math/cmplx"
)

// phasor sets the channels round a circle, as on an armband, each as far out as its size. It appends the log distance
// between each pair, then the log ratio of that to the distance for their first differences.
func phasor(size func(x []float64) float64) extractor {
	return func(dst, window []float64, channels int) []float64 {
		sizes := perChannel(size, func(x []float64) float64 { return size(difference(x)) })(nil, window, channels)
		distance := func(i, j, of int) float64 {
			turn := 2 * math.Pi * float64(j-i) / float64(channels)
			return math.Log(cmplx.Abs(complex(sizes[2*i+of], 0)-cmplx.Rect(sizes[2*j+of], turn)) + silence)
		}
		var ratios []float64
		for i := range channels {
			for j := i + 1; j < channels; j++ {
				dst, ratios = append(dst, distance(i, j, 0)), append(ratios, distance(i, j, 0)-distance(i, j, 1))
			}
		}
		return append(dst, ratios...)
	}
}
