package review

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"sinew/analysis/display"
	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/storage"
)

const (
	maxBins = 8192

	// Raw views come from the stored peaks at any zoom. The others are computed from the samples, so they have a limit.
	maxConditionedValues = 8 << 20

	// spectrogramRows is how many bands a spectrogram has, from zero to half the rate.
	spectrogramRows = 32
)

// View asks for a stretch of one stream.
type View struct {
	Stream int
	Shown  Interval
	Bins   int
	Mode   string
}

func (r *Review) locate(ctx context.Context, id int64, v View) (storage.Session, emg.Span, error) {
	session, err := r.store.Session(ctx, id)
	switch {
	case err != nil:
	case v.Stream < 0 || v.Stream >= len(session.Streams):
		err = emg.NotFoundf("session %d has no stream %d", id, v.Stream)
	case !(v.Shown.Start < v.Shown.End) || v.Bins < 1 || v.Bins > maxBins:
		err = emg.Invalidf("give a start before the end, and from 1 to %d bins", maxBins)
	default:
		stream := session.Streams[v.Stream]
		within := func(t float64) int64 { return stream.Clock.Index(min(session.Duration, max(0, t))) }
		span := emg.Span{Start: within(v.Shown.Start) - 1, End: within(v.Shown.End) + 2}.Intersect(emg.Span{End: stream.Length})
		if limit := longestConditioned(stream); v.Mode != "raw" && float64(span.Len()-4) > limit*stream.Clock.RateHz {
			err = emg.Invalidf("only the raw view shows more than %.0f s of this stream", limit)
		}
		return session, span, err
	}
	return session, emg.Span{}, err
}

// longestConditioned is the most seconds of a stream that a view other than the raw one can show.
func longestConditioned(stream storage.Stream) float64 {
	return maxConditionedValues / stream.RateHz / float64(len(stream.Channels))
}

// Peaks returns the view reduced to between Bins and twice as many bins, and the clock that places them.
func (r *Review) Peaks(ctx context.Context, id int64, v View) (emg.Peaks, emg.Clock, error) {
	const settlingSeconds = 0.5
	if err := display.Check(v.Mode); err != nil {
		return emg.Peaks{}, emg.Clock{}, err
	}
	session, span, err := r.locate(ctx, id, v)
	if err != nil {
		return emg.Peaks{}, emg.Clock{}, err
	}
	stream := session.Streams[v.Stream]
	if v.Mode == "raw" {
		peaks, err := r.store.Peaks(ctx, session, v.Stream, span, v.Bins)
		return peaks, stream.Clock, err
	}
	peaks, conditioner := emg.NewPeaks(span, max(1, span.Len()/int64(v.Bins)), len(stream.Channels)), display.New(stream.Stream, v.Mode)
	span.Start -= int64(settlingSeconds * stream.RateHz)
	return peaks, stream.Clock, r.store.Scan(ctx, session, v.Stream, span, func(block emg.Block) error {
		peaks.Add(conditioner.Apply(block, false))
		return nil
	})
}

// Spectrogram returns a byte for each channel, band and bin of the view, in that order. 255 is the strongest
// EMG in view, and 0 is 50 dB below it or missing.
func (r *Review) Spectrogram(ctx context.Context, id int64, v View) ([]byte, error) {
	const piece, rangeDB = 4 * spectrogramRows, 50
	v.Mode = "spectrogram"
	session, span, err := r.locate(ctx, id, v)
	if err != nil {
		return nil, err
	}
	stream := session.Streams[v.Stream]
	block, err := r.store.Read(ctx, session, v.Stream, emg.Span{Start: span.Start - piece, End: span.End + piece})
	if err != nil {
		return nil, err
	}
	_, columns := stream.Only(emg.KindEMG)
	spectrum, decibels, strongest := measures.NewSpectrum(piece), make([]float32, len(stream.Channels)*spectrogramRows*v.Bins), math.Inf(-1)
	for i := range decibels {
		decibels[i] = float32(math.NaN())
	}
	for bin := range v.Bins {
		middle := stream.Clock.Index(v.Shown.Start + (float64(bin)+0.5)/float64(v.Bins)*(v.Shown.End-v.Shown.Start))
		around := block.Slice(emg.Span{Start: middle - piece/2, End: middle + piece/2})
		for _, c := range columns[:len(columns)*(around.Len()/piece)] {
			series := around.Select([]int{c}).Values
			floats.AddConst(-floats.Sum(series)/piece, series)
			power := spectrum.Power(series)
			for row := range spectrogramRows {
				level := 10 * math.Log10(power[2*row]+power[2*row+1])
				if decibels[(c*spectrogramRows+row)*v.Bins+bin] = float32(level); level > strongest {
					strongest = level
				}
			}
		}
	}
	image := make([]byte, len(decibels))
	for i, level := range decibels {
		if share := 1 + (float64(level)-strongest)/rangeDB; share > 0 {
			image[i] = byte(255 * min(1, share))
		}
	}
	return image, nil
}
