package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"sinew/emg"
	"sinew/formats"
	"sinew/storage"
)

// sink receives an import's samples.
type sink interface {
	begin(streams []emg.Stream) error
	add(stream int, block emg.Block) error
}

// merger joins files, take after take, into one recording.
type merger struct {
	formats.Contents
	format  string
	takes   []emg.Take
	files   int
	subject string
	failed  []Failure // a data set's files that were tried and left out

	conditions  []storage.Condition
	severalDays bool
	channels    channelSet

	options     Options
	sink        sink
	lengths     []int64 // by stream
	read, total float64 // bytes
}

// read reads what would be stored as one session. Of a data set, that is the first.
func read(ctx context.Context, input *Input, options Options, to sink) (*merger, error) {
	takes, warnings, err := input.takes(options)
	var tried dataSet
	if err == nil && isDataSet(takes) {
		takes, err = tried.firstSoundVisit(ctx, takes, options)
	}
	if err != nil {
		return nil, err
	}
	r, err := readTakes(ctx, takes, slices.Concat(warnings, tried.warnings), options, to)
	if err != nil {
		return nil, err
	}
	r.failed = tried.failed
	return r, nil
}

func readTakes(ctx context.Context, takes []take, warnings []string, options Options, to sink) (_ *merger, err error) {
	r := &merger{options: options, sink: to, subject: statedSubject(takes)}
	r.Warnings = warnings
	takes = slices.Clone(takes)
	for i, t := range takes {
		r.total += float64(t.Size)
		if t.format.Name == "" {
			takes[i].format, err = formatOf(t.File, options)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", t.Name, err)
		}
	}
	recordings := recordingsOf(takes)
	if err := checkEvents(takes[0].events, len(recordings)); err != nil {
		return nil, err
	}
	for i, parts := range recordings {
		err := r.readTake(ctx, parts, len(takes) > 1 && len(parts) == 1)
		if errors.Is(err, formats.ErrNoSignal) && (i+1 < len(recordings) || len(r.takes) > 0) {
			r.warn("%s has no signal and was left out", parts[0].Name)
		} else if err != nil {
			return nil, cmp.Or(ctx.Err(), fmt.Errorf("%s: %w", parts[0].Name, err))
		}
	}
	return r, r.settleChannels()
}

func (r *merger) warn(format string, args ...any) {
	const maxWarnings = 20
	warning := fmt.Sprintf(format, args...)
	if len(r.Warnings) < maxWarnings && !slices.Contains(r.Warnings, warning) {
		r.Warnings = append(r.Warnings, warning)
	}
}

func (r *merger) advance(bytes float64) {
	if r.read += bytes; r.options.Progress != nil {
		r.options.Progress(min(1, r.read/max(1, r.total)))
	}
}

// open opens a take's one file, or its file for each channel.
func (r *merger) open(files *opener, parts []take) (formats.Reader, error) {
	if !parts[0].format.SideBySide {
		return files.open(parts[0].File, parts[0].format)
	} else if len(parts) > emg.MaxChannels {
		return nil, emg.Invalidf("it is one of %d channels, and the limit is %d", len(parts), emg.MaxChannels)
	}
	joined := &beside{}
	for _, part := range parts {
		reader, err := files.open(part.File, part.format)
		if err == nil {
			err = joined.add(part.Name, reader)
		}
		if err != nil {
			return nil, err
		}
	}
	return joined, nil
}

