package decoding

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/decoding/learn"
)

// Contributions says how much a network leans on each muscle to recognise each movement.
type Contributions struct {
	Muscles []string    `json:"muscles"`
	Shares  [][]float64 `json:"shares"` // by class, then muscle; a row sums to 1, or to 0 if no one muscle matters
}

// contributions silences each channel in turn in some training windows of each class, and measures how far
// the log odds of that class fall.
func (d *dataset) contributions(ctx context.Context) (*Contributions, error) {
	const windowsOfClass = 12
	c := &Contributions{Muscles: d.model.channelNames()}
	for class := range d.model.Classes {
		falls := make([]float64, len(c.Muscles))
		own := slices.DeleteFunc(slices.Clone(d.examples), func(e learn.Example) bool { return e.Class != class })
		for _, e := range learn.Thin(own, windowsOfClass) {
			whole := logOdds(d.model.predictor.Predict(e.X), class)
			for muscle := range falls {
				falls[muscle] += whole - logOdds(d.model.predictor.Predict(silenced(e.X, len(falls), muscle)), class)
			}
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
		for muscle, fall := range falls {
			falls[muscle] = max(0, fall)
		}
		floats.Scale(1/max(floats.Sum(falls), 1e-12), falls)
		c.Shares = append(c.Shares, falls)
	}
	return c, nil
}

func logOdds(probabilities []float64, class int) float64 {
	const least = 1e-30
	return math.Log((probabilities[class] + least) / (floats.Sum(probabilities[:class]) + floats.Sum(probabilities[class+1:]) + least))
}

// silenced returns the window with one channel held at its mean.
func silenced(window []float64, channels, channel int) []float64 {
	mean, result := 0.0, slices.Clone(window)
	for i := channel; i < len(window); i += channels {
		mean += window[i] * float64(channels) / float64(len(window))
	}
	for i := channel; i < len(window); i += channels {
		result[i] = mean
	}
	return result
}
