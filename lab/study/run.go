package study

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"time"

	"sinew/emg"
	"sinew/internal/background"
	"sinew/lab/internal/reading"
	"sinew/lab/study/fold"
	"sinew/storage"
)

var errCancelled = errors.New("cancelled")

// run is a study while this program runs it.
type run struct {
	id      int64
	design  Design
	store   *storage.Store
	folds   map[string]fold.Fold // by key, once they are laid out
	tracker tracker
	stop    context.CancelCauseFunc
	ended   chan struct{}
}

// findings is what reading a study's sessions showed.
type findings struct {
	Duplicates []Duplicate   `json:"duplicates"`
	Revisions  map[int64]int `json:"revisions"` // of each session's labels
	Bad        []string      `json:"bad"`       // channels, in any session
	Warnings   []string      `json:"warnings,omitempty"`
}

func (s *Studies) launch(ctx context.Context, id int64, design Design, borrow bool) error {
	held, err := s.store.HoldStudy(ctx, id)
	if err != nil {
		return err
	}
	if err := s.store.SetStudyState(ctx, id, string(StateRunning), ""); err != nil {
		return errors.Join(err, held.Close())
	}
	r := &run{id: id, design: design, store: s.store, ended: make(chan struct{})}
	r.tracker.begin("Waiting for its turn", 0)
	ctx, r.stop = context.WithCancelCause(context.WithoutCancel(ctx))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.runs[id] = r
	executor := s.executor
	background.Go("the study", func() {
		defer close(r.ended)
		defer r.stop(nil)
		defer s.release(id, held)
		err := background.Call("the study", func() error { return s.work(ctx, r, executor, borrow) })
		state, reason := outcome(ctx, err)
		err = s.store.SetStudyState(context.WithoutCancel(ctx), id, string(state), reason)
		if err != nil {
			slog.Error("the end of a study was not stored", "study", id, "error", err)
		}
	})
	return nil
}

// release lets this program or another run the study again.
func (s *Studies) release(id int64, held io.Closer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.runs, id)
	if err := held.Close(); err != nil {
		slog.Error("a study was not released", "study", id, "error", err)
	}
}

func outcome(ctx context.Context, err error) (state State, reason string) {
	switch {
	case err == nil:
		return StateDone, ""
	case errors.Is(context.Cause(ctx), errCancelled):
		return StateCancelled, ""
	case ctx.Err() != nil:
		return StateInterrupted, ""
	}
	return StateFailed, err.Error()
}

func (s *Studies) work(ctx context.Context, r *run, executor fold.Executor, borrow bool) error {
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	sources, err := s.sources(ctx, r.design)
	if err != nil {
		return err
	}
	recordings, found, err := r.read(ctx, sources)
	if err != nil {
		return err
	}
	if !r.design.AllowDuplicates && slices.ContainsFunc(found.Duplicates, func(d Duplicate) bool { return d.Leaks }) {
		return cmp.Or(r.save(ctx, found, nil, false), emg.Invalidf("identical recordings would inflate the scores, so nothing was trained; "+
			"leave out one session of each pair, or allow duplicates"))
	}
	folds, err := layOut(r.design, sources)
	if err != nil {
		return err
	}
	if err := r.save(ctx, found, folds, borrow); err != nil {
		return err
	}
	return r.execute(ctx, executor, folds, recordings.fetch)
}

// read gives each source its hash, and looks for duplicates.
func (r *run) read(ctx context.Context, sources []*source) (shelf, findings, error) {
	recordings, found := shelf{}, findings{Revisions: map[int64]int{}}
	identities := make([]*reading.Identity, len(sources))
	for i, s := range sources {
		r.tracker.begin(fmt.Sprintf("Reading session %d of %d", i+1, len(sources)), float64(i)/float64(len(sources)))
		data, err := fold.Encode(ctx, s.Recording)
		if err != nil {
			return nil, found, err
		}
		identities[i], err = s.Reading.Identity(ctx)
		if err != nil {
			return nil, found, err
		}
		s.hash, found.Revisions[s.Session] = recordings.put(s.Recording, data), s.Reading.Revision
		found.Warnings = append(found.Warnings, s.Warnings(s.Bad)...)
		for _, channel := range s.Bad {
			if name := s.EMG.Channels[channel].Name; !slices.Contains(found.Bad, name) {
				found.Bad = append(found.Bad, name)
			}
		}
	}
	var err error
	found.Duplicates, err = duplicatesAmong(ctx, r.design, sources, identities)
	return recordings, found, err
}

func (r *run) save(ctx context.Context, found findings, folds []*planned, borrow bool) error {
	stored := make([]storage.Fold, len(folds))
	for i, f := range folds {
		plan, err := json.Marshal(f.entries)
		if err != nil {
			return err
		}
		stored[i] = storage.Fold{Key: f.key, Sessions: f.sessions, Plan: plan}
	}
	encoded, err := json.Marshal(found)
	if err != nil {
		return err
	}
	lender := ""
	if borrow {
		lender = fold.Build() // another may have had a fault that this one mends
	}
	return r.store.PlanStudy(ctx, r.id, encoded, stored, lender)
}

// execute hands over the folds that have no result, and says whether all have one afterwards.
func (r *run) execute(ctx context.Context, executor fold.Executor, folds []*planned, fetch fold.Fetch) error {
	stored, err := r.store.Folds(ctx, r.id)
	if err != nil {
		return err
	}
	var pending []fold.Fold
	tracked := map[string]*task{}
	r.folds = map[string]fold.Fold{}
	for i, f := range folds {
		var kept fold.Result
		if stored[i].Result == nil {
			pending = append(pending, f.Fold)
		} else if err := json.Unmarshal(stored[i].Result, &kept); err != nil {
			return err
		}
		r.folds[f.key] = f.Fold
		tracked[f.key] = &task{decoder: f.entries[0].Decoder, work: f.work, ended: stored[i].Result != nil, seconds: kept.Timings.Whole}
	}
	if r.tracker.follow(tracked); len(pending) > 0 {
		if err := executor.Execute(ctx, pending, fetch, r); err != nil {
			return err
		}
	}
	study, err := r.store.Study(context.WithoutCancel(ctx), r.id)
	if err == nil && study.Done < study.Folds {
		err = fmt.Errorf("%d of %d folds failed", study.Folds-study.Done, study.Folds)
	}
	return err
}

// Working is part of fold.Reporter, as are the next three.
func (r *run) Working(key string, done float64) { r.tracker.advance(key, done, time.Now()) }

func (r *run) Notice(text string) { r.tracker.notify(text) }

// Done stores a result even while the study is being cancelled.
func (r *run) Done(key string, result fold.Result) error {
	if !r.folds[key].Fits(result) {
		return r.Failed(key, "the result does not fit the fold; use the same release on every machine")
	}
	encoded, err := json.Marshal(result)
	if err != nil {
		return err
	}
	defer r.tracker.end(key, result.Timings.Whole)
	return r.store.EndFold(context.Background(), r.id, key, encoded, "")
}

func (r *run) Failed(key, reason string) error {
	defer r.tracker.end(key, 0)
	return r.store.EndFold(context.Background(), r.id, key, nil, cmp.Or(reason, "no reason was given"))
}
