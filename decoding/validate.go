package decoding

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/decoding/learn"
)

// Tried is a recipe that auto or a search considered, with its accuracy or R² under validation inside the training data.
type Tried struct {
	Model    string  `json:"model"`
	Features string  `json:"features"`
	Settings string  `json:"settings,omitempty"`
	Score    float64 `json:"score"`
	Chosen   bool    `json:"chosen,omitempty"`
}

// validate returns, for each training window, the output of a model that was fitted without its fold, on at most
// so many examples. A network is fitted once, on all, which leaves only the last fold's windows with an output.
func (d *dataset) validate(ctx context.Context, recipe Recipe, limit int) ([][]float64, error) {
	folds, outputs := learn.Folds(d.examples), make([][]float64, len(d.examples))
	if learner, _ := findLearner(recipe.Model); learner.Network {
		folds, limit = folds[max(0, len(folds)-1):], len(d.examples)
	}
	return outputs, learn.Each(ctx, len(folds), func(k int) error {
		predictor, err := d.fit(ctx, recipe, learn.Thin(folds[k].Fit, limit), quietly)
		for i, e := range d.examples {
			if err == nil && e.Fold == folds[k].Check[0].Fold {
				outputs[i], err = predictor.Predict(e.X), ctx.Err()
			}
		}
		return err
	})
}

// score is the accuracy or R² of what validate gave, after smoothing.
func (d *dataset) score(outputs [][]float64, smoothers []smoother) float64 {
	var truth, predicted [][]float64
	right := 0
	for i, w := range d.train {
		if outputs[i] == nil {
			continue
		}
		decision := Decision{Class: floats.MaxIdx(outputs[i]), Probabilities: outputs[i], Angles: slices.Clone(outputs[i])}
		for _, s := range smoothers {
			if i == 0 || outputs[i-1] == nil || w.fresh || w.span.Start != d.train[i-1].span.Start+d.step {
				s.reset()
			}
			s.smooth(&decision)
		}
		if truth, predicted = append(truth, w.angles), append(predicted, decision.Angles); decision.Class == d.examples[i].Class {
			right++
		}
	}
	if d.model.Recipe.Target == Kinematics && len(truth) > 0 {
		pooled, _ := rSquared(truth, predicted)
		return pooled
	}
	return float64(right) / float64(max(1, len(truth)))
}
