package run

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/internal/background"
	"sinew/storage"
)

const commitEvery = 250 * time.Millisecond

// recorder writes a run's session, from one goroutine.
type recorder struct {
	run       *Run
	store     *storage.Store
	writer    *storage.Writer
	packets   *acquisition.Subscription
	outlet    *outlet
	reference int
	beyond    []acquisition.Packet // samples later than the run's end

	cuesStored, trialsStored, cuesPublished int

	// Guarded by the run's mutex.
	saveAlarm, sourceAlarm string
	pausedByAlarm          bool
	savingSince            time.Time // zero between commits
}

// record sees the run through, and closes its Done whatever happens.
func (rec *recorder) record(ctx context.Context) {
	r := rec.run
	var trouble error
	panicked := background.Try("the recorder", func() { trouble = rec.recordAndSave(ctx) })
	if panicked != nil {
		err := background.Call("giving up the session", func() error { return rec.giveUp(ctx) })
		trouble = errors.Join(panicked, err)
	}
	rec.examine(ctx)

	r.mu.Lock()
	defer r.mu.Unlock()
	r.saved, r.err, r.alarm = true, trouble, ""
	if trouble != nil {
		r.alarm = trouble.Error()
	}
	r.revise()
	close(r.done)
}

// giveUp keeps what was committed, as a crash would: after a panic, what the writer holds may be half done.
func (rec *recorder) giveUp(ctx context.Context) error {
	r := rec.run
	r.locked(func() { r.limit, r.over = min(r.limit, r.Rig.Timer.Now()), true })
	return errors.Join(r.Rig.Close(), rec.writer.Abandon(ctx))
}

func (rec *recorder) recordAndSave(ctx context.Context) error {
	r := rec.run
	state, err := rec.recordWatched(ctx)
	dropouts := r.Rig.Dropouts()
	err = errors.Join(err, r.Rig.Close(), r.Rig.Err())
	rec.gather(false)
	if err == nil {
		err = rec.checkNotEmpty()
	}
	if err != nil {
		state = storage.Interrupted
	}
	end := rec.halt(err)
	rec.gather(true)
	rec.countLostEnds(dropouts, end)
	return errors.Join(err, rec.finish(ctx, state))
}

// halt ends the protocol, notes any cause, and returns the session time of the end.
func (rec *recorder) halt(cause error) float64 {
	r := rec.run
	r.mu.Lock()
	defer r.mu.Unlock()
	now := min(r.Rig.Timer.Now(), r.end())
	r.limit, r.over = now, true
	if r.conductor != nil && now < r.conductor.end() {
		r.conductor.halt(now, emg.CutShort)
	}
	if cause != nil {
		r.log(now, "alarm", cause.Error())
	}
	return now
}

// recordWatched gives the watch a goroutine of its own, so that a slow disk cannot delay an alarm.
// Without the watch trouble would pass unnoticed, so its panic ends the recording.
func (rec *recorder) recordWatched(ctx context.Context) (_ storage.State, err error) {
	watchCtx, stopWatching := context.WithCancel(ctx)
	watching, watchCtx := background.WithContext(watchCtx)
	defer func() {
		stopWatching()
		err = watching.Wait()
	}()
	watching.Run("the recording's watch", func() { rec.watch(watchCtx) })
	watching.Run("examining the trials", func() { rec.keepExamining(watchCtx) })
	return rec.recordUntilTheEnd(ctx, watchCtx.Done()), nil
}

func (rec *recorder) recordUntilTheEnd(ctx context.Context, unwatched <-chan struct{}) storage.State {
	r := rec.run
	tick := time.NewTicker(commitEvery)
	defer tick.Stop()
	for {
		select {
		case <-r.closing:
			return rec.breakOff()
		case <-unwatched:
			return rec.breakOff()
		case <-r.stopping:
			rec.awaitLastSamples()
			return storage.Complete
		case <-r.Rig.Done():
			return storage.Complete
		case <-tick.C:
		}
		end := rec.gather(false)
		if rec.caughtUp(end) || (len(r.Rig.Dropouts()) > 0 && r.Rig.Timer.Now() >= end) {
			return storage.Complete
		}
		r.locked(func() { rec.savingSince = time.Now() })
		rec.reportCommit(rec.writer.Commit(ctx))
	}
}

// breakOff ends the recording now, before its time.
func (rec *recorder) breakOff() storage.State {
	r := rec.run
	r.locked(func() { r.limit = min(r.limit, r.Rig.Timer.Now()) })
	rec.awaitLastSamples()
	return storage.Interrupted
}

