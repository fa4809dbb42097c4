// Package biometrics reads the text that Biometrics Ltd's DataLOG and DataLINK software exports.
package biometrics

import (
	"errors"
	"io"
	"regexp"
	"strconv"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/formats/text"
)

// Format is recognised by its lines that describe channels.
var Format = formats.Format{
	Name:   "biometrics",
	Detect: func(head []byte) bool { return channelLine.MatchString(text.String([]byte(text.Decode(head)))) },
	Open:   open,
}

var (
	channelLine = regexp.MustCompile(`(?i)channel \w+: '(.*)'\W+(\d+) values\W+engineering units: *([^,;\t"]*)`)
	digitalLine = regexp.MustCompile(`(?i)^\W*(digitals? *\w*)`)

	// The only place where the file gives its rate: a slower channel says what it was brought up to.
	resampled = regexp.MustCompile(`(?i)from [\d.]+ to ([\d.]+) samples per second`)
)

type reader struct {
	table    *table.Table
	stream   emg.Stream
	promised int64 // rows, by the header
	next     int64
}

func open(file io.Reader) (formats.Reader, error) {
	t, err := table.Open(file)
	if err != nil {
		return nil, err
	}
	// The header describes the columns, so what the table made of it does not matter.
	t.Warnings = nil
	r := &reader{table: t, stream: emg.Stream{Name: "Signals"}}
	for _, line := range t.Preamble {
		if m := channelLine.FindStringSubmatch(line); m != nil {
			r.stream.Channels = append(r.stream.Channels, formats.NewChannel(m[1], m[3]))
			count, _ := strconv.ParseInt(m[2], 10, 64)
			r.promised = max(r.promised, count)
		} else if m := digitalLine.FindStringSubmatch(line); m != nil {
			r.stream.Channels = append(r.stream.Channels, formats.NewChannel(m[1], ""))
		}
		if m := resampled.FindStringSubmatch(line); m != nil {
			r.stream.RateHz, _ = strconv.ParseFloat(m[1], 64)
		}
	}
	if len(r.stream.Channels) != len(t.Columns) {
		return nil, emg.Invalidf("its header describes %d channels, but its rows have %d columns", len(r.stream.Channels), len(t.Columns))
	}
	for i := range t.Columns {
		t.Columns[i].Numeric = true
	}
	formats.NameApart(r.stream.Channels)
	return r, nil
}

func (r *reader) Next() (int, emg.Block, error) {
	channels := len(r.stream.Channels)
	block := emg.MissingBlock(emg.Span{Start: r.next, End: r.next + int64(formats.BlockValues/channels)}, channels)
	for i := range block.Len() {
		// Rows past the promised count only pad out a slower channel, and real files have stray characters there.
		r.table.Lenient = r.next >= r.promised
		err := r.table.Next(block.Row(i))
		if errors.Is(err, io.EOF) && r.next < r.promised {
			r.table.Warn("the header promises %d samples, but the file ends after %d", r.promised, r.next)
		}
		if errors.Is(err, io.EOF) && i > 0 {
			break
		} else if err != nil {
			return 0, emg.Block{}, err
		}
		r.next++
	}
	return 0, block.Slice(emg.Span{End: r.next}), nil
}

func (r *reader) Contents() formats.Contents {
	return formats.Contents{Streams: []emg.Stream{r.stream}, Warnings: r.table.Warnings}
}
