package report

import (
	"context"
	"fmt"
	"slices"

	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/internal/side"
	"sinew/lab/internal/reading"
)

// Cycles is a session's cycles, what its channels do in them, and when each muscle is on.
type Cycles struct {
	cycles.Set
	Profiles []Profile `json:"profiles"` // the good EMG channels in order, then the angles
	Timings  []Timing  `json:"timings"`
	Rule     string    `json:"rule"` // how on and off times were found, as a sentence
	Revision int       `json:"revision"`
}

// Profile is a muscle's envelope or a joint's angle over the cycle, at 101 points.
type Profile struct {
	Channel  string    `json:"channel"`
	Key      string    `json:"key"` // its storage.ChannelKey
	Kind     emg.Kind  `json:"kind"`
	Side     side.Side `json:"side"`
	CyclesOf side.Side `json:"cycles_of"` // its own side, unless that has no cycles
	Unit     string    `json:"unit"`
	Cycles   int       `json:"cycles"`   // that went into it
	FootOff  Number    `json:"foot_off"` // their mean, in percent
	Mean     []Number  `json:"mean"`
	SD       []Number  `json:"sd"`
}

// Timing is when a muscle is on: in the cycle, or in one trial of a session that has no cycles.
type Timing struct {
	Channel string         `json:"channel"`
	Key     string         `json:"key"`
	Side    side.Side      `json:"side"`
	Trial   int            `json:"trial"` // 0 for the cycle
	Unit    string         `json:"unit"`  // % of the cycle, or s on the session's clock
	Bursts  []cycles.Burst `json:"bursts"`
	Edited  bool           `json:"edited"`
	Note    string         `json:"note,omitempty"` // why it has no bursts, or why they are in doubt
}

// Cycles returns a session's cycles and profiles. A signed session's are those that were signed.
func (r *Reporter) Cycles(ctx context.Context, id int64) (*Cycles, error) {
	session, err := reading.Open(ctx, r.store, id)
	if err != nil {
		return nil, err
	}
	if !session.SignedOff {
		return r.cyclesOf(ctx, session)
	}
	signed, err := r.signed(ctx, session)
	if err != nil {
		return nil, err
	}
	if signed.Cycles != nil {
		signed.Cycles.Revision = signed.Detail.Revision
		return signed.Cycles, nil
	}
	c, err := r.cyclesOf(ctx, session)
	c.Warnings = append(c.Warnings, "The session was signed by an earlier Sinew, and these are no part of what was signed.")
	return c, err
}

func (r *Reporter) cyclesOf(ctx context.Context, session *reading.Reading) (*Cycles, error) {
	c := &Cycles{Set: session.Cycles, Profiles: []Profile{}, Timings: []Timing{}, Revision: session.Revision}
	c.Warnings = append(append([]string{}, session.Warnings...), c.Warnings...)
	if len(c.Sides) == 0 {
		return c, c.timeTrials(ctx, session)
	}
	if err := c.addProfiles(ctx, session); err != nil {
		return c, err
	}
	c.timeCycle(session)
	return c, nil
}

func (c *Cycles) warnOf(format string, names []string) {
	const mostNamed = 6
	if len(names) > mostNamed+1 {
		names = append(names[:mostNamed:mostNamed], fmt.Sprint(len(names)-mostNamed, " more"))
	}
	if len(names) > 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf(format, series(names)))
	}
}

// wellFormed reports whether cycles that were stored have the shape that their readers rely on.
func (c *Cycles) wellFormed() bool {
	return c == nil || !slices.ContainsFunc(c.Profiles, func(p Profile) bool {
		return len(p.Mean) != cycles.Points || len(p.SD) != cycles.Points
	})
}
