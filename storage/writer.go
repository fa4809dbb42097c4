package storage

import (
	"context"
	"database/sql"
	"errors"
	"slices"

	"github.com/gofrs/flock"

	"sinew/emg"
)

// NewSession is what is known of a session before its first sample.
type NewSession struct {
	Subject      string
	Imported     bool // if so, the session is hidden until it is finished
	Simulated    bool
	Sources      []string
	ProtocolName string
	Protocol     string
	Seed         uint32
	Streams      []emg.Stream
	Continues    int64 // the interrupted session whose protocol it goes on with, or 0
}

// Writer adds to one session. What it is given waits in memory until Commit stores it all in one transaction.
// It is for one goroutine.
type Writer struct {
	ID int64

	store   *Store
	lock    *flock.Flock
	streams []*streamWriter
	pending []statement
	backlog [][]statement // a transaction for each commit that has not succeeded yet
}

type statement struct {
	query string
	args  []any
}

func execute(ctx context.Context, tx *sql.Tx, statements ...statement) error {
	for _, s := range statements {
		if _, err := tx.ExecContext(ctx, s.query, s.args...); err != nil {
			return err
		}
	}
	return nil
}

// Begin creates a session. End it with Finish or Abandon.
func (s *Store) Begin(ctx context.Context, session NewSession) (*Writer, error) {
	if err := CheckSubject(session.Subject); err != nil {
		return nil, err
	}
	state := Recording
	if session.Imported {
		state = importing
	}
	w := &Writer{store: s}
	err := s.transact(ctx, func(tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, "INSERT OR IGNORE INTO subjects (code) VALUES (?)", session.Subject); err != nil {
			return err
		}
		if err := tx.QueryRowContext(ctx, `
			INSERT INTO sessions (subject, state, started, imported, simulated, sources, protocol_name, protocol, seed)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING id`,
			session.Subject, state, now(), session.Imported, session.Simulated, asJSON{session.Sources},
			session.ProtocolName, session.Protocol, session.Seed).Scan(&w.ID); err != nil {
			return err
		}
		if session.Continues != 0 {
			if _, err := tx.ExecContext(ctx, "INSERT INTO continuations (earlier, later) VALUES (?, ?)", session.Continues, w.ID); err != nil {
				return err
			}
		}
		for i, stream := range session.Streams {
			w.streams = append(w.streams, newStreamWriter(w, i, stream))
			if _, err := tx.ExecContext(ctx, `
				INSERT INTO streams (session, position, name, rate, channels, clock_offset, clock_rate, length, missing)
				VALUES (?, ?, ?, ?, ?, 0, ?, 0, 0)`,
				w.ID, i, stream.Name, stream.RateHz, asJSON{stream.Channels}, stream.RateHz); err != nil {
				return err
			}
		}
		// Taken before the commit, so that nobody ever sees the session unlocked.
		w.lock = s.sessionLock(w.ID)
		return w.lock.Lock()
	})
	if err != nil && w.lock != nil {
		err = errors.Join(err, release(w.lock))
	}
	return w, err
}

func (w *Writer) queue(query string, args ...any) {
	w.pending = append(w.pending, statement{query, append([]any{w.ID}, args...)})
}

// Append adds samples that come after all those before them. Any that were passed over become a gap.
func (w *Writer) Append(stream int, block emg.Block) { w.streams[stream].append(block) }

// SetClock replaces a stream's clock fit.
func (w *Writer) SetClock(stream int, clock emg.Clock) { w.streams[stream].Clock = clock }

// SetResidual says how well a stream's clock fits, in seconds.
func (w *Writer) SetResidual(stream int, seconds float64) { w.streams[stream].Residual = &seconds }

// SetCalibration says what latency and zeros have been taken off a stream.
func (w *Writer) SetCalibration(stream int, latency float64, zeros []float64) {
	w.queue("UPDATE streams SET latency = ?3, zeros = ?4 WHERE session = ?1 AND position = ?2", stream, latency, asJSON{zeros})
}

// SetMains says at what frequency the lab's mains runs.
func (w *Writer) SetMains(hz float64) {
	w.queue("INSERT OR REPLACE INTO mains (session, hz) VALUES (?, ?)", hz)
}

// SetRate corrects a stream's nominal rate, for a file that gives it exactly only once all of it is read.
func (w *Writer) SetRate(stream int, rateHz float64) {
	w.streams[stream].RateHz, w.streams[stream].Clock.RateHz = rateHz, rateHz
}

