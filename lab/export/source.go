package export

import (
	"cmp"
	"context"
	"math"
	"slices"

	"sinew/analysis/dsp"
	"sinew/emg"
	"sinew/formats"
	"sinew/storage"
)

// blockValues is how many values are read at a time.
const blockValues = 1 << 19

// source is a session as it stood when its export began, so a recording may go on meanwhile.
type source struct {
	storage.Session
	ctx     context.Context
	store   *storage.Store
	advance func(samples int64)

	trials  []emg.Trial
	takes   []emg.Take
	signals []formats.Signal // of the streams that have samples, the reference first
	streams []int            // by signal: its place in the session
}

func (s *source) load(filter Filter) (err error) {
	if s.Reference().Length == 0 {
		return emg.Invalidf("session %d has no samples yet", s.ID)
	}
	var trialsErr, takesErr error
	s.trials, trialsErr = s.store.Trials(s.ctx, s.ID)
	s.takes, takesErr = s.store.Takes(s.ctx, s.Session)
	events, err := s.store.Events(s.ctx, s.ID)
	if err = cmp.Or(trialsErr, takesErr, err); err != nil {
		return err
	}
	for _, take := range s.takes[1:] {
		// MNE does not filter across an annotation of this name.
		events = append(events, storage.Event{Time: s.Reference().Clock.Time(take.Span.Start), Kind: "marker", Text: "EDGE boundary"})
	}
	reference := emg.Reference(s.Layout())
	s.streams = []int{reference}
	for i, stream := range s.Streams {
		if i != reference && stream.Length > 0 {
			s.streams = append(s.streams, i)
		}
	}
	for _, i := range s.streams {
		signal, err := s.signal(i, filter, events)
		if s.signals = append(s.signals, signal); err != nil {
			return err
		}
	}
	return nil
}

// pace is how many exported seconds pass in a second of the session's clock. The EMG's own clock is the standard, so that
// it is written at its nominal rate and the other streams stay aligned with it; unless that rate is plainly untrue.
func (s *source) pace() float64 {
	if pace := s.Reference().Clock.RateHz / s.Reference().RateHz; math.Abs(pace-1) < 1e-3 {
		return pace
	}
	return 1
}

func (s *source) signal(i int, filter Filter, events []storage.Event) (formats.Signal, error) {
	stream, reference := s.Streams[i], s.Reference().Clock
	signal := formats.Signal{Stream: stream.Stream, Length: stream.Length}
	if rate := stream.Clock.RateHz / s.pace(); math.Abs(rate/stream.RateHz-1) > 1e-12 {
		signal.RateHz = rate
	}
	for _, other := range s.streams {
		signal.Start = max(signal.Start, (stream.Clock.Offset-s.Streams[other].Clock.Offset)*s.pace())
	}
	signal.Trials = formats.MapSpans(formats.Recount(s.trials, reference, stream.Clock), emg.Span{End: stream.Length}.Intersect)
	for _, event := range events {
		if event.Kind != "note" && event.Kind != "marker" {
			event.Text = event.Kind + ": " + event.Text
		}
		if event.Kind != "import" {
			signal.Events = append(signal.Events, formats.Event{Time: stream.Clock.Position(event.Time) / signal.RateHz, Text: event.Text})
		}
	}
	var sections []dsp.Section
	_, columns := stream.Only(emg.KindEMG)
	if len(columns) > 0 {
		var err error
		if sections, err = filter.design(signal.RateHz); err != nil {
			return signal, err
		}
		signal.Filter, _ = filter.describe()
	}
	signal.Scan = func(visit func(emg.Block) error) error {
		f := filtering{filter: dsp.NewFilter(sections, len(columns)), columns: columns}
		for _, take := range s.takes {
			f.takes = append(f.takes, stream.Clock.Index(reference.Time(take.Span.Start)))
		}
		return s.eachSpan(stream.Length, len(stream.Channels), func(span emg.Span) error {
			block, err := s.store.Read(s.ctx, s.Session, i, span)
			if err != nil {
				return err
			} else if len(sections) > 0 {
				f.apply(block)
			}
			return visit(block)
		})
	}
	return signal, nil
}

func (s *source) eachSpan(length int64, width int, visit func(emg.Span) error) error {
	step := int64(max(1, blockValues/width))
	for start := int64(0); start < length; start += step {
		span := emg.Span{Start: start, End: min(length, start+step)}
		if err := cmp.Or(s.ctx.Err(), visit(span)); err != nil {
			return err
		}
		s.advance(span.Len())
	}
	return nil
}

// aligned returns every channel of a kind at the samples of the reference stream, by linear interpolation.
func (s *source) aligned(name string, kind emg.Kind) formats.Signal {
	signal := s.signals[0]
	signal.Name, signal.Channels = name, nil
	width := 0.0 // values read for each sample
	for _, i := range s.streams {
		narrowed, _ := s.Streams[i].Only(kind)
		signal.Channels = append(signal.Channels, narrowed.Channels...)
		width += float64(len(s.Streams[i].Channels)) * max(1, s.Streams[i].RateHz/signal.RateHz)
	}
	signal.Scan = func(visit func(emg.Block) error) error {
		return s.eachSpan(signal.Length, int(min(width, blockValues)), func(span emg.Span) error {
			block, first := emg.MissingBlock(span, len(signal.Channels)), 0
			for _, i := range s.streams {
				_, columns := s.Streams[i].Only(kind)
				if err := s.interpolate(i, columns, block, first); err != nil {
					return err
				}
				first += len(columns)
			}
			return visit(block)
		})
	}
	return signal
}

func (s *source) interpolate(i int, columns []int, into emg.Block, firstColumn int) error {
	if len(columns) == 0 {
		return nil
	}
	stream, reference := s.Streams[i], s.Reference().Clock
	position := func(sample int64) float64 {
		at := stream.Clock.Position(reference.Time(sample))
		if math.Abs(at-math.Round(at)) < 1e-6 {
			return math.Round(at)
		}
		return at
	}
	around, err := s.store.Read(s.ctx, s.Session, i, emg.Span{Start: int64(position(into.First)) - 1, End: int64(position(into.Span().End)) + 2})
	if err != nil {
		return err
	}
	turns := slices.Repeat([]float64{math.Inf(1)}, len(stream.Channels))
	for c, channel := range stream.Channels {
		turns[c] = cmp.Or(map[string]float64{"deg": 360, "rad": 2 * math.Pi}[channel.Unit], turns[c])
	}
	for n := range into.Len() {
		whole, part := math.Modf(position(into.First+int64(n)) - float64(around.First))
		for at, c := range columns {
			value := around.Row(int(whole))[c]
			if part > 0 { // an angle takes the shorter way round
				value += part * math.Remainder(around.Row(int(whole) + 1)[c]-value, turns[c])
			}
			into.Row(n)[firstColumn+at] = value
		}
	}
	return nil
}
