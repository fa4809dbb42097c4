package report

import (
	"context"
	"fmt"
	"slices"

	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/internal/processing"
	"sinew/internal/side"
	"sinew/internal/words"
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
	c.Warnings = append(c.Warnings, "An earlier Sinew signed the session, and these are no part of what was signed.")
	return c, err
}

// CyclesWith is Cycles under other settings, which are not stored.
func (r *Reporter) CyclesWith(ctx context.Context, id int64, choice processing.Choice) (*Cycles, error) {
	if choice == (processing.Choice{}) {
		return r.Cycles(ctx, id)
	}
	session, err := r.openWith(ctx, id, choice)
	if err != nil {
		return nil, err
	}
	return r.cyclesOf(ctx, session)
}

func (r *Reporter) cyclesOf(ctx context.Context, session *reading.Reading) (*Cycles, error) {
	c := &Cycles{Set: session.Cycles, Profiles: []Profile{}, Timings: []Timing{}, Revision: session.Revision}
	c.Warnings = append(append([]string{}, session.Warnings...), c.Warnings...)
	if len(c.Sides) == 0 {
		return c, c.timeTrials(ctx, session)
	}
	references, doubts, err := r.references(ctx, session)
	if err == nil {
		err = c.addProfiles(ctx, session)
	}
	if err != nil {
		return c, err
	}
	c.timeCycle(session)
	c.normalise(references, session.Settings.Normalisation.To.Unit())
	c.Warnings = append(c.Warnings, doubts...)
	return c, nil
}

// normalise leaves a muscle that has no reference in its own unit.
func (c *Cycles) normalise(references []Reference, unit string) {
	for i, p := range c.Profiles {
		scale := Number(100 / maximumOf(emg.Channel{Name: p.Channel, Unit: p.Unit}, references))
		if p.Kind != emg.KindEMG || !scale.Known() {
			continue
		}
		c.Profiles[i].Unit = unit
		for point := range p.Mean {
			p.Mean[point] *= scale
			p.SD[point] *= scale
		}
	}
}

// cycleWarnings passes on the doubts about cycles that were measured, or says that a walk's were not.
func (m *Measures) cycleWarnings(session *reading.Reading) []string {
	switch {
	case m.Over == OverCycles:
		return session.Cycles.Warnings
	case session.Cycles.Gait && len(session.Cycles.Sides) > 0:
		return []string{"The subject was walking, and these measures are of trials, not strides. " +
			"The strides are under Cycles, and in sinew cycles."}
	}
	return nil
}

func (c *Cycles) warnOf(format string, names []string) {
	const mostNamed = 6
	if len(names) > mostNamed+1 {
		names = append(names[:mostNamed:mostNamed], fmt.Sprint(len(names)-mostNamed, " more"))
	}
	if len(names) > 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf(format, words.Series(names)))
	}
}

// wellFormed reports whether cycles that were stored have the shape that their readers rely on.
func (c *Cycles) wellFormed() bool {
	return c == nil || !slices.ContainsFunc(c.Profiles, func(p Profile) bool {
		return len(p.Mean) != cycles.Points || len(p.SD) != cycles.Points
	})
}
