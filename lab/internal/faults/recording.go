package faults

import (
	"context"
	"math"

	"sinew/emg"
)

// recording gathers samples a frame at a time, so that how they are cut into blocks changes nothing.
type recording struct {
	timeline
	channels []*channel
	meter    meter

	frame    int         // the one being gathered
	next     int64       // the sample that is due
	series   [][]float64 // the frame so far, by channel
	hasValue []bool      // by sample of the frame: whether any channel has one
}

func newRecording(in Input) *recording {
	r := &recording{timeline: newTimeline(in), meter: newMeter(in.Stream.RateHz), next: in.Span.Start}
	r.hasValue = make([]bool, r.length)
	for _, described := range in.Stream.Channels {
		r.channels = append(r.channels, newChannel(described.Unit, len(r.frames)))
		r.series = append(r.series, make([]float64, r.length))
	}
	return r
}

func (r *recording) read(ctx context.Context, scan func(visit func(emg.Block) error) error) error {
	err := scan(func(block emg.Block) error {
		due := block.Span().Intersect(emg.Span{Start: r.next, End: r.span.End})
		if due.Len() > 0 {
			r.skipTo(due.Start)
			r.gather(block.Slice(due))
		}
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	r.skipTo(r.span.End)
	return nil
}

func (r *recording) gather(block emg.Block) {
	// Rows are turned into columns a few at a time, so that those of a wide grid stay in the cache.
	const mostRows = 32
	for end := block.Span().End; r.next < end; {
		frame := r.frames[r.frame]
		rows := min(end, frame.End, r.next+mostRows) - r.next
		values := block.Values[int(r.next-block.First)*block.Channels:]
		for c, series := range r.series {
			copyColumn(series[r.next-frame.Start:][:rows], values[c:], block.Channels)
		}
		r.advance(rows)
	}
}

func copyColumn(to, values []float64, stride int) {
	for i := range to {
		to[i] = values[i*stride]
	}
}

// skipTo gathers a gap as missing values.
func (r *recording) skipTo(end int64) {
	for r.next < end {
		frame := r.frames[r.frame]
		rows := min(end, frame.End) - r.next
		for _, series := range r.series {
			for i := range rows {
				series[r.next-frame.Start+i] = math.NaN()
			}
		}
		r.advance(rows)
	}
}

func (r *recording) advance(rows int64) {
	r.next += rows
	if r.next == r.frames[r.frame].End {
		r.sumUpFrame()
		r.frame++
	}
}

func (r *recording) sumUpFrame() {
	span, beginsTake := r.frames[r.frame], r.beginsTake(r.frame)
	whole := make([]bool, 0, emg.MaxChannels)
	for _, series := range r.series {
		whole = append(whole, allFinite(series[:span.Len()]))
	}
	r.noteMissing(span, whole)
	for i, c := range r.channels {
		series := r.series[i][:span.Len()]
		if beginsTake {
			c.beginTake(r.length)
		}
		measurable := whole[i] || bridge(series)
		c.followStillness(series, span.Start, r.length)
		if measurable && 2*span.Len() >= r.length {
			c.measure(r.frame, series, r.meter)
		} else {
			c.frames[r.frame].hide()
			c.filter.primed = false
		}
	}
	if r.frame == len(r.frames)-1 {
		for _, c := range r.channels {
			c.endStillness(r.length)
		}
	}
}
