package detect

import (
	"context"
	"math"
	"slices"

	"sinew/analysis/dsp"
	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/internal/processing"
	"sinew/lab/internal/signals"
)

// The rates that cycles are sought at.
const amplitudeHz, angleHz, contactHz = 50, 100, 1000

// read averages a whole session's channels down to about a rate. For an amplitude it averages the steps from sample to
// sample, in which offsets, hum and movement artefact are small.
func (s *cycleSearch) read(
	ctx context.Context,
	selection signals.Selection,
	rateHz float64,
	amplitude bool,
) ([]cycles.Series, error) {
	const mostValues = 1 << 25
	channels := len(selection.Channels)
	if channels == 0 {
		return nil, nil
	}
	grid := s.session.Streams[selection.Grid]
	size := max(1, int64(math.Round(grid.RateHz/rateHz)), grid.Length*int64(channels)/mostValues)
	bins := int((grid.Length + size - 1) / size)
	sums, counts := make([]float64, bins*channels), make([]int32, bins*channels)
	previous, raw := slices.Repeat([]float64{math.NaN()}, channels), amplitude && processing.IsRaw(grid.RateHz)
	err := s.signals.ScanAhead(ctx, selection, emg.Span{End: grid.Length}, func(block emg.Block) error {
		for i := range block.Len() {
			at := int((block.First+int64(i))/size) * channels
			for c, v := range block.Row(i) {
				if raw {
					v, previous[c] = v-previous[c], v
				}
				if amplitude {
					v = math.Abs(v)
				}
				if !math.IsNaN(v) && !math.IsInf(v, 0) {
					sums[at+c] += v
					counts[at+c]++
				}
			}
		}
		return nil
	})
	for i, count := range counts {
		sums[i] /= float64(count)
	}
	middle := grid.Clock.Offset + float64(size-1)/2/grid.Clock.RateHz
	clock := emg.Clock{Offset: middle, RateHz: grid.Clock.RateHz / float64(size)}
	all := make([]cycles.Series, channels)
	for c, channel := range selection.Channels {
		values := emg.Block{Channels: channels, Values: sums}.Select([]int{c}).Values
		all[c] = cycles.Series{Channel: channel.Channel, Values: values, Clock: clock}
	}
	return all, err
}

// during cuts series to a span of the reference stream.
func (s *cycleSearch) during(all []cycles.Series, span emg.Span) []cycles.Series {
	when, parts := signals.IntervalOf(s.session.Reference().Clock, span), slices.Clone(all)
	for i, own := range all {
		position := func(t float64) int64 { return int64(math.Ceil(own.Clock.Position(t) - 1e-6)) }
		inside := emg.Span{Start: position(when.Start), End: position(when.End)}
		part := emg.Block{Channels: 1, Values: own.Values}.Slice(inside)
		parts[i].Values, parts[i].Clock.Offset = part.Values, own.Clock.Time(part.First)
	}
	return parts
}

func isAngle(c signals.Channel) bool {
	_, is := emg.Degrees(c.Unit)
	return is
}

// inDegrees converts and unwraps angles.
func inDegrees(angles []cycles.Series) []cycles.Series {
	for i, angle := range angles {
		toDegrees, _ := emg.Degrees(angle.Unit)
		angles[i].Unit, angles[i].Values = "deg", make([]float64, len(angle.Values))
		for at, v := range angle.Values {
			angles[i].Values[at] = v * toDegrees
		}
		dsp.Unwrap(angles[i].Values, 360)
	}
	return angles
}
