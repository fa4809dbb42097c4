package training

import (
	"context"
	"math"

	"sinew/analysis/dsp"
	"sinew/decoding"
	"sinew/emg"
	"sinew/storage"
)

// recordingOf presents a session to training: the EMG of its reference stream, and the first stream of kinematics.
// Samples are read only when training asks for them.
func (t *Trainer) recordingOf(ctx context.Context, session storage.Session) (*decoding.Recording, error) {
	streams := session.Layout()
	reference := emg.Reference(streams)
	signal, columns := streams[reference].Only(emg.KindEMG)
	if len(columns) == 0 {
		return nil, emg.Invalidf("session %d has no EMG channels", session.ID)
	}
	r := &decoding.Recording{Session: session.ID, EMG: signal}
	r.Scan = func(ctx context.Context, span emg.Span, visit func(emg.Block) error) error {
		return t.store.Scan(ctx, session, reference, span, func(block emg.Block) error { return visit(block.Select(columns)) })
	}
	var err error
	if r.Takes, err = t.store.Takes(ctx, session); err != nil {
		return nil, err
	}
	if stream := emg.FirstWith(streams, emg.KindKinematic); stream >= 0 {
		joints, _ := streams[stream].Only(emg.KindKinematic)
		r.Joints = joints.Channels
		r.Angles = func(ctx context.Context) (decoding.AnglesAt, error) {
			return t.readAngles(ctx, session, stream, r.Takes)
		}
	}
	r.Trials, err = t.store.Trials(ctx, session.ID)
	return r, err
}

var fullTurn = map[string]float64{"deg": 360, "rad": 2 * math.Pi}

// readAngles reads a stream's kinematics, and aligns them with the EMG through the two clocks.
func (t *Trainer) readAngles(ctx context.Context, session storage.Session, position int, takes []emg.Take) (decoding.AnglesAt, error) {
	stream, emgClock := session.Streams[position], session.Reference().Clock
	joints, columns := stream.Only(emg.KindKinematic)
	series := make([]emg.Block, len(columns))
	for j := range series {
		series[j] = emg.MissingBlock(emg.Span{End: stream.Length}, 1)
	}
	err := t.store.Scan(ctx, session, position, emg.Span{End: stream.Length}, func(block emg.Block) error {
		for j, column := range columns {
			series[j].Paste(block.Select([]int{column}))
		}
		return nil
	})
	for j, joint := range joints.Channels {
		for _, take := range takes {
			span := emg.Span{Start: stream.Clock.Index(emgClock.Time(take.Span.Start)), End: stream.Clock.Index(emgClock.Time(take.Span.End))}
			if turn, isAngle := fullTurn[joint.Unit]; isAngle {
				dsp.Unwrap(series[j].Slice(span).Values, turn)
			}
		}
	}
	return func(sample int64) []float64 {
		angles := make([]float64, len(series))
		for j := range series {
			angles[j] = dsp.Interpolate(series[j].Values, stream.Clock.Position(emgClock.Time(sample)))
		}
		return angles
	}, err
}
