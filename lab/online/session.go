package online

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"sync"
	"time"

	"sinew/emg"
	"sinew/internal/background"
	"sinew/lab/live"
	"sinew/lab/rig"
	"sinew/lab/run"
	"sinew/storage"
)

// commitEvery is a little shorter than a recording's, so that a crash costs no more decisions than samples.
const commitEvery = 200 * time.Millisecond

// Setup says what to record, and against which model.
type Setup struct {
	run.Setup
	Kind     Kind
	Decoder  live.Decoder
	Settings any // stored as JSON

	// Hear, if set, is given every output in order, from the first sample on. It must be quick.
	Hear func(live.Output)

	// Conduct, if set, runs the test. Its context ends when the recording does, and the recording when it returns.
	Conduct func(context.Context, *Test) error
}

// Test is a session that is being recorded with a decoder attached.
type Test struct {
	Run      *run.Run
	Decoding *live.Session

	store *storage.Store
	done  chan struct{}
	err   error

	saving sync.Mutex
	result storage.Result
	saved  bool

	mu      sync.Mutex
	waiting []storage.Decision
	stored  int
}

// Start begins a test, which outlives ctx. If it fails, nothing is stored.
func (o *Online) Start(ctx context.Context, setup Setup) (*Test, error) {
	o.starting.Lock()
	defer o.starting.Unlock()
	if active := o.runner.Active(); active != nil {
		return nil, emg.Conflictf("session %d is still being recorded; stop it first", active.Session)
	} else if isClosed(o.closing) {
		return nil, emg.Conflictf("Sinew is closing")
	}
	model, modelErr := json.Marshal(describe(setup.Decoder))
	settings, err := json.Marshal(setup.Settings)
	if err := errors.Join(modelErr, err, storage.CheckSubject(setup.Subject)); err != nil {
		return nil, err
	} else if err := o.decoders.MakeWay(); err != nil {
		return nil, err
	}
	t := &Test{store: o.store, done: make(chan struct{})}
	if t.Run, err = o.runner.Start(ctx, t.attach(o.decoders, setup)); err != nil {
		return nil, err
	}
	t.result = storage.Result{Session: t.Run.Session, Kind: string(setup.Kind), Model: model, Settings: settings, Figures: null, Details: null}
	o.unsaved.Store(t.Run.Session, t)
	ctx = context.WithoutCancel(ctx)
	_ = t.commit(ctx) // it is tried again until it works
	o.tests.Add(1)
	background.Go("the online test", func() {
		defer o.tests.Done()
		defer close(t.done)
		defer o.unsaved.Delete(t.Run.Session)
		t.err = background.Call("the online test", func() error { return o.see(ctx, t, setup) })
		if t.err != nil {
			slog.Warn("the online test did not end as planned", "session", t.Run.Session, "error", t.err)
		}
	})
	return t, nil
}

// attach returns the run's set-up with the decoder listening, and a simulated subject in the model's electrodes.
func (t *Test) attach(decoders *live.Live, setup Setup) run.Setup {
	s := setup.Setup
	if montage := setup.Decoder.Montage(); len(montage.Muscles) > 0 {
		if s.Montage = montage; s.Protocol != nil {
			p := *s.Protocol
			if p.Montage.Muscles, p.Montage.RateHz = montage.Muscles, montage.RateHz; len(montage.Joints) > 0 {
				p.Montage.Joints = montage.Joints
			}
			s.Protocol = &p
		}
	}
	s.Attach = func(r *run.Run) (err error) {
		if setup.Attach != nil {
			if err := setup.Attach(r); err != nil {
				return err
			}
		}
		grid := setup.Decoder.Grid(r.Rig.Streams)
		t.Decoding, err = decoders.Attach(setup.Decoder, r.Rig, func(o live.Output) {
			t.note(inReference(o, grid, r.Rig))
			if setup.Hear != nil {
				setup.Hear(o)
			}
		})
		return err
	}
	return s
}

