package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"sinew/emg"
)

// Subject is a person, known only by a code.
type Subject struct {
	Code  string `json:"code"`
	Side  string `json:"side"` // that is studied
	Group string `json:"group"`
	Notes string `json:"notes"`
}

const selectSubjects = "SELECT code, side, study_group, notes FROM subjects "

func subjectFields(s *Subject) []any { return []any{&s.Code, &s.Side, &s.Group, &s.Notes} }

func noSubject(code string) error { return emg.NotFoundf("there is no subject %.60q", code) }

// Subjects lists the subjects in order of code.
func (s *Store) Subjects(ctx context.Context) ([]Subject, error) {
	return collect(ctx, s, subjectFields, selectSubjects+"ORDER BY code")
}

// Subject returns one subject.
func (s *Store) Subject(ctx context.Context, code string) (Subject, error) {
	return one(ctx, s, noSubject(code), subjectFields, selectSubjects+"WHERE code = ?", code)
}

// UpdateSubject replaces what is known of a subject.
func (s *Store) UpdateSubject(ctx context.Context, subject Subject) error {
	return s.change(ctx, noSubject(subject.Code), "UPDATE subjects SET side = ?, study_group = ?, notes = ? WHERE code = ?",
		subject.Side, subject.Group, subject.Notes, subject.Code)
}

// EraseSubject removes a subject, their sessions and their folds of studies, replaces the models given, and deletes
// those that have no file. It then rewrites the database, because deleted rows linger in its free pages and its log.
func (s *Store) EraseSubject(ctx context.Context, code string, models []Model) error {
	studies, err := s.StudiesOf(ctx, code)
	if err != nil {
		return err
	}
	for _, id := range studies {
		held, err := s.HoldStudy(ctx, id)
		if err != nil {
			return fmt.Errorf("%s was not erased: %w", code, err)
		}
		defer held.Close()
	}
	statements := append(leaveStudies(code),
		statement{"DELETE FROM sessions WHERE subject = ?", []any{code}},
		statement{"DELETE FROM subjects WHERE code = ?", []any{code}},
	)
	for _, m := range models {
		if m.File == nil {
			statements = append(statements, statement{"DELETE FROM models WHERE id = ?", []any{m.ID}})
		} else {
			statements = append(statements, statement{
				"UPDATE models SET summary = ?, results = ?, file = ?, checksum = ? WHERE id = ?",
				[]any{string(m.Summary), string(m.Results), m.File, m.checksum(), m.ID},
			})
		}
	}
	if _, err := s.writer.ExecContext(ctx, "PRAGMA secure_delete = 1"); err != nil {
		return err
	}
	if err := s.transact(ctx, func(tx *sql.Tx) error { return execute(ctx, tx, statements...) }); err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx)
	_, err = s.writer.ExecContext(ctx, "VACUUM")
	var busy, pages, moved int
	if err = errors.Join(err, s.writer.QueryRowContext(ctx, "PRAGMA wal_checkpoint(TRUNCATE)").Scan(&busy, &pages, &moved)); err == nil && busy != 0 {
		err = errors.New("another program is reading it")
	}
	if err != nil {
		return fmt.Errorf("%s was deleted, but traces may stay in the database's log until every Sinew has closed it: %w", code, err)
	}
	return nil
}
