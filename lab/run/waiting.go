package run

import (
	"fmt"
	"strings"
)

// schedule sets the protocol or the duration going, or holds it for the first samples of the rig's devices.
func (r *Run) schedule(seed uint32) {
	if r.Rig.HasDevices() {
		r.waiting = "Waiting for the first samples."
	}
	switch {
	case r.setup.Protocol != nil && r.waiting != "":
		r.conductor = newWaitingConductor(r.setup.plan(seed))
	case r.setup.Protocol != nil:
		r.conductor = newConductor(r.setup.plan(seed))
	case r.setup.Seconds > 0 && r.waiting == "":
		r.limit = r.setup.Seconds
	}
}

// followStart ends the wait once every device has given samples, or has had its time and is the alarm's concern.
func (r *Run) followStart() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.waiting == "" {
		return
	}
	waiting := r.Rig.Waiting()
	now := r.Rig.Timer.Now()
	if waiting == r.waiting || now >= r.limit {
		return
	}
	r.waiting = waiting
	r.revise()
	switch {
	case waiting != "":
	case r.conductor != nil:
		r.conductor.begin(now)
	case r.setup.Seconds > 0:
		r.limit = r.lastToBegin(now) + r.setup.Seconds
	}
}

// lastToBegin returns the time from which all the devices' streams have samples, or now if one still has none.
func (r *Run) lastToBegin(now float64) (latest float64) {
	for stream := range r.Rig.Streams {
		switch {
		case !r.Rig.IsDevice(r.Rig.SourceOf(stream)):
		case r.Rig.Latest(stream, 1).Len() == 0:
			return now
		default:
			latest = max(latest, r.Rig.Clock(stream).Time(0))
		}
	}
	return latest
}

// checkNotEmpty fails a recording that has nothing of a device's stream, or nothing at all.
// A simulation is spared, because it is empty only if it was stopped within its first sample.
func (rec *recorder) checkNotEmpty() error {
	rig := rec.run.Rig
	var empty []string
	ofDevice := false
	for i, stream := range rig.Streams {
		if rec.writer.Stream(i).Length == 0 {
			empty = append(empty, stream.Name)
			ofDevice = ofDevice || rig.IsDevice(rig.SourceOf(i))
		}
	}
	if ofDevice || (len(empty) == len(rig.Streams) && !rig.Simulated) {
		return fmt.Errorf("no sample of %s was recorded; check in Set-up that the signal comes",
			strings.Join(empty, " or "))
	}
	return nil
}
