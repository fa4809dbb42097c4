package cycles

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"sinew/internal/side"
)

// Edits are all that people have changed about a session's cycles.
type Edits struct {
	Source  Source
	Scaling Scaling
	Marks   map[string]*Mark
}

// Mark is one change to an event or a cycle. It goes by time, so it still holds when events are found again a little
// apart.
type Mark struct {
	Side side.Side `json:"side"`
	Time float64   `json:"time"` // the event's, or any in the cycle

	// For an event, under its ID. Each source has its own events.
	Source  Source   `json:"source,omitempty"`
	Kind    Kind     `json:"kind,omitempty"`
	Was     *float64 `json:"was,omitempty"` // where it was found; nil if a person added it
	Deleted bool     `json:"deleted,omitempty"`

	// For a cycle.
	LeftOut bool `json:"left_out,omitempty"`
}

// IsOn reports whether the mark leaves that cycle out or takes it back.
func (m Mark) IsOn(c Cycle) bool {
	return m.Kind == "" && m.Side == c.Side && c.Start <= m.Time && m.Time < c.End
}

// events returns a source's events as edited, in order and with their IDs.
func (e Edits) events(found Found) []Event {
	const sameSeconds = 0.15
	events := append([]Event{}, found.Events...)
	for i, event := range events {
		events[i].ID = fmt.Sprintf("%s:%s:%s:%.3f", found.Source, event.Side, event.Kind, event.Time)
	}
	for _, id := range slices.Sorted(maps.Keys(e.Marks)) {
		mark := e.Marks[id]
		if mark.Source != found.Source {
			continue
		}
		nearest, distance := -1, sameSeconds
		for i := 0; mark.Was != nil && i < len(events); i++ {
			apart := math.Abs(events[i].Time - *mark.Was)
			if !events[i].Edited && events[i].Kind == mark.Kind && events[i].Side == mark.Side && apart < distance {
				nearest, distance = i, apart
			}
		}
		if nearest >= 0 {
			events = slices.Delete(events, nearest, nearest+1)
		}
		if !mark.Deleted {
			events = append(events, Event{ID: id, Side: mark.Side, Kind: mark.Kind, Time: mark.Time, Edited: true})
		}
	}
	return inOrder(events)
}

func (e Edits) changedEvents(of Source) (count int) {
	for _, mark := range e.Marks {
		if mark.Source == of && mark.Kind != "" && (mark.Was != nil || !mark.Deleted) {
			count++
		}
	}
	return count
}

func inOrder(events []Event) []Event {
	events = append([]Event{}, events...)
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(a.Time, b.Time) })
	return events
}

// judge has people's word on a cycle count above its flag. Where they disagree, as after two cycles were joined, it is
// left out.
func (e Edits) judge(all []Cycle) {
	for _, mark := range e.Marks {
		for i := 0; mark.Kind == "" && i < len(all); i++ {
			if c := &all[i]; mark.IsOn(*c) {
				c.LeftOut, c.Edited = mark.LeftOut || c.Edited && c.LeftOut, true
			}
		}
	}
}
