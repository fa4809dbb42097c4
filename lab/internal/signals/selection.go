// Package signals chooses channels from any streams, and puts their samples on one grid. Stored sessions and live
// sources go through the same code, so a decoder is given the same values by both.
package signals

import (
	"fmt"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/storage"
)

// Channel is a channel and what is known of it. Its name tells it from those of the other streams.
type Channel struct {
	emg.Channel
	Stream, Column int

	// Only a stored session's channels have these.
	Bad       bool
	Trusted   bool    // its faults are overlooked
	Faults    []Fault // in order of time
	Artefacts []Fault // that a person marked, in order of time
	Placement string
}

// Key names the channel in a session's history.
func (c Channel) Key() string { return storage.ChannelKey(c.Stream, c.Column) }

// Selection is some channels, and the stream whose samples they are counted in.
type Selection struct {
	Channels []Channel
	Grid     int

	streams []emg.Stream
}

// Of selects all channels of a kind. Its grid is the fastest of their streams, so that none loses detail.
func Of(streams []emg.Stream, kind emg.Kind) Selection {
	s := Selection{streams: streams}
	firstIn := map[string]int{} // by name: the stream that has it first
	for position, stream := range streams {
		narrowed, columns := stream.Only(kind)
		for i, channel := range narrowed.Channels {
			if first, taken := firstIn[channel.Name]; !taken {
				firstIn[channel.Name] = position
			} else if first != position {
				channel.Name = fmt.Sprintf("%s (%s)", channel.Name, streamName(streams, position))
			}
			s.Channels = append(s.Channels, Channel{Channel: channel, Stream: position, Column: columns[i]})
		}
	}
	return s.Keep(func(Channel) bool { return true })
}

func streamName(streams []emg.Stream, position int) string {
	name := streams[position].Name
	if name == "" || slices.ContainsFunc(streams[:position], func(s emg.Stream) bool { return s.Name == name }) {
		return fmt.Sprint("stream ", position+1)
	}
	return name
}

// Keep narrows the selection, and gives it the grid that suits what is left.
func (s Selection) Keep(wanted func(Channel) bool) Selection {
	// Two amplifiers that are set to one rate may state it a shade apart.
	const clearlyFaster = 1.01
	all := s.Channels
	s.Channels = nil
	for _, c := range all {
		if wanted(c) {
			s.Channels = append(s.Channels, c)
		}
	}
	s.Grid = emg.Reference(s.streams)
	for i, position := range s.Streams() {
		if i == 0 || s.streams[position].RateHz > clearlyFaster*s.streams[s.Grid].RateHz {
			s.Grid = position
		}
	}
	return s
}

// Good leaves out the channels that are marked bad.
func (s Selection) Good() Selection { return s.Keep(func(c Channel) bool { return !c.Bad }) }

// From narrows the selection to one stream, on its own grid.
func (s Selection) From(stream int) Selection {
	return s.Keep(func(c Channel) bool { return c.Stream == stream })
}

// Streams lists the positions of the streams that the channels come from.
func (s Selection) Streams() (positions []int) {
	for _, c := range s.Channels {
		if !slices.Contains(positions, c.Stream) {
			positions = append(positions, c.Stream)
		}
	}
	return positions
}

// Signal describes the selection as one stream.
func (s Selection) Signal() emg.Stream {
	var signal emg.Stream
	var names []string
	for _, position := range s.Streams() {
		names = append(names, s.streams[position].Name)
	}
	signal.Name, signal.RateHz = strings.Join(names, " + "), s.streams[s.Grid].RateHz
	for _, c := range s.Channels {
		signal.Channels = append(signal.Channels, c.Channel)
	}
	return signal
}

// Names lists the channels' names in order.
func (s Selection) Names() []string { return s.Signal().Names() }

func (s Selection) has(channel Channel) bool {
	return slices.ContainsFunc(s.Channels, func(c Channel) bool {
		return c.Stream == channel.Stream && c.Column == channel.Column
	})
}

// Without lists the names of the channels that another selection lacks.
func (s Selection) Without(other Selection) []string {
	return s.Keep(func(c Channel) bool { return !other.has(c) }).Names()
}

// InMicrovolts returns what turns the channel's values into µV, and that unit. Any but a voltage stays as it is.
func (c Channel) InMicrovolts() (scale float64, unit string) {
	if scale, isVoltage := map[string]float64{"V": 1e6, "mV": 1e3, "µV": 1}[c.Unit]; isVoltage {
		return scale, "µV"
	}
	return 1, c.Unit
}
