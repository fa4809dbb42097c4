package decoding

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sinew/analysis/dsp"
	"sinew/emg"
)

// candidates returns the recipes to choose among, the likeliest first. Settings that the user made hold for all.
func candidates(asked Recipe, input emg.Stream, smooth bool) ([]Recipe, error) {
	choices := []Recipe{{}}
	if asked.Model == automatic {
		asked.Model, choices = "", nil
		_, _, hasBand := dsp.EMGBand(input.RateHz)
		if hasBand {
			choices = modelsOn(Recipe{Features: map[Target]string{Movement: "tangent", Kinematics: "bandmav"}[asked.Target]}, asked)
		}
		if !hasBand || smooth {
			choices = append(choices, modelsOn(Recipe{Features: "envelope", Filter: none}, asked)...)
		}
		if asked.Target == Movement {
			choices = append(choices, Recipe{Model: "lda", Features: "htd"})
		}
	}
	var recipes []Recipe
	for _, choice := range choices {
		recipe, err := asked.or(choice).withDefaults(input)
		if err != nil {
			return nil, err
		} else if !slices.Contains(recipes, recipe) {
			recipes = append(recipes, recipe)
		}
	}
	return recipes, nil
}

// modelsOn lists the models that auto tries on one set of features.
func modelsOn(features, asked Recipe) []Recipe {
	models := []Recipe{{Model: "ensemble"}, {Model: "ensemble", Cost: 0.1}, {Model: "lda", Shrinkage: "0.2"}}
	if asked.Target == Kinematics {
		models[2] = Recipe{Model: "ridge"}
		models = append(models, Recipe{Model: "ensemble", Lags: "100,250,350,500,750,1000"})
	} else if asked.Shrinkage != "" {
		models = models[2:]
	}
	for i := range models {
		models[i] = models[i].or(features)
	}
	return models
}

// looksSmooth reports whether the training data begins as an envelope would: in most channels, samples 2 ms apart
// are all but equal. A band-pass would leave nothing of such a signal.
func (t *Training) looksSmooth(ctx context.Context) (bool, error) {
	r := t.recordings[slices.IndexFunc(t.recordings, func(r *Recording) bool { return r.Session != t.split.Session })]
	take, apart := r.Takes[0].Span, max(1, int(r.EMG.RateHz/500))
	series := make([][]float64, len(r.EMG.Channels))
	err := r.Scan(ctx, emg.Span{Start: take.Start, End: take.Start + min(take.Len()/4, int64(5*r.EMG.RateHz))}, func(block emg.Block) error {
		for i, v := range block.Values {
			series[i%len(series)] = append(series[i%len(series)], v)
		}
		return nil
	})
	smooth := floats.Count(func(correlation float64) bool { return correlation > 0.95 }, autocorrelations(series, apart))
	return 2*smooth > len(series), err
}

func autocorrelations(series [][]float64, apart int) (all []float64) {
	for _, x := range series {
		if x = slices.DeleteFunc(x, math.IsNaN); len(x) > apart {
			all = append(all, stat.Correlation(x[apart:], x[:len(x)-apart], nil))
		}
	}
	return all
}

// beats wants a tenth less error of other settings, and a quarter less of another model. Less than that is within the
// noise of a few repetitions, and the recipe that is likelier to suit anyone stays. Ridge must halve the error,
// because nothing bounds its answers once the signal drifts.
func (t Tried) beats(other Tried) bool {
	share := 0.75
	switch t.Model {
	case other.Model:
		share = 0.9
	case "ridge":
		share = 0.5
	}
	return 1-t.Score < share*(1-other.Score)
}

// choose cross-validates the candidates, and returns the dataset of the best, with its smoothing chosen too.
func (t *Training) choose(ctx context.Context, progress func(stage string, done float64)) (*dataset, []Tried, error) {
	const maxExamples = 900
	smooth, err := t.looksSmooth(ctx)
	if err != nil {
		return nil, nil, err
	}
	recipes, err := candidates(t.asked, t.recordings[0].EMG, smooth)
	if err != nil {
		return nil, nil, err
	}
	var data, best *dataset
	var bestOutputs [][]float64
	var tried []Tried
	chosen := 0
	for i, recipe := range recipes {
		report := func(stage string, done float64) { progress(stage, (float64(i)+done)/float64(len(recipes))) }
		if data == nil || recipe.frontEnd() != data.model.Recipe.frontEnd() {
			data, err = t.prepare(ctx, recipe, func(done float64) { report("Cutting "+recipe.Features+" windows", 0.7*done) })
			// Longer lags may leave a short session too little.
			if i > 0 && (errors.Is(err, emg.ErrInvalid) || err == nil && 2*data.tested < best.tested) {
				data = nil
				continue
			} else if err != nil {
				return nil, nil, err
			}
		}
		report(fmt.Sprintf("Trying %s on %s", recipe.Model, recipe.Features), 0.7)
		outputs, err := data.validate(ctx, recipe, maxExamples)
		if err != nil {
			return nil, nil, err
		}
		tried = append(tried, triedOf(recipe, data.score(outputs, nil)))
		if best == nil || tried[len(tried)-1].beats(tried[chosen]) {
			best, bestOutputs, chosen = new(*data), outputs, len(tried)-1
			best.model = new(*data.model)
			best.model.Recipe = recipe
		}
	}
	if tried[chosen].Chosen = true; t.asked.Smooth == "" {
		tried = append(tried, best.chooseSmoothing(bestOutputs)...)
	}
	return best, tried, nil
}

func triedOf(r Recipe, score float64) Tried {
	details := r.Describe([]string{"cost", "shrinkage"})
	if r.Lags != none {
		details = strings.TrimPrefix(details+", lags "+r.Lags, ", ")
	}
	return Tried{Model: r.Model, Features: r.Features, Settings: details, Score: score}
}

// chooseSmoothing keeps the lightest that nothing beats by a fiftieth of the error, since smoothing delays decisions.
func (d *dataset) chooseSmoothing(outputs [][]float64) (tried []Tried) {
	recipe, chosen := d.model.Recipe, 0
	choices := map[Target][]string{Movement: {none, "vote:3", "vote:5"}, Kinematics: {none, "exponential:0.7", "exponential:0.4"}}[recipe.Target]
	for i, choice := range choices {
		recipe.Smooth = choice
		smoothers, _ := newSmoothers(recipe) // these all parse
		tried = append(tried, Tried{Model: recipe.Model, Features: recipe.Features, Settings: "smoothing " + choice, Score: d.score(outputs, smoothers)})
		if 1-tried[i].Score < 0.98*(1-tried[chosen].Score) {
			chosen = i
		}
	}
	d.model.Recipe.Smooth, tried[chosen].Chosen = choices[chosen], true
	return tried
}
