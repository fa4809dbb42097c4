// Package xdf reads what LabRecorder writes: streams on their own clocks, the offsets between those, and markers.
package xdf

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/stamps"
)

// Format reads a file three times: for the clock offsets, for the stamps, and for the samples.
var Format = formats.Format{Name: "xdf", Detect: func(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }, OpenAt: open}

type reader struct {
	file     *io.SectionReader
	byNumber map[uint32]*stream
	streams  []*stream
	contents formats.Contents

	at      int64
	stream  int // of the pending blocks
	pending []emg.Block
}

func open(file *io.SectionReader) (formats.Reader, error) {
	r := &reader{file: file, byNumber: map[uint32]*stream{}, at: int64(len(magic))}
	err := r.each(r.readDescription, tagStreamHeader, tagClockOffset)
	if errors.Is(err, errCut) {
		r.warn("the file stops in the middle of a chunk, as after a crash; the %d bytes from there on were left out", file.Size()-r.file.Size())
	} else if err != nil {
		return nil, err
	}
	for _, s := range r.streams {
		if s.eras = erasOf(s.offsets); len(s.eras) > maxEras {
			return nil, emg.Invalidf("the clock of %.40q is reset more than %d times, which is the limit", s.Name, maxEras)
		} else if len(s.eras) > 1 {
			r.warn("the clock of %s was reset during the recording, and each part has its own correction", s.Name)
		}
	}
	if err := r.each(r.readStamps, tagSamples); err != nil {
		return nil, err
	}
	return r, r.describe()
}

// each visits the chunks that have one of the tags. If the last is cut, the file is taken to end before it.
func (r *reader) each(visit func(chunk, []byte) error, tags ...uint16) error {
	for at := int64(len(magic)); ; {
		c, err := chunkAt(r.file, at)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if errors.Is(err, errCut) {
			r.file = io.NewSectionReader(r.file, 0, at)
		} else if err == nil && slices.Contains(tags, c.tag) {
			var data []byte
			if data, err = c.read(r.file); err == nil {
				err = visit(c, data)
			}
		}
		if at = c.end; err != nil {
			return err
		}
	}
}

func (r *reader) readDescription(c chunk, data []byte) (err error) {
	s := r.byNumber[c.stream]
	switch {
	case c.tag == tagClockOffset:
		if s != nil && len(data) >= 16 && math.Abs(double(data))+math.Abs(double(data[8:])) < 1e12 {
			s.offsets = append(s.offsets, offset{double(data), double(data[8:]), c.start})
		}
	case s != nil:
		return emg.Invalidf("it is damaged: stream %d has two headers", c.stream)
	case len(r.streams) == formats.MaxStreams:
		return emg.Invalidf("it has more than %d streams, which is the limit", formats.MaxStreams)
	default:
		s, err = newStream(data)
		r.byNumber[c.stream], r.streams = s, append(r.streams, s)
	}
	return err
}

func (r *reader) readStamps(c chunk, data []byte) error {
	if s := r.byNumber[c.stream]; s != nil {
		return s.time(data, c.start)
	}
	return emg.Invalidf("it is damaged: it has samples of stream %d, which has no header", c.stream)
}

func (r *reader) warn(format string, args ...any) {
	r.contents.Warnings = append(r.contents.Warnings, fmt.Sprintf(format, args...))
}

func (r *reader) describe() error {
	var signals []*stream
	start := math.Inf(1)
	for _, s := range r.streams {
		s.settle()
		if !s.isSignal {
			continue
		}
		clock, err := s.timeline.place()
		if err != nil {
			return emg.Invalidf("%.40q: %w", s.Name, err)
		}
		if s.timeline.fit.Uneven {
			r.warn("the time stamps of %s often skip a little, "+
				"which is read as an uneven clock and not as lost samples", s.Name)
		}
		if slices.ContainsFunc(s.timeline.runs, func(run stamps.Run) bool { return run.Back }) {
			r.warn("the time stamps of %s go back, so what follows is not aligned with the other streams", s.Name)
		}
		s.position, signals, start = len(signals), append(signals, s), min(start, clock.Offset)
		r.contents.Streams = append(r.contents.Streams, s.describe(r.rateOf(s)))
		r.contents.Clocks = append(r.contents.Clocks, clock)
		r.contents.Values += s.timeline.count() * int64(s.Count)
	}
	if len(signals) == 0 {
		return formats.ErrNoSignal
	}
	for i := range signals {
		r.contents.Clocks[i].Offset -= start
	}
	r.contents.Started, r.contents.Axis.Start = startOf(r.file), start
	reference := emg.Reference(r.contents.Streams)
	r.placeMarkers(&signals[reference].timeline, r.contents.Clocks[reference])
	return nil
}

// rateOf returns the rate that a signal goes under. Its samples are timed by the stamps either way.
func (r *reader) rateOf(s *stream) float64 {
	const wrong = 0.1
	stamped := s.timeline.fit.RateHz(1)
	switch {
	case s.RateHz == 0:
		r.warn("%s states no rate, so it is read at the %.6g Hz that its time stamps give", s.Name, stamped)
		return stamped
	case !s.timeline.believed && s.timeline.count() > 1:
		r.warn("the time stamps of %s give no rate, so it is read at the %g Hz that it says", s.Name, s.RateHz)
		return s.RateHz
	case !s.timeline.fit.Contradicts(1 / s.RateHz):
		return s.RateHz
	case math.Abs(stamped/s.RateHz-1) > wrong:
		r.warn("%s says %g Hz, but its time stamps give %.6g Hz, and it is read at that", s.Name, s.RateHz, stamped)
		return stamped
	}
	r.warn("%s says %g Hz, but its time stamps give %.6g Hz; its samples are timed by the stamps",
		s.Name, s.RateHz, stamped)
	return s.RateHz
}

// placeMarkers keeps each marker beside the sample that was stamped with it.
func (r *reader) placeMarkers(reference *timeline, clock emg.Clock) {
	for _, s := range r.streams {
		switch {
		case !s.isSignal && len(s.markers) == 0:
			r.warn("%s has no samples and was left out", s.Name)
		case len(s.markers) > formats.MaxEvents:
			r.warn("%s has no steady rate and too many samples to be markers, so it was left out", s.Name)
			continue
		case len(s.markers) > 0 && s.number.Size > 0 && s.Count > 1:
			r.warn("%s has no steady rate, so it is read as markers, with the first 8 values of each", s.Name)
		}
		for _, marker := range s.markers {
			if marker.Time = clock.Offset + reference.position(marker.Time)/clock.RateHz; math.Abs(marker.Time) < 1e12 {
				r.contents.Events = append(r.contents.Events, marker)
			}
		}
	}
	slices.SortStableFunc(r.contents.Events, func(a, b formats.Event) int { return cmp.Compare(a.Time, b.Time) })
}

func (r *reader) Next() (int, emg.Block, error) {
	for len(r.pending) == 0 {
		c, err := chunkAt(r.file, r.at)
		if s := r.byNumber[c.stream]; err == nil && c.tag == tagSamples && s != nil && s.isSignal {
			var data []byte
			if data, err = c.read(r.file); err == nil {
				r.stream = s.position
				r.pending, err = s.blocks(data)
			}
		}
		if r.at = c.end; err != nil {
			return 0, emg.Block{}, err
		}
	}
	block := r.pending[0]
	r.pending = r.pending[1:]
	return r.stream, block, nil
}

func (r *reader) Contents() formats.Contents { return r.contents }
