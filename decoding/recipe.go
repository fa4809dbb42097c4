package decoding

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sinew/analysis/dsp"
	"sinew/emg"
)

// Target is what a decoder estimates.
type Target string

// The targets.
const (
	Movement   Target = "movement"
	Kinematics Target = "kinematics"
)

// Recipe says how a decoder is built. Whatever is left empty gets a default; a model keeps the recipe with all filled in.
type Recipe struct {
	Model     string  `json:"model"`
	Target    Target  `json:"target"`
	Features  string  `json:"features"`
	WindowMS  float64 `json:"window_ms"`
	StepMS    float64 `json:"step_ms"`
	Filter    string  `json:"filter"`    // none, or a list such as bandpass:20-450:4,notch:50
	Lags      string  `json:"lags"`      // none, or milliseconds such as 100,250: earlier windows whose features are added
	Shrinkage string  `json:"shrinkage"` // of lda: none, ledoit-wolf or a share
	Smooth    string  `json:"smooth"`    // none, or a list such as reject:0.7,vote:5 or kalman
	Seed      uint64  `json:"seed"`

	Denoise string `json:"denoise,omitempty"` // none, or a list of baseline and wavelet[:LEVELS], done to each window
	Gate    string `json:"gate,omitempty"`    // none or rest
	Search  int    `json:"search,omitempty"`  // trials of a Bayesian search for the settings below that are left empty

	Cost       float64 `json:"cost,omitempty"`  // of errors in training, against smoothness
	Gamma      float64 `json:"gamma,omitempty"` // a kernel's sharpness, as a multiple of the usual
	Neighbours int     `json:"neighbours,omitempty"`
	Leaf       int     `json:"leaf,omitempty"` // the fewest windows in a tree's leaf

	// For networks.
	Layers       int     `json:"layers,omitempty"` // of convlstm
	Epochs       int     `json:"epochs"`
	Batch        int     `json:"batch,omitempty"`
	Optimiser    string  `json:"optimiser,omitempty"` // adam or sgd
	LearningRate float64 `json:"learning_rate,omitempty"`
}

const (
	none       = "none"
	ledoitWolf = "ledoit-wolf"

	maxMilliseconds  = 10_000
	minWindowSamples = 4

	minShrinkage, maxShrinkage = 0.01, 0.9
)

// withTarget settles the model and the target, which decide all other defaults.
func (r Recipe) withTarget(haveTrials, haveJoints bool) (Recipe, error) {
	r.Model = cmp.Or(r.Model, automatic)
	learner, err := findLearner(r.Model)
	if err != nil {
		return r, err
	}
	if r.Target == "" {
		r.Target = learner.Targets[0]
		if len(learner.Targets) > 1 && haveTrials != haveJoints {
			r.Target = map[bool]Target{true: Movement, false: Kinematics}[haveTrials]
		}
	}
	if r.Target != Movement && r.Target != Kinematics {
		return r, emg.Invalidf("the target is movement or kinematics, not %q", r.Target)
	} else if !slices.Contains(learner.Targets, r.Target) {
		return r, emg.Invalidf("%s decodes %s, not %s", r.Model, learner.Targets[0], r.Target)
	}
	return r, nil
}

// or fills the recipe's empty settings from another.
func (r Recipe) or(other Recipe) Recipe {
	return Recipe{
		cmp.Or(r.Model, other.Model), cmp.Or(r.Target, other.Target), cmp.Or(r.Features, other.Features),
		cmp.Or(r.WindowMS, other.WindowMS), cmp.Or(r.StepMS, other.StepMS), cmp.Or(r.Filter, other.Filter),
		cmp.Or(r.Lags, other.Lags), cmp.Or(r.Shrinkage, other.Shrinkage), cmp.Or(r.Smooth, other.Smooth), cmp.Or(r.Seed, other.Seed),
		cmp.Or(r.Denoise, other.Denoise), cmp.Or(r.Gate, other.Gate), cmp.Or(r.Search, other.Search), cmp.Or(r.Cost, other.Cost),
		cmp.Or(r.Gamma, other.Gamma), cmp.Or(r.Neighbours, other.Neighbours), cmp.Or(r.Leaf, other.Leaf), cmp.Or(r.Layers, other.Layers),
		cmp.Or(r.Epochs, other.Epochs), cmp.Or(r.Batch, other.Batch), cmp.Or(r.Optimiser, other.Optimiser), cmp.Or(r.LearningRate, other.LearningRate),
	}
}

