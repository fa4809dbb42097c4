package run

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"sinew/emg"
)

const (
	watchEvery = 50 * time.Millisecond

	// A write that hangs never fails, but puts the recording at the same risk.
	longestSave = 3 * time.Second
)

// watch raises the alarm for sources that drop out and writes that hang, and publishes each cue once it has begun.
func (rec *recorder) watch(ctx context.Context) {
	tick := time.NewTicker(watchEvery)
	defer tick.Stop()
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-tick.C:
			rec.run.followStart()
			rec.reportTrouble()
		}
		rec.publishCues()
	}
}

func (rec *recorder) publishCues() {
	r := rec.run
	var begun []emg.Cue
	r.locked(func() {
		if c := r.conductor; c != nil && !c.waiting {
			end := emg.CueAt(c.cues, min(r.end(), r.Rig.Timer.Now())) + 1
			begun = slices.Clone(c.cues[min(rec.cuesPublished, end):end])
		}
	})
	for _, cue := range begun {
		rec.outlet.publish(cue, r.Rig.Timer.Moment(cue.Start))
		rec.cuesPublished++
	}
}

func (rec *recorder) reportTrouble() {
	r := rec.run
	dropouts := r.Rig.Dropouts()
	r.mu.Lock()
	defer r.mu.Unlock()
	since := r.Rig.Timer.Now()
	if rec.sourceAlarm = ""; len(dropouts) > 0 {
		rec.sourceAlarm = r.Rig.Explain(dropouts[0])
	}
	if !rec.savingSince.IsZero() && time.Since(rec.savingSince) > longestSave && rec.saveAlarm == "" && r.Rig.Timer.Speed() == 1 {
		rec.saveAlarm = "The recording is waiting for the disk, or for another program that is writing to the data folder. It is being kept in memory: do not close Sinew."
	}
	for _, dropout := range dropouts {
		since = min(since, dropout.Since)
	}
	rec.updateAlarm(since)
}

func (rec *recorder) reportCommit(err error) {
	r := rec.run
	r.mu.Lock()
	defer r.mu.Unlock()
	if rec.saveAlarm, rec.savingSince = "", (time.Time{}); err == nil {
		rec.acknowledge()
	} else {
		rec.saveAlarm = fmt.Sprintf("The recording cannot be saved (%v). It is being kept in memory: free some disk space, and do not close Sinew.", err)
	}
	rec.updateAlarm(r.Rig.Timer.Now())
}

// updateAlarm raises or clears the alarm. A new one pauses the protocol, so that no trial goes unrecorded,
// and has the trials since that time run again.
func (rec *recorder) updateAlarm(since float64) {
	r := rec.run
	alarm, before := cmp.Or(rec.saveAlarm, rec.sourceAlarm), r.alarm
	if alarm == before {
		return
	}
	now, c := r.Rig.Timer.Now(), r.conductor
	switch r.alarm = alarm; {
	case alarm == "":
		r.log(now, "alarm over", "")
		if rec.pausedByAlarm && r.setup.Unattended {
			c.resume(now)
		}
		rec.pausedByAlarm = false
	case before != "" && rec.saveAlarm == "":
		r.revise() // each attempt to reconnect may fail in other words, and it is still one alarm
	default:
		r.log(now, "alarm", alarm)
		if c != nil && now < r.end() {
			rec.pausedByAlarm = rec.pausedByAlarm || !c.paused
			c.interrupt(since, now)
		}
	}
}