// SetChannels corrects a stream's channels, for a file whose values say what they are. Their number cannot change.
func (w *Writer) SetChannels(stream int, channels []emg.Channel) {
	w.streams[stream].Channels = channels
	w.queue("UPDATE streams SET channels = ?3 WHERE session = ?1 AND position = ?2", stream, asJSON{channels})
}

// Stream returns a stream as written so far, committed or not.
func (w *Writer) Stream(stream int) Stream { return w.streams[stream].Stream }

// StartTake begins a take at a sample of the reference stream.
func (w *Writer) StartTake(name string, start int64) {
	w.queue("INSERT OR REPLACE INTO takes (session, start, name) VALUES (?, ?, ?)", start, name)
}

// PutCue stores a cue, or updates it when it has been shown or cut short.
func (w *Writer) PutCue(cue emg.Cue) {
	w.queue("INSERT OR REPLACE INTO cues (session, id, cue) VALUES (?, ?, ?)", cue.ID, asJSON{cue})
}

// AddTrial stores a trial and its labels.
func (w *Writer) AddTrial(t emg.Trial) {
	w.queue("INSERT INTO trials (session, number, movement, repetition, outcome, start, end) VALUES (?, ?, ?, ?, ?, ?, ?)",
		t.Number, t.Movement, t.Repetition, t.Outcome, t.Span.Start, t.Span.End)
	w.addLabels(t.Number, t.Labels)
}

func (w *Writer) addLabels(trial int, labels []emg.Label) {
	for i, l := range labels {
		w.queue(`INSERT INTO labels (session, trial, layer, position, phase, movement, trained, start, end)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`, trial, l.Layer, i, l.Phase, l.Movement, l.Trained, l.Span.Start, l.Span.End)
	}
}

// MoveTrial gives a stored trial and its labels new spans.
func (w *Writer) MoveTrial(t emg.Trial) {
	w.queue("UPDATE trials SET start = ?3, end = ?4 WHERE session = ?1 AND number = ?2", t.Number, t.Span.Start, t.Span.End)
	for i, l := range t.Labels {
		w.queue("UPDATE labels SET start = ?5, end = ?6 WHERE session = ?1 AND trial = ?2 AND layer = ?3 AND position = ?4",
			t.Number, l.Layer, i, l.Span.Start, l.Span.End)
	}
}

// SetOutcome changes how a stored trial counts.
func (w *Writer) SetOutcome(trial int, outcome emg.Outcome) {
	w.queue("UPDATE trials SET outcome = ?3 WHERE session = ?1 AND number = ?2", trial, outcome)
}

// AddEvent stores an event.
func (w *Writer) AddEvent(e Event) {
	w.queue("INSERT INTO events (session, time, kind, text) VALUES (?, ?, ?, ?)", e.Time, e.Kind, e.Text)
}

// Commit makes everything so far durable. If it fails nothing is lost: the next Commit tries it all again,
// in the same steps, so that a long backlog needs no more room on the disk than it will keep.
func (w *Writer) Commit(ctx context.Context) error { return w.commit(ctx) }

func (w *Writer) commit(ctx context.Context, last ...statement) error {
	for _, stream := range w.streams {
		last = append(last, stream.flush())
	}
	w.backlog, w.pending = append(w.backlog, slices.Concat(w.pending, last)), nil
	for len(w.backlog) > 0 {
		if err := w.store.transact(ctx, func(tx *sql.Tx) error { return execute(ctx, tx, w.backlog[0]...) }); err != nil {
			return err
		}
		w.backlog[0], w.backlog = nil, w.backlog[1:]
	}
	return nil
}

// Finish commits and closes the session. If it fails the session stays open, for another try or Abandon.
func (w *Writer) Finish(ctx context.Context, state State) error {
	if err := w.commit(ctx, statement{"UPDATE sessions SET state = ? WHERE id = ?", []any{state, w.ID}}); err != nil {
		return err
	}
	_ = w.store.seal(ctx, w.ID) // the next opening tries again
	return release(w.lock)
}

// Abandon gives the session up as a crash would: a recording keeps what was committed, an import vanishes.
func (w *Writer) Abandon(ctx context.Context) error {
	return errors.Join(w.store.abandon(context.WithoutCancel(ctx), w.ID), release(w.lock))
}
