// Package recalibration adapts a live model to the subject as they are now.
package recalibration

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"sinew/emg"
	"sinew/internal/background"
	"sinew/lab/internal/replays"
	"sinew/lab/internal/signals"
	"sinew/lab/library"
	"sinew/lab/live"
	"sinew/lab/rig"
	"sinew/lab/run"
	"sinew/lab/training"
	"sinew/storage"
)

// Recalibrator runs one recalibration at a time.
type Recalibrator struct {
	store     *storage.Store
	runner    *run.Runner
	decoders  *live.Live
	trainer   *training.Trainer
	protocols *library.Library

	starting sync.Mutex
	cancel   context.CancelFunc
	running  background.Group

	mu     sync.Mutex
	state  State
	status Status        // but for its State
	job    *training.Job // while adapting
}

// New returns the Recalibrator of a data folder.
func New(store *storage.Store, runner *run.Runner, decoders *live.Live, trainer *training.Trainer, protocols *library.Library) *Recalibrator {
	return &Recalibrator{
		store: store, runner: runner, decoders: decoders, trainer: trainer, protocols: protocols,
		running: background.NewGroup(), state: StateIdle,
	}
}

// Request says whom the running model is to suit.
type Request struct {
	Subject string `json:"subject"`

	// Shows names a movement of the library to act out each class that no protocol defined.
	Shows map[string]string `json:"shows"`
}

// Status is how far the latest recalibration has got.
type Status struct {
	State    string            `json:"state"` // a State; see Is
	From     int64             `json:"from,omitempty"`
	Session  int64             `json:"session,omitempty"`
	Stage    string            `json:"stage,omitempty"`
	Progress float64           `json:"progress"` // of the recording, then of the adapting
	Result   *training.Summary `json:"result,omitempty"`
	HeldBack bool              `json:"held_back,omitempty"` // the result was saved, but not swapped in
	Error    string            `json:"error,omitempty"`
}

// Status returns how far the latest recalibration has got.
func (r *Recalibrator) Status() Status {
	r.mu.Lock()
	status, job := r.status, r.job
	status.State = string(r.state)
	r.mu.Unlock()
	latest := r.runner.Latest()
	if status.Is(StateRecording) && latest.Session == status.Session {
		now := latest.Status()
		trials := now.Completed + now.Remaining
		status.Stage = fmt.Sprintf("Movement %d of %d", min(now.Completed+1, trials), trials)
		if now.Is(run.StatePaused) {
			status.Stage = strings.TrimSuffix("Paused: "+now.Alarm, ": ")
		}
		status.Progress = float64(now.Completed) / float64(max(1, trials))
	} else if status.Is(StateAdapting) && job != nil {
		now := job.Status()
		status.Stage, status.Progress = now.Stage, now.Progress
	}
	return status
}

// Start records one repetition of each movement as a session, adapts the running model to it, and swaps the result in.
// The old model decodes meanwhile, and stays saved. The work outlives ctx.
func (r *Recalibrator) Start(ctx context.Context, request Request) (Status, error) {
	r.starting.Lock()
	defer r.starting.Unlock()
	if r.Status().Is(StateRecording, StateAdapting) {
		return Status{}, emg.Conflictf("a recalibration is under way; wait for it, or cancel it")
	}
	decoding, err := r.decoders.Running()
	if err != nil {
		return Status{}, err
	}
	sources, release, err := decoding.Hold("a recalibration")
	if err != nil {
		return Status{}, err
	}
	from := decoding.Status()
	cued, err := r.cue(ctx, from, sources, request)
	if err != nil {
		release()
		return Status{}, err
	}
	r.change(func() {
		r.state, r.job = StateRecording, nil
		r.status = Status{From: from.Model, Session: cued.Session}
	})
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	r.cancel = cancel
	r.running.Run("the recalibration", func() {
		defer cancel()
		var saved training.Saved
		err := background.Call("the recalibration", func() (err error) {
			defer release()
			saved, err = r.adapt(ctx, from.Model, cued)
			return err
		})
		if err == nil && !clearlyWorse(saved.Summary) {
			err = swapIn(decoding, saved)
		}
		r.finish(saved.Summary, err)
	})
	return r.Status(), nil
}

