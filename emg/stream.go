// Package emg is the vocabulary that every other package shares: streams of samples, the clock they are on,
// and the cues, trials and labels laid over them.
package emg

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Kind says what a channel measures.
type Kind string

// The kinds of channel.
const (
	KindEMG       Kind = "emg"
	KindKinematic Kind = "kinematic"
	KindOther     Kind = "other"
)

// Limits on a stream, whether it comes from a device or a file.
const (
	MaxChannels = 1024
	MaxRateHz   = 100_000
)

// Channel is one column of a stream.
type Channel struct {
	Name string `json:"name"`
	Kind Kind   `json:"kind"`
	Unit string `json:"unit"`
}

// Stream is a set of channels sampled together.
type Stream struct {
	Name     string    `json:"name"`
	RateHz   float64   `json:"rate"` // nominal; a Clock holds the measured rate
	Channels []Channel `json:"channels"`
}

// Only returns the stream narrowed to one kind of channel, and the columns where those channels stood.
func (s Stream) Only(kind Kind) (Stream, []int) {
	narrowed := Stream{Name: s.Name, RateHz: s.RateHz}
	var columns []int
	for i, c := range s.Channels {
		if c.Kind == kind {
			narrowed.Channels = append(narrowed.Channels, c)
			columns = append(columns, i)
		}
	}
	return narrowed, columns
}

// Names lists the channels' names in order.
func (s Stream) Names() []string {
	names := make([]string, len(s.Channels))
	for i, c := range s.Channels {
		names[i] = c.Name
	}
	return names
}

// Difference says what the stream has that keeps it from standing in for another, or "" if nothing does.
// Labs spell muscles differently, so a name counts only when it is in the wrong place.
func (s Stream) Difference(want Stream) string {
	const rateTolerance = 0.005
	var found []string
	if len(s.Channels) != len(want.Channels) {
		found = append(found, fmt.Sprintf("%d channels instead of %d", len(s.Channels), len(want.Channels)))
	}
	if math.Abs(s.RateHz-want.RateHz) > rateTolerance*want.RateHz {
		found = append(found, fmt.Sprintf("a rate of %.6g Hz instead of %.6g Hz", s.RateHz, want.RateHz))
	}
	names := want.Names()
	for i, channel := range s.Channels[:min(len(s.Channels), len(names))] {
		if channel.Unit != want.Channels[i].Unit {
			found = append(found, fmt.Sprintf("%s in %s instead of %s", channel.Name, channel.Unit, want.Channels[i].Unit))
			break
		}
		if at := slices.Index(names, channel.Name); at >= 0 && channel.Name != names[i] {
			found = append(found, fmt.Sprintf("%s as channel %d instead of %d", channel.Name, i+1, at+1))
			break
		}
	}
	return strings.Join(found, ", and ")
}

// FirstWith returns the position of the first stream that has a channel of the kind, or -1.
func FirstWith(streams []Stream, kind Kind) int {
	for i, s := range streams {
		if _, columns := s.Only(kind); len(columns) > 0 {
			return i
		}
	}
	return -1
}

// Reference returns the position of the stream whose samples trials and takes are counted in:
// the first with EMG, else the first.
func Reference(streams []Stream) int {
	return max(0, FirstWith(streams, KindEMG))
}

// Clock places a stream's samples on the session's clock.
type Clock struct {
	Offset float64 `json:"offset"` // session time of sample 0, in seconds
	RateHz float64 `json:"rate"`
}

// Time returns the session time of a sample.
func (c Clock) Time(index int64) float64 {
	return c.Offset + float64(index)/c.RateHz
}

// Position returns the fractional sample index at a session time.
func (c Clock) Position(t float64) float64 {
	return (t - c.Offset) * c.RateHz
}

// Index returns the sample nearest to a session time.
func (c Clock) Index(t float64) int64 {
	return int64(math.Round(c.Position(t)))
}
