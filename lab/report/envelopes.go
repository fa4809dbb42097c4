package report

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sinew/emg"
	"sinew/internal/processing"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
)

// storesEnvelopes reports whether the muscles of one stream were rectified and smoothed before they were stored. It
// looks at some seconds from a time on.
func storesEnvelopes(
	ctx context.Context, session *reading.Reading, muscles signals.Selection, from float64,
) (bool, error) {
	const seconds, undershoot = 20, 0.1
	stream := session.Streams[muscles.Grid]
	span := emg.Span{Start: stream.Clock.Index(from), End: stream.Clock.Index(from + seconds)}
	block, err := session.Signals.Read(ctx, muscles, span.Intersect(emg.Span{End: stream.Length}))
	if err != nil {
		return false, err
	}
	votes := 0
	for c := range muscles.Channels {
		values := known(block.Select([]int{c}).Values)
		switch {
		case len(values) == 0 || floats.Min(values) == floats.Max(values):
		case floats.Min(values) < -undershoot*floats.Max(values):
			votes--
		case !processing.IsRaw(stream.RateHz) || risesSlowlyFromZero(values):
			votes++
		default:
			votes--
		}
	}
	return votes > 0, nil
}

// risesSlowlyFromZero tells an envelope from a converter's raw counts. Those are never negative either, but they swing
// fast and evenly about a level that is far from zero.
func risesSlowlyFromZero(values []float64) bool {
	const leastSpread, leastSkew, mostCrossings = 0.25, 0.2, 0.15
	mean, sd := stat.MeanStdDev(values, nil)
	crossings := 0.0
	for i := 1; i < len(values); i++ {
		if (values[i] > mean) != (values[i-1] > mean) {
			crossings++
		}
	}
	return sd > leastSpread*mean && stat.Skew(values, nil) > leastSkew && crossings < mostCrossings*float64(len(values))
}

// envelopesAt returns the envelope of each muscle of one stream at some times, with NaN at a fault or a gap.
func envelopesAt(
	ctx context.Context, session *reading.Reading, muscles signals.Selection, times []float64, asStored bool,
) ([][]float64, error) {
	const batchValues = 1 << 20
	stream := session.Streams[muscles.Grid]
	samples, order := make([]int64, len(times)), make([]int, len(times))
	for i, t := range times {
		samples[i], order[i] = int64(math.Round(stream.Clock.Position(t))), i
	}
	order = slices.DeleteFunc(order, func(i int) bool { return samples[i] < 0 || samples[i] >= stream.Length })
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(samples[a], samples[b]) })
	all := make([][]float64, len(muscles.Channels))
	for c := range all {
		all[c] = slices.Repeat([]float64{math.NaN()}, len(times))
	}
	for len(order) > 0 {
		first, n := samples[order[0]], 1
		for n < len(order) && samples[order[n]]-first < int64(batchValues/len(stream.Channels)) {
			n++
		}
		read, err := readEnvelopes(ctx, session, muscles, emg.Span{Start: first, End: samples[order[n-1]] + 1}, asStored)
		if err != nil {
			return nil, err
		}
		for c, envelope := range read {
			for _, i := range order[:n] {
				all[c][i] = max(0, envelope[samples[i]-first])
			}
		}
		order = order[n:]
	}
	return all, nil
}

func readEnvelopes(
	ctx context.Context, session *reading.Reading, muscles signals.Selection, span emg.Span, asStored bool,
) (all [][]float64, err error) {
	if !asStored {
		processed, err := session.Process(ctx, muscles, span)
		for _, p := range processed {
			all = append(all, p.Envelope)
		}
		return all, err
	}
	block, err := session.Signals.Read(ctx, muscles, span)
	if err != nil {
		return nil, err
	}
	session.Signals.Mask(block, muscles, func(signals.Fault) bool { return true })
	for c := range muscles.Channels {
		all = append(all, block.Select([]int{c}).Values)
	}
	return all, nil
}
