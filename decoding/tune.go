package decoding

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sinew/decoding/search"
	"sinew/emg"
)

const maxSearch = 100

// setting is a number of a recipe that only some models have. A search covers its range on a log scale.
type setting struct {
	get       func(r Recipe) float64 // zero if it is not set
	set       func(r *Recipe, value float64)
	low, high float64
}

func number[T int | float64](field func(r *Recipe) *T, low, high float64) setting {
	return setting{func(r Recipe) float64 { return float64(*field(&r)) }, func(r *Recipe, value float64) {
		if _, whole := any(*field(r)).(int); whole {
			value = math.Round(value)
		}
		*field(r) = T(value)
	}, low, high}
}

var settings = map[string]setting{
	"learning_rate": number(func(r *Recipe) *float64 { return &r.LearningRate }, 1e-4, 1e-2),
	"batch":         number(func(r *Recipe) *int { return &r.Batch }, 16, 256),
	"layers":        number(func(r *Recipe) *int { return &r.Layers }, 2, 3),
	"cost":          number(func(r *Recipe) *float64 { return &r.Cost }, 0.03, 30),
	"gamma":         number(func(r *Recipe) *float64 { return &r.Gamma }, 0.1, 10),
	"neighbours":    number(func(r *Recipe) *int { return &r.Neighbours }, 1, 50),
	"leaf":          number(func(r *Recipe) *int { return &r.Leaf }, 1, 50),
	"shrinkage":     {Recipe.shrinkageShare, func(r *Recipe, share float64) { r.Shrinkage = fmt.Sprint(share) }, minShrinkage, maxShrinkage},
}

// checkSettings refuses those that the model does not have, and values that it cannot use.
func (l Learner) checkSettings(r Recipe) error {
	for _, name := range []string{"layers", "cost", "gamma", "neighbours", "leaf"} {
		value, low, high := settings[name].get(r), 1e-3, 1e3
		if name == "layers" {
			low, high = 1, 3
		}
		if value != 0 && !slices.Contains(l.Settings, name) {
			return emg.Invalidf("%s has no setting %s", l.Name, name)
		} else if value != 0 && !(value >= low && value <= high) {
			return emg.Invalidf("%s must be above 0 and from %g to %g, not %g", name, low, high, value)
		}
	}
	return nil
}

// searchable returns the model's settings that the user left open.
func searchable(asked Recipe) ([]string, error) {
	learner, err := findLearner(asked.Model)
	if err != nil || asked.Search == 0 {
		return nil, err
	}
	open := slices.DeleteFunc(slices.Clone(learner.Settings), func(name string) bool {
		return settings[name].get(asked) != 0 || name == "shrinkage" && asked.Shrinkage != ""
	})
	if asked.Search < 2 || asked.Search > maxSearch {
		return nil, emg.Invalidf("a search takes 2 to %d trials, not %d", maxSearch, asked.Search)
	} else if len(open) == 0 {
		return nil, emg.Invalidf("that leaves %s no setting to search for", asked.Model)
	}
	return open, nil
}

// Describe spells out the named settings of a recipe.
func (r Recipe) Describe(names []string) string {
	var parts []string
	for _, name := range names {
		if value := settings[name].get(r); value != 0 {
			parts = append(parts, fmt.Sprintf("%s %g", strings.ReplaceAll(name, "_", " "), value))
		}
	}
	return strings.Join(parts, ", ")
}

// searchEpochs is how long a network trains in each trial of a search.
func searchEpochs(r Recipe) int { return (r.Epochs + 2) / 3 }

// tune gives the dataset's recipe the settings that validate best. The first trial is of the defaults.
func (d *dataset) tune(ctx context.Context, names []string, progress func(stage string, done float64)) ([]Tried, error) {
	const maxExamples = 3000
	base, s := d.model.Recipe, search.New(d.model.Recipe.Seed)
	var tried []Tried
	best, worst := -1, math.Inf(1)
	for trial := range base.Search {
		recipe, point := base, s.Next(len(names))
		for i, name := range names {
			of := settings[name]
			if trial > 0 {
				rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.2g", of.low*math.Pow(of.high/of.low, point[i])), 64)
				of.set(&recipe, rounded)
			}
			point[i] = math.Log(max(of.low, of.get(recipe))/of.low) / math.Log(of.high/of.low)
		}
		progress(fmt.Sprintf("Search %d of %d: %s", trial+1, base.Search, recipe.Describe(names)), float64(trial)/float64(base.Search))
		brief := recipe
		brief.Epochs = searchEpochs(recipe)
		outputs, err := d.validate(ctx, brief, maxExamples)
		if errors.Is(err, emg.ErrInvalid) && trial > 0 {
			// It diverged, or would not fit in memory.
			s.Tell(point, worst)
			continue
		} else if err != nil {
			return nil, err
		}
		score := d.score(outputs, nil)
		s.Tell(point, score)
		if worst = min(worst, score); best < 0 || score > tried[best].Score {
			best, d.model.Recipe = len(tried), recipe
		}
		tried = append(tried, Tried{Model: recipe.Model, Features: recipe.Features, Settings: recipe.Describe(names), Score: score})
	}
	tried[best].Chosen = true
	return tried, nil
}
