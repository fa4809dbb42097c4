package storage

import (
	"context"
	"database/sql"
	"slices"

	"sinew/emg"
)

// Event is something that happened during a session, other than a cue.
type Event struct {
	Time float64 `json:"time"`
	Kind string  `json:"kind"`
	Text string  `json:"text"`
}

// Events returns a session's events in order of time.
func (s *Store) Events(ctx context.Context, session int64) ([]Event, error) {
	return collect(ctx, s, func(e *Event) []any { return []any{&e.Time, &e.Kind, &e.Text} },
		"SELECT time, kind, text FROM events WHERE session = ? ORDER BY time, rowid", session)
}

// Cues returns the cues that a session got to, in order.
func (s *Store) Cues(ctx context.Context, session int64) ([]emg.Cue, error) {
	return collect(ctx, s, func(c *emg.Cue) []any { return []any{asJSON{c}} },
		"SELECT cue FROM cues WHERE session = ? ORDER BY id", session)
}

// Takes returns the takes that make up a session. There is always at least one.
func (s *Store) Takes(ctx context.Context, session Session) ([]emg.Take, error) {
	takes, err := collect(ctx, s, func(t *emg.Take) []any { return []any{&t.Name, &t.Span.Start} },
		"SELECT name, start FROM takes WHERE session = ? ORDER BY start", session.ID)
	if len(takes) == 0 || takes[0].Span.Start > 0 {
		takes = slices.Insert(takes, 0, emg.Take{})
	}
	end := session.Reference().Length
	for i := len(takes) - 1; i >= 0; i-- {
		takes[i].Span.End, end = end, min(end, takes[i].Span.Start)
	}
	return takes, err
}

// RecordedTrials returns a session's trials as they are before any edit, with the labels of every layer.
func (s *Store) RecordedTrials(ctx context.Context, session int64) ([]emg.Trial, error) {
	trials := []emg.Trial{}
	err := s.each(ctx, func(rows *sql.Rows) error {
		var t emg.Trial
		var l emg.Label
		if err := rows.Scan(&t.Number, &t.Movement, &t.Repetition, &t.Outcome, &t.Span.Start, &t.Span.End,
			&l.Layer, &l.Phase, &l.Movement, &l.Trained, &l.Span.Start, &l.Span.End); err != nil {
			return err
		}
		if len(trials) == 0 || trials[len(trials)-1].Number != t.Number {
			trials = append(trials, t)
		}
		last := &trials[len(trials)-1]
		last.Labels = append(last.Labels, l)
		return nil
	}, `SELECT t.number, t.movement, t.repetition, t.outcome, t.start, t.end,
			l.layer, l.phase, l.movement, l.trained, l.start, l.end
		FROM trials t JOIN labels l ON l.session = t.session AND l.trial = t.number
		WHERE t.session = ? ORDER BY t.number, l.layer, l.position`, session)
	return trials, err
}
