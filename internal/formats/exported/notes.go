package exported

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/edf"
	"sinew/internal/formats/sets"
)

// The events that an export adds to a session's own.
const (
	TakeNote = "EDGE boundary" // MNE does not filter across an annotation of this name
	BadNote  = "channel marked bad: "
)

// FaultNote is the event for a fault of a channel.
func FaultNote(channel, kind string, seconds float64) string {
	return fmt.Sprintf("fault: %s, %s for %.1f s", channel, kind, seconds)
}

var faultNote = regexp.MustCompile(`^fault: .*, .* for \d+\.\d s$`)

// ReadNotes turns those events back into takes and bad channels. Faults are dropped, as they will be found again.
func ReadNotes(c *formats.Contents) {
	clock, channels := c.Clock(emg.Reference(c.Streams)), sets.Channels(c.Streams)
	events := c.Events
	c.Events = nil
	for _, event := range events {
		name, isBad := strings.CutPrefix(event.Text, BadNote)
		at := -1
		if isBad {
			at = channelNamed(channels, name)
		}
		switch {
		case event.Text == TakeNote:
			c.Takes = append(slices.Clip(c.Takes), clock.Index(event.Time))
		case at >= 0:
			c.Remarks = append(slices.Clip(c.Remarks), formats.Remark{Channel: at, Bad: true})
		case !faultNote.MatchString(event.Text):
			c.Events = append(c.Events, event)
		}
	}
}

// channelNamed also knows a name by what an EDF header leaves of it. It returns -1 if that could be several channels.
func channelNamed(channels []*emg.Channel, name string) int {
	exact := slices.IndexFunc(channels, func(c *emg.Channel) bool { return formats.Cell(c.Name) == formats.Cell(name) })
	if exact >= 0 {
		return exact
	}
	label := edf.Labels([]emg.Channel{{Name: name}})[0]
	for i, c := range channels {
		if c.Name == fmt.Sprintf("%.11s-%d", label, i+1) {
			return -1
		}
	}
	return slices.IndexFunc(channels, func(c *emg.Channel) bool { return c.Name == label })
}
