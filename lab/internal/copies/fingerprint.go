// Package copies finds the samples that two recordings share, so that a copy cannot pass for unseen data.
//
// A fingerprint keeps one bit of each value: whether the channel is rising. Gain, offset and the declared rate leave
// those bits alone, a change of sign inverts them, and rounding, noise or a filter turn only some. The bits around a
// channel's steepest moments are indexed as landmarks. Equal landmarks suggest how two recordings line up; the
// suggestion stands if the bits there agree far better than either channel agrees with itself at any lag, which rules
// out hum and flat stretches; and the agreement is then followed to its ends.
//
// Samples are compared one for one, so a copy that was resampled, rectified or reversed is not found. A second of
// plain EMG is enough. Envelopes need about two, and channels that are nearly all hum up to five. A filtered copy is
// found if it is whole, but often not if it was also cropped.
package copies

import (
	"context"
	"slices"

	"sinew/emg"
)

// Fingerprint is what comparing a recording with others needs of it: a bit a value, and the landmarks.
// It never changes, so goroutines may share it.
type Fingerprint struct {
	rateHz    float64
	length    int64 // samples, gaps included
	traces    []trace
	landmarks []landmark // sorted
}

// Of reads a recording's EMG once. Scan visits blocks in order, of any size. It may pass over gaps, and values may be
// NaN.
func Of(ctx context.Context, stream emg.Stream, scan func(visit func(emg.Block) error) error) (*Fingerprint, error) {
	f := &Fingerprint{rateHz: stream.RateHz}
	tracers := make([]tracer, len(stream.Channels))
	for c := range tracers {
		tracers[c] = newTracer(f.samples(peakSeconds, 8, 128))
	}
	err := scan(func(block emg.Block) error {
		if len(block.Values) == 0 {
			return ctx.Err()
		}
		if block.Channels != len(tracers) {
			return emg.Invalidf("a block has %d channels, but its stream has %d", block.Channels, len(tracers))
		}
		if block.First < f.length {
			return emg.Invalidf("a block starts at sample %d, before sample %d", block.First, f.length)
		}
		f.skipTo(block.First, tracers)
		f.add(block, tracers)
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	f.finish(tracers)
	return f, nil
}

// samples turns a time into a number of samples within limits.
func (f *Fingerprint) samples(seconds float64, least, most int64) int64 {
	return min(max(int64(seconds*f.rateHz), least), most)
}

// skipTo fills a gap with missing values, so that both read the same.
func (f *Fingerprint) skipTo(sample int64, tracers []tracer) {
	if f.length == sample {
		return
	}
	missing := emg.MissingBlock(emg.Span{End: wordBits}, len(tracers))
	for f.length < sample {
		missing.First = f.length
		f.add(missing.Slice(emg.Span{Start: f.length, End: sample}), tracers)
	}
}

// add takes a word's samples at a time, which stay in the cache while each channel is read from them.
func (f *Fingerprint) add(block emg.Block, tracers []tracer) {
	for end := block.Span().End; f.length < end; {
		piece := block.Slice(emg.Span{Start: f.length, End: (f.length/wordBits + 1) * wordBits})
		for c := range tracers {
			tracers[c].add(piece, c)
		}
		f.length = piece.Span().End
	}
}

func (f *Fingerprint) finish(tracers []tracer) {
	peaks := 0
	for c := range tracers {
		f.traces = append(f.traces, tracers[c].finish(f.length, f.longestPeriod()))
		peaks += len(tracers[c].peaks)
	}
	f.landmarks = make([]landmark, 0, peaks)
	for c := range tracers {
		for _, sample := range tracers[c].peaks {
			f.addLandmark(place{c, sample})
		}
	}
	slices.Sort(f.landmarks)
}
