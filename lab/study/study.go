// Package study compares decoders across subjects. A study is a design, laid out as folds whose results are kept
// one by one, so that it can stop and go on at any moment.
package study

import (
	"bytes"
	"context"
	"encoding/json"
	"slices"
	"sync"
	"time"

	"sinew/emg"
	"sinew/lab/study/fold"
	"sinew/lab/training"
	"sinew/storage"
)

// Studies runs and keeps studies. They run one at a time, in the background.
type Studies struct {
	store *storage.Store
	turn  chan struct{}

	mu       sync.Mutex
	executor fold.Executor
	runs     map[int64]*run
}

// New returns the Studies of a data folder.
func New(store *storage.Store, _ *training.Trainer) *Studies {
	return &Studies{store: store, turn: make(chan struct{}, 1), executor: fold.Local{}, runs: map[int64]*run{}}
}

// Use has the studies that start from now on run their folds with an executor.
func (s *Studies) Use(executor fold.Executor) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.executor = executor
}

// Start checks a design and begins a new study, which computes every fold and outlives ctx. It returns the study's ID.
func (s *Studies) Start(ctx context.Context, design Design) (int64, error) {
	return s.begin(ctx, design, false)
}

// Continue is Start without doing anything twice: it resumes the latest study of the same design and sessions,
// or else begins one with the folds that this build has finished for other studies.
func (s *Studies) Continue(ctx context.Context, design Design) (int64, error) {
	return s.begin(ctx, design, true)
}

func (s *Studies) begin(ctx context.Context, design Design, reuse bool) (int64, error) {
	sessions, err := s.store.Sessions(ctx)
	if err != nil {
		return 0, err
	}
	if design, err = design.settled(sessions); err != nil {
		return 0, err
	}
	encoded, err := json.Marshal(design)
	if err != nil {
		return 0, err
	}
	earlier, err := s.store.Studies(ctx)
	if err != nil {
		return 0, err
	}
	for _, study := range slices.Backward(earlier) {
		if reuse && bytes.Equal(study.Design, encoded) {
			return study.ID, s.Resume(ctx, study.ID)
		}
	}
	if err := s.vet(ctx, design); err != nil {
		return 0, err
	}
	id, err := s.store.AddStudy(ctx, encoded, design.Sessions)
	if err != nil {
		return 0, err
	}
	return id, s.launch(ctx, id, design, reuse)
}

func (s *Studies) vet(ctx context.Context, design Design) error {
	sources, err := s.sources(ctx, design)
	if err != nil {
		return err
	}
	return vet(design, sources)
}

// Resume runs the folds that a study lacks: those that never ended, that failed, or whose sessions have changed.
func (s *Studies) Resume(ctx context.Context, id int64) error {
	stored, err := s.store.Study(ctx, id)
	if err != nil || s.running(id) != nil {
		return err
	}
	var design Design
	if err := json.Unmarshal(stored.Design, &design); err != nil {
		return err
	}
	if err := s.vet(ctx, design); err != nil {
		return err
	}
	return s.launch(ctx, id, design, false)
}

func (s *Studies) running(id int64) *run {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.runs[id]
}

// Wait returns when this program has stopped running the study, for whatever reason.
func (s *Studies) Wait(ctx context.Context, id int64) error {
	if r := s.running(id); r != nil {
		select {
		case <-r.ended:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// Cancel stops a study, and waits until it has. Its finished folds stay.
func (s *Studies) Cancel(ctx context.Context, id int64) error {
	if r := s.running(id); r != nil {
		r.stop(errCancelled)
		return s.Wait(ctx, id)
	}
	stored, err := s.store.Study(ctx, id)
	if err == nil && State(stored.State) == StateRunning {
		err = emg.Conflictf("study %d is being run by another program; stop it there, with Ctrl-C", id)
	}
	return err
}

// Delete cancels a study and removes it.
func (s *Studies) Delete(ctx context.Context, id int64) error {
	if err := s.Cancel(ctx, id); err != nil {
		return err
	}
	return s.store.DeleteStudy(ctx, id)
}

// Close stops the studies that are running.
func (s *Studies) Close() {
	s.mu.Lock()
	var stopping []*run
	for _, r := range s.runs {
		r.stop(nil)
		stopping = append(stopping, r)
	}
	s.mu.Unlock()
	for _, r := range stopping {
		<-r.ended
	}
}

// Status is how far a study has got.
type Status struct {
	ID        int64     `json:"study"`
	Created   time.Time `json:"created"`
	Design    Design    `json:"design"`
	Subjects  []string  `json:"subjects"`
	Simulated bool      `json:"simulated"`
	State     string    `json:"state"` // a State; see Is
	Error     string    `json:"error,omitempty"`
	Folds     struct {
		Total  int `json:"total"`
		Done   int `json:"done"`
		Failed int `json:"failed"`
	} `json:"folds"`
	Progress
}

// List returns the studies, oldest first.
func (s *Studies) List(ctx context.Context) ([]Status, error) {
	sessions, err := s.store.Sessions(ctx)
	if err != nil {
		return nil, err
	}
	stored, err := s.store.Studies(ctx)
	statuses := make([]Status, len(stored))
	for i := 0; i < len(stored) && err == nil; i++ {
		statuses[i], err = s.statusOf(stored[i], sessions)
	}
	return statuses, err
}

// Status returns how far a study has got, without the work of gathering its results.
func (s *Studies) Status(ctx context.Context, id int64) (Status, error) {
	stored, err := s.store.Study(ctx, id)
	if err != nil {
		return Status{}, err
	}
	sessions, err := s.store.Sessions(ctx)
	if err != nil {
		return Status{}, err
	}
	return s.statusOf(stored, sessions)
}

func (s *Studies) statusOf(stored storage.Study, all []storage.Session) (Status, error) {
	status := Status{ID: stored.ID, Created: stored.Created.Time, Subjects: []string{}, State: stored.State, Error: stored.Error}
	status.Folds.Total, status.Folds.Done, status.Folds.Failed = stored.Folds, stored.Done, stored.Failed
	status.Share = float64(stored.Done) / float64(max(1, stored.Folds))
	r := s.running(stored.ID)
	if r != nil && status.Is(StateRunning) {
		status.Progress = r.tracker.progress(time.Now())
	} else if status.Is(StateRunning) {
		status.Stage = "Running in another program"
	}
	err := json.Unmarshal(stored.Design, &status.Design)
	status.Design.Sessions = []int64{}
	for _, session := range sessionsOf(stored.Sessions, all) {
		status.Subjects, status.Simulated = slices.Compact(append(status.Subjects, session.Subject)), status.Simulated || session.Simulated
		status.Design.Sessions = append(status.Design.Sessions, session.ID)
	}
	return status, err
}
