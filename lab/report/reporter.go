// Package report measures a session's trials, writes up what was recorded, and keeps a signed report as it was signed.
package report

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"sync"

	"sinew/internal/processing"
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

// MeasuresWith is Measures under other settings, which are not stored.
func (r *Reporter) MeasuresWith(ctx context.Context, id int64, choice processing.Choice) (*Measures, error) {
	if choice == (processing.Choice{}) {
		return r.Measures(ctx, id)
	}
	session, err := r.openWith(ctx, id, choice)
	if err != nil {
		return nil, err
	}
	return r.current(ctx, session)
}

// openWith reads a session under other settings than its own. What comes of that is never what was signed.
func (r *Reporter) openWith(ctx context.Context, id int64, choice processing.Choice) (*reading.Reading, error) {
	session, err := reading.Open(ctx, r.store, id)
	if err != nil {
		return nil, err
	}
	if session.SignedOff {
		session.Warnings = append(session.Warnings, "The session is signed off, and these are not the signed settings.")
	}
	return session.With(ctx, r.store, choice)
}

// current measures a session against the MVCs that its subject has now.
func (r *Reporter) current(ctx context.Context, session *reading.Reading) (*Measures, error) {
	references, doubts, err := r.references(ctx, session)
	if err != nil {
		return nil, err
	}
	m, err := r.measure(ctx, newMeter(session, references))
	if err != nil {
		return nil, err
	}
	effect := "A measure that such a fault touches is left empty, and out of the means."
	if m.Over == OverRecording {
		effect = "The measures leave that out."
	}
	if faults := session.Measured().DescribeFaults(); faults != "" {
		m.Warnings = append(m.Warnings, faults+". "+effect)
	}
	m.Warnings = append(m.Warnings, m.processingWarnings(session)...)
	m.Warnings = append(m.Warnings, m.cycleWarnings(session)...)
	m.Warnings = append(m.Warnings, doubts...)
	m.Warnings = append(m.Warnings, m.beyondMaximum()...)
	m.Warnings = append(m.Warnings, m.beyondMuscle()...)
	return m, nil
}

// measure returns measures whose warnings the caller may add to.
func (r *Reporter) measure(ctx context.Context, meter *meter) (*Measures, error) {
	values, err := r.remembered(ctx, meter)
	if err != nil {
		return nil, err
	}
	m, session := *values, meter.session
	m.Revision, m.Settings = session.Revision, new(session.Settings)
	m.References = append([]Reference{}, meter.references...)
	m.Warnings = append(append([]string{}, session.Warnings...), meter.warnings...)
	m.Notes = append(append([]string{}, meter.notes...), meter.fatigueNotes(&m)...)
	if len(m.References) > 0 && session.Settings.Normalisation.To.Unit() == processing.MVC.Unit() {
		m.MVCSession = m.References[0].Session
	}
	return &m, nil
}

func (r *Reporter) remembered(ctx context.Context, meter *meter) (*Measures, error) {
	const maxCached = 200
	session := meter.session
	inputs, err := json.Marshal([]any{
		session.ID, session.Streams, session.Settings, session.Signals.Joints.Channels,
		meter.over, meter.stretches, meter.muscles.Channels, meter.references, meter.pairs, meter.leastSlope,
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
	m.Over = meter.over
	m.hum, err = findHum(ctx, session)
	if err != nil {
		return nil, err
	}
	for _, s := range meter.stretches {
		row, err := meter.measure(ctx, s)
		if err != nil {
			return nil, err
		}
		m.Columns, m.Keys, m.Trials = row.columns, row.keys, append(m.Trials, row.TrialMeasures)
	}
	m.dropEmptyColumns()
	m.summarise()
	m.followFatigue()
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.cache) >= maxCached {
		clear(r.cache)
	}
	r.cache[key] = m
	return m, nil
}
