package run

import (
	"math"
	"slices"
	"strings"
	"sync"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/lab/rig"
	"sinew/protocols"
	"sinew/storage"
)

// Run is one session as it is being recorded.
type Run struct {
	Session int64
	Rig     *rig.Rig

	setup    Setup
	done     chan struct{}
	stopping chan struct{} // the experimenter ends it
	closing  chan struct{} // the program ends

	mu        sync.Mutex
	conductor *conductor // nil without a protocol
	limit     float64    // session time at which it ends, whatever the protocol says
	events    []storage.Event
	alarm     string
	waiting   string  // for which devices the protocol or the duration is held
	committed float64 // seconds that are safe on disk
	lengths   []int64 // by stream: samples that are
	screens   int
	revision  int
	revised   chan struct{}
	over      bool // no more commands are taken
	saved     bool
	err       error
}

// Done is closed when the session has been saved, or given up.
func (r *Run) Done() <-chan struct{} { return r.done }

// Err says why a run that is done did not end as planned.
func (r *Run) Err() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.err
}

// Protocol returns the protocol being run, or nil.
func (r *Run) Protocol() *protocols.Protocol { return r.setup.Protocol }

// locked releases the lock even after a panic, so that the run can still be ended and asked for its status.
func (r *Run) locked(work func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	work()
}

func (r *Run) cueAt(t float64) emg.Cue {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.conductor.cues[emg.CueAt(r.conductor.cues, t)]
}

func (r *Run) end() float64 {
	if r.conductor == nil {
		return r.limit
	}
	return min(r.limit, r.conductor.end())
}

func (r *Run) log(now float64, kind, text string) {
	r.events = append(r.events, storage.Event{Time: now, Kind: kind, Text: text})
	r.revise()
}

func (r *Run) revise() {
	close(r.revised)
	r.revision, r.revised = r.revision+1, make(chan struct{})
}

// Command is an experimenter's say in a run.
type Command struct {
	Text  string `json:"text"`  // of a note
	Trial int    `json:"trial"` // to redo; 0 means the one under way or just finished
}

// Do carries out pause, resume, redo, skip, note or stop, and keeps it among the session's events.
func (r *Run) Do(action string, command Command) error {
	const maxNote = 2000
	r.mu.Lock()
	defer r.mu.Unlock()
	now, c, text := r.Rig.Timer.Now(), r.conductor, ""
	var err error
	switch {
	case !slices.Contains([]string{"pause", "resume", "redo", "skip", "note", "stop"}, action):
		return emg.NotFoundf("%.40q is not pause, resume, redo, skip, note or stop", action)
	case r.over || now >= r.end():
		return emg.Conflictf("session %d has ended", r.Session)
	case action == "note":
		if text = strings.TrimSpace(command.Text); text == "" || len([]rune(text)) > maxNote {
			return emg.Invalidf("a note has between 1 and %d characters", maxNote)
		}
	case action == "stop":
		r.limit = now
		close(r.stopping)
	case c == nil:
		return emg.Conflictf("a recording without a protocol has no trials to %s", action)
	case action == "pause":
		c.pause(now)
	case action == "resume" && r.alarm != "":
		return emg.Conflictf("the protocol stays paused while this lasts: %s", r.alarm)
	case action == "resume":
		c.resume(now)
	case action == "redo":
		err = c.redo(now, command.Trial)
	case action == "skip":
		skipped := c.upcoming(now)
		err, text = c.skip(now), trialName(skipped.Movement, skipped.Repetition)
	}
	if err == nil {
		r.log(now, action, text)
	}
	return err
}

// Shown notes the session time at which a cue screen first drew a cue. A time that cannot be right is ignored.
func (r *Run) Shown(cue int, time float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if timer := r.Rig.Timer; r.conductor != nil && time >= 0 && time <= timer.Now()+timer.Speed() {
		r.conductor.shown(cue, time)
	}
}

// AddScreen counts a cue screen as watching until the returned function is called.
func (r *Run) AddScreen() (remove func()) {
	add := func(n int) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.screens += n
		r.revise()
	}
	add(1)
	return func() { add(-1) }
}

// Status is all that a console or a cue screen needs to pick up a run at any moment.
type Status struct {
	Session   int64    `json:"session"`
	Subject   string   `json:"subject"`
	State     string   `json:"state"` // a State; see Is
	Simulated bool     `json:"simulated"`
	Now       float64  `json:"now"`
	Speed     float64  `json:"speed"`
	End       *float64 `json:"end"` // nil while it is not known
	Committed float64  `json:"committed"`
	Alarm     string   `json:"alarm"`
	Screens   int      `json:"screens"`

	Waiting string `json:"waiting,omitempty"` // for whose first samples the protocol or the duration is held

	CommittedSamples []int64 `json:"committed_samples,omitempty"` // by stream

	Completed int       `json:"completed"`
	Remaining int       `json:"remaining"`
	Trials    []attempt `json:"trials"` // the latest few and the next few
	Cues      []emg.Cue `json:"cues"`   // from as far back as a scope sees, to a little ahead
}

// Revision changes whenever the status does in a way that the passing of time would not explain.
func (r *Run) Revision() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.revision
}

// Revised returns a channel that is closed at the next revision.
func (r *Run) Revised() <-chan struct{} {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.revised
}

// Status returns the run's state now.
func (r *Run) Status() Status {
	const pastTrials, nextTrials, aheadSeconds = 30, 3, 5
	r.mu.Lock()
	defer r.mu.Unlock()
	s := Status{
		Session: r.Session, Subject: r.setup.Subject, State: string(r.state()), Simulated: r.Rig.Simulated,
		Now: min(r.Rig.Timer.Now(), r.end()), Speed: r.Rig.Timer.Speed(),
		Committed: r.committed, Alarm: r.alarm, Screens: r.screens,
		CommittedSamples: r.lengths, Trials: []attempt{}, Cues: []emg.Cue{},
	}
	if !r.over {
		s.Waiting = r.waiting
	}
	if end := r.end(); !math.IsInf(end, 1) {
		s.End = &end
	}
	if c := r.conductor; c != nil {
		begun := c.begun(s.Now)
		s.Trials = append(s.Trials, c.attempts[max(0, begun-pastTrials):min(len(c.attempts), begun+nextTrials)]...)
		firstCue := emg.CueAt(c.cues, s.Now-acquisition.HistorySeconds)
		lastCue := emg.CueAt(c.cues, s.Now+aheadSeconds*s.Speed)
		s.Cues = slices.Clone(c.cues[firstCue : lastCue+1])
		s.Completed, s.Remaining = c.progress(s.Now)
	}
	return s
}

// state needs the lock.
func (r *Run) state() State {
	switch {
	case r.saved:
		return StateFinished
	case r.over:
		return StateSaving
	case r.conductor != nil && r.conductor.paused:
		return StatePaused
	}
	return StateRunning
}
