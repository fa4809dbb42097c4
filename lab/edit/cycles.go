package edit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/internal/side"
	"sinew/lab/internal/reading"
)

// CycleRequest has the fields of a Request that only these actions take:
//
//	cycles           source, scaling; either may be empty
//	add-event        side, kind, to
//	move-event       event, to
//	delete-event     event
//	leave-out-cycle  side, from (a time in the cycle), any text
//	keep-cycle       side, from
//	on-off           channel, bursts, and trial unless it is for the cycle; null bursts bring back those found
type CycleRequest struct {
	Source  cycles.Source  `json:"source"`
	Scaling cycles.Scaling `json:"scaling"`
	Event   string         `json:"event"` // its ID
	Side    side.Side      `json:"side"`
	Kind    cycles.Kind    `json:"kind"`
	Bursts  []cycles.Burst `json:"bursts"`
}

// chooseCycles sets their source, their scaling or both.
func (c *change) chooseCycles() error {
	var chosen []string
	if c.Source != "" {
		if !slices.Contains(cycles.Sources, c.Source) && c.Source != cycles.Auto && c.Source != cycles.None {
			return emg.Invalidf("the source is events, footswitches, plates, angle, emg, auto or none, not %.40q", c.Source)
		}
		c.edit.Patch.Settings[reading.CycleSourceKey] = unless(c.Source, cycles.Auto)
		chosen = append(chosen, "source "+string(c.Source))
	}
	if c.Scaling != "" {
		if c.Scaling != cycles.Whole && c.Scaling != cycles.Phases {
			return emg.Invalidf("a cycle's scaling is whole or phases, not %.40q", c.Scaling)
		}
		c.edit.Patch.Settings[reading.CycleScalingKey] = unless(c.Scaling, cycles.Whole)
		chosen = append(chosen, "scaling "+string(c.Scaling))
	}
	if len(chosen) == 0 {
		return emg.Invalidf("give the cycles' source, their scaling or both")
	}
	c.edit.Text = strings.Join(chosen, ", ")
	return nil
}

// unless stores nothing for what holds anyway.
func unless[T ~string](value, usual T) string {
	if value == usual {
		return ""
	}
	return string(value)
}

func describeEvent(mark cycles.Mark) string {
	return strings.TrimSpace(fmt.Sprintf("%s foot %s at %.3f s", mark.Side, mark.Kind, mark.Time))
}

// place puts an event at To.
func (c *change) place(id string, mark cycles.Mark) error {
	const nearestSeconds = 0.05
	if !(c.To >= 0 && c.To <= c.session.Duration) {
		return emg.Invalidf("an event lies within the session, from 0 to %.3f s, not at %g s", c.session.Duration, c.To)
	}
	mark.Time = c.To
	c.edit.Patch.Marks[id] = &mark
	for _, e := range c.session.Cycles.Events {
		if e.ID != id && e.Side == mark.Side && e.Kind == mark.Kind && math.Abs(e.Time-c.To) < nearestSeconds {
			return emg.Conflictf("there is such an event at %.3f s already; move that one", e.Time)
		}
	}
	return nil
}

func (c *change) addEvent() error {
	switch {
	case c.Kind != cycles.Strike && c.Kind != cycles.Off:
		return emg.Invalidf("an event's kind is strike or off, not %.40q", c.Kind)
	case c.Side != side.Left && c.Side != side.Right && c.Side != side.None:
		return emg.Invalidf("an event's side is left, right or empty, not %.40q", c.Side)
	case c.session.Cycles.Source == cycles.None:
		return emg.Conflictf("this session's cycles are switched off; choose a source for them first")
	}
	mark := cycles.Mark{Source: c.session.Cycles.Source, Side: c.Side, Kind: c.Kind, Time: c.To}
	c.edit.Text = describeEvent(mark)
	return c.place(fmt.Sprint("event:", c.edit.Revision), mark)
}

// markOfEvent returns the request's event as it stands.
func (c *change) markOfEvent() (cycles.Mark, error) {
	set := c.session.Cycles
	i := slices.IndexFunc(set.Events, func(e cycles.Event) bool { return e.ID == c.Event })
	if i < 0 {
		c.edit.Patch.Marks[c.Event] = nil // so that whoever deleted it is named
		return cycles.Mark{}, emg.NotFoundf("there is no event %.60q", c.Event)
	}
	e := set.Events[i]
	if e.Edited {
		return *c.history.State().Marks[e.ID], nil
	}
	return cycles.Mark{Source: set.Source, Side: e.Side, Kind: e.Kind, Time: e.Time, Was: &e.Time}, nil
}

