package run

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/storage"
)

const (
	commitEvery = 250 * time.Millisecond
	maxSilence  = time.Second
)

// recorder is the one goroutine that writes a run's session.
type recorder struct {
	run       *Run
	writer    *storage.Writer
	packets   *acquisition.Subscription
	reference int

	cuesStored, trialsStored int
	pausedByAlarm            bool
}

func (rec *recorder) record(ctx context.Context) {
	state := rec.recordUntilTheEnd(ctx)
	r := rec.run
	err := errors.Join(r.Rig.Close(), r.Rig.Err())
	if err != nil {
		state = storage.Interrupted
	}
	r.mu.Lock()
	now := min(r.Rig.Timer.Now(), r.end())
	if r.limit, r.over = now, true; r.conductor != nil && now < r.conductor.end() {
		r.conductor.halt(now, emg.CutShort)
	}
	if err != nil {
		r.log(now, "alarm", err.Error())
	}
	r.mu.Unlock()
	rec.gather(true)
	err = errors.Join(err, rec.finish(ctx, state))

	r.mu.Lock()
	defer r.mu.Unlock()
	r.saved, r.err, r.alarm, r.committed = true, err, "", rec.recorded()
	if r.revision++; err != nil {
		r.alarm = err.Error()
	}
	close(r.done)
}

func (rec *recorder) recordUntilTheEnd(ctx context.Context) storage.State {
	r := rec.run
	tick := time.NewTicker(commitEvery)
	defer tick.Stop()
	for {
		select {
		case <-r.closing:
			return storage.Interrupted
		case <-r.stopping:
			return storage.Complete
		case <-r.Rig.Done():
			return storage.Complete
		case <-tick.C:
		}
		end := rec.gather(false)
		silent := r.Rig.Silent(maxSilence)
		if rec.caughtUp(end) || (len(silent) > 0 && r.Rig.Timer.Now() >= end) {
			return storage.Complete
		}
		alarm, err := "", rec.writer.Commit(ctx)
		if err != nil {
			alarm = cannotSave(err)
		} else if len(silent) > 0 {
			alarm = fmt.Sprintf("No samples are coming from %s. Check the device and its connection.", r.setup.Sources[silent[0]])
		}
		rec.report(alarm, err == nil)
	}
}

func cannotSave(err error) string {
	return fmt.Sprintf("The recording cannot be saved (%v). It is being kept in memory: free some disk space, and do not close Sinew.", err)
}

// finish keeps trying for as long as the program runs, because the visit cannot be repeated.
func (rec *recorder) finish(ctx context.Context, state storage.State) error {
	for {
		err := rec.writer.Finish(ctx, state)
		if err == nil {
			return nil
		}
		rec.report(cannotSave(err), false)
		select {
		case <-rec.run.closing:
			return errors.Join(fmt.Errorf("the end of the recording was not saved: %w", err), rec.writer.Abandon(ctx))
		case <-time.After(commitEvery):
		}
	}
}

// gather hands the writer all that has happened since the last time, and returns when the run is to end.
func (rec *recorder) gather(last bool) (end float64) {
	packets := rec.packets.Take()
	r := rec.run
	r.mu.Lock()
	end = r.end()
	r.mu.Unlock()
	for _, p := range packets {
		if !math.IsInf(end, 1) {
			p.Block = p.Block.Slice(emg.Span{End: p.Clock.Index(end)})
		}
		if p.NewTake && p.Stream == rec.reference && p.Block.Len() > 0 {
			rec.writer.StartTake("", p.Block.First)
		}
		rec.writer.Append(p.Stream, p.Block)
		rec.writer.SetClock(p.Stream, p.Clock)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, event := range r.events {
		rec.writer.AddEvent(event)
	}
	if r.events = nil; r.conductor != nil {
		rec.gatherCues(r.conductor, min(end, r.Rig.Timer.Now()), last)
	}
	return end
}

func (rec *recorder) gatherCues(c *conductor, now float64, last bool) {
	for _, i := range c.changedCues {
		if i < rec.cuesStored {
			rec.writer.PutCue(c.cues[i])
		}
	}
	for ; rec.cuesStored <= emg.CueAt(c.cues, now); rec.cuesStored++ {
		rec.writer.PutCue(c.cues[rec.cuesStored])
	}
	for _, i := range c.changedAttempts {
		rec.writer.SetOutcome(c.attempts[i].Number, c.attempts[i].Outcome)
	}
	c.changedCues, c.changedAttempts = nil, nil

	// A trial is cut once its samples are in.
	stream := rec.writer.Stream(rec.reference)
	for ; rec.trialsStored < len(c.attempts); rec.trialsStored++ {
		a := c.attempts[rec.trialsStored]
		if !last && (a.End > now || stream.Clock.Index(a.End) > stream.Length) {
			break
		}
		if trial := c.cut(a, stream.Clock, stream.Length); trial.Span.Len() > 0 {
			rec.writer.AddTrial(trial)
		}
	}
}

// caughtUp reports whether every stream has been recorded up to a time.
func (rec *recorder) caughtUp(t float64) bool {
	for i := range rec.run.Rig.Streams {
		if stream := rec.writer.Stream(i); float64(stream.Length) < stream.Clock.Position(t)-0.5 {
			return false
		}
	}
	return true
}

func (rec *recorder) recorded() float64 {
	stream := rec.writer.Stream(rec.reference)
	return stream.Clock.Time(stream.Length)
}

// report raises or clears the alarm. A new alarm pauses the protocol, so that no trial goes unrecorded.
func (rec *recorder) report(alarm string, committed bool) {
	r := rec.run
	r.mu.Lock()
	defer r.mu.Unlock()
	if committed {
		r.committed = rec.recorded()
	}
	if alarm == r.alarm {
		return
	}
	now, c := r.Rig.Timer.Now(), r.conductor
	if r.alarm = alarm; alarm == "" {
		r.log(now, "alarm over", "")
		if rec.pausedByAlarm && r.setup.Unattended {
			c.resume(now)
		}
		rec.pausedByAlarm = false
		return
	}
	r.log(now, "alarm", alarm)
	if c != nil && !c.paused && now < r.end() {
		c.pause(now)
		rec.pausedByAlarm = true
	}
}
