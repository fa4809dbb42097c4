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
	"sinew/formats/biometrics"
	"sinew/formats/delimited"
)

// known lists the formats, the most particular first.
var known = []formats.Format{biometrics.Format, delimited.Format}

// Options corrects or completes what the files say.
type Options struct {
	RateHz  float64 `json:"rate"`
	Pattern string  `json:"pattern"`

	// One entry for each channel, if any. A blank keeps what the file says.
	Names []string `json:"names"`
	Kinds []string `json:"kinds"`
	Units []string `json:"units"`

	Progress func(done float64) `json:"-"`
}

// sink receives an import's samples.
type sink interface {
	begin(streams []emg.Stream) error
	add(stream int, block emg.Block) error
}

// reading joins files, take after take, into one recording.
type reading struct {
	formats.Contents
	format string
	takes  []emg.Take

	options     Options
	sink        sink
	lengths     []int64 // by stream
	read, total int64   // bytes
}

func read(ctx context.Context, input *Input, options Options, to sink) (*reading, error) {
	if !(options.RateHz >= 0 && options.RateHz <= emg.MaxRateHz) {
		return nil, emg.Invalidf("the rate must be above 0 and at most %d Hz, not %g", emg.MaxRateHz, options.RateHz)
	}
	takes, warnings, err := takesOf(input.files, options.Pattern)
	if err != nil {
		return nil, err
	}
	r := &reading{options: options, sink: to, total: totalSize(input.files)}
	r.Warnings = warnings
	for _, t := range takes {
		if err := r.readTake(ctx, t, len(takes) > 1); err != nil {
			return nil, fmt.Errorf("%s: %w", t.Name, err)
		}
	}
	return r, nil
}