func (c *change) moveEvent() error {
	mark, err := c.markOfEvent()
	if err != nil {
		return err
	}
	c.edit.Text = fmt.Sprintf("%s to %.3f s", describeEvent(mark), c.To)
	return c.place(c.Event, mark)
}

func (c *change) deleteEvent() error {
	mark, err := c.markOfEvent()
	mark.Deleted = true
	c.edit.Patch.Marks[c.Event], c.edit.Text = &mark, describeEvent(mark)
	return err
}

func (c *change) leaveOutCycle() error { return c.judgeCycle(true) }
func (c *change) keepCycle() error     { return c.judgeCycle(false) }

func (c *change) judgeCycle(leftOut bool) error {
	mark := cycles.Mark{Side: c.Side, Time: c.From, LeftOut: leftOut}
	i := slices.IndexFunc(c.session.Cycles.Cycles, mark.IsOn)
	if i < 0 {
		return emg.NotFoundf("no cycle of the side %.40q holds %g s", c.Side, c.From)
	}
	cycle := c.session.Cycles.Cycles[i]
	for id, earlier := range c.history.State().Marks {
		if earlier.IsOn(cycle) {
			c.edit.Patch.Marks[id] = nil
		}
	}
	mark.Time = (cycle.Start + cycle.End) / 2 // it stays in the cycle when an end is moved
	c.edit.Patch.Marks[fmt.Sprintf("cycle:%s:%.3f", cycle.Side, mark.Time)] = &mark
	which := fmt.Sprintf("%s cycle from %.3f s to %.3f s: %s", cycle.Side, cycle.Start, cycle.End, c.Text)
	c.edit.Text = strings.TrimSuffix(strings.TrimSpace(which), ":")
	return nil
}

// setOnOff replaces a muscle's on and off times.
func (c *change) setOnOff() error {
	muscle, err := c.muscle(c.Channel)
	if err != nil {
		return err
	}
	limit, unit := 100.0, "%"
	if c.Trial != 0 {
		limit, unit = c.session.Duration, " s"
		_, err = c.find(c.Trial)
	} else if len(c.session.Cycles.Sides) == 0 {
		err = emg.Invalidf("the session has no cycles, so say which trial the times are in")
	}
	if err != nil {
		return err
	}
	key := reading.BurstsKey(c.Channel, c.Trial)
	if c.Bursts == nil {
		c.edit.Patch.Bursts[key], c.edit.Text = nil, muscle.Name+" as found"
		return nil
	}
	bursts := append([]cycles.Burst{}, c.Bursts...)
	slices.SortFunc(bursts, func(a, b cycles.Burst) int { return cmp.Compare(a.On, b.On) })
	if err := checkBursts(bursts, limit, unit, c.Trial == 0); err != nil {
		return err
	}
	c.edit.Patch.Bursts[key], c.edit.Text = &bursts, muscle.Name+": "+cycles.Describe(bursts, unit)
	return nil
}

// checkBursts takes them in order. In a cycle, the last may run on through the strike.
func checkBursts(bursts []cycles.Burst, limit float64, unit string, inCycle bool) error {
	const most = 100
	if len(bursts) > most {
		return emg.Invalidf("a muscle has at most %d bursts", most)
	}
	for i, b := range bursts {
		wraps, last := inCycle && b.Off < b.On, i == len(bursts)-1
		switch {
		case !(min(b.On, b.Off) >= 0 && max(b.On, b.Off) <= limit):
			return emg.Invalidf("on and off times lie from 0 to %.6g%s, unlike %g and %g", limit, unit, b.On, b.Off)
		case b.Off <= b.On && !wraps:
			return emg.Invalidf("a muscle goes on before it goes off, unlike at %g and %g%s", b.On, b.Off, unit)
		case wraps && (!last || b.Off > bursts[0].On), !last && b.Off > bursts[i+1].On:
			return emg.Invalidf("the burst from %g to %g%s overlaps another", b.On, b.Off, unit)
		}
	}
	return nil
}
