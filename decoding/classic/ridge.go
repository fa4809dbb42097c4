package classic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sinew/decoding/learn"
)

// FitRidge fits linear regression, with the penalty that cross-validates best.
func FitRidge(ctx context.Context, examples []learn.Example) (*Linear, error) {
	penalty, err := tune(ctx, examples, []float64{1e-2, 1e-4, 1e-3, 1e-1, 1}, ridge)
	if err != nil {
		return nil, err
	}
	return ridge(examples, penalty)
}

// ridge minimises the mean squared error plus penalty times the squared weights.
func ridge(examples []learn.Example, penalty float64) (*Linear, error) {
	x, y := stack(examples, inputs), stack(examples, angles)
	inputMeans, biases := centre(x), centre(y)
	var xy mat.Dense
	xy.Mul(x.T(), y)
	weights, err := solve(gram(x), penalty*float64(len(examples)), &xy)
	for j := range weights {
		biases[j] -= floats.Dot(weights[j], inputMeans)
	}
	return &Linear{weights, biases}, err
}

// tune returns the setting with the least cross-validated error; the first, if the examples have no folds.
func tune[S any, P learn.Predictor](ctx context.Context, examples []learn.Example, settings []S,
	fit func([]learn.Example, S) (P, error),
) (S, error) {
	folds := learn.Folds(examples)
	best, least := settings[0], math.Inf(1)
	for _, setting := range settings {
		total := 0.0
		for _, fold := range folds {
			if err := ctx.Err(); err != nil {
				return best, err
			}
			predictor, err := fit(fold.Fit, setting)
			if err != nil {
				return best, err
			}
			total += learn.SquaredError(predictor, fold.Check)
		}
		if total < least {
			best, least = setting, total
		}
	}
	return best, nil
}
