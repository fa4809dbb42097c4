package run

import (
	"fmt"
	"sync"
	"time"

	"sinew/acquisition/lsl"
	"sinew/emg"
)

// OutletName is the name of the LSL stream that carries the cues.
const OutletName = "SinewCues"

// Reach says who can receive the cues over LSL.
type Reach string

// The reaches.
const (
	ReachOff      Reach = "off"
	ReachComputer Reach = "computer"
	ReachNetwork  Reach = "network"
)

// outlet outlasts runs, because LabRecorder must find the stream before the first cue.
type outlet struct {
	mu     sync.Mutex
	reach  Reach
	stream *lsl.Outlet // nil when off
}

// PublishCues opens, changes or withdraws the LSL stream of cues.
func (n *Runner) PublishCues(reach Reach) (err error) {
	o := &n.outlet
	o.mu.Lock()
	defer o.mu.Unlock()
	if reach != ReachOff && reach != ReachComputer && reach != ReachNetwork {
		return emg.Invalidf("cues are published to computer or network, or are off, not %.40q", reach)
	} else if reach == o.reach {
		return nil
	}
	if o.stream != nil {
		o.stream.Close()
	}
	if o.reach, o.stream = ReachOff, nil; reach != ReachOff {
		if o.stream, err = lsl.NewOutlet(OutletName, reach == ReachNetwork); err == nil {
			o.reach = reach
		}
	}
	return err
}

// CueReach says who can receive the cues now.
func (n *Runner) CueReach() Reach {
	n.outlet.mu.Lock()
	defer n.outlet.mu.Unlock()
	return n.outlet.reach
}

func (o *outlet) publish(cue emg.Cue, at time.Time) {
	text := string(cue.Phase)
	if cue.Trial > 0 {
		text = fmt.Sprintf("%s %s trial %d", cue.Phase, cue.Movement, cue.Trial)
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.stream != nil {
		o.stream.Push(text, at)
	}
}
