package storage

import (
	"context"

	"sinew/emg"
)

// Condition is something that held during a stretch of a session, such as the arm's position. It belongs to the
// stretch, so that a trial that is found, added or split off there has it too.
type Condition struct {
	Span        emg.Span // in samples of the reference stream
	Name, Value string
}

// AddCondition stores a condition.
func (w *Writer) AddCondition(c Condition) {
	w.queue("INSERT INTO conditions (session, start, end, name, value) VALUES (?, ?, ?, ?, ?)",
		c.Span.Start, c.Span.End, c.Name, c.Value)
}

// Conditions returns a session's conditions in order of time.
func (s *Store) Conditions(ctx context.Context, session int64) ([]Condition, error) {
	return collect(ctx, s, func(c *Condition) []any { return []any{&c.Span.Start, &c.Span.End, &c.Name, &c.Value} },
		"SELECT start, end, name, value FROM conditions WHERE session = ? ORDER BY start, name", session)
}
