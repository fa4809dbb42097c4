package signals

import (
	"slices"
	"strings"

	"sinew/emg"
)

// Named narrows the selection to what a user named: channels, or whole streams. If they named none of its own, it stays
// whole. It also returns the names that mean nothing to it.
func (s Selection) Named(names []string) (picked Selection, unknown []string) {
	means := func(name string, c Channel) bool {
		name = strings.TrimSpace(name)
		return strings.EqualFold(name, c.Name) || strings.EqualFold(name, streamName(s.streams, c.Stream))
	}
	for _, name := range names {
		if !slices.ContainsFunc(s.Channels, func(c Channel) bool { return means(name, c) }) {
			unknown = append(unknown, name)
		}
	}
	if len(unknown) == len(names) {
		return s, unknown
	}
	return s.Keep(func(c Channel) bool {
		return slices.ContainsFunc(names, func(name string) bool { return means(name, c) })
	}), unknown
}

// Pick says which channels a user chose, in case they have other names next time.
type Pick struct {
	Positions []int
	Of        int // so many
}

// Among says which of all the channels these are, or returns nil if they are all.
func (s Selection) Among(all Selection) *Pick {
	if len(s.Channels) == len(all.Channels) {
		return nil
	}
	pick := &Pick{Of: len(all.Channels)}
	for i, c := range all.Channels {
		if s.has(c) {
			pick.Positions = append(pick.Positions, i)
		}
	}
	return pick
}

// Fit finds the channels that a model was trained on: those that its user picked, if they did; else all; else one
// stream's. Where several would do, the model's own names decide. If none does it returns all, so that the caller can
// say how they differ.
func (s Selection) Fit(input emg.Stream, pick *Pick) Selection {
	names := input.Names()
	var candidates []Selection
	if pick != nil && pick.Of == len(s.Channels) {
		position := -1
		candidates = append(candidates, s.Keep(func(Channel) bool {
			position++
			return slices.Contains(pick.Positions, position)
		}))
	}
	if pick != nil {
		candidates = append(candidates, s.Keep(func(c Channel) bool { return slices.Contains(names, c.Name) }))
	}
	candidates = append(candidates, s)
	for _, position := range s.Streams() {
		candidates = append(candidates, s.From(position))
	}
	candidates = slices.DeleteFunc(candidates, func(candidate Selection) bool {
		signal := candidate.Signal()
		if input.RateHz == 0 { // any will do, as for joints
			signal.RateHz = 0
		}
		return signal.Difference(input) != ""
	})
	for _, candidate := range candidates {
		if slices.Equal(candidate.Names(), names) {
			return candidate
		}
	}
	return append(candidates, s)[0]
}

// FitJoints is Fit for kinematics, which keep their names.
func (s Selection) FitJoints(joints []emg.Channel) Selection {
	return s.Fit(emg.Stream{Channels: joints}, &Pick{})
}
