package storage

import (
	"context"

	"sinew/emg"
)

// Result is what came of a session that was run against a decoder. Its JSON is for its author to interpret.
type Result struct {
	Session  int64
	Kind     string
	Model    []byte
	Figures  []byte
	Settings []byte // not loaded in lists
	Details  []byte // not loaded in lists
	Revision int
}

// PutResult stores a session's result, in place of any that it has.
func (s *Store) PutResult(ctx context.Context, r Result) error {
	return s.amendWith(ctx, r.Session, "results", statement{`
		INSERT OR REPLACE INTO results (session, kind, model, settings, figures, details, revision)
		VALUES (?, ?, ?, ?, ?, ?, ?)`,
		[]any{r.Session, r.Kind, string(r.Model), string(r.Settings), string(r.Figures), string(r.Details), r.Revision},
	})
}

func resultFields(r *Result) []any {
	return []any{&r.Session, &r.Kind, &r.Model, &r.Figures, &r.Revision}
}

// Results lists the results of a subject, or for "" of everybody, in the order their sessions began.
func (s *Store) Results(ctx context.Context, subject string) ([]Result, error) {
	return collect(ctx, s, resultFields, `SELECT session, kind, model, figures, revision FROM results JOIN sessions ON id = session
		WHERE state != 'importing' AND ? IN ('', subject) ORDER BY started, id`, subject)
}

// Result returns a session's whole result.
func (s *Store) Result(ctx context.Context, session int64) (Result, error) {
	return one(ctx, s, emg.NotFoundf("session %d has no online result", session), func(r *Result) []any { return append(resultFields(r), &r.Settings, &r.Details) },
		"SELECT session, kind, model, figures, revision, settings, details FROM results WHERE session = ?", session)
}

// Decision is what a decoder put out during a session.
type Decision struct {
	Sample    int64   `json:"sample"` // the window's last, in the reference stream
	Time      float64 `json:"time"`
	LatencyMS float64 `json:"latency_ms"`

	Class      int       `json:"class"` // position in the model's classes; negative if it chose none
	Confidence float64   `json:"confidence"`
	Speed      float64   `json:"speed,omitempty"`
	Angles     []float64 `json:"angles,omitempty"`
	Fault      string    `json:"fault,omitempty"` // why the output fell to rest
}

// AddDecisions stores a session's decisions, of which so many came before. It stores all of them or none.
func (s *Store) AddDecisions(ctx context.Context, session int64, before int, decisions []Decision) error {
	statements := make([]statement, len(decisions))
	for i, d := range decisions {
		statements[i] = statement{"INSERT OR REPLACE INTO decisions (session, number, decision) VALUES (?, ?, ?)", []any{session, before + i + 1, asJSON{d}}}
	}
	return s.amendWith(ctx, session, "decisions", statements...)
}

// Decisions returns a session's decisions, in the order they were made.
func (s *Store) Decisions(ctx context.Context, session int64) ([]Decision, error) {
	return collect(ctx, s, func(d *Decision) []any { return []any{asJSON{d}} }, "SELECT decision FROM decisions WHERE session = ? ORDER BY number", session)
}

// ModelCreated returns when a model was saved. With its ID, that tells it from a model of another data folder.
func (s *Store) ModelCreated(ctx context.Context, id int64) (Time, error) {
	return one(ctx, s, noModel(id), whole[Time], "SELECT created FROM models WHERE id = ?", id)
}
