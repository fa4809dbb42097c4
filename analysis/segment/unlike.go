package segment

import "math"

// leastAlike is how many repetitions it takes to tell which is the odd one.
const leastAlike = 3

// Unlike picks out the repetitions whose Profile is far from the median one: by more than an ordinary change of
// effort, and by much more than the others are. It gives how far, in dB, by position. A NaN is left out.
func Unlike(profiles [][]float64) map[int]float64 {
	const leastDB, timesTheUsual = 5, 3
	unlike := map[int]float64{}
	if len(profiles) < leastAlike {
		return unlike
	}
	median := medianProfile(profiles)
	var distances []float64
	for _, profile := range profiles {
		var squares, channels float64
		for c, usual := range median {
			if difference := profile[c] - usual; !math.IsNaN(difference) {
				squares += difference * difference
				channels++
			}
		}
		distances = append(distances, 10/math.Ln10*math.Sqrt(squares/max(1, channels)))
	}
	usual := quantileOf(distances, 0.5)
	for i, decibels := range distances {
		if decibels > max(leastDB, timesTheUsual*usual) {
			unlike[i] = decibels
		}
	}
	return unlike
}

// medianProfile has NaN for a channel that too few of the profiles have.
func medianProfile(profiles [][]float64) []float64 {
	median := make([]float64, len(profiles[0]))
	for c := range median {
		var powers []float64
		for _, profile := range profiles {
			if !math.IsNaN(profile[c]) {
				powers = append(powers, profile[c])
			}
		}
		median[c] = math.NaN()
		if len(powers) >= leastAlike {
			median[c] = quantileOf(powers, 0.5)
		}
	}
	return median
}
