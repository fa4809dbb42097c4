package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sinew/decoding"
	"sinew/emg"
	"sinew/storage"
)

// Design says what a study compares, on whom, and how. A study file holds one.
type Design struct {
	Name string `json:"name"`

	// Each of these that is given narrows the sessions. A stored design has only Sessions.
	Subjects []string `json:"subjects,omitempty"`
	Protocol string   `json:"protocol,omitempty"`
	Sessions []int64  `json:"sessions"`

	Target    decoding.Target `json:"target"`
	Labels    emg.Layer       `json:"labels"`
	Channels  []string        `json:"channels,omitempty"` // and streams, by name; by default all
	Decoders  []Decoder       `json:"decoders"`
	Smoothers []string        `json:"smoothers"`
	Scenarios []string        `json:"scenarios"`
	Noise     []float64       `json:"noise,omitempty"` // signal-to-noise ratios, in dB

	Folds            int   `json:"folds"`        // within a session, at most
	Calibrations     int   `json:"calibrations"` // repetitions that each take a turn at fine-tuning, at most
	TrainRepetitions []int `json:"train_repetitions,omitempty"`
	TestRepetitions  []int `json:"test_repetitions,omitempty"`

	// For the decoders that do not give their own.
	WindowMS float64 `json:"window_ms,omitempty"`
	StepMS   float64 `json:"step_ms,omitempty"`
	Filter   string  `json:"filter,omitempty"`
	Seed     uint64  `json:"seed,omitempty"`

	AllowDuplicates bool `json:"allow_duplicates,omitempty"`
}

// Decoder is a recipe under the name that heads its column.
type Decoder struct {
	Name string `json:"name"`
	decoding.Recipe

	// For fine-tuning a network. By default they are those of its training.
	TuningEpochs int     `json:"tuning_epochs,omitempty"`
	TuningRate   float64 `json:"tuning_rate,omitempty"`
}

// ownSmoother stands for whatever smoothing a decoder has by itself.
const ownSmoother = "default"

const (
	maxSchemes   = 40
	maxNoise     = 8
	maxRatio     = 100 // dB, either way
	maxFolds     = 100
	maxName      = 100
	defaultFolds = 5
)

func (d Design) recipe(decoder Decoder) decoding.Recipe {
	r := decoder.Recipe
	r.Target, r.Filter, r.Seed = d.Target, cmp.Or(r.Filter, d.Filter), cmp.Or(r.Seed, d.Seed)
	r.WindowMS, r.StepMS = cmp.Or(r.WindowMS, d.WindowMS), cmp.Or(r.StepMS, d.StepMS)
	return r
}

// smoothings is the smoothers as a recipe spells them.
func (d Design) smoothings() []string {
	all := slices.Clone(d.Smoothers)
	if i := slices.Index(all, ownSmoother); i >= 0 {
		all[i] = ""
	}
	return all
}

