package storage

import (
	"context"
	"errors"
	"fmt"
	"math"

	"sinew/emg"
)

// SetLatency is SetLatencyBy with no author.
func (s *Store) SetLatency(ctx context.Context, session Session, position int, seconds float64) error {
	return s.SetLatencyBy(ctx, "", session.ID, position, seconds)
}

// SetLatencyBy adds an edit that changes how late a stream's samples are taken to have come, which moves them against
// the cues and the other streams.
func (s *Store) SetLatencyBy(ctx context.Context, author string, id int64, position int, seconds float64) error {
	recorded, err := s.recordedStreams(ctx, id)
	if err != nil {
		return err
	}
	for {
		session, err := s.Session(ctx, id)
		switch {
		case err != nil:
			return err
		case position < 0 || position >= len(session.Streams):
			return emg.NotFoundf("session %d has no stream %d", id, position)
		case session.SignedOff:
			return emg.Conflictf("session %d is signed off; reopen it to change it", id)
		case session.State == Recording:
			return emg.Conflictf("session %d is still being recorded", id)
		case session.Streams[position].Latency == seconds:
			return nil
		}
		stream, latency := session.Streams[position], &seconds
		if seconds == recorded[position].Latency {
			latency = nil
		}
		err = s.AddEdit(ctx, id, Edit{
			Revision: session.Revision + 1, Author: author, Action: "latency",
			Text:  fmt.Sprintf("%s from %.6g ms to %.6g ms", stream.Name, 1000*stream.Latency, 1000*seconds),
			Patch: Patch{Latency: map[int]*float64{position: latency}},
		})
		if !errors.Is(err, ErrOvertaken) {
			return err
		}
	}
}

// setLatencies moves the streams. Trials and cued labels count samples of the reference stream, so it returns how far
// they must move to stay with their cues.
func (s *Session) setLatencies(latencies map[int]*float64) (cueShift int64) {
	for position := range s.Streams {
		if latencies[position] == nil {
			continue
		}
		stream, seconds := &s.Streams[position], *latencies[position]
		if position == emg.Reference(s.Layout()) && s.ProtocolName != "" {
			cueShift = int64(math.Round(seconds*stream.Clock.RateHz) - math.Round(stream.Latency*stream.Clock.RateHz))
		}
		stream.Clock.Offset += stream.Latency - seconds
		stream.Latency = seconds
	}
	return cueShift
}

func shiftCues(trials []emg.Trial, by, length int64) {
	shifted := func(span emg.Span) emg.Span {
		return emg.Span{Start: min(length, max(0, span.Start+by)), End: min(length, max(0, span.End+by))}
	}
	for i := range trials {
		trials[i].Span = shifted(trials[i].Span)
		for j, label := range trials[i].Labels {
			if label.Layer == emg.LayerCued {
				trials[i].Labels[j].Span = shifted(label.Span)
			}
		}
	}
}
