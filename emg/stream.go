// Package emg is the vocabulary that every other package shares: streams of samples, the clock they are on,
// and the cues, trials and labels laid over them.
package emg

import "math"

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
