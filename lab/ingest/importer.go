// Package ingest turns files that a lab already has into sessions.
package ingest

import (
	"cmp"
	"context"
	"errors"

	"sinew/emg"
	"sinew/internal/background"
	"sinew/lab/internal/reading"
	"sinew/storage"
)

// Importer imports into one data folder.
type Importer struct{ store *storage.Store }

// New returns the importer of a store.
func New(store *storage.Store) *Importer { return &Importer{store} }

// Imported says what an import stored.
type Imported struct {
	Session  int64    `json:"session"`
	Sessions []int64  `json:"sessions"` // more than that one only for several bundles
	Files    int      `json:"files"`
	Trials   int      `json:"trials"` // that the files label; detection may find more
	Warnings []string `json:"warnings"`
}

// Import stores the input as one session, each file a take. If it fails or is cancelled, nothing is stored.
// Bundles are a session each, and need no subject.
func (im *Importer) Import(ctx context.Context, input *Input, subject string, options Options) (Imported, error) {
	if input.holdsBundles() {
		return im.importBundles(ctx, input, subject, options)
	} else if err := storage.CheckSubject(subject); err != nil {
		return Imported{}, err
	}
	options, err := im.remembering(ctx, options)
	if err != nil {
		return Imported{}, err
	}
	// Reading, storing and recognising the files go on side by side, and the first to fail stops the others.
	group, working := background.WithContext(ctx)
	session := storage.NewSession{Subject: subject, Imported: true, Sources: []string{input.Name}}
	s := &storing{ctx: working, group: group, store: im.store, session: session}
	var seen history
	var r *merger
	group.Go("recognising the files", func() (err error) {
		seen, err = im.recognise(working, input, options)
		return cmp.Or(err, seen.refusal(options))
	})
	group.Go("reading the files", func() (err error) {
		defer s.close()
		r, err = read(working, input, options, s)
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
	err = im.remember(context.WithoutCancel(ctx), r)
	if err != nil {
		r.Warnings = append(r.Warnings, "the channels could not be remembered for the next file: "+err.Error())
	}
	// The session is stored by now, and detection is tried again whenever it is opened.
	err = background.Call("detection", func() error {
		_, err := reading.Open(context.WithoutCancel(ctx), im.store, s.writer.ID)
		return err
	})
	if err != nil {
		r.Warnings = append(r.Warnings, "onsets could not be detected: "+err.Error())
	}
	return Imported{s.writer.ID, []int64{s.writer.ID}, r.files, len(r.Trials), append([]string{}, r.Warnings...)}, nil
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

func (s *storing) begin(streams []emg.Stream) error {
	for _, stream := range streams {
		if stream.RateHz == 0 {
			return emg.Invalidf("the file does not say its sampling rate; give the rate in Hz (--rate on the command line)")
		}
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
	for _, take := range r.takes {
		s.writer.StartTake(take.Name, take.Span.Start)
	}
	for _, trial := range r.Trials {
		s.writer.AddTrial(trial)
	}
	for _, warning := range r.Warnings {
		s.writer.AddEvent(storage.Event{Kind: "import", Text: warning})
	}
	for _, event := range r.Events {
		s.writer.AddEvent(storage.Event{Time: event.Time, Kind: "marker", Text: event.Text})
	}
	for _, digest := range digests {
		s.writer.AddImportedFile(digest)
	}
	return s.writer.Finish(ctx, storage.Complete)
}
