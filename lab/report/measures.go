// Package report measures a session's trials and writes up what was recorded.
package report

import (
	"context"
	"encoding/json"
	"math"
	"slices"
	"sync"

	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/lab/detect"
	"sinew/storage"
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

// Column is a measure of one thing: a muscle, a pair of them, a joint, or with no Of the whole trial.
type Column struct {
	Measure string `json:"measure"`
	Of      string `json:"of"`
	Unit    string `json:"unit"`
}

// Measures is what a session's complete trials measure, by their best labels and without its bad channels.
type Measures struct {
	Columns    []Column           `json:"columns"`
	Trials     []TrialMeasures    `json:"trials"`
	Movements  []MovementMeasures `json:"movements"`
	MVCSession int64              `json:"mvc_session"` // 0 if the subject has none
	Filter     string             `json:"filter"`
}

// TrialMeasures has a value for each column.
type TrialMeasures struct {
	Number     int      `json:"number"`
	Movement   string   `json:"movement"`
	Repetition int      `json:"repetition"`
	Values     []Number `json:"values"`

	curves []Curve // with no SD
}

// MovementMeasures has each column's mean and standard deviation over a movement's trials.
type MovementMeasures struct {
	Movement string   `json:"movement"`
	Trials   int      `json:"trials"`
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

// Reporter reports on the sessions of one data folder.
type Reporter struct {
	store *storage.Store

	mu    sync.Mutex
	cache map[int64]cached
}

// cached measures hold for as long as all that went into them is the same.
type cached struct {
	inputs   string
	measures *Measures
}

// New returns the reporter of a store.
func New(store *storage.Store) *Reporter { return &Reporter{store: store, cache: map[int64]cached{}} }

// Forget drops what is remembered of every session.
func (r *Reporter) Forget() {
	r.mu.Lock()
	defer r.mu.Unlock()
	clear(r.cache)
}

// Measures returns a session's measures, which the caller must not change.
func (r *Reporter) Measures(ctx context.Context, id int64) (*Measures, error) {
	session, err := r.store.Session(ctx, id)
	if err != nil {
		return nil, err
	}
	mvcSession, maxima, err := r.maxima(ctx, session)
	if err != nil {
		return nil, err
	}
	return r.measure(ctx, session, mvcSession, maxima)
}

func (r *Reporter) measure(ctx context.Context, session storage.Session, mvcSession int64, maxima map[Column]float64) (*Measures, error) {
	const maxCached = 100
	if err := detect.Session(ctx, r.store, session.ID); err != nil {
		return nil, err
	}
	m, err := r.newMeter(ctx, session, maxima)
	if err != nil {
		return nil, err
	}
	inputs, err := json.Marshal([]any{session.Streams, m.trials, m.muscles, m.maxima})
	r.mu.Lock()
	known := r.cache[session.ID]
	r.mu.Unlock()
	if err != nil || known.inputs == string(inputs) {
		return known.measures, err
	}
	result := &Measures{Columns: []Column{}, Trials: []TrialMeasures{}, MVCSession: mvcSession, Filter: m.filter}
	for _, trial := range m.trials {
		if trial.Outcome != emg.Complete || trial.Best().Active().Len() == 0 {
			continue
		}
		row, err := m.measure(ctx, trial)
		if err != nil {
			return nil, err
		}
		result.Columns, result.Trials = row.columns, append(result.Trials, row.TrialMeasures)
	}
	result.dropEmptyColumns()
	result.summarise()
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.cache) >= maxCached {
		clear(r.cache)
	}
	r.cache[session.ID] = cached{string(inputs), result}
	return result, nil
}

func (m *Measures) dropEmptyColumns() {
	for i := len(m.Columns) - 1; i >= 0; i-- {
		if !slices.ContainsFunc(m.Trials, func(t TrialMeasures) bool { return t.Values[i].Known() }) {
			m.Columns = slices.Delete(m.Columns, i, i+1)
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
		trials := slices.DeleteFunc(slices.Clone(m.Trials), func(t TrialMeasures) bool { return t.Movement != first.Movement })
		summary := MovementMeasures{Movement: first.Movement, Trials: len(trials), Curves: slices.Clone(first.curves)}
		summary.Means, summary.SDs = across(trials, func(t TrialMeasures) []Number { return t.Values })
		for c := range summary.Curves {
			summary.Curves[c].Means, summary.Curves[c].SDs = across(trials, func(t TrialMeasures) []Number { return t.curves[c].Means })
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