// settled checks a design, fills in its defaults, and pins it to the sessions that it means today.
func (d Design) settled(all []storage.Session) (Design, error) {
	sessions, err := d.choose(all)
	if err != nil {
		return d, err
	}
	d.Subjects, d.Protocol, d.Sessions = nil, "", nil
	for _, session := range sessions {
		d.Sessions = append(d.Sessions, session.ID)
	}
	d.Name, d.Labels = oneLine(d.Name), cmp.Or(d.Labels, emg.LayerEdited)
	d.Folds, d.Calibrations = cmp.Or(d.Folds, defaultFolds), cmp.Or(d.Calibrations, defaultFolds)
	d.Smoothers, d.Scenarios = spelt(d.Smoothers, "", ownSmoother), spelt(d.Scenarios, "-", withinSession)
	if err := d.check(); err != nil {
		return d, err
	}
	d.Target = cmp.Or(d.Target, d.likelyTarget(sessions))
	d.Decoders, err = d.named()
	return d, err
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// spelt returns the words in lower case with their spaces replaced, or else the fallback.
func spelt(words []string, space, fallback string) (all []string) {
	for _, word := range words {
		all = append(all, cmp.Or(strings.Join(strings.Fields(strings.ToLower(strings.ReplaceAll(word, "_", " "))), space), fallback))
	}
	if len(all) == 0 {
		return []string{fallback}
	}
	return all
}

func (d Design) choose(all []storage.Session) ([]storage.Session, error) {
	chosen := slices.DeleteFunc(slices.Clone(all), func(s storage.Session) bool {
		return len(d.Subjects) > 0 && !slices.Contains(d.Subjects, s.Subject) || len(d.Sessions) > 0 && !slices.Contains(d.Sessions, s.ID) ||
			d.Protocol != "" && s.ProtocolName != d.Protocol || s.State == storage.Recording
	})
	for _, id := range d.Sessions {
		if !slices.ContainsFunc(chosen, func(s storage.Session) bool { return s.ID == id }) {
			return nil, emg.Invalidf("session %d does not exist, is still being recorded, or is not of the subjects and protocol chosen", id)
		}
	}
	for _, code := range d.Subjects {
		if !slices.ContainsFunc(chosen, func(s storage.Session) bool { return s.Subject == code }) {
			return nil, emg.Invalidf("subject %.60q has no session, or none of the protocol and sessions chosen", code)
		}
	}
	if len(chosen) == 0 {
		return nil, emg.Invalidf("there is no session to study; record or import some, and check the protocol's name if you gave one")
	}
	slices.SortFunc(chosen, func(a, b storage.Session) int { return cmp.Compare(a.ID, b.ID) })
	return chosen, nil
}

func (d Design) check() error {
	for _, name := range d.Scenarios {
		if _, err := findScenario(name); err != nil {
			return err
		}
	}
	isFixed := slices.Contains(d.Scenarios, fixedRepetitions)
	switch {
	case len(d.Decoders) == 0:
		return emg.Invalidf("a study needs at least one decoder, such as lda")
	case len(d.Decoders)*len(d.Smoothers) > maxSchemes:
		return emg.Invalidf("%d decoders under %d smoothers are more than the %d columns that a study can have", len(d.Decoders), len(d.Smoothers), maxSchemes)
	case len([]rune(d.Name)) > maxName:
		return emg.Invalidf("a study's name has at most %d characters", maxName)
	case !d.Labels.Valid():
		return emg.Invalidf("the labels are cued, detected or edited, not %.40q", d.Labels)
	case len(d.Noise) > maxNoise || slices.ContainsFunc(d.Noise, func(ratio float64) bool { return !(math.Abs(ratio) <= maxRatio) }):
		return emg.Invalidf("noise takes up to %d signal-to-noise ratios, from -%d to %[2]d dB", maxNoise, maxRatio)
	case d.Folds < 2 || d.Folds > maxFolds || d.Calibrations < 1 || d.Calibrations > maxFolds:
		return emg.Invalidf("folds is from 2 to %d, and calibrations from 1 to %[1]d", maxFolds)
	case repeats(d.Scenarios) || repeats(d.Smoothers) || repeats(d.Noise):
		return emg.Invalidf("a scenario, a smoother or a level of noise is listed twice")
	case isFixed && (len(d.TrainRepetitions) == 0 || len(d.TestRepetitions) == 0):
		return emg.Invalidf("the scenario %s needs the repetitions to train on and those to test on: train_repetitions and test_repetitions", fixedRepetitions)
	case !isFixed && len(d.TrainRepetitions)+len(d.TestRepetitions) > 0:
		return emg.Invalidf("train_repetitions and test_repetitions are for the scenario %s, which is not chosen", fixedRepetitions)
	case repeats(slices.Concat(d.TrainRepetitions, d.TestRepetitions)):
		return emg.Invalidf("a repetition is listed twice; none can be both trained and tested on")
	}
	return nil
}

func repeats[T cmp.Ordered](values []T) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(values)))) < len(values)
}

// likelyTarget is movements, unless a session or a decoder has only angles.
func (d Design) likelyTarget(sessions []storage.Session) decoding.Target {
	for _, decoder := range d.Decoders {
		for _, learner := range decoding.Learners() {
			if learner.Name == strings.ToLower(decoder.Model) && len(learner.Targets) == 1 {
				return learner.Targets[0]
			}
		}
		if decoder.Target != "" {
			return decoder.Target
		}
	}
	if slices.ContainsFunc(sessions, func(s storage.Session) bool { return s.Uncued || s.Trials == 0 }) {
		return decoding.Kinematics
	}
	return decoding.Movement
}

func (d Design) named() ([]Decoder, error) {
	decoders := slices.Clone(d.Decoders)
	for i := range decoders {
		decoder := &decoders[i]
		decoder.Model = cmp.Or(strings.ToLower(decoder.Model), "auto")
		decoder.Name = oneLine(cmp.Or(decoder.Name, decoder.Model+" "+decoder.Features))
		switch {
		case len([]rune(decoder.Name)) > maxName:
			return nil, emg.Invalidf("a decoder's name has at most %d characters", maxName)
		case decoder.Target != "" && decoder.Target != d.Target:
			return nil, emg.Invalidf("%s decodes %.40s and the study %.40s; a study has one target", decoder.Name, decoder.Target, d.Target)
		case slices.ContainsFunc(decoders[:i], func(other Decoder) bool { return other.Name == decoder.Name }):
			return nil, emg.Invalidf("two decoders are called %q; give each a name of its own", decoder.Name)
		}
	}
	return decoders, nil
}

// Scheme is a decoder under a smoother: a column of the results.
type Scheme struct {
	Name     string `json:"name"`
	Decoder  string `json:"decoder"`
	Smoother string `json:"smoother"`
}

func (d Design) schemes() (all []Scheme) {
	for _, decoder := range d.Decoders {
		for _, smoother := range d.Smoothers {
			name := decoder.Name
			if len(d.Smoothers) > 1 && smoother != "none" {
				name = fmt.Sprint(name, " + ", smoother)
			}
			all = append(all, Scheme{name, decoder.Name, smoother})
		}
	}
	return all
}
