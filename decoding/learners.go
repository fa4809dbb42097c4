package decoding

import (
	"context"
	"slices"
	"strings"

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

	// Settings names the numbers of a recipe that it takes, which a search can tune.
	Settings []string `json:"settings,omitempty"`

	// Transfers is set for a network that goes on to other movements than it has learnt, with all their repetitions.
	Transfers bool `json:"transfers,omitempty"`
	explains  bool // by the muscles' contributions

	defaults func(r Recipe, rateHz float64) Recipe // may be nil
	check    func(r Recipe, front *frontEnd) error // may be nil
	fit      func(ctx context.Context, task task) (learn.Predictor, error)
	empty    func() learn.Predictor // for a model file to be read into
	seconds  func(ctx context.Context, w workload) (float64, error)
}

// task is what a learner is given.
type task struct {
	recipe   Recipe
	examples []learn.Example
	classes  int
	muscles  []string        // the channels in a window
	start    learn.Predictor // to be calibrated; nil to learn from nothing
	progress func(done float64, finished *nn.Epoch)
}

func quietly(float64, *nn.Epoch) {}

func (t task) plan(optimiser nn.Optimiser) nn.Plan {
	r := t.recipe
	return nn.Plan{Epochs: r.Epochs, Batch: r.Batch, Rate: r.LearningRate, Optimiser: optimiser, Schedule: nn.Cosine, Seed: r.Seed, Progress: t.progress}
}

const automatic = "auto"

// Learners lists the kinds of model.
func Learners() []Learner {
	auto := Learner{
		Name: automatic, Targets: []Target{Movement, Kinematics},
		Description: "Chooses features, model, regularisation and smoothing on the training data. Start here.",
	}
	return slices.Concat([]Learner{auto}, classicalLearners(), networkLearners())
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
