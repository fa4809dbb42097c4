package storage

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"regexp"
	"time"
	"unicode/utf8"

	"github.com/gofrs/flock"

	"sinew/emg"
)

// State says whether a session is still being written, and if not, how it ended.
type State string

// The states of a session.
const (
	Recording   State = "recording"
	Complete    State = "complete"
	Interrupted State = "interrupted"

	// importing hides a session until its import is whole.
	importing State = "importing"
)

// Session describes a recording or an import.
type Session struct {
	ID           int64    `json:"id"`
	Subject      string   `json:"subject"`
	State        State    `json:"state"`
	Duration     float64  `json:"duration"`
	Started      Time     `json:"started"`
	Imported     bool     `json:"imported"`
	Simulated    bool     `json:"simulated"`
	Sources      []string `json:"sources"`
	ProtocolName string   `json:"protocol"`
	Seed         uint32   `json:"seed"`           // of a random order whose protocol names none
	Trials       int      `json:"trials"`         // complete ones
	Uncued       bool     `json:"uncued"`         // it has no labels but those that detection found
	Test         string   `json:"test,omitempty"` // the kind of online test or game that it was
	SignedOff    bool     `json:"signed_off"`
	Revision     int      `json:"revision"` // how many edits it has had
	Streams      []Stream `json:"streams"`
	MainsHz      float64  `json:"mains,omitempty"` // 0 if nobody said

	// An interrupted session's protocol goes on in another session.
	Continues   int64 `json:"continues,omitempty"`
	ContinuedIn int64 `json:"continued_in,omitempty"`
}

// Stream is a stored stream. Of Length samples expected, Missing never arrived.
type Stream struct {
	emg.Stream
	Clock   emg.Clock `json:"clock"`
	Length  int64     `json:"samples"`
	Missing int64     `json:"missing"`

	Latency  float64   `json:"latency"`         // seconds, already taken off the clock
	Residual *float64  `json:"residual"`        // of the clock fit, in seconds; nil if there was none
	Zeros    []float64 `json:"zeros,omitempty"` // by channel, already taken off the samples
}

// Layout returns the session's streams without what storage knows of them.
func (s Session) Layout() []emg.Stream {
	streams := make([]emg.Stream, len(s.Streams))
	for i, stream := range s.Streams {
		streams[i] = stream.Stream
	}
	return streams
}

// Reference returns the stream whose samples the session's trials and takes are counted in.
func (s Session) Reference() Stream { return s.Streams[emg.Reference(s.Layout())] }

// Muscles lists the names of the EMG channels of every stream.
func (s Session) Muscles() []string {
	muscles := []string{}
	for _, stream := range s.Streams {
		signal, _ := stream.Only(emg.KindEMG)
		muscles = append(muscles, signal.Names()...)
	}
	return muscles
}

// Time is a moment on the calendar, stored as UTC text.
type Time struct{ time.Time }

func now() string { return time.Now().UTC().Format(time.RFC3339) }

// Scan reads a Time from its column.
func (t *Time) Scan(column any) (err error) {
	text, _ := column.(string)
	t.Time, err = time.Parse(time.RFC3339, text)
	return err
}

// A counted repeat of a Unicode class takes milliseconds to compile, at every start, so lengths are checked apart.
var subjectCode = regexp.MustCompile(`^[\pL\pN][\pL\pN._-]*$`)

// CheckSubject refuses what cannot be a subject's code.
func CheckSubject(code string) error {
	if code == "" {
		return emg.Invalidf("the subject's code is missing; give one such as S01, never a name")
	} else if utf8.RuneCountInString(code) > 40 || !subjectCode.MatchString(code) {
		return emg.Invalidf("subject %.60q is not a code: use up to 40 letters, digits, dots, hyphens and underscores, such as S01", code)
	}
	return nil
}

const selectSessions = `
	SELECT id, subject, state, started, imported, simulated, sources, protocol_name, seed,
		(SELECT count(*) FROM trials WHERE session = id AND outcome = 'complete'),
		NOT EXISTS (SELECT 1 FROM labels WHERE session = id AND layer != 'detected'),
		coalesce((SELECT earlier FROM continuations WHERE later = id), 0),
		coalesce((SELECT later FROM continuations WHERE earlier = id), 0),
		coalesce((SELECT kind FROM results WHERE session = id), ''),
		coalesce((SELECT hz FROM mains WHERE session = id), 0)
	FROM sessions WHERE state != 'importing' `

