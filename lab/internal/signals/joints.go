package signals

import (
	"context"
	"slices"
	"sort"

	"sinew/analysis/dsp"
	"sinew/emg"
	"sinew/lab/angles"
)

// Joint is a stretch of one kinematic channel at its own rate, unwrapped, with NaN where a value is missing.
type Joint struct {
	emg.Channel
	Series []float64
	Clock  emg.Clock // of the series' positions
}

// At returns the value at a session time, or NaN outside the stretch.
func (j Joint) At(t float64) float64 { return dsp.Interpolate(j.Series, j.Clock.Position(t)) }

// ReadJoints returns a selection of kinematics during a span of the reference stream.
func (s Stored) ReadJoints(ctx context.Context, selection Selection, during emg.Span) ([]Joint, error) {
	var joints []Joint
	for _, stream := range selection.Streams() {
		read, err := angles.ReadStream(ctx, s.store, s.session, stream, during)
		if err != nil {
			return nil, err
		}
		_, columns := s.session.Streams[stream].Only(emg.KindKinematic)
		clock := emg.Clock{Offset: read.Time(0), RateHz: s.clocks[stream].RateHz}
		for _, c := range selection.From(stream).Channels {
			joints = append(joints, Joint{c.Channel, read.Series[slices.Index(columns, c.Column)], clock})
		}
	}
	return joints, nil
}

// JointsAt returns a function that gives a selection of kinematics at any session time. It reads take by take, because
// angles are not unwrapped from one into the next.
func (s Stored) JointsAt(
	ctx context.Context,
	selection Selection,
	takes []emg.Take,
) (func(t float64) []float64, error) {
	byTake, clock := make([][]Joint, len(takes)), s.session.Reference().Clock
	for i, take := range takes {
		if i == len(takes)-1 {
			take.Span.End += int64(clock.RateHz) // a slower stream's next sample lies beyond the EMG's last
		}
		var err error
		byTake[i], err = s.ReadJoints(ctx, selection, take.Span)
		if err != nil {
			return nil, err
		}
	}
	return func(t float64) []float64 {
		sample := clock.Index(t)
		joints := byTake[sort.Search(len(takes)-1, func(i int) bool { return sample < takes[i].Span.End })]
		values := make([]float64, len(joints))
		for j, joint := range joints {
			values[j] = joint.At(t)
		}
		return values
	}, nil
}
