// Package raw reads samples that lie one after another, each with a value for every channel.
package raw

import (
	"encoding/binary"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

// Layout says how the samples are stored.
type Layout struct {
	Number   formats.Number
	Channels int
	Skip     int64 // bytes before the first
}

var description = regexp.MustCompile(`^([a-z]+\d+)(le|be)?:(\d{1,9})(?::(\d{1,15}))?$`)

// Parse reads a description such as "int16:8", or "float32be:4:512" for big-endian values after 512 bytes of header.
func Parse(text string) (Layout, error) {
	parts := description.FindStringSubmatch(strings.ToLower(strings.ReplaceAll(text, " ", "")))
	if parts == nil {
		return Layout{}, emg.Invalidf("raw binary needs its type and channels, such as int16:8, not %.40q", text)
	}
	var order binary.ByteOrder = binary.LittleEndian
	if parts[2] == "be" {
		order = binary.BigEndian
	}
	layout := Layout{Number: formats.NumberOf(parts[1], order)}
	layout.Channels, _ = strconv.Atoi(parts[3])         // it is a few digits
	layout.Skip, _ = strconv.ParseInt(parts[4], 10, 64) // or none
	if layout.Number.Size == 0 {
		return Layout{}, emg.Invalidf("the type of raw binary is int or uint of 8, 16, 24, 32 or 64 bits, "+
			"or float of 16, 32 or 64, such as int16; not %.40q", parts[1])
	} else if layout.Channels < 1 || layout.Channels > emg.MaxChannels {
		return Layout{}, emg.Invalidf("raw binary has from 1 to %d channels, not %d", emg.MaxChannels, layout.Channels)
	}
	return layout, nil
}

// Format takes any file for samples, since nothing in one says what it is.
func Format(text string) formats.Format {
	open := func(file *io.SectionReader) (formats.Reader, error) {
		layout, err := Parse(text)
		if err != nil {
			return nil, err
		}
		r := NewReader(file, layout, 0)
		if r.Samples == 0 {
			return nil, emg.Invalidf("it has %d bytes, which is less than one sample of %s", file.Size(), text)
		}
		if spare := (file.Size() - layout.Skip) % layout.sampleBytes(); spare > 0 {
			r.Warn("its last %d bytes are not a whole sample, and were left out; check that it is %s", spare, text)
		}
		return r, nil
	}
	return formats.Format{Name: "binary", Detect: func([]byte) bool { return true }, OpenAt: open}
}

func (l Layout) sampleBytes() int64 { return int64(l.Number.Size * l.Channels) }

// Reader reads the whole samples of a file.
type Reader struct {
	Samples int64

	file     *io.SectionReader
	layout   Layout
	contents formats.Contents
	next     int64
}

// NewReader numbers the channels. A rate of 0 is not known.
func NewReader(file *io.SectionReader, layout Layout, rateHz float64) *Reader {
	r := &Reader{Samples: max(0, file.Size()-layout.Skip) / layout.sampleBytes(), file: file, layout: layout}
	stream := emg.Stream{Name: "Signals", RateHz: rateHz}
	for range layout.Channels {
		stream.Channels = append(stream.Channels, formats.NewChannel("", formats.Counts))
	}
	formats.NameApart(stream.Channels)
	r.contents = formats.Contents{Streams: []emg.Stream{stream}, Values: r.Samples * int64(layout.Channels)}
	return r
}

// Warn adds a note to the contents.
func (r *Reader) Warn(format string, args ...any) {
	r.contents.Warnings = append(r.contents.Warnings, fmt.Sprintf(format, args...))
}

// Next implements formats.Reader.
func (r *Reader) Next() (int, emg.Block, error) {
	l := r.layout
	count := min(r.Samples-r.next, int64(formats.BlockValues/l.Channels))
	if count == 0 {
		return 0, emg.Block{}, io.EOF
	}
	data, err := formats.ReadAt(r.file, l.Skip+r.next*l.sampleBytes(), count*l.sampleBytes())
	if err != nil {
		return 0, emg.Block{}, err
	}
	block := emg.Block{First: r.next, Channels: l.Channels, Values: make([]float64, len(data)/l.Number.Size)}
	for i := range block.Values {
		block.Values[i] = l.Number.Read(data[i*l.Number.Size:])
	}
	r.next += count
	return 0, block, nil
}

// Contents implements formats.Reader.
func (r *Reader) Contents() formats.Contents { return r.contents }