// inReference counts an output's sample as trials are counted, whichever stream the decoder goes by.
func inReference(o live.Output, grid int, sources *rig.Rig) live.Output {
	if reference := emg.Reference(sources.Streams); grid != reference {
		o.Sample = sources.Clock(reference).Index(o.Time)
	}
	return o
}

func (t *Test) note(o live.Output) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.waiting = append(t.waiting, storage.Decision{
		Sample: o.Sample, Time: o.Time, LatencyMS: o.LatencyMS,
		Class: o.Class, Confidence: o.Confidence, Speed: o.Speed, Angles: o.Angles, Fault: string(o.Fault),
	})
}

// see sees a test through. Whichever ends first, of the recording, the decoder and Conduct, ends the others.
func (o *Online) see(ctx context.Context, t *Test, setup Setup) error {
	stop := func() { _ = t.Run.Do("stop", run.Command{}) } // it may have ended already
	conducting, cancel := context.WithCancel(ctx)
	defer cancel()
	parts := background.NewGroup()
	if setup.Conduct != nil {
		parts.Go("conducting the test", func() error {
			defer stop()
			err := setup.Conduct(conducting, t)
			if errors.Is(err, context.Canceled) {
				return nil
			}
			return err
		})
	}
	parts.Run("following the decoder", func() {
		<-t.Decoding.Done()
		if t.Decoding.Err() != nil {
			stop()
		}
	})
	parts.Run("following the recording", func() {
		defer cancel()
		<-t.Run.Done()
	})
	var partsErr error
	ended := make(chan struct{})
	background.Go("the online test", func() {
		defer close(ended)
		partsErr = parts.Wait()
	})
	err := background.Call("storing the decisions", func() error { return t.keep(ctx, ended, o.closing) })
	stop() // only a panic returns while the recording goes on
	<-ended
	if err == nil && setup.Kind == Cued {
		err = o.scoreCued(ctx, &t.result)
	}
	return errors.Join(t.Run.Err(), t.Decoding.Err(), partsErr, err)
}

// keep commits as the test goes. What a full disk refuses stays in memory, and is tried for as long as the program runs.
func (t *Test) keep(ctx context.Context, ended, closing <-chan struct{}) error {
	tick := time.NewTicker(commitEvery)
	defer tick.Stop()
	for !isClosed(ended) {
		select {
		case <-tick.C:
			_ = t.commit(ctx) // the recording raises the alarm
		case <-ended:
		}
	}
	for {
		err := t.commit(ctx)
		if _, gone := t.store.SessionProtocol(ctx, t.Run.Session); err == nil || isClosed(closing) || errors.Is(gone, emg.ErrNotFound) {
			return err
		}
		<-tick.C
	}
}

func (t *Test) commit(ctx context.Context) error {
	t.saving.Lock()
	defer t.saving.Unlock()
	if !t.saved {
		if err := t.store.PutResult(ctx, t.result); err != nil {
			return err
		}
		t.saved = true
	}
	t.mu.Lock()
	batch := t.waiting
	t.mu.Unlock()
	if len(batch) == 0 {
		return nil
	} else if err := t.store.AddDecisions(ctx, t.Run.Session, t.stored, batch); err != nil {
		return err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.waiting, t.stored = t.waiting[len(batch):], t.stored+len(batch)
	return nil
}

// Save replaces the test's figures and details. Conduct may call it as the test goes, so that a crash keeps the score
// so far, and after its context has ended. It fails only for what JSON cannot hold: a write is tried until it works.
func (t *Test) Save(ctx context.Context, figures []Figure, details any) error {
	err := t.replaceScore(figures, details)
	_ = t.commit(context.WithoutCancel(ctx))
	return err
}

func (t *Test) replaceScore(figures []Figure, details any) error {
	t.saving.Lock()
	defer t.saving.Unlock()
	t.saved = false
	return setScore(&t.result, figures, details)
}

// Done is closed when the session, its decisions and its result are stored.
func (t *Test) Done() <-chan struct{} { return t.done }

// Err says why a test that is done did not end as planned.
func (t *Test) Err() error {
	if !isClosed(t.done) {
		return nil
	}
	return t.err
}
