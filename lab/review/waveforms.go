package review

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"sinew/analysis/display"
	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
	"sinew/storage"
)

const (
	maxBins = 8192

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
		return session, span, err
	}
	return session, emg.Span{}, err
}

// Peaks returns the view reduced to between Bins and twice as many bins, and the clock that places them.
func (r *Review) Peaks(ctx context.Context, id int64, v View) (emg.Peaks, emg.Clock, error) {
	if err := display.Check(v.Mode); err != nil {
		return emg.Peaks{}, emg.Clock{}, err
	}
	session, span, err := r.locate(ctx, id, v)
	if err != nil {
		return emg.Peaks{}, emg.Clock{}, err
	}
	stream := session.Streams[v.Stream]
	peaks, err := r.store.Peaks(ctx, session, v.Stream, span, v.Bins)
	if err == nil && v.Mode != "raw" {
		err = r.process(ctx, id, v, peaks)
	}
	return peaks, stream.Clock, err
}

// process replaces the EMG among raw peaks by the session's filtered signal or envelope, in the channels' own units.
func (r *Review) process(ctx context.Context, id int64, v View, peaks emg.Peaks) error {
	session, err := reading.Open(ctx, r.store, id)
	if err != nil {
		return err
	}
	muscles := session.Signals.Muscles.From(v.Stream)
	if len(muscles.Channels) == 0 {
		return nil
	}
	own := make([]emg.Peaks, len(muscles.Channels))
	for c, channel := range muscles.Channels {
		// Faults are there to be seen.
		muscles.Channels[c] = signals.Channel{Channel: channel.Channel, Stream: channel.Stream, Column: channel.Column}
		own[c] = emg.NewPeaks(peaks.Span(), peaks.BinSize, 1)
	}
	err = session.Scan(ctx, muscles, peaks.Span(), func(piece []reading.Processed) {
		for c, p := range piece {
			block := emg.Block{First: p.First, Channels: 1, Values: p.Signal}
			if v.Mode == "envelope" {
				block.Values = p.Envelope
			}
			own[c].Add(block)
		}
	})
	for c, channel := range muscles.Channels {
		microvolts, _ := channel.InMicrovolts()
		for i, value := range own[c].Values {
			peaks.Values[2*(i/2*peaks.Channels+channel.Column)+i%2] = value / float32(microvolts)
		}
	}
	return err
}

// Spectrogram returns a byte for each channel, band and bin of the view, in that order. 255 is the strongest
// EMG in view, and 0 is 50 dB below it or missing.
func (r *Review) Spectrogram(ctx context.Context, id int64, v View) ([]byte, error) {
	const piece, rangeDB = 4 * spectrogramRows, 50
	session, _, err := r.locate(ctx, id, v)
	if err != nil {
		return nil, err
	}
	stream := session.Streams[v.Stream]
	var block emg.Block
	_, columns := stream.Only(emg.KindEMG)
	spectrum, decibels, strongest := measures.NewSpectrum(piece), make([]float32, len(stream.Channels)*spectrogramRows*v.Bins), math.Inf(-1)
	for i := range decibels {
		decibels[i] = float32(math.NaN())
	}
	for bin := range v.Bins {
		middle := stream.Clock.Index(v.Shown.Start + (float64(bin)+0.5)/float64(v.Bins)*(v.Shown.End-v.Shown.Start))
		wanted := emg.Span{Start: middle - piece/2, End: middle + piece/2}
		if !block.Span().Contains(wanted) { // a second serves many bins of a narrow view, and costs a wide one little
			ahead := emg.Span{Start: wanted.Start, End: wanted.End + int64(stream.RateHz)}
			block, err = r.store.Read(ctx, session, v.Stream, ahead)
			if err != nil {
				return nil, err
			}
		}
		around := block.Slice(wanted)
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
