package training_test

import (
	"cmp"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"sinew/decoding"
	"sinew/lab/labtest"
	"sinew/lab/training"
)

// The references are what testdata/scikit.py prints: means of accuracy in percent, and of R² in hundredths.
// An mlp starts from other weights than scikit-learn's, and may be better by more.
func TestClassicalModelsComeWithinAPointOfScikitLearn(t *testing.T) {
	t.Parallel()
	l, participants := gestureLab(t)
	check := func(requests []training.Request, recipe decoding.Recipe, references map[string]float64) {
		for model, want := range references {
			// A single tree moves by a point with how its ties are broken. On one knee file, an mlp
			// moves by tens of points with its start, here and in scikit-learn, so the files' median counts.
			seeds, summary := 1, func(scores []float64) float64 { return stat.Mean(scores, nil) }
			if model == "tree" {
				seeds = 8
			} else if model == "mlp" && recipe.Target == decoding.Kinematics {
				seeds, summary = 4, median
			}
			scores := make([]float64, len(requests))
			for i, request := range slices.Repeat(requests, seeds) {
				request.Recipe = recipe
				request.Model, request.Filter, request.Smooth, request.Seed = model, "none", "none", uint64(i)
				got := labtest.Train(t, l, request)
				scores[i%len(scores)] += 100 * *cmp.Or(got.Accuracy, got.R2) / float64(seeds)
			}
			got := summary(scores)
			if t.Logf("%s, %s: %.2f, scikit-learn %.2f", model, recipe.Target, got, want); got < want-1 || got > want+1 && model != "mlp" {
				t.Error("that is over a point apart")
			}
		}
	}
	var requests []training.Request
	for _, p := range participants {
		requests = append(requests, training.Request{Sessions: []int64{p.train}})
	}
	check(requests, decoding.Recipe{Target: decoding.Movement, WindowMS: 200, StepMS: 100}, map[string]float64{
		"lda": 85.40, "bayes": 72.51, "knn": 78.58, "svm-linear": 84.34, "svm-rbf": 85.51, "tree": 70.60, "forest": 85.11, "mlp": 86.04,
	})
	check(kneeRequests(t, l, "pie"), decoding.Recipe{Target: decoding.Kinematics}, map[string]float64{"forest": 89.74, "mlp": 91.1})
}