func (r *merger) readTake(ctx context.Context, parts []take, oneOfMany bool) error {
	t := parts[0]
	files := &opener{ctx: ctx, advance: func(bytes int) { r.advance(float64(bytes)) }}
	defer files.close()
	reader, err := r.open(files, parts)
	if err == nil {
		reader, err = r.match(t.Name, reader)
	}
	if err == nil {
		reader, err = r.options.split(reader)
	}
	if err != nil {
		return err
	}
	contents, err := r.options.time(reader.Contents())
	if err == nil {
		err = r.admit(contents)
	}
	if err != nil {
		return err
	}
	r.format, r.files = t.format.Name, r.files+len(parts)
	starts := r.startTake(contents)
	r.channels.startTake(r.Streams, starts)
	for {
		stream, block, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return r.endTake(t, starts, reader.Contents(), oneOfMany)
		}
		if t.format.OpenAt != nil && contents.Values > 0 {
			r.advance(float64(t.Size) * float64(len(block.Values)) / float64(contents.Values))
		}
		if block.First += starts[stream]; err == nil && block.Len() > 0 {
			r.channels.tallies[stream].Add(block)
			r.lengths[stream], err = block.Span().End, r.sink.add(stream, block)
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
}

// admit lets the first file set the streams, and holds the others to them.
func (r *merger) admit(contents formats.Contents) error {
	streams, err := r.options.correct(contents.Streams)
	if err != nil {
		return err
	}
	if r.Streams == nil {
		r.Streams, r.Clocks, r.lengths = streams, contents.Clocks, make([]int64, len(streams))
		return r.sink.begin(streams)
	}
	if len(streams) != len(r.Streams) {
		return emg.Invalidf("it has %d streams, and %s has %d", len(streams), r.takes[0].Name, len(r.Streams))
	}
	for i, stream := range streams {
		stream.Channels = r.Streams[i].Channels // they have been matched, which leaves the rate
		if difference := stream.Difference(r.Streams[i]); difference != "" {
			return emg.Invalidf("it does not match %s: it has %s", r.takes[0].Name, difference)
		}
	}
	return nil
}

// startTake returns where each stream goes on, so that they keep the alignment that they have in the file.
func (r *merger) startTake(file formats.Contents) []int64 {
	starts := slices.Clone(r.lengths)
	if len(r.takes) == 0 || slices.ContainsFunc(r.Clocks, func(c emg.Clock) bool { return c.RateHz == 0 }) {
		return starts
	}
	begins := math.Inf(-1)
	for i, clock := range r.Clocks {
		begins = max(begins, clock.Time(r.lengths[i])-file.Clocks[i].Offset)
	}
	for i, clock := range r.Clocks {
		starts[i] = max(starts[i], clock.Index(begins+file.Clocks[i].Offset))
	}
	return starts
}

func (r *merger) endTake(t take, starts []int64, stated formats.Contents, oneOfMany bool) error {
	reference := emg.Reference(r.Streams)
	span := emg.Span{Start: starts[reference], End: r.lengths[reference]}
	file, err := r.options.time(stated)
	if err != nil {
		return err
	} else if span.Len() == 0 {
		return emg.Invalidf("it holds no samples")
	}
	for i, stream := range file.Streams {
		if len(r.takes) == 0 {
			r.Streams[i].RateHz, r.Clocks[i] = stream.RateHz, file.Clocks[i]
		}
		if says := stated.Streams[i].RateHz; says > 0 && math.Abs(says/stream.RateHz-1) > 0.005 {
			file.Warnings = append(file.Warnings, fmt.Sprintf("the file says %.6g Hz, but it is read at the %g Hz you gave", says, stream.RateHz))
		}
	}
	if r.options.RateHz > 0 && len(file.Streams) > 1 && !slices.ContainsFunc(file.Streams, func(s emg.Stream) bool { return s.RateHz == r.options.RateHz }) {
		file.Warnings = append(file.Warnings, "its streams keep their own rates; to change them, give a rate for each channel")
	}
	for _, warning := range file.Warnings {
		if oneOfMany {
			warning = t.Name + ": " + warning
		}
		r.warn("%s", warning)
	}
	if len(r.takes) == 0 {
		r.Parts, r.Part = file.Parts, file.Part
	}
	r.Doubt = cmp.Or(r.Doubt, file.Doubt)
	r.addRemarks(t, file)
	r.addParts(t, file, span)

	clock := file.Clocks[reference]
	if rate := stated.Clock(reference).RateHz; rate > 0 {
		clock.RateHz = rate // the file's times count by the rate that it believes in
	}
	r.noteDate(t.Name, stated.Started)
	if t.events != nil && clock.RateHz > 0 {
		events, err := r.placeEvents(t.events, stated.Axis, clock, span.Len())
		if err != nil {
			return err
		}
		file.Events = slices.Concat(file.Events, events)
	}
	trials := formats.Recount(file.Trials, file.Clocks[emg.Reference(file.Streams)], file.Clocks[reference])
	if t.movement != "" {
		r.addTrials([]emg.Trial{formats.HeldTrial(t.movement, t.repetition, emg.Span{End: span.Len()})}, span, nil)
	} else {
		if r.options.MarkerTrials {
			trials = trialsBetween(file.Events, clock, span.Len())
		}
		r.addTrials(trials, span, r.repetitions())
	}
	for _, event := range file.Events {
		if clock.RateHz > 0 {
			event.Time = r.Clocks[reference].Time(span.Start) + clock.Position(event.Time)/r.Clocks[reference].RateHz
			r.Events = append(r.Events, event)
		}
	}
	if len(r.Events) > formats.MaxEvents || len(r.Trials) > formats.MaxTrials {
		return emg.Invalidf("one import takes at most %d markers and %d trials", formats.MaxEvents, formats.MaxTrials)
	}
	return nil
}

// repetitions returns how far each movement has been counted, since each file counts from one.
func (r *merger) repetitions() map[string]int {
	earlier := map[string]int{}
	for _, trial := range r.Trials {
		earlier[trial.Movement] = max(earlier[trial.Movement], trial.Repetition)
	}
	return earlier
}

func (r *merger) addTrials(trials []emg.Trial, take emg.Span, earlier map[string]int) {
	placed := formats.MapSpans(trials, func(s emg.Span) emg.Span {
		return s.Intersect(emg.Span{End: take.Len()}).Shift(take.Start)
	})
	if len(placed) < len(trials) {
		r.warn("%d labelled stretches lie outside the signal and were left out", len(trials)-len(placed))
	}
	for _, trial := range placed {
		trial.Number, trial.Repetition = len(r.Trials)+1, trial.Repetition+earlier[trial.Movement]
		r.Trials = append(r.Trials, trial)
	}
}

// trialsBetween makes a trial from each marker to the next.
func trialsBetween(events []formats.Event, clock emg.Clock, length int64) (trials []emg.Trial) {
	events = slices.SortedStableFunc(slices.Values(events), func(a, b formats.Event) int { return cmp.Compare(a.Time, b.Time) })
	counts, spellings := map[string]int{}, formats.Spellings{}
	for i, event := range events {
		span := emg.Span{Start: clock.Index(event.Time), End: length}
		if i+1 < len(events) {
			span.End = clock.Index(events[i+1].Time)
		}
		if movement := spellings.Of(event.Text); span.Len() > 0 && movement != "" {
			counts[movement]++
			trials = append(trials, formats.HeldTrial(movement, counts[movement], span))
		}
	}
	return trials
}
