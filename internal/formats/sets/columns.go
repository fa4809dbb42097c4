package sets

import (
	"io"
	"slices"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/formats/text"
)

// OpenColumns reads rows of numbers between tabs, as the stream that a sidecar describes.
func OpenColumns(file io.Reader, stream emg.Stream) (formats.Reader, error) {
	if len(stream.Channels) == 0 || len(stream.Channels) > emg.MaxChannels {
		return nil, emg.Invalidf("it has %d channels, and must have from 1 to %d",
			len(stream.Channels), emg.MaxChannels)
	}
	t, _, err := table.OpenSeparated(text.NewLines(file), '\t', func(above []table.Row, line table.Row) int {
		if len(above) == 0 && line.Is(0, stream.Channels[0].Name) && !line.StartsWithNumber() {
			return 0 // a heading, which BIDS forbids and people write
		}
		return len(stream.Channels)
	})
	if err != nil {
		return nil, err
	}
	c := &columns{Blocks: table.Blocks{Table: t}, stream: stream}
	for i := range stream.Channels {
		c.Columns = append(c.Columns, i)
	}
	return c, nil
}

type columns struct {
	table.Blocks
	stream emg.Stream
}

func (c *columns) Contents() formats.Contents {
	return formats.Contents{Streams: []emg.Stream{c.stream}, Warnings: slices.Clone(c.Table.Warnings)}
}
