package decoding

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/decoding/learn"
)

// Tried is a recipe that auto considered, with its accuracy or R² under cross-validation inside the training data.
type Tried struct {
	Model    string  `json:"model"`
	Features string  `json:"features"`
	Score    float64 `json:"score"`
}

// candidates returns the recipes to choose among, the safest first. Settings that the user made hold for all.
func candidates(r Recipe) []Recipe {
	if r.Model != automatic {
		return []Recipe{r}
	}
	choices := [][2]string{{"lda", "htd"}, {"lda", "bandcov"}}
	if r.Target == Kinematics {
		choices = [][2]string{{"ridge", "logmav"}, {"kernel-ridge", "logmav"}}
	}
	var recipes []Recipe
	for _, choice := range choices {
		candidate := r
		candidate.Model, candidate.Features = choice[0], cmp.Or(r.Features, choice[1])
		recipes = append(recipes, candidate)
	}
	return slices.Compact(recipes)
}

// crossValidate scores the dataset's recipe without looking at a test window.
func (d *dataset) crossValidate(ctx context.Context) (float64, error) {
	var truth, predicted [][]float64
	right, total := 0, 0
	for _, fold := range learn.Folds(d.examples) {
		predictor, err := d.fit(ctx, fold.Fit)
		if err != nil {
			return 0, err
		}
		for _, e := range fold.Check {
			output := predictor.Predict(e.X)
			truth, predicted = append(truth, e.Angles), append(predicted, output)
			if total++; floats.MaxIdx(output) == e.Class {
				right++
			}
		}
	}
	if d.model.Recipe.Target == Kinematics && total > 0 {
		pooled, _ := rSquared(truth, predicted)
		return pooled, nil
	}
	return float64(right) / float64(max(1, total)), nil
}
