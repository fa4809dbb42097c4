package run

import (
	"math"
	"slices"

	"sinew/emg"
	"sinew/protocols"
)

const (
	leadInSeconds = 3 // to get ready, before the first trial and after any break
	tailSeconds   = 2 // the subject is still moving when the last cue ends

	// Trials begin on whole tenths of a second, where the windows of the usual steps begin too.
	tenths = 10
)

// attempt is a trial placed on the session's clock.
type attempt struct {
	Number     int         `json:"number"`
	Movement   string      `json:"movement"`
	Repetition int         `json:"repetition"`
	Start      float64     `json:"start"`
	End        float64     `json:"end"`
	Outcome    emg.Outcome `json:"outcome"` // what it will be if nobody steps in
	Flags      []emg.Flag  `json:"flags,omitempty"`

	plan protocols.Trial
}

// conductor owns the cue schedule. It has no clock and does no I/O: every method is told the time.
type conductor struct {
	cues     []emg.Cue // past and planned; the last is always a rest
	attempts []attempt // past and planned
	held     []protocols.Trial
	paused   bool
	waiting  bool // for the devices' first samples
	lastID   int

	// Positions of cues and attempts that were changed after they began, and so may need storing again.
	changedCues, changedAttempts []int
}

func newConductor(plan []protocols.Trial) *conductor {
	c := &conductor{}
	c.addCue(protocols.RestCue(0, 0))
	c.layOut(leadInSeconds, plan)
	return c
}

// newWaitingConductor holds the whole plan until begin.
func newWaitingConductor(plan []protocols.Trial) *conductor {
	c := &conductor{held: slices.Clone(plan), waiting: true}
	c.addCue(protocols.RestCue(0, 0))
	return c
}

// begin ends the wait. The opening rest moves up, because nothing was asked or recorded before.
func (c *conductor) begin(now float64) {
	c.waiting = false
	c.cues[0].Start, c.cues[0].End = now, now
	c.changedCues = append(c.changedCues, 0)
	c.proceed(now + leadInSeconds)
}

// isHalted reports whether the trials that are left are all in held.
func (c *conductor) isHalted() bool { return c.paused || c.waiting }

func (c *conductor) addCue(cue emg.Cue) {
	if len(c.cues) > 0 {
		cue = protocols.Follow(c.cues[len(c.cues)-1], cue)
	}
	c.lastID++
	cue.ID = c.lastID
	c.cues = append(c.cues, cue)
}

// layOut stretches the closing rest until start, and plans the trials from there.
func (c *conductor) layOut(start float64, trials []protocols.Trial) {
	start = math.Ceil(start*tenths-1e-6) / tenths
	c.cues[len(c.cues)-1].End = start
	c.changedCues = append(c.changedCues, len(c.cues)-1)
	for i, trial := range trials {
		if i > 0 && trial.RestBefore > 0 {
			c.addCue(protocols.RestCue(start, start+trial.RestBefore))
			start += trial.RestBefore
		}
		number := len(c.attempts) + 1
		for _, cue := range trial.Cues {
			cue.Trial, cue.Start, cue.End = number, start+cue.Start, start+cue.End
			c.addCue(cue)
		}
		c.attempts = append(c.attempts, attempt{number, trial.Movement, trial.Repetition, start, start + trial.Seconds(), emg.Complete, nil, trial})
		start += trial.Seconds()
	}
	c.addCue(protocols.RestCue(start, start+tailSeconds))
}

// end returns when the protocol will be over.
func (c *conductor) end() float64 {
	if c.isHalted() {
		return math.Inf(1)
	}
	return c.cues[len(c.cues)-1].End
}

// begun returns how many attempts have started by now.
func (c *conductor) begun(now float64) int {
	if i := slices.IndexFunc(c.attempts, func(a attempt) bool { return a.Start > now }); i >= 0 {
		return i
	}
	return len(c.attempts)
}

// current returns the attempt under way, or nil.
func (c *conductor) current(now float64) *attempt {
	if n := c.begun(now); n > 0 && now < c.attempts[n-1].End {
		return &c.attempts[n-1]
	}
	return nil
}

// halt ends the attempt under way with the outcome, and takes back into held every trial not yet begun.
// It returns when the next of them may start, which respects a rest under way.
func (c *conductor) halt(now float64, outcome emg.Outcome) (resume float64) {
	resume = now + leadInSeconds
	if c.isHalted() {
		return resume
	}
	begun, current := c.begun(now), c.current(now)
	for i, planned := range c.attempts[begun:] {
		if c.held = append(c.held, planned.plan); i == 0 && current == nil {
			resume = max(resume, planned.Start)
		}
	}
	if c.attempts = c.attempts[:begun]; current != nil {
		current.End, current.Outcome = now, outcome
	}
	at := emg.CueAt(c.cues, now)
	c.cues = c.cues[:at+1]
	c.cues[at].End, c.changedCues = now, append(c.changedCues, at)
	c.addCue(protocols.RestCue(now, now))
	return resume
}