// awaitLastSamples gives what was sampled before a stop the time to arrive.
func (rec *recorder) awaitLastSamples() {
	const patience = time.Second
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(patience / 100) {
		if rec.caughtUp(rec.gather(false)) || len(rec.run.Rig.Dropouts()) > 0 {
			return
		}
	}
}

// finish keeps trying for as long as the program runs, because the visit cannot be repeated.
func (rec *recorder) finish(ctx context.Context, state storage.State) error {
	for {
		err := rec.writer.Finish(ctx, state)
		if err == nil {
			rec.run.mu.Lock()
			defer rec.run.mu.Unlock()
			rec.acknowledge()
			return nil
		}
		rec.reportCommit(err)
		select {
		case <-rec.run.closing:
			return errors.Join(fmt.Errorf("what came after %.1f s was not saved: %w", rec.run.Status().Committed, err), rec.writer.Abandon(ctx))
		case <-time.After(commitEvery):
		}
	}
}

// gather hands the writer all that has happened since the last time, and returns when the run is to end.
func (rec *recorder) gather(last bool) (end float64) {
	packets := rec.packets.Take()
	r := rec.run
	r.locked(func() { end = r.end() })
	rec.gatherSamples(packets, end)
	for _, marker := range r.Rig.TakeMarkers() {
		rec.writer.AddEvent(storage.Event{Time: marker.Time, Kind: "marker", Text: marker.Text})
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

// gatherSamples keeps back what lies beyond the end, because the next clock fit may yet put it before.
func (rec *recorder) gatherSamples(packets []acquisition.Packet, end float64) {
	for _, p := range packets {
		rec.writer.SetClock(p.Stream, p.Clock)
		rec.writer.SetResidual(p.Stream, p.Residual)
	}
	packets, rec.beyond = slices.Concat(rec.beyond, packets), nil
	for _, p := range packets {
		if limit := rec.writer.Stream(p.Stream).Clock.Index(end); !math.IsInf(end, 1) && p.Block.Span().End > limit {
			rest := p
			rest.Block, rest.NewTake = p.Block.Slice(emg.Span{Start: limit, End: math.MaxInt64}), p.NewTake && p.Block.First >= limit
			p.Block, rec.beyond = p.Block.Slice(emg.Span{End: limit}), append(rec.beyond, rest)
		}
		if p.NewTake && p.Stream == rec.reference && p.Block.Len() > 0 {
			rec.writer.StartTake("", p.Block.First)
		}
		rec.writer.Append(p.Stream, p.Block)
	}
}

func (rec *recorder) isPastTheEnd(stream int) bool {
	return slices.ContainsFunc(rec.beyond, func(p acquisition.Packet) bool { return p.Stream == stream })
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

	// A trial is cut once its samples are in, and again at the end, when the clock's fit is at its best.
	stream := rec.writer.Stream(rec.reference)
	for i := 0; last && i < rec.trialsStored; i++ {
		rec.writer.MoveTrial(c.cut(c.attempts[i], stream.Clock, stream.Length))
	}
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

// countLostEnds makes a gap of what a source still owed when the session ended.
func (rec *recorder) countLostEnds(dropouts []acquisition.Dropout, end float64) {
	rig := rec.run.Rig
	for i, layout := range rig.Streams {
		stream := rec.writer.Stream(i)
		lost := slices.ContainsFunc(dropouts, func(d acquisition.Dropout) bool { return d.Source == rig.SourceOf(i) })
		if owed := stream.Clock.Index(end); (lost || rec.isPastTheEnd(i)) && owed > stream.Length {
			rec.writer.Append(i, emg.MissingBlock(emg.Span{Start: owed - 1, End: owed}, len(layout.Channels)))
		}
	}
}

// caughtUp reports whether every stream has been recorded up to a time.
func (rec *recorder) caughtUp(t float64) bool {
	for i := range rec.run.Rig.Streams {
		if stream := rec.writer.Stream(i); float64(stream.Length) < stream.Clock.Position(t)-0.5 && !rec.isPastTheEnd(i) {
			return false
		}
	}
	return true
}

// acknowledge says that all that the writer was given is on disk.
func (rec *recorder) acknowledge() {
	r, reference := rec.run, rec.writer.Stream(rec.reference)
	r.committed, r.lengths = reference.Clock.Time(reference.Length), make([]int64, len(r.Rig.Streams))
	for i := range r.lengths {
		r.lengths[i] = rec.writer.Stream(i).Length
	}
}
