// Package sets has what the readers of recordings in several files share: joining files as streams, and reading
// bare columns and tables of events.
package sets

import (
	"errors"
	"fmt"
	"io"
	"path"
	"slices"

	"sinew/emg"
	"sinew/formats"
)

// Part is one file of a recording.
type Part struct {
	formats.Reader
	Name  string
	Start float64 // seconds on the recording's clock at which the file's own reads 0
}

// Join reads files as the streams of one recording. The first also gives all else: the trials, events, takes and date.
func Join(parts []Part) formats.Reader {
	j := &joined{parts: parts}
	streams := 0
	for _, part := range parts {
		j.firstStream = append(j.firstStream, streams)
		streams += len(part.Contents().Streams)
	}
	return j
}

type joined struct {
	parts       []Part
	firstStream []int // by part
	current     int
}

func (j *joined) Next() (int, emg.Block, error) {
	for ; j.current < len(j.parts); j.current++ {
		stream, block, err := j.parts[j.current].Next()
		switch {
		case err == nil:
			return j.firstStream[j.current] + stream, block, nil
		case !errors.Is(err, io.EOF) && j.current > 0:
			return 0, emg.Block{}, Beside(j.parts[j.current].Name, err)
		case !errors.Is(err, io.EOF):
			return 0, emg.Block{}, err
		}
	}
	return 0, emg.Block{}, io.EOF
}

func (j *joined) Contents() formats.Contents {
	whole := j.parts[0].Contents()
	whole.Streams, whole.Clocks, whole.Warnings, whole.Remarks = nil, nil, nil, nil
	whole.Events = slices.Clone(whole.Events)
	for i := range whole.Events {
		whole.Events[i].Time += j.parts[0].Start
	}
	whole.Axis.Start -= j.parts[0].Start
	for p, part := range j.parts {
		contents := part.Contents()
		for _, remark := range contents.Remarks {
			remark.Channel += len(Channels(whole.Streams))
			whole.Remarks = append(whole.Remarks, remark)
		}
		for i, stream := range contents.Streams {
			clock := contents.Clock(i)
			clock.Offset += part.Start
			stream.Channels = slices.Clone(stream.Channels)
			whole.Streams, whole.Clocks = append(whole.Streams, stream), append(whole.Clocks, clock)
		}
		for _, warning := range contents.Warnings {
			if p > 0 {
				warning = path.Base(part.Name) + ": " + warning
			}
			whole.Warnings = append(whole.Warnings, warning)
		}
	}
	return whole
}

// Beside names the companion that an error is about, since the import names only the main file.
func Beside(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("beside it, %s: %w", path.Base(name), err)
}

// Channels lists those of all streams, in the order that a formats.Remark counts them.
func Channels(streams []emg.Stream) (channels []*emg.Channel) {
	for _, stream := range streams {
		for c := range stream.Channels {
			channels = append(channels, &stream.Channels[c])
		}
	}
	return channels
}

// Amend returns a reader whose contents have been through change, which gets streams, clocks and warnings of its own.
func Amend(reader formats.Reader, change func(*formats.Contents)) formats.Reader {
	return amended{reader, change}
}

type amended struct {
	formats.Reader
	change func(*formats.Contents)
}

func (a amended) Contents() formats.Contents {
	stated := a.Reader.Contents()
	contents := stated
	contents.Streams, contents.Clocks, contents.Warnings = nil, nil, slices.Clone(stated.Warnings)
	for i, stream := range stated.Streams {
		stream.Channels = slices.Clone(stream.Channels)
		contents.Streams, contents.Clocks = append(contents.Streams, stream), append(contents.Clocks, stated.Clock(i))
	}
	a.change(&contents)
	return contents
}
