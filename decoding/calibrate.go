package decoding

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sinew/decoding/nets"
	"sinew/emg"
)

// PlanCalibration is Plan for going on from this model on a new subject or day, by default with one repetition
// of each movement. The recipe may change how it trains and smooths, but not what the model is given.
func (m *Model) PlanCalibration(recipe Recipe, recordings []*Recording, split Split) (*Training, error) {
	if recipe.Model == automatic {
		recipe.Model = ""
	}
	asked, inherited := recipe, m.Recipe
	inherited.Search = 0
	recipe = recipe.or(inherited)
	given := func(r Recipe) Recipe {
		if r.Lags == none {
			r.StepMS = 0 // only lags are counted in steps
		}
		return Recipe{
			Model: r.Model, Target: r.Target, Features: r.Features, WindowMS: r.WindowMS, StepMS: r.StepMS, Lags: r.Lags,
			Filter: r.Filter, Denoise: cmp.Or(r.Denoise, none), Layers: r.Layers,
		}
	}
	if given(recipe) != given(m.Recipe) {
		return nil, emg.Invalidf("a calibration keeps the %s's kind, target, features, lags, layers, denoising, window and filter: %s for %s, %g ms, %s",
			m.noun(), m.Recipe.Model, m.Recipe.Target, m.Recipe.WindowMS, m.Recipe.Filter)
	}
	difference := recordings[0].EMG.Difference(m.Input)
	if difference == "" && m.Recipe.Target == Kinematics {
		difference = emg.Stream{Channels: recordings[0].Joints}.Difference(emg.Stream{Channels: m.Joints})
	}
	if difference != "" {
		return nil, emg.Invalidf("session %d does not fit the %s: it has %s", recordings[0].Session, m.noun(), difference)
	}
	if !m.transfers() {
		split.Repetitions = cmp.Or(split.Repetitions, 1)
	}
	// The windows must have the model's length even if this amplifier's rate is a shade off.
	first := *recordings[0]
	first.EMG.RateHz = m.Input.RateHz
	recipe.Search = 0
	t, err := Plan(recipe, append([]*Recording{&first}, recordings[1:]...), split)
	if err != nil {
		return nil, err
	}
	for _, channel := range t.ignored {
		if !slices.Contains(m.Ignored, channel) {
			return nil, emg.Invalidf("%s is dead or marked bad, but the %s needs it; train a new one", first.EMG.Channels[channel].Name, m.noun())
		}
	}
	t.start, t.ignored, t.candidates[0].Search = m, m.Ignored, asked.Search
	asked.Model, asked.Layers = recipe.Model, recipe.Layers
	t.searched, err = searchable(asked)
	return t, err
}

func (m *Model) isNetwork() bool {
	_, is := m.predictor.(*nets.Predictor)
	return is
}

func (m *Model) noun() string {
	if m.isNetwork() {
		return "network"
	}
	return "model"
}

var notInNames = regexp.MustCompile(`[^a-z0-9_-]+`)

// CueNames returns a name for each class that a protocol can give a movement. A calibration takes it for the class's own.
func (m *Model) CueNames() []string {
	const longest = 64
	names := make([]string, len(m.Classes))
	for i, class := range m.Classes {
		name := strings.TrimLeft(notInNames.ReplaceAllString(strings.ToLower(class), "-"), "-_")
		for n := i + 1; name != class && (name == "" || len(name) > longest || slices.Contains(m.Classes, name) || slices.Contains(names, name)); n++ {
			name = fmt.Sprint("class-", n)
		}
		names[i] = name
	}
	return names
}

// nameClasses gives windows that were cued under CueNames the model's own classes.
func (m *Model) nameClasses(windows []*window) {
	names := m.CueNames()
	for _, w := range windows {
		if i := slices.Index(names, w.class); i >= 0 {
			w.class = m.Classes[i]
		}
	}
}

func (m *Model) transfers() bool {
	learner, _ := findLearner(m.Recipe.Model)
	return learner.Transfers
}

// startFrom makes the dataset's classes those of the model, in its order. A network that transfers takes the dataset's.
func (d *dataset) startFrom(m *Model) (err error) {
	if network, isNetwork := m.predictor.(*nets.Predictor); isNetwork && m.transfers() {
		var positions []int
		for _, class := range d.model.Classes {
			positions = append(positions, slices.Index(m.Classes, class))
		}
		d.start, err = network.WithClasses(positions)
		return err
	}
	for _, class := range m.Classes {
		if !slices.Contains(d.model.Classes, class) {
			return emg.Invalidf("the %s knows %q, which has no trials to calibrate on; record one of every movement", m.noun(), class)
		}
	}
	for _, class := range d.model.Classes {
		if !slices.Contains(m.Classes, class) {
			return emg.Invalidf("the %s has never learnt %q; calibrate it on its own movements, or train a new one", m.noun(), class)
		}
	}
	d.model.Classes, d.start = m.Classes, m.predictor
	return nil
}

func (d *dataset) scoreUncalibrated(ctx context.Context, start *Model) (*float64, error) {
	before := *d.model
	if before.predictor = d.start; !start.isNetwork() {
		before = *start
	}
	results, err := evaluate(ctx, &before, d.windows)
	if err != nil {
		return nil, err
	}
	return cmp.Or(results.Accuracy, results.R2), nil
}
