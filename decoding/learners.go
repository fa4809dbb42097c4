package decoding

import (
	"context"
	"slices"
	"strings"

	"sinew/decoding/classic"
	"sinew/decoding/learn"
	"sinew/decoding/nn"
	"sinew/emg"
)

// Learner is a kind of model.
type Learner struct {
	Name        string   `json:"name"`
	Description string   `json:"description"`
	Targets     []Target `json:"targets"` // the usual one first
	Network     bool     `json:"network"`

	defaults func(target Target, rateHz float64) Recipe // may be nil
	check    func(r Recipe, front *frontEnd) error      // may be nil
	fit      func(ctx context.Context, task task) (learn.Predictor, error)
	empty    func() learn.Predictor // for a model file to be read into
}

// task is what a learner is given.
type task struct {
	recipe   Recipe
	examples []learn.Example
	classes  int
	channels int             // in a window
	start    learn.Predictor // to be calibrated; nil to learn from nothing
	progress func(done float64, finished *nn.Epoch)
}

const automatic = "auto"

// Learners lists the kinds of model.
func Learners() []Learner {
	return append([]Learner{
		{
			Name:        automatic,
			Description: "Tries the fast recipes on the training data and keeps the best. Start here.",
			Targets:     []Target{Movement, Kinematics},
		},
		{
			Name:        "lda",
			Description: "Linear discriminant analysis: the field's baseline for telling movements apart.",
			Targets:     []Target{Movement},
			fit: func(ctx context.Context, t task) (learn.Predictor, error) {
				return classic.FitLDA(ctx, t.examples, t.classes, t.recipe.Shrinkage == ledoitWolf)
			},
			empty: func() learn.Predictor { return new(classic.LDA) },
		},
		{
			Name:        "ridge",
			Description: "Linear regression of joint angles. Fast, and steady on little data.",
			Targets:     []Target{Kinematics},
			fit: func(ctx context.Context, t task) (learn.Predictor, error) {
				return classic.FitRidge(ctx, t.examples)
			},
			empty: func() learn.Predictor { return new(classic.Linear) },
		},
		{
			Name:        "kernel-ridge",
			Description: "Non-linear regression of joint angles. Usually closer than ridge, and a little slower.",
			Targets:     []Target{Kinematics},
			fit: func(ctx context.Context, t task) (learn.Predictor, error) {
				return classic.FitKernelRidge(ctx, t.examples)
			},
			empty: func() learn.Predictor { return new(classic.KernelRidge) },
		},
	}, networkLearners()...)
}

func findLearner(name string) (Learner, error) {
	all := Learners()
	if i := slices.IndexFunc(all, func(l Learner) bool { return l.Name == name }); i >= 0 {
		return all[i], nil
	}
	var names []string
	for _, l := range all {
		names = append(names, l.Name)
	}
	return Learner{}, emg.Invalidf("there is no kind of model %q; choose from %s", name, strings.Join(names, ", "))
}
