package training_test

import (
	"cmp"
	"fmt"
	"slices"
	"testing"

	"sinew/decoding"
	"sinew/lab/labtest"
	"sinew/lab/training"
)

// The references are what testdata/scikit.py prints: means of accuracy in percent, and of R² in hundredths.
// An mlp starts from other weights than scikit-learn's, and may be better by more.
func TestClassicalModelsComeWithinAPointOfScikitLearn(t *testing.T) {
	t.Parallel()
	l := labtest.Open(t)
	check := func(requests []training.Request, recipe decoding.Recipe, references map[string]float64) {
		for model, want := range references {
			// A single tree moves by a point with how its ties are broken, and an mlp on ten seconds of knee with its start.
			mean, seeds := 0.0, 1
			if model == "tree" || model == "mlp" && recipe.Target == decoding.Kinematics {
				seeds = 8
			}
			for i, request := range slices.Repeat(requests, seeds) {
				request.Recipe = recipe
				request.Model, request.Filter, request.Smooth, request.Seed = model, "none", "none", uint64(i)
				got := labtest.Train(t, l, request)
				mean += 100 * *cmp.Or(got.Accuracy, got.R2) / float64(seeds*len(requests))
			}
			if t.Logf("%s, %s: %.2f, scikit-learn %.2f", model, recipe.Target, mean, want); mean < want-1 || mean > want+1 && model != "mlp" {
				t.Error("that is over a point apart")
			}
		}
	}
	var gestures []training.Request
	for participant := range 6 {
		gestures = append(gestures, training.Request{Sessions: []int64{labtest.Import3DC(t, l, fmt.Sprintf("P%d-train", participant+1))}})
	}
	check(gestures, decoding.Recipe{Target: decoding.Movement, WindowMS: 200, StepMS: 100}, map[string]float64{
		"lda": 85.40, "bayes": 72.51, "knn": 78.58, "svm-linear": 84.34, "svm-rbf": 85.51, "tree": 70.60, "forest": 85.11, "mlp": 86.04,
	})
	check(kneeRequests(t, l, "pie"), decoding.Recipe{Target: decoding.Kinematics}, map[string]float64{"forest": 89.74, "mlp": 78.48})
}