// proceed plans the held trials, unless the protocol is paused or waiting.
func (c *conductor) proceed(start float64) {
	if !c.isHalted() {
		c.layOut(start, c.held)
		c.held = nil
	}
}

// pause holds the protocol. A trial that it breaks into is run again from its start.
func (c *conductor) pause(now float64) {
	if current := c.current(now); current != nil {
		c.held = append(c.held, current.plan)
	}
	c.halt(now, emg.CutShort)
	c.paused = true
}

// interrupt pauses the protocol for a source that has sent nothing since a time. It may have taken until now to tell,
// so a trial that has ended meanwhile is run again too.
func (c *conductor) interrupt(since, now float64) {
	c.pause(now)
	for i := len(c.attempts) - 1; i >= 0 && c.attempts[i].End > since; i-- {
		if a := &c.attempts[i]; a.Outcome == emg.Complete {
			a.Outcome, c.changedAttempts = emg.CutShort, append(c.changedAttempts, i)
			c.held = slices.Insert(c.held, 0, a.plan)
		}
	}
}

func (c *conductor) resume(now float64) {
	if c.paused {
		c.paused = false
		c.proceed(now + leadInSeconds)
	}
}

// skip drops the trial under way, or else the next.
func (c *conductor) skip(now float64) error {
	between := c.current(now) == nil
	if between && len(c.held) == 0 && c.begun(now) == len(c.attempts) {
		return emg.Conflictf("there is no trial left to skip")
	}
	start := c.halt(now, emg.Skipped)
	if between {
		c.held = c.held[1:]
	} else if len(c.held) > 0 {
		start = max(start, now+c.held[0].RestBefore)
	}
	c.proceed(start)
	return nil
}

// redo sets a trial aside and runs it again: the one with that number, or for 0 the latest to have begun.
func (c *conductor) redo(now float64, number int) error {
	begun := c.begun(now)
	if number == 0 {
		number = begun
	}
	if number < 1 || number > begun {
		return emg.Conflictf("there is no such trial to redo yet")
	}
	redone := &c.attempts[number-1]
	if redone.Outcome != emg.Complete && redone.Outcome != emg.Skipped {
		return emg.Conflictf("trial %d is already being run again", number)
	}
	redone.Outcome, c.changedAttempts = emg.Redone, append(c.changedAttempts, number-1)
	plan := redone.plan
	if current := c.current(now); current != nil && current != redone {
		// The subject is in the middle of a good trial, so this one goes to the end.
		last := c.cues[len(c.cues)-1]
		c.layOut(last.Start+max(leadInSeconds, plan.RestBefore), []protocols.Trial{plan})
		return nil
	}
	c.halt(now, emg.Redone)
	c.held = slices.Insert(c.held, 0, plan)
	c.proceed(now + leadInSeconds)
	return nil
}

// shown notes when a cue screen first drew a cue.
func (c *conductor) shown(id int, time float64) {
	if i := slices.IndexFunc(c.cues, func(cue emg.Cue) bool { return cue.ID == id }); i >= 0 && c.cues[i].Shown == nil {
		c.cues[i].Shown, c.changedCues = &time, append(c.changedCues, i)
	}
}

// cut turns an attempt into a trial of a stream that has length samples.
func (c *conductor) cut(a attempt, clock emg.Clock, length int64) emg.Trial {
	recorded := emg.Span{End: length}
	span := func(start, end float64) emg.Span { return emg.Span{Start: clock.Index(start), End: clock.Index(end)} }
	trial := emg.Trial{Number: a.Number, Movement: a.Movement, Repetition: a.Repetition, Outcome: a.Outcome, Span: span(a.Start, a.End)}
	if !recorded.Contains(trial.Span) && trial.Outcome == emg.Complete {
		trial.Outcome = emg.CutShort
	}
	trial.Span = trial.Span.Intersect(recorded)
	for _, cue := range c.cues {
		if cue.Trial == a.Number {
			trial.Labels = append(trial.Labels, emg.Label{
				Layer: emg.LayerCued, Phase: cue.Phase, Movement: cue.Movement, Trained: cue.Trained,
				Span: span(cue.Start, cue.End).Intersect(trial.Span),
			})
		}
	}
	return trial
}

// upcoming returns the trial under way, or else the next.
func (c *conductor) upcoming(now float64) protocols.Trial {
	if i := slices.IndexFunc(c.attempts, func(a attempt) bool { return a.End > now }); i >= 0 {
		return c.attempts[i].plan
	} else if len(c.held) > 0 {
		return c.held[0]
	}
	return protocols.Trial{}
}

// progress counts the trials that are complete, and those still to be finished.
func (c *conductor) progress(now float64) (completed, remaining int) {
	for _, a := range c.attempts {
		if a.End > now {
			remaining++
		} else if a.Outcome == emg.Complete {
			completed++
		}
	}
	return completed, remaining + len(c.held)
}
