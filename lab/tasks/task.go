package tasks

import (
	"cmp"
	"context"
	"sync"
	"time"

	"sinew/emg"
	"sinew/lab/live"
	"sinew/lab/online"
	"sinew/lab/run"
)

const (
	leadInSeconds = 3 // to get ready, at the start and after any break

	// A longer silence than this, in real seconds, spoils the trial under way.
	outageSeconds = 0.5
)

// Task is one test or drive as it is being played.
type Task struct {
	kind   online.Kind
	test   *online.Test
	player *player

	mu        sync.Mutex
	rules     engine
	speed     float64 // of the session's clock
	decided   float64 // session time of the latest decision
	countdown float64
	paused    bool
	faulted   bool   // since the latest decision
	outage    string // why there have been no decisions for too long
	alarm     string // the recording's
	closed    bool   // the result is final
}

func newTask(kind online.Kind, rules engine) *Task {
	return &Task{kind: kind, rules: rules, player: newPlayer(), speed: 1, countdown: leadInSeconds}
}

// hear moves the task on. Its time is that of the samples, so no delay in the computer can change a score.
func (t *Task) hear(o live.Output) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if _, _, over := t.rules.progress(); over || t.closed {
		return
	}
	seconds := o.Time - t.decided
	if t.faulted = t.faulted || o.Fault != ""; t.faulted && seconds > outageSeconds*t.speed {
		t.outage, seconds = o.Reason, 0
		t.interrupt()
	}
	if o.Fault != "" {
		return
	}
	t.decided, t.faulted, t.outage = max(t.decided, o.Time), false, ""
	switch {
	case t.paused || t.alarm != "" || seconds <= 0:
	case t.countdown > 0:
		t.countdown -= seconds
	default:
		t.rules.advance(o, o.Time, seconds)
	}
	t.player.intend(t.rules.wish(t.player.wished), o.Time)
}

// interrupt needs the lock.
func (t *Task) interrupt() {
	if _, _, over := t.rules.progress(); !over {
		t.rules.interrupt()
		t.countdown = leadInSeconds
	}
}

// conduct saves the score after each trial, and holds the task while the recording is in trouble.
func (t *Task) conduct(ctx context.Context, test *online.Test) error {
	tick := time.NewTicker(50 * time.Millisecond)
	defer tick.Stop()
	for saved := -1; ; {
		done, figures, details := t.takeStock(test.Run.Status(), ctx.Err() != nil)
		if t.closed {
			return test.Save(ctx, figures, details)
		} else if done > saved {
			if err := test.Save(ctx, figures, details); err != nil {
				return err
			}
			saved = done
		}
		select {
		case <-tick.C:
		case <-ctx.Done():
		}
	}
}

// takeStock follows the recording, closes a task that is over or stopped, and returns its score so far.
func (t *Task) takeStock(recording run.Status, stopped bool) (done int, figures []online.Figure, details any) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.speed, t.alarm = recording.Speed, recording.Alarm
	if t.alarm != "" && recording.Is(run.StateRunning) {
		t.interrupt()
	}
	done, _, over := t.rules.progress()
	t.closed = over || stopped
	figures, details = t.rules.result()
	return done, figures, details
}

// Do carries out pause, resume or stop, and keeps it among the session's events.
func (t *Task) Do(action string) error {
	if action == "stop" {
		return t.test.Run.Do(action, run.Command{})
	}
	note, known := map[string]string{"pause": "The task was paused", "resume": "The task was resumed"}[action]
	if !known {
		return emg.NotFoundf("%.40q is not pause, resume or stop", action)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.paused == (action == "pause") && !t.closed {
		return nil
	} else if err := t.test.Run.Do("note", run.Command{Text: note}); err != nil {
		return err
	}
	t.paused = action == "pause"
	t.interrupt()
	return nil
}

// Done is closed when the session and its result are stored.
func (t *Task) Done() <-chan struct{} { return t.test.Done() }

// Description is what a screen needs to know of a task once. It does not name the subject.
type Description struct {
	Session int64       `json:"session"`
	Kind    online.Kind `json:"kind"`
	Scene   any         `json:"scene"`
}

// Describe describes the task.
func (t *Task) Describe() Description {
	return Description{t.test.Run.Session, t.kind, t.rules.scene()}
}

// Status is all that a screen needs to draw a task at one moment.
type Status struct {
	Session   int64           `json:"session"`
	State     string          `json:"state"`  // a State; see Is
	Reason    string          `json:"reason"` // why it is waiting, or did not end as planned
	Countdown float64         `json:"countdown"`
	Speed     float64         `json:"speed"`
	Done      int             `json:"done"`
	Total     int             `json:"total"`
	Figures   []online.Figure `json:"figures"`
	Play      any             `json:"play"`
}

// Status returns the task's state now.
func (t *Task) Status() Status {
	t.mu.Lock()
	defer t.mu.Unlock()
	state, reason := t.state()
	s := Status{
		Session: t.test.Run.Session, State: string(state), Reason: reason,
		Countdown: max(0, t.countdown), Speed: t.speed, Play: t.rules.state(),
	}
	s.Done, s.Total, _ = t.rules.progress()
	s.Figures, _ = t.rules.result()
	return s
}

// state needs the lock.
func (t *Task) state() (_ State, reason string) {
	select {
	case <-t.Done():
		if err := t.test.Err(); err != nil {
			reason = err.Error()
		}
		return StateFinished, reason
	default:
	}
	reason = cmp.Or(t.alarm, t.outage)
	switch {
	case t.closed || !t.test.Run.Status().Is(run.StateRunning):
		return StateSaving, t.alarm
	case t.paused:
		return StatePaused, reason
	case reason != "":
		return StateWaiting, reason
	case t.countdown > 0:
		return StateStarting, ""
	}
	return StateRunning, ""
}
