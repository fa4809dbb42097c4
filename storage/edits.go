package storage

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"

	"sinew/emg"
)

// History returns a session's edits.
func (s *Store) History(ctx context.Context, session int64) (History, error) {
	history, err := collect(ctx, s, func(e *Edit) []any {
		return []any{&e.Revision, &e.Time, &e.Author, &e.Action, &e.Trial, &e.Text, &e.Undoes, asJSON{&e.Patch}}
	}, `SELECT revision, time, author, action, trial, text, undoes, patch FROM edits
		WHERE session = ? ORDER BY revision`, session)
	if _, garbled := errors.AsType[*json.SyntaxError](err); garbled {
		err = fmt.Errorf("an edit of session %d is damaged; restore a backup into a new folder: %w", session, err)
	}
	return history, err
}

// ErrOvertaken says that somebody else made the edit of that revision first.
var ErrOvertaken = errors.New("another edit came first")

// AddEdit stores the edit, whose revision must be the next.
func (s *Store) AddEdit(ctx context.Context, session int64, e Edit) error {
	return s.amend(ctx, session, []string{"edits"}, func(tx *sql.Tx) error { return addEdit(ctx, tx, session, e) })
}

func addEdit(ctx context.Context, tx *sql.Tx, session int64, e Edit) error {
	e.Patch.Redetect = e.Patch.changesSignals()
	result, err := tx.ExecContext(ctx, `
		INSERT OR IGNORE INTO edits (session, revision, time, author, action, trial, text, undoes, patch)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		session, e.Revision, now(), e.Author, e.Action, e.Trial, e.Text, e.Undoes, asJSON{e.Patch})
	if err != nil {
		return err
	}
	if added, err := result.RowsAffected(); err != nil || added > 0 {
		return err
	}
	var stored int
	if err := tx.QueryRowContext(ctx, "SELECT count(*) FROM edits WHERE session = ?", session).Scan(&stored); err != nil {
		return err
	}
	if stored < e.Revision { // trying again would meet the same edit for ever
		return emg.Conflictf("the history of session %d has lost an edit, so it takes no more; restore a backup", session)
	}
	return ErrOvertaken
}

// AddSignOff is AddEdit for a sign-off, which is stored together with the report that it signs.
func (s *Store) AddSignOff(ctx context.Context, session int64, e Edit, report []byte) error {
	return s.amend(ctx, session, []string{"edits", "signed_reports"}, func(tx *sql.Tx) error {
		if err := addEdit(ctx, tx, session, e); err != nil {
			return err
		}
		return execute(ctx, tx, keepReport(session, e.Revision, report))
	})
}

// AddSignedReport stores the report of a sign-off that came without one. The first to be stored stands.
func (s *Store) AddSignedReport(ctx context.Context, session int64, revision int, report []byte) error {
	return s.amendWith(ctx, session, "signed_reports", keepReport(session, revision, report))
}

func keepReport(session int64, revision int, report []byte) statement {
	const query = "INSERT OR IGNORE INTO signed_reports (session, revision, report) VALUES (?, ?, ?)"
	return statement{query, []any{session, revision, string(report)}}
}

// SignedReport returns the report that a sign-off signed, as JSON that only its author interprets, or nil.
func (s *Store) SignedReport(ctx context.Context, session int64, revision int) ([]byte, error) {
	const query = "SELECT report FROM signed_reports WHERE session = ? AND revision = ?"
	return one(ctx, s, nil, whole[[]byte], query, session, revision)
}

// SignedWithoutReport lists a subject's sessions that are signed off, and whose sign-off has no report.
func (s *Store) SignedWithoutReport(ctx context.Context, subject string) ([]int64, error) {
	return collect(ctx, s, whole[int64], `SELECT id FROM sessions JOIN edits e ON e.session = id
		WHERE subject = ?1 AND state != ?2 AND action = ?3
		AND revision = (SELECT max(revision) FROM edits WHERE session = id AND action IN (?3, ?4))
		AND NOT EXISTS (SELECT 1 FROM signed_reports r WHERE r.session = id AND r.revision = e.revision)`,
		subject, importing, SignOff, Reopen)
}

// RevisionWhen returns how many edits a session had when another session got the edit of a revision.
func (s *Store) RevisionWhen(ctx context.Context, session, other int64, revision int) (int, error) {
	// Times are whole seconds, and within one the order of storing decides.
	return one(ctx, s, nil, whole[int], `SELECT count(*) FROM edits own, edits other
		WHERE own.session = ? AND other.session = ? AND other.revision = ?
		AND (own.time, own.rowid) < (other.time, other.rowid)`, session, other, revision)
}

// Trials returns a session's trials as edited, in order of time, with the labels of every layer.
func (s *Store) Trials(ctx context.Context, session int64) ([]emg.Trial, error) {
	snapshot, err := s.Snapshot(ctx, session, Latest)
	if errors.Is(err, emg.ErrNotFound) {
		return []emg.Trial{}, nil
	}
	return snapshot.Attempts, err
}
