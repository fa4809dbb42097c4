// Package reading is the one way to read a stored session. Review, reports, training, studies, exports and online
// scoring all start from a Reading, so they agree on its channels, its trials and its revision.
package reading

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/internal/processing"
	"sinew/lab/detect"
	"sinew/lab/internal/signals"
	"sinew/lab/library"
	"sinew/protocols"
	"sinew/storage"
)

// Reading is a session at one revision. It does not change, and any number of goroutines may share it.
type Reading struct {
	storage.Session
	History  storage.History
	Protocol *protocols.Protocol // nil if it had none
	Settings processing.Settings

	Signals  signals.Stored
	Segments []Segment // in order of time, complete or not
	Cycles   cycles.Set
	Takes    []emg.Take
	Cues     []emg.Cue
	Events   []storage.Event

	// Warnings hold for whatever is made of the session. Faults are not among them, as each use says what it did
	// with those.
	Warnings []string

	damaged []string
}

// Open reads a session as it is now, after any detection that is due.
func Open(ctx context.Context, store *storage.Store, id int64) (*Reading, error) {
	for {
		if err := detect.Session(ctx, store, id); err != nil {
			return nil, err
		}
		snapshot, err := store.Snapshot(ctx, id, storage.Latest)
		if err != nil {
			return nil, err
		}
		// An edit may have come in between.
		if !snapshot.RedetectionDue || len(snapshot.Muscles()) == 0 {
			return read(ctx, store, snapshot)
		}
	}
}

// Detect finds a new session's faults and onsets. Its cycles take another pass over the samples, so they wait for Open.
func Detect(ctx context.Context, store *storage.Store, id int64) error {
	return detect.Session(ctx, store, id)
}

// At reads a session as it was at an earlier revision.
func At(ctx context.Context, store *storage.Store, id int64, revision int) (*Reading, error) {
	if err := detect.Session(ctx, store, id); err != nil {
		return nil, err
	}
	snapshot, err := store.Snapshot(ctx, id, revision)
	if err != nil {
		return nil, err
	}
	return read(ctx, store, snapshot)
}

func read(ctx context.Context, store *storage.Store, snapshot storage.Snapshot) (*Reading, error) {
	r, id := &Reading{Session: snapshot.Session, History: snapshot.History}, snapshot.ID
	faults, checked, faultsErr := store.Faults(ctx, id)
	conditions, conditionsErr := store.Conditions(ctx, id)
	var damageErr, takesErr, cuesErr, eventsErr, protocolErr error
	r.damaged, damageErr = store.Damaged(ctx, id)
	r.Takes, takesErr = store.Takes(ctx, r.Session)
	r.Cues, cuesErr = store.Cues(ctx, id)
	r.Events, eventsErr = store.Events(ctx, id)
	r.Protocol, protocolErr = library.OfSession(ctx, store, id)
	if err := errors.Join(faultsErr, conditionsErr, damageErr, takesErr, cuesErr, eventsErr, protocolErr); err != nil {
		return nil, err
	}
	r.Settings = SettingsOf(r.History)
	r.Signals = signals.Open(store, snapshot, faults)
	set, err := r.findCycles(ctx, store, snapshot)
	if err != nil {
		return nil, err
	}
	r.Cycles = set
	r.Segments = r.segments(snapshot, conditions, checked)
	r.excuseWalking()
	r.warn(checked)
	return r, nil
}

// Damage returns the warning, if any, that what is stored of the session is no longer as it was.
func (r *Reading) Damage() []string {
	if len(r.damaged) == 0 {
		return nil
	}
	return []string{fmt.Sprintf(
		"Session %d has damage to its %s, so its results may be wrong. Restore a backup into a new folder.",
		r.ID, strings.Join(r.damaged, " and "))}
}

func (r *Reading) warn(checked bool) {
	r.Warnings = r.Damage()
	say := func(format string, args ...any) { r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...)) }
	if !checked && r.State == storage.Recording {
		say("Session %d is still being recorded, so its signal has not been checked for faults.", r.ID)
	} else if !checked && len(r.Signals.Muscles.Channels) > 0 {
		say("The signal of session %d could not be checked for faults. Run sinew verify.", r.ID)
	}
	leftOut := r.History[:max(r.History.DetectedAt(), len(r.History.Imported()))].State().Bad
	overlooked := r.Signals.Muscles.Keep(func(c signals.Channel) bool { return c.Bad && !leftOut[c.Key()] }).Names()
	if len(overlooked) > 0 {
		say("The onsets of session %d were detected with %s, marked bad by an earlier Sinew. "+
			"Mark it good and then bad to detect them again.", r.ID, strings.Join(overlooked, ", "))
	}
}

// Interval returns when a span of the reference stream was.
func (r *Reading) Interval(span emg.Span) signals.Interval {
	return signals.IntervalOf(r.Reference().Clock, span)
}

// Changed reports whether a session is gone, or would now give training something else than it did at a revision.
func Changed(ctx context.Context, store *storage.Store, id int64, revision int) (bool, error) {
	if _, err := store.SessionProtocol(ctx, id); errors.Is(err, emg.ErrNotFound) {
		return true, nil
	}
	history, err := store.History(ctx, id)
	return history.LabelsChangedSince(revision), err
}