// frontEnd returns the part of a recipe that decides its windows.
func (r Recipe) frontEnd() Recipe {
	return Recipe{Features: r.Features, WindowMS: r.WindowMS, StepMS: r.StepMS, Filter: r.Filter, Lags: r.Lags, Denoise: r.Denoise}
}

// shrinkageShare is zero unless the shrinkage is a number.
func (r Recipe) shrinkageShare() float64 {
	share, _ := strconv.ParseFloat(r.Shrinkage, 64)
	return share
}

// withDefaults fills in the rest, and checks that the whole can be built for the input.
func (r Recipe) withDefaults(input emg.Stream) (Recipe, error) {
	learner, err := findLearner(r.Model)
	if err != nil {
		return r, err
	}
	if learner.defaults != nil {
		r = r.or(learner.defaults(r, input.RateHz))
	}
	r = r.or(Recipe{WindowMS: 250, StepMS: 50})
	if low, high, ok := dsp.EMGBand(input.RateHz); ok {
		r.Filter = cmp.Or(r.Filter, fmt.Sprintf("bandpass:%g-%g", low, high))
	}
	if r.Target == Movement {
		r = r.or(Recipe{Features: "htd", Smooth: "vote:5"})
	} else {
		r = r.or(Recipe{Features: "logmav", Lags: "100,250,350,500"})
	}
	for _, setting := range []*string{&r.Filter, &r.Lags, &r.Shrinkage, &r.Smooth} {
		*setting = cmp.Or(*setting, none)
	}
	switch {
	case r.Shrinkage != none && r.Shrinkage != ledoitWolf && !(r.shrinkageShare() >= minShrinkage && r.shrinkageShare() <= maxShrinkage):
		return r, emg.Invalidf("shrinkage is none or ledoit-wolf, or a share from %g to %g, not %q", minShrinkage, maxShrinkage, r.Shrinkage)
	case r.Shrinkage != none && r.Model != "lda":
		return r, emg.Invalidf("shrinkage applies to lda, not to %s", r.Model)
	case r.Epochs < 0:
		return r, emg.Invalidf("epochs cannot be negative")
	case r.Gate != "" && r.Gate != none && (r.Gate != restGate || r.Target != Movement):
		return r, emg.Invalidf("the gate is none or, for movements, rest; not %q", r.Gate)
	}
	if err := learner.checkSettings(r); err != nil {
		return r, err
	}
	front, err := newFrontEnd(r, input, nil)
	if err == nil && front.set.PerChannel > 0 && !learner.Network {
		err = emg.Invalidf("%s needs features; %s samples are for networks", r.Model, r.Features)
	}
	if err == nil && learner.check != nil {
		err = learner.check(r, front)
	}
	if err == nil {
		_, err = newSmoothers(r)
	}
	return r, err
}

// samples converts a length of the recipe to samples.
func samples(what string, ms, rateHz float64, least int) (int, error) {
	if !(ms > 0 && ms <= maxMilliseconds) {
		return 0, emg.Invalidf("the %s must be above 0 and at most %d ms, not %g", what, maxMilliseconds, ms)
	}
	n := int(math.Round(ms * rateHz / 1000))
	if n < least {
		return 0, emg.Invalidf("a %s of %g ms is %d samples at %g Hz; it needs at least %d", what, ms, n, rateHz, least)
	}
	return n, nil
}

// item is one entry of a list such as bandpass:20-450:4,notch:50.
type item struct {
	name    string
	numbers []float64
}

func parseItems(list string) ([]item, bool) {
	if strings.EqualFold(list, none) {
		return nil, true
	}
	var items []item
	for entry := range strings.SplitSeq(strings.ToLower(strings.ReplaceAll(list, " ", "")), ",") {
		name, rest, _ := strings.Cut(entry, ":")
		if name == "bandpass" {
			rest = strings.Replace(rest, "-", ":", 1)
		}
		it := item{name: name}
		for text := range strings.FieldsFuncSeq(rest, func(r rune) bool { return r == ':' }) {
			number, err := strconv.ParseFloat(text, 64)
			if err != nil || !(number > 0) || math.IsInf(number, 0) {
				return nil, false
			}
			it.numbers = append(it.numbers, number)
		}
		items = append(items, it)
	}
	return items, true
}

// number returns the item's i-th number, or the fallback if it has none there.
func (it item) number(i int, fallback float64) float64 {
	if i < len(it.numbers) {
		return it.numbers[i]
	}
	return fallback
}
