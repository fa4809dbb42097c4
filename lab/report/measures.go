package report

import (
	"encoding/json"
	"math"
	"slices"

	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/internal/processing"
)

// Number is a measure's value. It is NaN, and null in JSON, where there is none.
type Number float64

// Known reports whether there is a value.
func (n Number) Known() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

// MarshalJSON writes null for a value that is not known.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON reads null as a value that is not known.
func (n *Number) UnmarshalJSON(text []byte) error {
	*n = Number(math.NaN())
	return json.Unmarshal(text, (*float64)(n))
}

// Column is a measure of one thing: a muscle, a pair of them, a joint, or with no Of the whole trial.
type Column struct {
	Measure string `json:"measure"`
	Of      string `json:"of"`
	Unit    string `json:"unit"`
}

// Measures is what a session's complete trials measure, by their best labels and without its bad channels and faults.
// Where Over says so, its cycles or its takes stand in for the trials.
type Measures struct {
	Columns []Column `json:"columns"`
	// Keys names each column's measure for programs. A Column cannot hold its key: programs compare those whole.
	Keys       []string           `json:"keys"`
	Trials     []TrialMeasures    `json:"trials"`
	Movements  []MovementMeasures `json:"movements"`
	MVCSession int64              `json:"mvc_session"` // the nearest among the references; 0 without any
	References []Reference        `json:"references"`
	Filter     string             `json:"filter"`
	Revision   int                `json:"revision"`
	Warnings   []string           `json:"warnings"`

	// A report that was signed in an earlier Sinew has none of these.
	Over     Over                 `json:"over"`
	Settings *processing.Settings `json:"settings"`
	Fatigue  []Fatigue            `json:"fatigue"`
	Notes    []string             `json:"notes"` // why some measure is not there

	hum     *Hum
	methods string // the paragraph as it was signed
	earlier bool   // they follow the rules from before format 9
}

// TrialMeasures has a value for each column.
type TrialMeasures struct {
	Number     int      `json:"number"`
	Movement   string   `json:"movement"`
	Repetition int      `json:"repetition"`
	Values     []Number `json:"values"`

	curves  []Curve // with no SD
	middle  float64 // a time
	muscles []level
}

// level is what a row keeps of a muscle for normalising to the task, and for following fatigue.
type level struct {
	emg.Channel
	peak, mean float64 // of the envelope
	medianHz   float64
	course     Fatigue // second by second, if the row is long
	heartbeat  bool
}

// MovementMeasures has each column's mean and standard deviation over a movement's trials.
type MovementMeasures struct {
	Movement string   `json:"movement"`
	Trials   int      `json:"trials"`
	Counts   []int    `json:"counts"` // by column: the trials that have a value
	Means    []Number `json:"means"`
	SDs      []Number `json:"sds"`
	Curves   []Curve  `json:"curves"`
}

// Curve is a muscle's envelope or a joint's angle from onset to offset, in 101 points.
type Curve struct {
	Of    string   `json:"of"`
	Unit  string   `json:"unit"`
	Means []Number `json:"means"`
	SDs   []Number `json:"sds"`
}

func (m *Measures) dropEmptyColumns() {
	for i := len(m.Columns) - 1; i >= 0; i-- {
		if !slices.ContainsFunc(m.Trials, func(t TrialMeasures) bool { return t.Values[i].Known() }) {
			m.Columns, m.Keys = slices.Delete(m.Columns, i, i+1), slices.Delete(m.Keys, i, i+1)
			for t := range m.Trials {
				m.Trials[t].Values = slices.Delete(m.Trials[t].Values, i, i+1)
			}
		}
	}
}

func (m *Measures) summarise() {
	m.Movements = []MovementMeasures{}
	for _, first := range m.Trials {
		if slices.ContainsFunc(m.Movements, func(s MovementMeasures) bool { return s.Movement == first.Movement }) {
			continue
		}
		trials := slices.DeleteFunc(
			slices.Clone(m.Trials),
			func(t TrialMeasures) bool { return t.Movement != first.Movement },
		)
		summary := MovementMeasures{Movement: first.Movement, Trials: len(trials), Curves: slices.Clone(first.curves)}
		summary.Means, summary.SDs = across(trials, func(t TrialMeasures) []Number { return t.Values })
		summary.Counts = make([]int, len(m.Columns))
		for _, trial := range trials {
			for i, value := range trial.Values {
				if value.Known() {
					summary.Counts[i]++
				}
			}
		}
		for c := range summary.Curves {
			curve := &summary.Curves[c]
			curve.Means, curve.SDs = across(trials, func(t TrialMeasures) []Number { return t.curves[c].Means })
		}
		m.Movements = append(m.Movements, summary)
	}
}

// across returns the mean and standard deviation over the trials, position by position.
func across(trials []TrialMeasures, numbers func(TrialMeasures) []Number) (means, sds []Number) {
	values := make([]float64, len(trials))
	for i := range numbers(trials[0]) {
		for t, trial := range trials {
			values[t] = float64(numbers(trial)[i])
		}
		mean, sd := measures.MeanSD(values)
		means, sds = append(means, Number(mean)), append(sds, Number(sd))
	}
	return means, sds
}

// wellFormed reports whether measures that were stored have the shape that their readers rely on.
func (m *Measures) wellFormed() bool {
	columns := len(m.Columns)
	sound := len(m.Keys) == columns
	for _, trial := range m.Trials {
		sound = sound && len(trial.Values) == columns
	}
	for _, s := range m.Movements {
		sound = sound && len(s.Means) == columns && len(s.SDs) == columns && len(s.Counts) == columns &&
			len(s.Curves) == len(m.Movements[0].Curves)
		for _, curve := range s.Curves {
			sound = sound && len(curve.SDs) == len(curve.Means)
		}
	}
	for _, f := range m.Fatigue {
		sound = sound && len(f.Times) == len(f.Hz)
	}
	return sound
}
