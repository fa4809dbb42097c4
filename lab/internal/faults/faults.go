// Package faults finds when each channel of stored EMG was faulty.
//
// A fault blanks a muscle's measures, so the rules ask for more than the live signal check does: only what spoils a
// measure counts. One pass sums the samples up in frames of 0.2 s, and each rule then reads the frames.
package faults

import (
	"context"

	"sinew/analysis/quality"
	"sinew/emg"
)

// The kinds of fault. Where two coincide, the one listed first is reported.
const (
	Missing = quality.FaultMissing
	Flat    = quality.FaultFlat
	Clipped = quality.FaultClipped
	Mains   = quality.FaultMains
	Noisy   = quality.FaultNoisy
	Weak    = quality.FaultWeak
)

// Input is a stretch of one stream's EMG channels. Spans count its samples.
type Input struct {
	Stream    emg.Stream // EMG channels only
	Span      emg.Span   // a whole session, or during a recording just one trial with its margins
	Takes     []emg.Span // recorded in one go each; no filter state or step carries across. Empty means one.
	Rests     []emg.Span // when the subject was cued to be still, in order; may be empty
	Movements []Movement // when they were cued to move, in order; may be empty

	// Scan visits Span in order, in blocks of any size. It passes over gaps, and values may be NaN.
	Scan func(visit func(emg.Block) error) error
}

// Movement is one cued attempt at a movement.
type Movement struct {
	Name string
	Span emg.Span
}

// Fault is a stretch in which a channel cannot be trusted.
type Fault struct {
	Channel int
	Kind    quality.Fault
	Span    emg.Span
}

// Find returns the faults by channel, then time.
// A channel's faults never overlap, and neighbours of one kind are joined.
func Find(ctx context.Context, in Input) ([]Fault, error) {
	if in.Span.Len() <= 0 || len(in.Stream.Channels) == 0 {
		return nil, nil
	}
	r := newRecording(in)
	if err := r.read(ctx, in.Scan); err != nil {
		return nil, err
	}
	// Each rule hides the frames of its faults from the rules after it.
	for _, c := range r.channels {
		r.mark(c, Missing, c.missing(r.rateHz))
		r.mark(c, Flat, c.flat(r.timeline))
		r.mark(c, Clipped, c.clipped(r.timeline))
	}
	for i, scale := range r.scales() {
		c := r.channels[i]
		r.mark(c, Mains, c.mains(r.timeline, scale))
		r.mark(c, Noisy, c.noisy(r.timeline, scale, in.Rests))
	}
	for i, spans := range r.weak(in.Rests, in.Movements) {
		r.mark(r.channels[i], Weak, spans)
	}
	return r.faults(), nil
}
