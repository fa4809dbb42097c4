package rig

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"sinew/acquisition"
	"sinew/analysis/quality"
	"sinew/emg"
	"sinew/protocols"
)

// Rig is a set of open sources on one clock.
type Rig struct {
	*acquisition.Feed
	Simulated bool

	rack       *Rack
	slot       Slot
	spec       Spec
	hasSubject bool // a simulated one, who follows cues
	cues       func(t float64) emg.Cue
	cued       bool // by a protocol
	viewers    atomic.Int32
	closing    sync.Once

	adjustments []*adjustment // by stream
	notes       []string
	inputs      [][]string // by source
	unnumbered  bool       // a source's samples carry no number

	mu    sync.Mutex
	asked []emg.Cue // nil while a protocol gives the cues
	loan  *loan     // while another rig borrows the signals

	checking sync.Mutex
	expected *emg.Cue // what the experimenter says the subject is doing
	zeroedAt float64
	monitors [][]quality.Monitor
	health   [][]quality.Health
	healthAt time.Time
}

// Description is what a viewer needs to know of a rig.
type Description struct {
	Streams   []emg.Stream `json:"streams"`
	Simulated bool         `json:"simulated"`
	Askable   bool         `json:"askable"` // whether Ask has any effect

	Inputs [][]string `json:"inputs"` // by source: its channels under the device's own names, for a sensor to choose from
}

// Describe describes a started rig.
func (r *Rig) Describe() Description {
	r.mu.Lock()
	defer r.mu.Unlock()
	askable := r.hasSubject && r.asked != nil && r.loan == nil
	return Description{Streams: r.Streams, Simulated: r.Simulated, Askable: askable, Inputs: r.inputs}
}

// Start starts the clock and the sources, and puts the rig in its slot. A simulated subject follows the cues,
// or, if there are none, what Ask says.
func (r *Rig) Start(cues func(t float64) emg.Cue) {
	if r.cues, r.cued = cues, cues != nil; !r.cued {
		r.asked, r.cues = []emg.Cue{protocols.RestCue(0, 0)}, r.askedAt
	}
	r.Feed.Start(r.spec.Speed)
	r.rack.mu.Lock()
	displaced := r.rack.rigs[r.slot]
	r.rack.rigs[r.slot] = r
	r.rack.mu.Unlock()
	if displaced != nil {
		_ = displaced.Close() // a preview that was opened at the same moment
	}
}

// Close stops the sources and leaves the slot. Further calls do nothing.
func (r *Rig) Close() (err error) {
	r.closing.Do(func() {
		err = r.Feed.Close()
		r.rack.mu.Lock()
		defer r.rack.mu.Unlock()
		if r.rack.rigs[r.slot] == r {
			delete(r.rack.rigs, r.slot)
		}
	})
	return err
}

// Ask tells a simulated subject to make a movement and hold it.
func (r *Rig) Ask(movement protocols.Movement) error {
	if !r.Describe().Askable {
		return emg.Conflictf("only a simulated subject who is not following a protocol can be told what to do")
	}
	r.checking.Lock()
	r.expected = nil
	r.checking.Unlock()
	r.mu.Lock()
	defer r.mu.Unlock()
	const remembered = 100 // the subject acts on cues a moment old
	now := r.Timer.Now()
	cue := protocols.Follow(r.asked[len(r.asked)-1], movement.HoldCue(now, now))
	r.asked = append(r.asked[max(0, len(r.asked)-remembered):], cue)
	return nil
}

func (r *Rig) askedAt(t float64) emg.Cue {
	cue, loan := r.ownCueAt(t)
	if loan != nil && t >= loan.began {
		return loan.cueAt(t)
	}
	return cue
}

// ownCueAt also returns the loan, whose cues come first.
func (r *Rig) ownCueAt(t float64) (emg.Cue, *loan) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.asked[emg.CueAt(r.asked, t)], r.loan
}

// nameChannels applies the muscles' names, and tells apart the streams of two sources of one kind.
func (r *Rig) nameChannels() error {
	const maxName = 60
	muscles := r.spec.Muscles
	if len(muscles) == 0 && r.fitsMontage() {
		muscles = r.spec.Montage.Muscles
	}
	var names []string
	seen := map[string]int{}
	for i := range r.Streams {
		stream := &r.Streams[i]
		if seen[stream.Name]++; seen[stream.Name] > 1 {
			stream.Name = fmt.Sprint(stream.Name, " ", seen[stream.Name])
		}
		stream.Channels = slices.Clone(stream.Channels)
		_, columns := stream.Only(emg.KindEMG)
		first := len(names)
		for _, c := range columns {
			name := stream.Channels[c].Name
			if len(names) < len(muscles) {
				name = cmp.Or(strings.TrimSpace(muscles[len(names)]), name)
			}
			if slices.Contains(names[first:], name) || len([]rune(name)) > maxName {
				return emg.Invalidf("the muscle name %.70q is used twice, or is longer than %d characters", name, maxName)
			}
			stream.Channels[c].Name, names = name, append(names, name)
		}
	}
	if len(r.spec.Muscles) > len(names) {
		return emg.Invalidf("%d muscles are named, but the sources have %d EMG channels", len(r.spec.Muscles), len(names))
	}
	return nil
}

var genericName = regexp.MustCompile(`(?i)^(emg|exg|ch|chan|channel|sensor)?[ _-]?\d+$`)

// fitsMontage reports whether the sources have just the montage's number of EMG channels, and only numbers for them.
func (r *Rig) fitsMontage() bool {
	var names []string
	for _, stream := range r.Streams {
		signal, _ := stream.Only(emg.KindEMG)
		names = append(names, signal.Names()...)
	}
	return len(names) == len(r.spec.Montage.Muscles) && !slices.ContainsFunc(names, func(name string) bool { return !genericName.MatchString(name) })
}

// Pose returns the newest value of each kinematic channel, by its name.
func (r *Rig) Pose() emg.Pose {
	pose := emg.Pose{}
	for i, stream := range slices.Backward(r.Streams) {
		if _, columns := stream.Only(emg.KindKinematic); len(columns) > 0 {
			for c, angle := range r.Latest(i, 1).Select(columns).Values {
				if !math.IsNaN(angle) && !math.IsInf(angle, 0) {
					pose[stream.Channels[columns[c]].Name] = angle
				}
			}
		}
	}
	return pose
}

// Sources returns the addresses that the rig was opened with.
func (r *Rig) Sources() []string { return r.spec.Sources }
