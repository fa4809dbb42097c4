// Package ingest turns files that a lab already has into sessions.
package ingest

import (
	"context"
	"errors"

	"sinew/emg"
	"sinew/storage"
)

// commitValues keeps transactions short, so that an import never holds up a recording.
const commitValues = 1 << 20

// Importer imports into one data folder.
type Importer struct{ store *storage.Store }

// New returns the importer of a store.
func New(store *storage.Store) *Importer { return &Importer{store} }

// Imported says what an import stored.
type Imported struct {
	Session  int64    `json:"session"`
	Files    int      `json:"files"`
	Trials   int      `json:"trials"`
	Warnings []string `json:"warnings"`
}

// Import stores the input as one session, each file a take. If it fails or is cancelled, nothing is stored.
func (im *Importer) Import(ctx context.Context, input *Input, subject string, options Options) (Imported, error) {
	if err := storage.CheckSubject(subject); err != nil {
		return Imported{}, err
	}
	s := &storing{ctx: ctx, store: im.store, session: storage.NewSession{Subject: subject, Imported: true, Sources: []string{input.Name}}}
	r, err := read(ctx, input, options, s)
	if err == nil {
		err = s.finish(r)
	}
	if err != nil {
		if s.writer != nil {
			err = errors.Join(err, s.writer.Abandon(ctx))
		}
		return Imported{}, err
	}
	return Imported{s.writer.ID, len(r.takes), len(r.Trials), append([]string{}, r.Warnings...)}, nil
}

// storing is the sink that writes a session.
type storing struct {
	ctx         context.Context
	store       *storage.Store
	session     storage.NewSession
	writer      *storage.Writer
	uncommitted int
}

func (s *storing) begin(streams []emg.Stream) error {
	for _, stream := range streams {
		if stream.RateHz == 0 {
			return emg.Invalidf("the file does not say its sampling rate; give the rate in Hz (--rate on the command line)")
		}
	}
	s.session.Streams = streams
	writer, err := s.store.Begin(s.ctx, s.session)
	if err == nil {
		s.writer = writer
	}
	return err
}

func (s *storing) add(stream int, block emg.Block) error {
	s.writer.Append(stream, block)
	if s.uncommitted += len(block.Values); s.uncommitted < commitValues {
		return nil
	}
	s.uncommitted = 0
	return s.writer.Commit(s.ctx)
}

func (s *storing) finish(r *reading) error {
	for i, stream := range r.Streams {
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
	return s.writer.Finish(s.ctx, storage.Complete)
}
