package decoding

import (
	"context"
	"math"
	"slices"

	"sinew/decoding/classic"
	"sinew/decoding/learn"
	"sinew/decoding/nets"
	"sinew/decoding/nn"
)

func always(r Recipe) func(Recipe, float64) Recipe { return func(Recipe, float64) Recipe { return r } }

// perceptron is a network inside, but takes features and so is neither calibrated nor exported.
type perceptron struct{ nets.Predictor }

// fitPerceptron holds nothing out and keeps its rate: so small a network does better for not stopping early.
func fitPerceptron(ctx context.Context, t task) (learn.Predictor, error) {
	task := nets.Task{Examples: slices.Clone(t.examples), Channels: len(t.examples[0].X), Classes: t.classes, Plan: t.plan(nn.Adam())}
	task.Plan.Schedule = nn.Constant
	for i := range task.Examples {
		task.Examples[i].Fold = learn.NoFold
	}
	p, err := nets.Perceptron().Fit(ctx, task)
	if err != nil {
		return nil, err
	}
	return &perceptron{*p}, nil
}

func classicalLearners() []Learner {
	movements, angles, either := []Target{Movement}, []Target{Kinematics}, []Target{Movement, Kinematics}
	return []Learner{
		{
			Name: "ensemble", Description: "Kernel ridge blended with LDA or with trees: auto's usual choice, without the trials.",
			Targets: either, Settings: []string{"cost", "gamma"},
			defaults: func(r Recipe, _ float64) Recipe {
				return Recipe{Cost: 1, Gamma: 1, Features: map[Target]string{Movement: "tangent", Kinematics: "bandmav"}[r.Target]}
			},
			fit: func(ctx context.Context, t task) (learn.Predictor, error) {
				return classic.FitEnsemble(ctx, t.examples, t.classes, t.recipe.Cost, t.recipe.Gamma, t.recipe.Seed)
			},
			empty:   func() learn.Predictor { return new(classic.Ensemble) },
			seconds: nanoseconds(func(n, d, _ float64) float64 { return 50*min(n, 2200)*min(n, 2200) + 400*n*d }),
		},
		{
			Name: "lda", Description: "Linear discriminant analysis: the field's baseline for telling movements apart.",
			Targets: movements, Settings: []string{"shrinkage"},
			defaults: func(r Recipe, _ float64) Recipe {
				return Recipe{Shrinkage: map[string]string{"bandcov": ledoitWolf, "tangent": "0.2"}[r.Features]}
			},
			fit: func(ctx context.Context, t task) (learn.Predictor, error) {
				if share := t.recipe.shrinkageShare(); share > 0 {
					return classic.FitShrunkLDA(t.examples, t.classes, share), nil
				}
				return classic.FitLDA(ctx, t.examples, t.classes, t.recipe.Shrinkage == ledoitWolf)
			},
			empty:   func() learn.Predictor { return new(classic.LDA) },
			seconds: nanoseconds(func(n, d, _ float64) float64 { return n * d * d / 3 }),
		},
		{
			Name: "ridge", Description: "Linear regression of joint angles. Fast, and steady on little data.", Targets: angles,
			fit:     func(ctx context.Context, t task) (learn.Predictor, error) { return classic.FitRidge(ctx, t.examples) },
			empty:   func() learn.Predictor { return new(classic.Linear) },
			seconds: nanoseconds(func(n, d, _ float64) float64 { return 10 * n * d * d }),
		},
		{
			Name: "kernel-ridge", Description: "Non-linear regression of joint angles. Usually closer than ridge, and a little slower.", Targets: angles,
			fit: func(ctx context.Context, t task) (learn.Predictor, error) {
				return classic.FitKernelRidge(ctx, t.examples)
			},
			empty:   func() learn.Predictor { return new(classic.KernelRidge) },
			seconds: nanoseconds(func(n, d, _ float64) float64 { return (1000+40*d)*min(n, 500)*min(n, 500) + 2e5*min(n, 4000) }),
		},
		svm("svm-linear", "A linear support vector machine: try it where classes are far from normal and lda falls short.", Recipe{Cost: 1}, "cost"),
		svm("svm-rbf", "A support vector machine with a Gaussian kernel: curved boundaries on a few features.", Recipe{Cost: 1, Gamma: 1}, "cost", "gamma"),
		{
			Name: "knn", Description: "The nearest training windows vote. It assumes nothing, and needs many repetitions.",
			Targets: movements, Settings: []string{"neighbours"}, defaults: always(Recipe{Neighbours: 5}),
			fit: func(_ context.Context, t task) (learn.Predictor, error) {
				return classic.FitNeighbours(t.examples, t.classes, t.recipe.Neighbours), nil
			},
			empty:   func() learn.Predictor { return new(classic.Neighbours) },
			seconds: nanoseconds(func(n, d, _ float64) float64 { return n * min(n, 20_000) * d / 30 }),
		},
		{
			Name: "bayes", Description: "Naive Bayes: a baseline that takes the features to be independent, which they are not.", Targets: movements,
			fit: func(_ context.Context, t task) (learn.Predictor, error) {
				return classic.FitBayes(t.examples, t.classes), nil
			},
			empty:   func() learn.Predictor { return new(classic.Bayes) },
			seconds: nanoseconds(func(n, d, k float64) float64 { return 5 * n * d * k }),
		},
		forest("tree", "One decision tree: a baseline, and easily misled by a new day.", movements, 1),
		forest("forest", "A random forest of 100 trees: good on features of mixed kinds, with nothing to tune.", either, 100),
		{
			Name: "mlp", Description: "A small neural network on features: curved boundaries when there is plenty of data.",
			Targets: either, Settings: []string{"learning_rate", "batch"}, defaults: always(Recipe{Epochs: 200, Batch: 200, LearningRate: 1e-3}),
			check: func(r Recipe, _ *frontEnd) error { return checkSteps(r) },
			fit:   fitPerceptron,
			empty: func() learn.Predictor { return new(perceptron) },
			seconds: func(_ context.Context, w workload) (float64, error) {
				return 1e-9 * float64(w.recipe.Epochs) * w.examples * (1000 + 10*w.values), nil
			},
		},
	}
}

