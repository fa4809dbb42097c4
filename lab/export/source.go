package export

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"sinew/analysis/dsp"
	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/exported"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
	"sinew/storage"
)

// blockValues is how many values are read at a time.
const blockValues = 1 << 19

// source is a session as it stood when its export began, so a recording may go on meanwhile.
type source struct {
	*reading.Reading
	ctx     context.Context
	store   *storage.Store
	advance func(samples int64)

	manifest exported.Manifest // less what depends on the format
	trials   []emg.Trial
	signals  []formats.Signal // of the streams that have samples, the reference first
	streams  []int            // by signal: its place in the session
}

func (s *source) load(filter Filter) error {
	if s.Reference().Length == 0 {
		return emg.Invalidf("session %d has no samples yet", s.ID)
	}
	s.trials = s.Attempts()
	events := slices.Clone(s.Events)
	conditions, err := s.store.Conditions(s.ctx, s.ID)
	if err != nil {
		return err
	}
	s.manifest = exported.Manifest{Subject: s.Subject, Simulated: s.Simulated}
	for _, condition := range conditions {
		s.manifest.Conditions = append(s.manifest.Conditions, formats.Condition(condition))
	}
	for _, take := range s.Takes[1:] {
		s.manifest.Takes = append(s.manifest.Takes, take.Span.Start)
		start := s.Reference().Clock.Time(take.Span.Start)
		events = append(events, storage.Event{Time: start, Kind: "marker", Text: exported.TakeNote})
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

// pace is how many exported seconds pass in a second of the session's clock. The EMG's own clock is the standard,
// so that it is written at its nominal rate and the other streams stay aligned with it; unless that rate is
// plainly untrue.
func (s *source) pace() float64 {
	if pace := s.Reference().Clock.RateHz / s.Reference().RateHz; math.Abs(pace-1) < 1e-3 {
		return pace
	}
	return 1
}

func (s *source) signal(i int, filter Filter, events []storage.Event) (formats.Signal, error) {
	stream, reference := s.Streams[i], s.Reference().Clock
	signal := formats.Signal{Stream: stream.Stream, Length: stream.Length}
	signal.NominalHz, signal.Clock = stream.RateHz, stream.Clock
	if rate := stream.Clock.RateHz / s.pace(); math.Abs(rate/stream.RateHz-1) > 1e-12 {
		signal.RateHz = rate
	}
	for _, other := range s.streams {
		signal.Start = max(signal.Start, (stream.Clock.Offset-s.Streams[other].Clock.Offset)*s.pace())
	}
	trials := formats.Recount(s.trials, reference, stream.Clock)
	signal.Trials = formats.MapSpans(trials, emg.Span{End: stream.Length}.Intersect)
	for _, event := range events {
		if event.Kind != "note" && event.Kind != "marker" {
			event.Text = event.Kind + ": " + event.Text
		}
		if event.Kind != "import" {
			at := stream.Clock.Position(event.Time) / signal.RateHz
			signal.Events = append(signal.Events, formats.Event{Time: at, Text: event.Text})
		}
	}
	s.addDoubts(&signal, i)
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
		for _, take := range s.Takes {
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

// addDoubts tells a stream's readers which of its channels are bad, and when others had a fault.
func (s *source) addDoubts(signal *formats.Signal, stream int) {
	clock := s.Streams[stream].Clock
	for _, channel := range s.Signals.Muscles.From(stream).Channels {
		name := signal.Channels[channel.Column].Name
		if channel.Bad {
			signal.Bad = append(signal.Bad, name)
			signal.Events = append(signal.Events, formats.Event{Text: exported.BadNote + name})
			continue
		}
		for _, fault := range channel.FaultsIn(signals.Always) {
			text := exported.FaultNote(name, string(fault.Kind), fault.Seconds())
			at := clock.Position(fault.Start) / signal.RateHz
			signal.Events = append(signal.Events, formats.Event{Time: at, Text: text})
		}
	}
}

// warnings names what a reader of the files could miss, because they hold every sample as it was recorded.
func (s *source) warnings() []string {
	warnings := slices.Clone(s.Warnings)
	if bad := s.Signals.Muscles.Without(s.Signals.Muscles.Good()); len(bad) > 0 {
		names := strings.Join(bad, ", ")
		warnings = append(warnings, fmt.Sprintf("Session %d is exported with its bad channels: %s.", s.ID, names))
	}
	if faults := s.Signals.Muscles.DescribeFaults(); faults != "" {
		warnings = append(warnings, fmt.Sprintf("In session %d, %s. Those samples are exported as they are.", s.ID, faults))
	}
	return warnings
}

// aligned returns every channel of a kind at the samples of the reference stream.
func (s *source) aligned(name string, kind emg.Kind) formats.Signal {
	hasSamples := func(c signals.Channel) bool { return slices.Contains(s.streams, c.Stream) }
	selection := s.Signals.OnReference(signals.Of(s.Layout(), kind).Keep(hasSamples))
	signal := s.signals[0]
	signal.Name, signal.Channels = name, selection.Signal().Channels
	width := 0.0 // values read for each sample
	for _, i := range s.streams {
		width += float64(len(s.Streams[i].Channels)) * max(1, s.Streams[i].RateHz/signal.RateHz)
	}
	signal.Scan = func(visit func(emg.Block) error) error {
		return s.eachSpan(signal.Length, int(min(width, blockValues)), func(span emg.Span) error {
			block, err := s.Signals.Read(s.ctx, selection, span)
			if err != nil {
				return err
			}
			return visit(block)
		})
	}
	return signal
}
