// Package replay plays a stored session as a live source.
package replay

import (
	"context"
	"math"
	"slices"

	"sinew/acquisition"
	"sinew/emg"
)

// Session is what replay needs of a stored session.
type Session struct {
	Streams []emg.Stream
	Clocks  []emg.Clock // by stream
	Lengths []int64     // by stream, in samples
	Takes   []emg.Take
	Read    func(ctx context.Context, stream int, span emg.Span) (emg.Block, error)
}

// Open returns a source that plays the session once, with its own sample indices, timing, gaps and takes.
func Open(session Session) acquisition.Source { return source{session} }

type source struct{ session Session }

func (s source) Streams() []emg.Stream { return s.session.Streams }

func (source) Close() error { return nil }

func (s source) Run(ctx context.Context, timer acquisition.Timer, deliver func(acquisition.Packet)) error {
	var err error
	next := make([]int64, len(s.session.Streams))
	timer.Pace(ctx, func(until float64) bool {
		for stream, clock := range s.session.Clocks {
			due := min(int64(math.Ceil(clock.Position(until))), s.session.Lengths[stream])
			if next[stream] >= due {
				deliver(acquisition.Packet{Stream: stream}) // a stream that begins late or ends early has not dropped out
			}
			for next[stream] < due {
				span, newTake := s.withinTake(stream, emg.Span{Start: next[stream], End: due})
				var block emg.Block
				if block, err = s.session.Read(context.WithoutCancel(ctx), stream, span); err != nil {
					return false
				}
				deliver(acquisition.Packet{Stream: stream, Block: block, Time: clock.Time(span.End - 1), NewTake: newTake})
				next[stream] = span.End
			}
		}
		return !slices.Equal(next, s.session.Lengths)
	})
	return err
}

// withinTake shortens a span of EMG so that it does not run into another take, and says whether it opens one.
func (s source) withinTake(stream int, span emg.Span) (_ emg.Span, opens bool) {
	reference := emg.Reference(s.session.Streams)
	if _, muscles := s.session.Streams[stream].Only(emg.KindEMG); len(muscles) == 0 && stream != reference {
		return span, false
	}
	for _, take := range s.session.Takes {
		start := s.session.Clocks[stream].Index(s.session.Clocks[reference].Time(take.Span.Start))
		if take.Span.Start == 0 {
			continue
		}
		opens = opens || start == span.Start
		if start > span.Start {
			span.End = min(span.End, start)
		}
	}
	return span, opens
}
