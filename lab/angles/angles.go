// Package angles reads a session's kinematics beside its EMG.
package angles

import (
	"context"

	"sinew/analysis/dsp"
	"sinew/emg"
	"sinew/storage"
)

// Joints is a stretch of one stream's kinematics.
type Joints struct {
	emg.Stream
	Series [][]float64 // by channel, unwrapped, with NaN where a value is missing

	clock emg.Clock
	first int64
}

// Read is ReadStream for a session's first stream of kinematics. Without one, the result has no channels.
func Read(ctx context.Context, store *storage.Store, session storage.Session, during emg.Span) (Joints, error) {
	position := emg.FirstWith(session.Layout(), emg.KindKinematic)
	if position < 0 {
		return Joints{}, nil
	}
	return ReadStream(ctx, store, session, position, during)
}

// ReadStream returns a stream's kinematics during a span of the reference stream.
func ReadStream(
	ctx context.Context, store *storage.Store, session storage.Session, position int, during emg.Span,
) (Joints, error) {
	stream, reference := session.Streams[position], session.Reference().Clock
	index := func(sample int64) int64 { return stream.Clock.Index(reference.Time(sample)) }
	span := emg.Span{Start: index(during.Start), End: index(during.End)}
	span = span.Intersect(emg.Span{End: stream.Length})
	j := Joints{clock: stream.Clock, first: span.Start}
	var columns []int
	j.Stream, columns = stream.Only(emg.KindKinematic)
	for range columns {
		j.Series = append(j.Series, emg.MissingBlock(span, 1).Values)
	}
	err := store.Scan(ctx, session, position, span, func(block emg.Block) error {
		for c, column := range columns {
			copy(j.Series[c][block.First-span.Start:], block.Select([]int{column}).Values)
		}
		return nil
	})
	for c, channel := range j.Channels {
		if toDegrees, isAngle := emg.Degrees(channel.Unit); isAngle {
			dsp.Unwrap(j.Series[c], 360/toDegrees)
		}
	}
	return j, err
}

// Time returns the session time of a position in the series.
func (j Joints) Time(i int) float64 { return j.clock.Time(j.first + int64(i)) }

// At returns each channel's value at a session time, with NaN outside the stretch.
func (j Joints) At(t float64) []float64 {
	values := make([]float64, len(j.Series))
	for c, series := range j.Series {
		values[c] = dsp.Interpolate(series, j.clock.Position(t)-float64(j.first))
	}
	return values
}

// InDegrees returns the series of those channels that are angles.
func (j Joints) InDegrees() (angles [][]float64) {
	for c, channel := range j.Channels {
		if toDegrees, isAngle := emg.Degrees(channel.Unit); isAngle {
			series := make([]float64, len(j.Series[c]))
			for i, v := range j.Series[c] {
				series[i] = v * toDegrees
			}
			angles = append(angles, series)
		}
	}
	return angles
}
