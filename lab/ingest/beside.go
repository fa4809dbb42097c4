package ingest

import (
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

// beside reads files that each hold one channel as a single stream.
type beside struct {
	names   []string
	readers []formats.Reader
	held    []emg.Block // by reader: what it gave last
	ended   []bool
	next    int64
}

// liesBeside reports whether two files are channels of one recording.
func liesBeside(a, b take) bool {
	if a.movement != "" {
		return inOneExport(a, b)
	}
	return a.format.SideBySide && b.format.SideBySide && path.Dir(a.Name) == path.Dir(b.Name)
}

// inOneExport reports whether two channels' files lie in one export folder, of which alone the pattern speaks.
func inOneExport(a, b take) bool {
	isChannel := func(t take) bool {
		return t.Set != nil && t.Set.Format.SideBySide && path.Base(t.unread) == path.Base(t.Name)
	}
	return isChannel(a) && isChannel(b) && path.Dir(a.Name) == path.Dir(b.Name)
}

func (b *beside) add(name string, reader formats.Reader) error {
	b.names, b.readers = append(b.names, name), append(b.readers, reader)
	b.held, b.ended = append(b.held, emg.Block{}), append(b.ended, false)
	first, this := b.readers[0].Contents(), reader.Contents()
	if n := len(this.Streams[0].Channels); n != 1 {
		return emg.Invalidf("the header of %s describes one channel, but its rows have %d", name, n)
	} else if this.Clock(0) != first.Clock(0) || this.Values != first.Values {
		return emg.Invalidf("%s does not have the same rate and length, so they are not channels of one recording; import them apart, or give a pattern", name)
	}
	return nil
}

func (b *beside) Next() (int, emg.Block, error) {
	block := emg.MissingBlock(emg.Span{Start: b.next, End: b.next + 4096}, len(b.readers))
	reached := b.next
	for c, reader := range b.readers {
		for {
			part := b.held[c].Slice(block.Span())
			for i, value := range part.Values {
				block.Row(int(part.First-block.First) + i)[c] = value
			}
			if reached = max(reached, b.held[c].Span().End); b.ended[c] || b.held[c].Span().End >= block.Span().End {
				break
			}
			_, more, err := reader.Next()
			if b.ended[c] = errors.Is(err, io.EOF); err == nil {
				b.held[c] = more
			} else if !b.ended[c] && c == 0 {
				return 0, emg.Block{}, err // the take has its name
			} else if !b.ended[c] {
				return 0, emg.Block{}, fmt.Errorf("beside it, %s: %w", b.names[c], err)
			}
		}
	}
	if reached == b.next {
		return 0, emg.Block{}, io.EOF
	}
	b.next = min(reached, block.Span().End)
	return 0, block.Slice(emg.Span{End: b.next}), nil
}

func (b *beside) Contents() formats.Contents {
	first := b.readers[0].Contents()
	joined := formats.Contents{Events: first.Events, Started: first.Started, Axis: first.Axis}
	stream := first.Streams[0]
	stream.Channels = nil
	for i, reader := range b.readers {
		contents := reader.Contents()
		channel := contents.Streams[0].Channels[0]
		if channel.Name == "" {
			// As in Channel_Curves-Walking-BICEPS_FEM._RT.csv.
			stem := strings.TrimSuffix(path.Base(b.names[i]), path.Ext(b.names[i]))
			channel = formats.NewChannel(strings.ReplaceAll(stem[strings.LastIndex(stem, "-")+1:], "_", " "), channel.Unit)
		}
		stream.Channels, joined.Warnings = append(stream.Channels, channel), append(joined.Warnings, contents.Warnings...)
	}
	if len(b.readers) > 1 {
		joined.Warnings = append(joined.Warnings, fmt.Sprintf("the %d files are read as the channels of one recording", len(b.readers)))
	}
	joined.Streams = []emg.Stream{stream}
	return joined
}
