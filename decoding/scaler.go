package decoding

import (
	"context"
	"math"
	"slices"

	"sinew/analysis/features"
	"sinew/decoding/learn"
)

// scaler aligns any covariances, and gives each feature zero mean and unit variance over the training windows.
// It is empty for a network, which standardises its own input.
type scaler struct {
	Alignments []features.Alignment `json:"alignments,omitempty"`
	Means      []float64            `json:"means"`
	Scales     []float64            `json:"scales"` // zero for a feature that never varied
}

// fitScaler also replaces each window's features by what apply would give.
func fitScaler(ctx context.Context, front *frontEnd, windows [][]float64) (scaler, error) {
	const forAlignment = 200 // windows
	n, width := float64(len(windows)), len(windows[0])
	s := scaler{Means: make([]float64, width), Scales: make([]float64, width)}
	for lag := 0; front.set.Matrices != nil && lag < len(front.lags); lag++ {
		at := lag * width / len(front.lags)
		for _, size := range front.set.Matrices(front.channels) {
			s.Alignments, at = append(s.Alignments, features.Align(learn.Thin(windows, forAlignment), at, size)), at+size*(size+1)/2
		}
	}
	err := learn.Each(ctx, len(windows), func(i int) error {
		windows[i] = s.aligned(windows[i])
		return nil
	})
	if err != nil {
		return s, err
	}
	for _, x := range windows {
		for i, v := range x {
			s.Means[i] += v / n
		}
	}
	variances := make([]float64, width)
	for _, x := range windows {
		for i, v := range x {
			variances[i] += (v - s.Means[i]) * (v - s.Means[i]) / n
		}
	}
	for i, variance := range variances {
		if deviation := math.Sqrt(variance); deviation > 1e-9*math.Abs(s.Means[i]) {
			s.Scales[i] = 1 / deviation
		}
	}
	// Aligned features have no unit, and those of a dead channel vary by rounding alone.
	for _, a := range s.Alignments {
		for i := a.At; i < a.At+a.Size*(a.Size+1)/2; i++ {
			if variances[i] < 1e-12 {
				s.Scales[i] = 0
			}
		}
	}
	for _, x := range windows {
		s.standardise(x)
	}
	return s, nil
}

func (s scaler) apply(x []float64) []float64 {
	if s.Means == nil {
		return x
	}
	return s.standardise(s.aligned(x))
}

func (s scaler) aligned(x []float64) []float64 {
	x = slices.Clone(x)
	for _, alignment := range s.Alignments {
		alignment.Apply(x)
	}
	return x
}

func (s scaler) standardise(x []float64) []float64 {
	for i, v := range x {
		x[i] = (v - s.Means[i]) * s.Scales[i]
	}
	return x
}