func (r *reading) readTake(ctx context.Context, t take, oneOfMany bool) error {
	head, err := readHead(t.File)
	if err != nil {
		return emg.Invalidf("it cannot be read: %w", err)
	}
	i := slices.IndexFunc(known, func(f formats.Format) bool { return f.Detect(head) })
	if i < 0 {
		return emg.Invalidf("it is not a kind of file that Sinew reads: delimited text or a Biometrics export")
	}
	file, err := t.Open()
	if err != nil {
		return err
	}
	defer file.Close()
	reader, err := known[i].Open(counter{file, r})
	if err != nil {
		return err
	}
	r.format = known[i].Name
	if err := r.admit(reader.Contents().Streams); err != nil {
		return err
	}
	starts := r.startTake()
	for {
		stream, block, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if block.First += starts[stream]; err == nil && block.Len() > 0 {
			r.lengths[stream], err = block.Span().End, r.sink.add(stream, block)
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	reference := emg.Reference(r.Streams)
	return r.endTake(t, emg.Span{Start: starts[reference], End: r.lengths[reference]}, reader.Contents(), oneOfMany)
}

// admit lets the first file set the streams, and holds the others to them.
func (r *reading) admit(streams []emg.Stream) error {
	streams, err := r.options.apply(streams)
	if err != nil {
		return err
	}
	if r.Streams == nil {
		r.Streams, r.lengths = streams, make([]int64, len(streams))
		return r.sink.begin(streams)
	}
	if len(streams) != len(r.Streams) {
		return emg.Invalidf("it has %d streams, and %s has %d", len(streams), r.takes[0].Name, len(r.Streams))
	}
	for i, stream := range streams {
		if difference := stream.Difference(r.Streams[i]); difference != "" {
			return emg.Invalidf("it does not match %s: it has %s", r.takes[0].Name, difference)
		}
	}
	return nil
}

// startTake returns where each stream goes on, so that all begin the take at one moment.
func (r *reading) startTake() []int64 {
	if len(r.Streams) == 1 {
		return slices.Clone(r.lengths)
	}
	seconds, starts := 0.0, make([]int64, len(r.Streams))
	for i, stream := range r.Streams {
		seconds = max(seconds, float64(r.lengths[i])/stream.RateHz)
	}
	for i, stream := range r.Streams {
		starts[i] = max(r.lengths[i], int64(math.Round(seconds*stream.RateHz)))
	}
	return starts
}

func (r *reading) endTake(t take, span emg.Span, contents formats.Contents, oneOfMany bool) error {
	const maxWarnings = 20
	if span.Len() == 0 {
		return emg.Invalidf("it holds no samples")
	}
	for i, stream := range contents.Streams {
		if given := r.options.RateHz; given == 0 && len(r.takes) == 0 {
			r.Streams[i].RateHz = stream.RateHz
		} else if given > 0 && stream.RateHz > 0 && math.Abs(stream.RateHz/given-1) > 0.005 {
			contents.Warnings = append(contents.Warnings, fmt.Sprintf("the file says %.6g Hz, but it is read at the %g Hz you gave", stream.RateHz, given))
		}
	}
	for _, warning := range contents.Warnings[:min(len(contents.Warnings), max(0, maxWarnings-len(r.Warnings)))] {
		if oneOfMany {
			warning = t.Name + ": " + warning
		}
		r.Warnings = append(r.Warnings, warning)
	}
	r.takes = append(r.takes, emg.Take{Name: t.Name, Span: span})
	if t.movement != "" {
		r.addTrial(formats.HeldTrial(t.movement, t.repetition, emg.Span{End: span.Len()}), span.Start)
		return nil
	}
	// Each file counts its repetitions from one.
	earlier := map[string]int{}
	for _, trial := range r.Trials {
		earlier[trial.Movement] = max(earlier[trial.Movement], trial.Repetition)
	}
	for _, trial := range contents.Trials {
		trial.Repetition += earlier[trial.Movement]
		r.addTrial(trial, span.Start)
	}
	return nil
}

func (r *reading) addTrial(trial emg.Trial, offset int64) {
	shift := func(span *emg.Span) { span.Start, span.End = span.Start+offset, span.End+offset }
	trial.Number = len(r.Trials) + 1
	shift(&trial.Span)
	for i := range trial.Labels {
		shift(&trial.Labels[i].Span)
	}
	r.Trials = append(r.Trials, trial)
}

// apply returns a copy of the streams with the user's corrections.
func (o Options) apply(streams []emg.Stream) ([]emg.Stream, error) {
	streams = slices.Clone(streams)
	var channels []*emg.Channel
	for i := range streams {
		streams[i].RateHz, streams[i].Channels = cmp.Or(o.RateHz, streams[i].RateHz), slices.Clone(streams[i].Channels)
		if streams[i].RateHz > emg.MaxRateHz {
			return nil, emg.Invalidf("its rate comes out as %.6g Hz, and the limit is %d Hz; give the true rate", streams[i].RateHz, emg.MaxRateHz)
		}
		for c := range streams[i].Channels {
			channels = append(channels, &streams[i].Channels[c])
		}
	}
	for what, list := range map[string][]string{"names": o.Names, "kinds": o.Kinds, "units": o.Units} {
		if len(list) > 0 && len(list) != len(channels) {
			return nil, emg.Invalidf("it has %d channels, but %d %s were given", len(channels), len(list), what)
		}
	}
	for i, name := range o.Names {
		channels[i].Name = cmp.Or(name, channels[i].Name)
	}
	for i, spelling := range o.Units {
		unit, _ := formats.Unit(spelling)
		channels[i].Unit = cmp.Or(unit, channels[i].Unit)
	}
	for i, kind := range o.Kinds {
		channels[i].Kind = cmp.Or(emg.Kind(kind), channels[i].Kind)
		if !slices.Contains([]emg.Kind{emg.KindEMG, emg.KindKinematic, emg.KindOther}, channels[i].Kind) {
			return nil, emg.Invalidf("a channel's kind is emg, kinematic or other, not %.40q", kind)
		}
	}
	for _, stream := range streams {
		formats.NameApart(stream.Channels)
	}
	return streams, nil
}

// counter reports progress as a file is read.
type counter struct {
	file    io.Reader
	reading *reading
}

func (c counter) Read(p []byte) (int, error) {
	n, err := c.file.Read(p)
	if c.reading.read += int64(n); c.reading.options.Progress != nil {
		c.reading.options.Progress(float64(c.reading.read) / float64(max(1, c.reading.total)))
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = emg.Invalidf("it cannot be read to its end: %w", err)
	}
	return n, err
}
