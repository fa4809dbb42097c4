package edit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/analysis/dsp"
	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
	"sinew/storage"
)

const (
	exampleBins = 16   // that the example is cut into
	marginShare = 0.25 // of its length, on either side: a steady hold has a shape only against its surroundings

	leastCorrelation = 0.8
	mostStrength     = 3 // times the example's, either way
	mostValues       = 16 << 20
)

// paces are the lengths that a repetition may have, over the example's.
var paces = []float64{0.6, 0.7, 0.8, 0.9, 1, 1.12, 1.25, 1.4, 1.6}

// findAlike returns, in order, the spans whose muscles rise and fall as they do in the example.
func findAlike(ctx context.Context, store *storage.Store, r *reading.Reading, example emg.Span) ([]emg.Span, error) {
	during := r.Interval(example)
	muscles := r.Signals.Muscles.Keep(func(c signals.Channel) bool { return c.Sound(during) })
	if len(muscles.Channels) == 0 {
		return nil, emg.Invalidf("no EMG channel is sound throughout that trial; choose another")
	}
	binSeconds := during.Seconds() / exampleBins
	if example.Len() < exampleBins || r.Duration/binSeconds*float64(len(muscles.Channels)) > mostValues {
		return nil, emg.Invalidf("a movement of %.3f s is too short to look for in this session", during.Seconds())
	}
	// The bins are laid out from the example, and begin before the session so that a first repetition has its margin.
	first := int(during.Start/binSeconds) + exampleBins
	origin := during.Start - float64(first)*binSeconds
	levels, err := levelsOf(ctx, store, r, muscles, origin, binSeconds)
	if err != nil {
		return nil, err
	}
	reference := r.Reference()
	sample := func(bin int) int64 { return reference.Clock.Index(origin + float64(bin)*binSeconds) }
	var spans []emg.Span
	for _, m := range bestApart(matches(levels, first), len(levels[0])) {
		span := emg.Span{Start: sample(m.start), End: sample(m.end)}
		spans = append(spans, span.Intersect(emg.Span{End: reference.Length}))
	}
	return spans, nil
}

// levelsOf returns each channel's mean swing in every bin. It reads the stored peaks, so a long session is quick.
func levelsOf(
	ctx context.Context, store *storage.Store, r *reading.Reading, muscles signals.Selection, origin, binSeconds float64,
) (levels [][]float64, err error) {
	const peaksPerBin = 2
	bins := int((r.Duration-origin)/binSeconds) + exampleBins
	for _, position := range muscles.Streams() {
		stream := r.Streams[position]
		peaks, err := store.Peaks(ctx, r.Session, position, emg.Span{End: stream.Length}, peaksPerBin*bins)
		if err != nil {
			return nil, err
		}
		_, _, raw := dsp.EMGBand(stream.RateHz)
		for _, channel := range muscles.From(position).Channels {
			scale, _ := channel.InMicrovolts()
			level, counts := make([]float64, bins), make([]float64, bins)
			for i := range peaks.Bins() {
				least, greatest := peaks.At(i, channel.Column)
				if !raw { // an envelope is its own amplitude
					least = 0
				}
				t := stream.Clock.Time((peaks.FirstBin+int64(i))*peaks.BinSize + peaks.BinSize/2)
				bin := min(bins-1, max(0, int((t-origin)/binSeconds)))
				if greatest >= least && channel.Sound(signals.Interval{Start: t, End: t}) {
					counts[bin]++
					level[bin] += (scale*(greatest-least) - level[bin]) / counts[bin]
				}
			}
			levels = append(levels, level)
		}
	}
	return levels, nil
}

// match is some bins that are like the example.
type match struct {
	start, end  int
	correlation float64
}

// matches slides the example that begins at a bin along the levels, at every pace. One correlation spans all channels,
// so it is high only where much the same muscles work.
func matches(levels [][]float64, first int) (found []match) {
	for _, pace := range paces {
		length, margin := int(math.Round(pace*exampleBins)), int(math.Round(pace*exampleBins*marginShare))
		width := length + 2*margin
		shapes, ownPower := make([][]float64, len(levels)), 0.0
		for c, level := range levels {
			shape := make([]float64, width)
			for i := range shape {
				shape[i] = dsp.Interpolate(level, float64(first)+(float64(i-margin)+0.5)*exampleBins/float64(length)-0.5)
			}
			floats.AddConst(-floats.Sum(shape)/float64(width), shape)
			shapes[c] = shape
			ownPower += floats.Dot(shape, shape)
		}
		for start := 0; start+width <= len(levels[0]); start++ {
			var shared, power float64
			for c, level := range levels {
				window := level[start : start+width]
				sum := floats.Sum(window)
				shared += floats.Dot(window, shapes[c])
				power += floats.Dot(window, window) - sum*sum/float64(width)
			}
			correlation, strength := shared/math.Sqrt(power*ownPower), shared/ownPower
			if correlation >= leastCorrelation && max(strength, 1/strength) <= mostStrength {
				found = append(found, match{start + margin, start + margin + length, correlation})
			}
		}
	}
	return found
}

// bestApart keeps the best of the matches that overlap, in order of time. Neighbours may share the bin at their edge.
func bestApart(found []match, bins int) (kept []match) {
	slices.SortStableFunc(found, func(a, b match) int { return cmp.Compare(b.correlation, a.correlation) })
	taken := make([]bool, bins)
	for _, m := range found {
		if slices.Contains(taken[m.start+1:m.end-1], true) {
			continue
		}
		for bin := m.start + 1; bin < m.end-1; bin++ {
			taken[bin] = true
		}
		kept = append(kept, m)
	}
	slices.SortFunc(kept, func(a, b match) int { return a.start - b.start })
	return kept
}
