package report

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
)

// Excerpt is some seconds of the EMG as it was stored, so that a reader can judge its quality.
type Excerpt struct {
	Start  float64 `json:"start"`
	End    float64 `json:"end"`
	Traces []Trace `json:"traces"`
}

// Trace is a channel's least and greatest value in each of some equal steps.
type Trace struct {
	Channel  string   `json:"channel"`
	Unit     string   `json:"unit"`
	Least    []Number `json:"least"`
	Greatest []Number `json:"greatest"`
}

// excerptOf is centred on the middle cycle or trial. Nothing is chosen for looking clean.
func excerptOf(ctx context.Context, session *reading.Reading) (*Excerpt, error) {
	const leastSeconds, mostSeconds, steps, mostTraces = 4, 12, 300, 32
	middle := signals.Interval{End: session.Duration}
	if _, rows, _ := stretches(session); len(rows) > 0 {
		middle = session.Interval(rows[len(rows)/2].Active)
	}
	seconds := min(max(1.5*middle.Seconds(), leastSeconds), mostSeconds, session.Duration)
	start := max(0, min((middle.Start+middle.End-seconds)/2, session.Duration-seconds))
	e := &Excerpt{Start: start, End: start + seconds}
	muscles := session.Measured()
	muscles.Channels = muscles.Channels[:min(mostTraces, len(muscles.Channels))]
	for _, stream := range muscles.Streams() {
		own, stored := muscles.From(stream), session.Streams[stream]
		span := emg.Span{Start: stored.Clock.Index(e.Start), End: stored.Clock.Index(e.End)}
		block, err := session.Signals.Read(ctx, own, span.Intersect(emg.Span{End: stored.Length}))
		if err != nil {
			return nil, err
		}
		for c, channel := range own.Channels {
			scale, unit := channel.InMicrovolts()
			trace, whole := Trace{Channel: channel.Name, Unit: unit}, block.Select([]int{c})
			n := min(steps, span.Len())
			for i := range n {
				step := emg.Span{Start: i * span.Len() / n, End: (i + 1) * span.Len() / n}
				least, greatest := math.NaN(), math.NaN()
				values := known(whole.Slice(step.Shift(span.Start)).Values)
				if len(values) > 0 {
					least, greatest = scale*floats.Min(values), scale*floats.Max(values)
				}
				trace.Least = append(trace.Least, Number(least))
				trace.Greatest = append(trace.Greatest, Number(greatest))
			}
			e.Traces = append(e.Traces, trace)
		}
	}
	return e, nil
}
