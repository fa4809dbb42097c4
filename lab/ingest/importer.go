// Package ingest turns files that a lab already has into sessions.
package ingest

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"sinew/emg"
	"sinew/internal/background"
	"sinew/internal/dates"
	"sinew/lab/internal/reading"
	"sinew/storage"
)

// Importer imports into one data folder.
type Importer struct{ store *storage.Store }

// New returns the importer of a store.
func New(store *storage.Store) *Importer { return &Importer{store} }

// Imported says what an import stored.
type Imported struct {
	Session  int64    `json:"session"`  // the first, or 0 if a data set had nothing new
	Sessions []int64  `json:"sessions"` // more than one only for a data set or several bundles
	Files    int      `json:"files"`
	Trials   int      `json:"trials"` // that the files label; detection may find more
	Warnings []string `json:"warnings"`

	Subject string `json:"subject,omitempty"` // of a single session that is no bundle
	Markers int    `json:"markers,omitempty"` // from the files, and from a file of events

	// Only a data set has these.
	Visits []Visit   `json:"visits,omitempty"`
	Failed []Failure `json:"failed,omitempty"`
}

// Import stores the input as one session, each file a take. If it fails or is cancelled, nothing is stored.
// Bundles are a session each, and need no subject.
//
// A pattern with {subject} or {session} makes the input a data set. Each of its visits is then stored by itself, less
// the files that are stored already, and less those that fail, which the result lists.
func (im *Importer) Import(ctx context.Context, input *Input, subject string, options Options) (Imported, error) {
	if input.holdsBundles() {
		return im.importBundles(ctx, input, subject, options)
	}
	takes, warnings, err := input.takes(options)
	if err != nil {
		return Imported{}, err
	}
	code := subjectOf(takes, subject)
	if isDataSet(takes) {
		return im.importDataSet(ctx, input, takes, warnings, code, options)
	}
	taken, err := im.warnOfStatedCode(ctx, input, takes, subject)
	if err != nil {
		return Imported{}, err
	}
	session := storage.NewSession{Subject: code, Imported: true, Sources: []string{input.Name}}
	return im.importSession(ctx, session, takes, slices.Concat(warnings, taken), options)
}

func (im *Importer) importSession(
	ctx context.Context, session storage.NewSession, takes []take, warnings []string, options Options,
) (Imported, error) {
	if err := storage.CheckSubject(session.Subject); err != nil {
		return Imported{}, err
	}
	options, err := im.Remembering(ctx, options)
	if err != nil {
		return Imported{}, err
	}
	// Reading, storing and recognising the files go on side by side, and the first to fail stops the others.
	group, working := background.WithContext(ctx)
	s := &storing{ctx: working, group: group, store: im.store, session: session}
	var seen history
	var r *merger
	group.Go("recognising the files", func() (err error) {
		seen, err = im.recognise(working, takes, options)
		return cmp.Or(err, seen.refusal(options))
	})
	group.Go("reading the files", func() (err error) {
		defer s.close()
		r, err = readTakes(working, takes, warnings, options, s)
		if err != nil {
			return err
		}
		return s.flush()
	})
	err = cmp.Or(group.Wait(), ctx.Err())
	if err == nil && r.Doubt != "" {
		err = emg.Invalidf("%s", r.Doubt)
	} else if err == nil {
		r.Warnings = append(r.Warnings, seen.warnings()...)
		err = background.Call("storing the files", func() error { return s.finish(ctx, r, seen.digests) })
	}
	if err != nil {
		if s.writer != nil {
			err = errors.Join(err, s.writer.Abandon(ctx))
		}
		return Imported{}, err
	}
	options.precedent.set(s.writer.ID, r)
	err = options.memory.remember(context.WithoutCancel(ctx), r)
	if err != nil {
		r.Warnings = append(r.Warnings, "the channels could not be remembered for the next file: "+err.Error())
	}
	// The session is stored by now, and detection is tried again whenever it is opened.
	err = background.Call("detection", func() error {
		return reading.Detect(context.WithoutCancel(ctx), im.store, s.writer.ID)
	})
	if err != nil {
		r.Warnings = append(r.Warnings, "onsets could not be detected: "+err.Error())
	}
	return Imported{
		Session: s.writer.ID, Sessions: []int64{s.writer.ID}, Files: r.files, Trials: len(r.Trials),
		Warnings: append([]string{}, r.Warnings...), Subject: session.Subject, Markers: len(r.Events),
	}, nil
}

