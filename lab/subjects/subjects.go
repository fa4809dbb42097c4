// Package subjects keeps what a lab knows of its subjects, and erases one who withdraws.
package subjects

import (
	"context"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/lab/live"
	"sinew/lab/report"
	"sinew/lab/training"
	"sinew/storage"
)

// Subjects is those of one data folder.
type Subjects struct {
	store    *storage.Store
	trainer  *training.Trainer
	reporter *report.Reporter
	live     *live.Live
}

// New returns the subjects of a store. Erasing one also clears them out of the other three.
func New(store *storage.Store, trainer *training.Trainer, reporter *report.Reporter, live *live.Live) *Subjects {
	return &Subjects{store, trainer, reporter, live}
}

// List returns the subjects in order of code.
func (s *Subjects) List(ctx context.Context) ([]storage.Subject, error) { return s.store.Subjects(ctx) }

// Get returns one subject.
func (s *Subjects) Get(ctx context.Context, code string) (storage.Subject, error) {
	return s.store.Subject(ctx, code)
}

// Update replaces a subject's side, group and notes.
func (s *Subjects) Update(ctx context.Context, subject storage.Subject) error {
	const maxGroup, maxNotes = 64, 5000
	subject.Group = strings.TrimSpace(subject.Group)
	if !slices.Contains([]string{"", "left", "right", "both"}, subject.Side) {
		return emg.Invalidf("the side is left, right, both or empty, not %.40q", subject.Side)
	} else if len([]rune(subject.Group)) > maxGroup || len([]rune(subject.Notes)) > maxNotes {
		return emg.Invalidf("a group has at most %d characters, and notes %d", maxGroup, maxNotes)
	}
	if err := s.reporter.KeepSigned(ctx, subject.Code); err != nil {
		return err
	}
	return s.store.UpdateSubject(ctx, subject)
}

// Erasure says what an erasure removes, and which models learnt from it or were tested on it.
type Erasure struct {
	Subject       string  `json:"subject"`
	Sessions      []int64 `json:"sessions"`
	Models        []int64 `json:"models"`
	ModelsDeleted bool    `json:"models_deleted"`
	Studies       []int64 `json:"studies"` // which lose every fold that read their data
}

// Affected returns what erasing the subject would touch.
func (s *Subjects) Affected(ctx context.Context, code string) (Erasure, error) {
	e := Erasure{Subject: code, Sessions: []int64{}}
	if _, err := s.store.Subject(ctx, code); err != nil {
		return e, err
	}
	sessions, err := s.store.Sessions(ctx)
	if err != nil {
		return e, err
	}
	for _, session := range sessions {
		if session.Subject == code {
			e.Sessions = append(e.Sessions, session.ID)
		}
	}
	if e.Studies, err = s.store.StudiesOf(ctx, code); err != nil {
		return e, err
	}
	e.Models, err = s.trainer.ModelsOf(ctx, code)
	return e, err
}

// Erase removes the subject and their sessions from the database file. Their models are deleted too, or else
// lose the subject's code and test traces.
func (s *Subjects) Erase(ctx context.Context, code string, deleteModels bool) (Erasure, error) {
	e, err := s.Affected(ctx, code)
	if err != nil {
		return e, err
	}
	sessions, err := s.store.Sessions(ctx)
	if err != nil {
		return e, err
	}
	// Erasing rewrites the whole file, which would hold a recording up. A job could save the subject anew.
	if slices.ContainsFunc(sessions, func(s storage.Session) bool { return s.State == storage.Recording }) ||
		slices.ContainsFunc(s.trainer.Jobs(), func(j *training.Job) bool { return j.Status().Is(training.JobRunning) }) {
		return e, emg.Conflictf("a session is being recorded or a model trained; erase %s when that has ended", code)
	}
	var models []storage.Model
	for _, id := range e.Models {
		model := storage.Model{ID: id}
		if !deleteModels {
			if model, err = s.trainer.Without(ctx, id, code); err != nil {
				return e, err
			}
		}
		models = append(models, model)
	}
	s.live.Stop()
	defer s.reporter.Forget()
	e.ModelsDeleted = deleteModels
	return e, s.store.EraseSubject(ctx, code, models)
}