func swapIn(decoding *live.Session, saved training.Saved) error {
	err := background.Call("the swap", func() error { return decoding.Swap(live.Decoder{Saved: saved}) })
	if err != nil {
		return fmt.Errorf("model %d was saved, but not swapped in: %w", saved.ID, err)
	}
	return nil
}

// clearlyWorse finds an adapted model that should not reach a prosthesis unasked. A few seconds of signal score both
// models, so a small difference means nothing.
func clearlyWorse(adapted training.Summary) bool {
	const margin = 0.1
	score := cmp.Or(adapted.Accuracy, adapted.R2)
	return score != nil && adapted.Uncalibrated != nil && *score < *adapted.Uncalibrated-margin
}

// cue refuses whatever would only fail once the subject has done the work.
func (r *Recalibrator) cue(ctx context.Context, from live.Status, sources *rig.Rig, request Request) (*run.Run, error) {
	if from.External != "" {
		return nil, emg.Conflictf("Sinew cannot adapt an external model; recalibrate it in its own program")
	} else if replays.Among(from.Sources) {
		return nil, emg.Conflictf("a replayed session cannot follow cues; start the decoder on a device or the simulated subject")
	}
	model, err := r.trainer.Model(ctx, from.Model)
	if err != nil {
		return nil, err
	}
	if len(model.Joints) > 0 {
		joints := signals.Of(sources.Streams, emg.KindKinematic).FitJoints(model.Joints).Signal()
		if difference := (emg.Stream{Channels: joints.Channels}).Difference(emg.Stream{Channels: model.Joints}); difference != "" {
			return nil, emg.Conflictf("a model of angles is recalibrated against measured ones, and of those the sources have %s", difference)
		}
	}
	protocol, err := r.protocolFor(ctx, model, request.Shows)
	if err != nil {
		return nil, err
	}
	return r.runner.Start(ctx, run.Setup{Spec: sources.Borrow(), Subject: request.Subject, Protocol: protocol, Unattended: true})
}

func (r *Recalibrator) adapt(ctx context.Context, from int64, cued *run.Run) (training.Saved, error) {
	select {
	case <-cued.Done():
	case <-ctx.Done():
		_ = cued.Do("stop", run.Command{}) // it fails only if the run has ended anyway
		<-cued.Done()
		return training.Saved{}, ctx.Err()
	}
	if err := cued.Err(); err != nil {
		return training.Saved{}, err
	} else if made, wanted := cued.Status().Completed, len(cued.Protocol().Movements); made < wanted {
		return training.Saved{}, emg.Conflictf("only %d of the %d movements were completed, and the model needs them all; recalibrate again", made, wanted)
	}
	job, err := r.trainer.Start(ctx, training.Request{Sessions: []int64{cued.Session}, From: from})
	if err != nil {
		return training.Saved{}, err
	}
	r.change(func() { r.state, r.job = StateAdapting, job })
	select {
	case <-job.Done():
	case <-ctx.Done():
		job.Cancel()
	}
	summary, err := job.Wait()
	if err != nil {
		return training.Saved{}, err
	}
	return r.trainer.Model(context.WithoutCancel(ctx), summary.ID)
}

func (r *Recalibrator) change(apply func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	apply()
}

func (r *Recalibrator) finish(result training.Summary, err error) {
	r.change(func() {
		switch {
		case err == nil:
			r.state = StateDone
			r.status.Progress, r.status.Result, r.status.HeldBack = 1, &result, clearlyWorse(result)
		case errors.Is(err, context.Canceled):
			r.state = StateCancelled
		default:
			r.state, r.status.Error = StateFailed, err.Error()
		}
	})
}

// Cancel ends the recalibration under way, and waits until it has.
// What it recorded stays as a session, and the old model decodes on.
func (r *Recalibrator) Cancel() {
	r.starting.Lock()
	defer r.starting.Unlock()
	if r.cancel != nil {
		r.cancel()
	}
	_ = r.running.Wait() // the status tells how it ended
}