func svm(name, description string, defaults Recipe, settings ...string) Learner {
	return Learner{
		Name: name, Description: description, Targets: []Target{Movement}, Settings: settings, defaults: always(defaults),
		fit: func(ctx context.Context, t task) (learn.Predictor, error) {
			return classic.FitSVM(ctx, t.examples, t.classes, t.recipe.Cost, t.recipe.Gamma)
		},
		empty:   func() learn.Predictor { return new(classic.SVM) },
		seconds: nanoseconds(func(n, _, k float64) float64 { return 25 * math.Pow(min(n, 1500*k), 2) }),
	}
}

// forest grows a single tree on everything. Of several, each draws its own windows, and its own features at each split.
func forest(name, description string, targets []Target, trees int) Learner {
	tried := func(target Target, features int) int {
		if trees == 1 {
			return features
		} else if target == Kinematics {
			return (features + 2) / 3
		}
		return int(math.Sqrt(float64(features)))
	}
	return Learner{
		Name: name, Description: description, Targets: targets, Settings: []string{"leaf"},
		defaults: func(r Recipe, _ float64) Recipe {
			return Recipe{Leaf: map[Target]int{Movement: 1, Kinematics: 5}[r.Target]}
		},
		fit: func(ctx context.Context, t task) (learn.Predictor, error) {
			return classic.FitForest(ctx, t.examples, t.classes, classic.Growth{
				Trees: trees, Leaf: t.recipe.Leaf, Features: tried(t.recipe.Target, len(t.examples[0].X)), Resample: trees > 1, Seed: t.recipe.Seed,
			})
		},
		empty: func() learn.Predictor { return new(classic.Forest) },
		seconds: func(_ context.Context, w workload) (float64, error) {
			return 4e-9 * float64((trees+1)*tried(w.recipe.Target, int(w.values))) * w.examples * math.Pow(math.Log2(w.examples), 2), nil
		},
	}
}
