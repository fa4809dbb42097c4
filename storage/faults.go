package storage

import (
	"context"

	"sinew/emg"
)

// Fault is a stretch in which one channel's signal is unsound.
type Fault struct {
	Stream  int      `json:"stream"`
	Channel int      `json:"channel"`
	Kind    string   `json:"kind"`
	Span    emg.Span `json:"span"` // in samples of its own stream
}

// Faults returns what checking a session's signal found, and whether it has been checked.
func (s *Store) Faults(ctx context.Context, session int64) (faults []Fault, checked bool, err error) {
	rows, err := collect(ctx, s, func(faults *[]Fault) []any { return []any{asJSON{faults}} },
		"SELECT faults FROM faults WHERE session = ?", session)
	if err != nil || len(rows) == 0 {
		return nil, false, err
	}
	return rows[0], true, nil
}

// AddFaults stores what checking a session's signal found. The first check to be stored stands.
func (s *Store) AddFaults(ctx context.Context, session int64, faults []Fault) error {
	const insert = "INSERT OR IGNORE INTO faults (session, faults) VALUES (?, ?)"
	return s.amendWith(ctx, session, "faults", statement{insert, []any{session, asJSON{faults}}})
}
