package reading

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/emg"
	"sinew/internal/processing"
	"sinew/internal/side"
	"sinew/lab/internal/faults"
	"sinew/lab/internal/process"
	"sinew/lab/internal/signals"
)

// Processed is an EMG channel over a span of its own stream, as the session's processing leaves it.
type Processed struct {
	emg.Channel // its unit is µV where its scale is known
	RateHz      float64
	First       int64

	// They have a value for each sample, which is NaN where that is missing or has a fault.
	Signal, Envelope []float64

	Heartbeat bool // one was found and removed
}

// Slice returns the part that lies in a span of its stream, sharing its values.
func (p Processed) Slice(span emg.Span) Processed {
	part := func(values []float64) emg.Block {
		return emg.Block{First: p.First, Channels: 1, Values: values}.Slice(span)
	}
	signal, envelope := part(p.Signal), part(p.Envelope)
	p.First, p.Signal, p.Envelope = signal.First, signal.Values, envelope.Values
	return p
}

// Measured returns the muscles that are not marked bad. With a notch, mains hum is no longer a fault of theirs.
func (r *Reading) Measured() signals.Selection {
	muscles := r.Signals.Muscles.Good()
	isHum := func(f signals.Fault) bool { return f.Kind == faults.Mains }
	for i := 0; i < len(muscles.Channels) && r.Settings.Processing.NotchHz > 0; i++ {
		c := &muscles.Channels[i]
		c.Faults = slices.DeleteFunc(slices.Clone(c.Faults), isHum)
	}
	return muscles
}

// HeartbeatIn lists which of some muscles are to have the heartbeat removed.
func (r *Reading) HeartbeatIn(muscles signals.Selection) (wanted []bool) {
	for c, muscle := range side.Parse(muscles.Names()) {
		where := r.Settings.Processing.At(r.Streams[muscles.Channels[c].Stream].RateHz).Heartbeat
		wanted = append(wanted, where == processing.Everywhere || where == processing.Trunk && muscle.Anatomy().Trunk)
	}
	return wanted
}

// Process returns muscles of one stream, such as Measured().From(stream), over a span of that stream. Each call reads
// margins for the filters to settle in, so read many short spans as one and slice it.
func (r *Reading) Process(ctx context.Context, muscles signals.Selection, span emg.Span) ([]Processed, error) {
	p, stream := r.Settings.Processing, r.Streams[muscles.Grid]
	if err := p.Suits(stream.RateHz); err != nil {
		return nil, err
	}
	heartbeat := r.HeartbeatIn(muscles)
	if !slices.Contains(heartbeat, true) {
		p.Heartbeat = processing.Nowhere
	}
	before, after := process.MarginSeconds(p)
	wide := emg.Span{Start: span.Start - int64(before*stream.RateHz), End: span.End + int64(after*stream.RateHz)}
	block, err := r.Signals.Read(ctx, muscles, wide.Intersect(emg.Span{End: stream.Length}))
	if err != nil {
		return nil, err
	}
	r.Signals.Mask(block, muscles, func(signals.Fault) bool { return true })
	takes := r.takesIn(block.Span(), muscles)
	all := make([]Processed, len(muscles.Channels))
	for c, channel := range muscles.Channels {
		scale, unit := channel.InMicrovolts()
		if unit == "µV" {
			scale /= p.Gain
		}
		own := Processed{Channel: channel.Channel, RateHz: stream.RateHz, First: block.First}
		own.Unit, own.Signal = unit, block.Select([]int{c}).Values
		floats.Scale(scale, own.Signal)
		for _, take := range takes {
			own.process(own.Signal[take.Start-own.First:take.End-own.First], p, heartbeat[c])
		}
		all[c] = own.Slice(span)
	}
	return all, ctx.Err()
}

// Scan is Process for a span of any length. It visits the pieces in order.
func (r *Reading) Scan(ctx context.Context, muscles signals.Selection, span emg.Span, visit func([]Processed)) error {
	const pieceValues, leastSeconds = 1 << 21, 10
	stream := r.Streams[muscles.Grid]
	length := max(int64(pieceValues/len(stream.Channels)), int64(leastSeconds*stream.RateHz))
	for start := span.Start; start < span.End; start += length {
		piece, err := r.Process(ctx, muscles, span.Intersect(emg.Span{Start: start, End: start + length}))
		if err != nil {
			return err
		}
		visit(piece)
	}
	return nil
}

// process filters the signal of the next take in place, and adds its envelope.
func (p *Processed) process(signal []float64, how processing.Processing, heartbeat bool) {
	var beats []int
	if heartbeat {
		beats = process.Heartbeats(signal, p.RateHz)
	}
	process.Filter(signal, p.RateHz, how)
	if len(beats) > 0 {
		process.Subtract(signal, beats, p.RateHz)
		p.Heartbeat = true
	}
	envelope := process.Envelope(signal, p.RateHz, how)
	if p.Envelope != nil {
		envelope = append(p.Envelope, envelope...)
	}
	p.Envelope = envelope
}

// takesIn cuts a span of some muscles' stream where a new take begins, since no filter may run across that.
func (r *Reading) takesIn(span emg.Span, muscles signals.Selection) (parts []emg.Span) {
	for _, take := range r.Takes[1:] {
		seam := r.Signals.Recount(take.Span, muscles).Start
		if span.Start < seam && seam < span.End {
			parts = append(parts, emg.Span{Start: span.Start, End: seam})
			span.Start = seam
		}
	}
	return append(parts, span)
}
