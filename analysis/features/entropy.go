package features

import "math"

// tolerance is the share of the standard deviation within which two patterns count as alike.
const tolerance = 0.3

// entropy is the log of how much less alike patterns of three samples are than patterns of two.
func entropy(x []float64, centred bool, alike func(distance float64) float64) float64 {
	var likeness [2]float64
	for k := range likeness {
		length := 2 + k
		patterns := len(x) - length + 1
		for i := range patterns {
			for j := i + 1; j < patterns; j++ {
				low, high, offset := math.Inf(1), math.Inf(-1), 0.0
				for at := range length {
					d := x[i+at] - x[j+at]
					low, high = min(low, d), max(high, d)
					if centred {
						offset += d / float64(length)
					}
				}
				// A pair counts once for each of its patterns that is a template, which the last is not.
				likeness[k] += alike(max(high-offset, offset-low)) * float64(min(2, patterns-j))
			}
		}
		likeness[k] = likeness[k]/float64(patterns-1) + silence
	}
	return math.Log(likeness[0] / likeness[1])
}

func sampleEntropy(x []float64) float64 {
	limit := tolerance * ustd(x)
	return entropy(x, false, func(distance float64) float64 {
		if distance <= limit {
			return 1
		}
		return 0
	})
}

// fuzzyEntropy takes its tolerance from the window. The MATLAB reference takes it from the whole recording,
// which a live decoder has not seen.
func fuzzyEntropy(x []float64) float64 { return fuzzyEntropyWithin(x, tolerance*ustd(x)) }

func fuzzyEntropyWithin(x []float64, width float64) float64 {
	n := float64(len(x))
	return entropy(x, true, func(distance float64) float64 { return math.Exp(-ratio(distance*distance, width)) }) +
		math.Log(max(1, n-4)/(n-3))
}
