// Package cycles finds the strides of a walk, or the cycles of any task that repeats, and puts signals on their scale.
// Times are seconds on the session's clock.
package cycles

import (
	"slices"

	"sinew/internal/side"
)

// Source is what cycles are found from.
type Source string

// The sources, and the two other things that a person can choose.
const (
	FromEvents       Source = "events"
	FromPlates       Source = "plates"
	FromFootswitches Source = "footswitches"
	FromAngle        Source = "angle"
	FromEMG          Source = "emg"

	Auto Source = "auto"
	None Source = "none"
)

// Sources lists them from the most trusted down.
var Sources = []Source{FromEvents, FromFootswitches, FromPlates, FromAngle, FromEMG}

// sides has None for a limb whose side is not known.
var sides = []side.Side{side.Left, side.Right, side.None}

// Kind is what happens at an event.
type Kind string

// The kinds of event. In a task that is no walk, a strike is where a cycle begins.
const (
	Strike Kind = "strike"
	Off    Kind = "off"
)

// Event is a foot's strike or its leaving the ground.
type Event struct {
	ID     string    `json:"id,omitempty"` // what an edit calls it
	Side   side.Side `json:"side"`
	Kind   Kind      `json:"kind"`
	Time   float64   `json:"time"`
	Edited bool      `json:"edited,omitempty"`
	Doubt  string    `json:"doubt,omitempty"` // what is odd about the cycle that a strike ends
}

// Found is what one source gives, before any edit.
type Found struct {
	Source    Source   `json:"source"`
	From      string   `json:"from"`
	Estimated bool     `json:"estimated"`
	Gait      bool     `json:"gait"`
	Events    []Event  `json:"events"`
	Doubts    []string `json:"doubts"`
}

func (f *Found) doubt(text string) {
	if !slices.Contains(f.Doubts, text) {
		f.Doubts = append(f.Doubts, text)
	}
}

// Add takes in what the same source gives in another take. Strides are not mixed with the cycles of another task.
func (f *Found) Add(other Found) {
	switch {
	case len(other.Events) == 0 || f.Gait && !other.Gait:
	case len(f.Events) == 0 || other.Gait && !f.Gait:
		*f = other
	default:
		f.Events = append(f.Events, other.Events...)
		for _, text := range other.Doubts {
			f.doubt(text)
		}
	}
}

// Cycle runs from a strike to the next of the same side, so those of the two sides overlap.
type Cycle struct {
	Side    side.Side `json:"side"`
	Start   float64   `json:"start"`
	End     float64   `json:"end"`
	FootOff *float64  `json:"foot_off"`         // a time; nil if it is not known
	Flag    string    `json:"flag,omitempty"`   // what is odd about it
	LeftOut bool      `json:"left_out"`         // of every result
	Edited  bool      `json:"edited,omitempty"` // a person left it out or took it back
}

// Seconds returns the cycle's length.
func (c Cycle) Seconds() float64 { return c.End - c.Start }

// Scaling is how a cycle's time becomes 0 to 100%.
type Scaling string

// The scalings.
const (
	Whole  Scaling = "whole"  // evenly
	Phases Scaling = "phases" // stance and swing apart, so that every foot off falls on the mean one
)

// Set is a session's cycles, as edited.
type Set struct {
	Source    Source   `json:"source"`
	Chosen    bool     `json:"chosen"`    // by a person
	Available []Source `json:"available"` // those that have cycles
	From      string   `json:"from"`      // the source in words, such as "the angle Knee"
	Estimated bool     `json:"estimated"` // no contact with the ground was measured or marked
	Gait      bool     `json:"gait"`      // the cycles are strides
	Scaling   Scaling  `json:"scaling"`

	Events   []Event   `json:"events"` // in order of time
	Cycles   []Cycle   `json:"cycles"` // in order of their starts, with those that are left out
	Sides    []Summary `json:"sides"`
	Warnings []string  `json:"warnings"`
}

// Kept returns the cycles of a side that count.
func (s Set) Kept(of side.Side) (kept []Cycle) {
	for _, c := range s.Cycles {
		if c.Side == of && !c.LeftOut {
			kept = append(kept, c)
		}
	}
	return kept
}

// Summary describes the cycles of one side that count. It has at least one.
type Summary struct {
	Side    side.Side `json:"side"`
	Cycles  int       `json:"cycles"`
	LeftOut int       `json:"left_out"`
	Seconds Spread    `json:"seconds"`
	Stance  *Spread   `json:"stance"`  // in percent of the cycle; nil without a foot off
	Cadence float64   `json:"cadence"` // steps a minute in gait, else cycles a minute
}

// Spread sums up some values.
type Spread struct {
	Median float64  `json:"median"`
	Mean   float64  `json:"mean"`
	SD     *float64 `json:"sd"` // nil for a single value
}

// Burst is a stretch in which a muscle is on. In a cycle it is in percent, and one that runs through the strike has
// its Off before its On. In a trial it is in seconds.
type Burst struct {
	On  float64 `json:"on"`
	Off float64 `json:"off"`
}
