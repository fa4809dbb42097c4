package segment

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Unlike picks out the repetitions whose Profile is far from the median one: by more than an ordinary change of
// effort, and by much more than the others are. It gives how far, in dB, by position. It needs three to tell.
func Unlike(profiles [][]float64) map[int]float64 {
	const leastDB, timesTheUsual = 5, 3
	unlike := map[int]float64{}
	if len(profiles) < 3 {
		return unlike
	}
	median := make([]float64, len(profiles[0]))
	for c := range median {
		var powers []float64
		for _, profile := range profiles {
			powers = append(powers, profile[c])
		}
		median[c] = quantileOf(powers, 0.5)
	}
	var distances []float64
	for _, profile := range profiles {
		distances = append(distances, 10/math.Ln10*floats.Distance(profile, median, 2)/math.Sqrt(float64(len(median))))
	}
	usual := quantileOf(distances, 0.5)
	for i, decibels := range distances {
		if decibels > max(leastDB, timesTheUsual*usual) {
			unlike[i] = decibels
		}
	}
	return unlike
}
