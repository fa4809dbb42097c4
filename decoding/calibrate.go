package decoding

import (
	"cmp"
	"context"
	"slices"

	"sinew/decoding/nets"
	"sinew/emg"
)

// PlanCalibration is Plan for going on from this network on a new subject or day, by default with one repetition
// of each movement. The recipe may change how it trains and smooths, but not what the network is given.
func (m *Model) PlanCalibration(recipe Recipe, recordings []*Recording, split Split) (*Training, error) {
	if _, isNetwork := m.predictor.(*nets.Predictor); !isNetwork {
		return nil, emg.Invalidf("only a network can be calibrated, and that model is %s; train a new one, which takes seconds", m.Recipe.Model)
	}
	if recipe.Model == automatic {
		recipe.Model = ""
	}
	asked, inherited := recipe, m.Recipe
	inherited.Search = 0
	recipe = recipe.or(inherited)
	given := func(r Recipe) Recipe {
		return Recipe{Model: r.Model, Target: r.Target, Features: r.Features, WindowMS: r.WindowMS, Filter: r.Filter, Denoise: cmp.Or(r.Denoise, none), Layers: r.Layers}
	}
	if given(recipe) != given(m.Recipe) {
		return nil, emg.Invalidf("a calibration keeps the network's model, target, layers, denoising, window and filter: %s for %s, %g ms, %s",
			m.Recipe.Model, m.Recipe.Target, m.Recipe.WindowMS, m.Recipe.Filter)
	}
	difference := recordings[0].EMG.Difference(m.Input)
	if difference == "" && m.Recipe.Target == Kinematics {
		difference = emg.Stream{Channels: recordings[0].Joints}.Difference(emg.Stream{Channels: m.Joints})
	}
	if difference != "" {
		return nil, emg.Invalidf("session %d does not fit the network: it has %s", recordings[0].Session, difference)
	}
	if !m.transfers() {
		split.Repetitions = cmp.Or(split.Repetitions, 1)
	}
	// The windows must have the network's length even if this amplifier's rate is a shade off.
	first := *recordings[0]
	first.EMG.RateHz = m.Input.RateHz
	recipe.Search = 0
	t, err := Plan(recipe, append([]*Recording{&first}, recordings[1:]...), split)
	if err != nil {
		return nil, err
	}
	for _, channel := range t.ignored {
		if !slices.Contains(m.Ignored, channel) {
			return nil, emg.Invalidf("%s is marked bad, but the network needs it; train a new one", first.EMG.Channels[channel].Name)
		}
	}
	t.start, t.ignored, t.candidates[0].Search = m, m.Ignored, asked.Search
	asked.Model, asked.Layers = recipe.Model, recipe.Layers
	t.searched, err = searchable(asked)
	return t, err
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
			return emg.Invalidf("the network knows %q, which has no trials to calibrate on; record one of every movement", class)
		}
	}
	for _, class := range d.model.Classes {
		if !slices.Contains(m.Classes, class) {
			return emg.Invalidf("the network has never learnt %q; calibrate it on its own movements, or train a new one", class)
		}
	}
	d.model.Classes, d.start = m.Classes, m.predictor
	return nil
}

func (d *dataset) scoreUncalibrated(ctx context.Context) (*float64, error) {
	before := *d.model
	before.predictor = d.start
	results, err := evaluate(ctx, &before, d.windows)
	if err != nil {
		return nil, err
	}
	return cmp.Or(results.Accuracy, results.R2), nil
}
