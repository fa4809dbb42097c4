// Package report measures a session's trials, writes up what was recorded, and keeps a signed report as it was signed.
package report

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"sinew/lab/internal/reading"
	"sinew/storage"
)

// Reporter reports on the sessions of one data folder.
type Reporter struct {
	store *storage.Store

	mu    sync.Mutex
	cache map[[sha256.Size]byte]*Measures // by a hash of all that went into them
}

// New returns the reporter of a store.
func New(store *storage.Store) *Reporter {
	return &Reporter{store: store, cache: map[[sha256.Size]byte]*Measures{}}
}

// Forget drops what is remembered of every session.
func (r *Reporter) Forget() {
	r.mu.Lock()
	defer r.mu.Unlock()
	clear(r.cache)
}

// Measures returns a session's measures, which the caller must not change. A signed session's are those that were
// signed.
func (r *Reporter) Measures(ctx context.Context, id int64) (*Measures, error) {
	session, err := reading.Open(ctx, r.store, id)
	if err != nil {
		return nil, err
	}
	if session.SignedOff {
		signed, err := r.signed(ctx, session)
		return signed.Measures, err
	}
	return r.current(ctx, session)
}

// current measures a session against the MVCs that its subject has now.
func (r *Reporter) current(ctx context.Context, session *reading.Reading) (*Measures, error) {
	references, doubts, err := r.references(ctx, session)
	if err != nil {
		return nil, err
	}
	m, err := r.measure(ctx, session, references)
	if err != nil {
		return nil, err
	}
	if faults := session.Signals.Muscles.DescribeFaults(); faults != "" {
		m.Warnings = append(m.Warnings, faults+". A measure that such a fault touches is left empty, and out of the means.")
	}
	m.Warnings = append(m.Warnings, session.WalkWarnings()...)
	m.Warnings = append(m.Warnings, doubts...)
	m.Warnings = append(m.Warnings, m.beyondMaximum()...)
	return m, nil
}

// measure returns measures whose warnings the caller may add to.
func (r *Reporter) measure(ctx context.Context, session *reading.Reading, references []Reference) (*Measures, error) {
	meter := &meter{session, session.Signals.Muscles.Good(), references}
	trials := slices.DeleteFunc(session.Complete(), func(s reading.Segment) bool { return s.Best().Active().Len() == 0 })
	warnings := append([]string{}, session.Warnings...)
	trials = slices.DeleteFunc(trials, func(s reading.Segment) bool {
		tooLong := meter.tooLong(s)
		if tooLong {
			warnings = append(warnings, fmt.Sprintf("Trial %d is too long to measure, and is left out. Split it.", s.Number))
		}
		return tooLong
	})
	values, err := r.remembered(ctx, meter, trials)
	if err != nil {
		return nil, err
	}
	m := *values
	m.Revision, m.References, m.Warnings = session.Revision, append([]Reference{}, references...), warnings
	if len(references) > 0 {
		m.MVCSession = references[0].Session
	}
	return &m, nil
}

func (r *Reporter) remembered(ctx context.Context, meter *meter, trials []reading.Segment) (*Measures, error) {
	const maxCached = 200
	session := meter.session
	inputs, err := json.Marshal([]any{
		session.ID, session.Streams, trials, meter.muscles.Channels, session.Signals.Joints.Channels, meter.references,
	})
	if err != nil {
		return nil, err
	}
	key := sha256.Sum256(inputs)
	r.mu.Lock()
	known := r.cache[key]
	r.mu.Unlock()
	if known != nil {
		return known, nil
	}
	m := &Measures{Columns: []Column{}, Keys: []string{}, Trials: []TrialMeasures{}, Filter: meter.describeFilter()}
	for _, trial := range trials {
		row, err := meter.measure(ctx, trial)
		if err != nil {
			return nil, err
		}
		m.Columns, m.Keys, m.Trials = row.columns, row.keys, append(m.Trials, row.TrialMeasures)
	}
	m.dropEmptyColumns()
	m.summarise()
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.cache) >= maxCached {
		clear(r.cache)
	}
	r.cache[key] = m
	return m, nil
}
