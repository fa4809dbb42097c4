package storage

import (
	"context"

	"sinew/internal/cycles"
)

// Cycles returns what was found in a session from some inputs, or nil if that has not been sought.
func (s *Store) Cycles(ctx context.Context, session int64, inputs string) ([]cycles.Found, error) {
	fields := func(found *[]cycles.Found) []any { return []any{asJSON{found}} }
	return one(ctx, s, nil, fields, "SELECT found FROM cycles WHERE session = ? AND inputs = ?", session, inputs)
}

// AddCycles stores what was found. The first to be stored stands.
func (s *Store) AddCycles(ctx context.Context, session int64, inputs string, found []cycles.Found) error {
	const insert = "INSERT OR IGNORE INTO cycles (session, inputs, found) VALUES (?, ?, ?)"
	return s.amendWith(ctx, session, "cycles", statement{insert, []any{session, inputs, asJSON{found}}})
}
