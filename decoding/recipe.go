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
	Shrinkage string  `json:"shrinkage"` // of lda: none or ledoit-wolf
	Smooth    string  `json:"smooth"`    // none, or a list such as reject:0.7,vote:5 or kalman
	Epochs    int     `json:"epochs"`
	Seed      uint64  `json:"seed"`
}

const (
	none       = "none"
	ledoitWolf = "ledoit-wolf"

	maxMilliseconds  = 10_000
	minWindowSamples = 4
)

// withTarget settles the model and the target, which decide all other defaults.
func (r Recipe) withTarget(haveTrials bool) (Recipe, error) {
	r.Model = cmp.Or(r.Model, automatic)
	learner, err := findLearner(r.Model)
	if err != nil {
		return r, err
	}
	if r.Target == "" {
		r.Target = learner.Targets[0]
		if !haveTrials && slices.Contains(learner.Targets, Kinematics) {
			r.Target = Kinematics
		}
	}
	if r.Target != Movement && r.Target != Kinematics {
		return r, emg.Invalidf("the target is movement or kinematics, not %q", r.Target)
	} else if !slices.Contains(learner.Targets, r.Target) {
		return r, emg.Invalidf("%s decodes %s, not %s", r.Model, learner.Targets[0], r.Target)
	}
	return r, nil
}

// withDefaults fills in the rest, and checks that the whole can be built for the input.
func (r Recipe) withDefaults(input emg.Stream) (Recipe, error) {
	r.WindowMS, r.StepMS = cmp.Or(r.WindowMS, 250), cmp.Or(r.StepMS, 50)
	if low, high, ok := dsp.EMGBand(input.RateHz); ok {
		r.Filter = cmp.Or(r.Filter, fmt.Sprintf("bandpass:%g-%g", low, high))
	}
	if r.Target == Movement {
		r.Features, r.Smooth = cmp.Or(r.Features, "htd"), cmp.Or(r.Smooth, "vote:5")
	} else {
		r.Features, r.Lags = cmp.Or(r.Features, "logmav"), cmp.Or(r.Lags, "100,250,350,500")
	}
	if r.Model == "lda" && r.Features == "bandcov" {
		r.Shrinkage = cmp.Or(r.Shrinkage, ledoitWolf)
	}
	for _, setting := range []*string{&r.Filter, &r.Lags, &r.Shrinkage, &r.Smooth} {
		*setting = cmp.Or(*setting, none)
	}
	switch {
	case r.Shrinkage != none && r.Shrinkage != ledoitWolf:
		return r, emg.Invalidf("shrinkage is none or ledoit-wolf, not %q", r.Shrinkage)
	case r.Shrinkage != none && r.Model != "lda":
		return r, emg.Invalidf("shrinkage applies to lda, not to %s", r.Model)
	case r.Epochs < 0:
		return r, emg.Invalidf("epochs cannot be negative")
	}
	if _, err := newFrontEnd(r, input); err != nil {
		return r, err
	}
	_, err := newSmoothers(r)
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