const (
	batchValues = 1 << 18

	// commitValues keeps transactions short, so that an import never holds up a recording.
	commitValues = 1 << 21
)

type streamBlock struct {
	stream int
	emg.Block
}

// storing is the sink that writes a session, in a goroutine of its own.
type storing struct {
	ctx     context.Context
	group   background.Group
	store   *storage.Store
	session storage.NewSession
	writer  *storage.Writer

	batches chan []streamBlock
	batch   []streamBlock
	values  int // in the batch
}

var errNoRate = emg.Invalidf(
	"the file does not say its sampling rate; give the rate in Hz (--rate on the command line)")

func checkRates(streams []emg.Stream) error {
	if slices.ContainsFunc(streams, func(s emg.Stream) bool { return s.RateHz == 0 }) {
		return errNoRate
	}
	return nil
}

func (s *storing) begin(streams []emg.Stream) error {
	if err := checkRates(streams); err != nil {
		return err
	}
	s.session.Streams = streams
	// Half a beginning could not be abandoned, so it is not cancelled.
	writer, err := s.store.Begin(context.WithoutCancel(s.ctx), s.session)
	if err == nil {
		s.writer, s.batches = writer, make(chan []streamBlock, 2)
		s.group.Go("storing the files", s.write)
	}
	return err
}

func (s *storing) add(stream int, block emg.Block) error {
	if s.batch, s.values = append(s.batch, streamBlock{stream, block}), s.values+cap(block.Values); s.values < batchValues {
		return nil
	}
	return s.send()
}

func (s *storing) send() error {
	select {
	case s.batches <- s.batch:
		s.batch, s.values = nil, 0
		return nil
	case <-s.ctx.Done():
		return s.ctx.Err()
	}
}

// flush sends the last batch.
func (s *storing) flush() error {
	if s.batches == nil {
		return nil
	}
	return s.send()
}

// close releases the goroutine that writes.
func (s *storing) close() {
	if s.batches != nil {
		close(s.batches)
	}
}

func (s *storing) write() error {
	uncommitted := 0
	for batch := range s.batches {
		for _, b := range batch {
			s.writer.Append(b.stream, b.Block)
			uncommitted += len(b.Values)
		}
		if uncommitted >= commitValues {
			if err := s.writer.Commit(s.ctx); err != nil {
				return err
			}
			uncommitted = 0
		}
	}
	return nil
}

func (s *storing) finish(ctx context.Context, r *merger, digests []string) error {
	for i, stream := range r.Streams {
		s.writer.SetChannels(i, stream.Channels)
		s.writer.SetRate(i, stream.RateHz)
		s.writer.SetClock(i, r.Clocks[i])
	}
	if !r.Started.IsZero() {
		s.writer.SetStarted(r.Started)
	}
	for _, take := range r.takes {
		s.writer.StartTake(take.Name, take.Span.Start)
	}
	storeLabels(s.writer, r)
	for _, condition := range r.conditions {
		s.writer.AddCondition(condition)
	}
	for _, warning := range r.Warnings {
		s.writer.AddEvent(storage.Event{Kind: "import", Text: warning})
	}
	if r.Started.IsZero() {
		s.writer.AddEvent(storage.Event{Kind: "import", Text: dates.Unstated})
	}
	for _, event := range r.Events {
		s.writer.AddEvent(storage.Event{Time: event.Time, Kind: "marker", Text: event.Text})
	}
	for _, digest := range digests {
		s.writer.AddImportedFile(digest)
	}
	return s.writer.Finish(ctx, storage.Complete)
}