func sessionFields(s *Session) []any {
	return []any{
		&s.ID, &s.Subject, &s.State, &s.Started, &s.Imported, &s.Simulated, asJSON{&s.Sources}, &s.ProtocolName, &s.Seed,
		&s.Trials, &s.Uncued, &s.Continues, &s.ContinuedIn, &s.Test, &s.MainsHz,
	}
}

// Sessions lists every session, oldest first.
func (s *Store) Sessions(ctx context.Context) ([]Session, error) {
	if err := s.settleAbandoned(ctx); err != nil {
		return nil, err
	}
	sessions, err := collect(ctx, s, sessionFields, selectSessions+"ORDER BY id")
	for i := 0; i < len(sessions) && err == nil; i++ {
		err = s.complete(ctx, &sessions[i])
	}
	return sessions, err
}

// Session returns one session.
func (s *Store) Session(ctx context.Context, id int64) (Session, error) {
	if err := s.settleAbandoned(ctx); err != nil {
		return Session{}, err
	}
	session, err := one(ctx, s, noSession(id), sessionFields, selectSessions+"AND id = ?", id)
	if err == nil {
		err = s.complete(ctx, &session)
	}
	return session, err
}

// SessionProtocol returns the protocol file as the session ran it, or "" if it had none.
func (s *Store) SessionProtocol(ctx context.Context, id int64) (string, error) {
	return one(ctx, s, noSession(id), whole[string], "SELECT protocol FROM sessions WHERE id = ?", id)
}

func noSession(id int64) error { return emg.NotFoundf("there is no session %d", id) }

// recordedStreams returns a session's streams as they are before any edit.
func (s *Store) recordedStreams(ctx context.Context, session int64) ([]Stream, error) {
	return collect(ctx, s, func(s *Stream) []any {
		return []any{
			&s.Name, &s.RateHz, asJSON{&s.Channels}, &s.Clock.Offset, &s.Clock.RateHz, &s.Length, &s.Missing,
			&s.Latency, &s.Residual, asJSON{&s.Zeros},
		}
	}, `SELECT name, rate, channels, clock_offset, clock_rate, length, missing, latency, residual, zeros
		FROM streams WHERE session = ? ORDER BY position`, session)
}

// sessionLock is held for as long as a session is being written. The system lets go of it when the writer dies,
// which is how another process tells a crashed recording from a live one.
func (s *Store) sessionLock(id int64) *flock.Flock {
	return s.lock(fmt.Sprint("session-", id))
}

func release(lock *flock.Flock) error {
	err := lock.Close()
	_ = os.Remove(lock.Path()) // a file left behind does no harm
	return err
}

// settleAbandoned marks recordings whose writer died as interrupted, and removes imports that never finished.
func (s *Store) settleAbandoned(ctx context.Context) error {
	ids, err := collect(ctx, s, whole[int64], "SELECT id FROM sessions WHERE state IN (?, ?)", Recording, importing)
	if err != nil {
		return err
	}
	for _, id := range ids {
		lock := s.sessionLock(id)
		abandoned, err := lock.TryRLock()
		if abandoned {
			if s.abandon(ctx, id) != nil {
				s.unsettled.Store(id, true) // what is there must stay readable, and the next call tries again
			}
			err = release(lock)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) abandon(ctx context.Context, id int64) error {
	defer func() { _ = s.seal(ctx, id) }() // the next opening tries again
	return s.transact(ctx, func(tx *sql.Tx) error {
		return execute(ctx, tx,
			statement{"UPDATE sessions SET state = ? WHERE id = ? AND state = ?", []any{Interrupted, id, Recording}},
			statement{"DELETE FROM sessions WHERE id = ? AND state = ?", []any{id, importing}},
			statement{"DELETE FROM subjects WHERE code NOT IN (SELECT subject FROM sessions)", nil})
	})
}
