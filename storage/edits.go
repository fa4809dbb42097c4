package storage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"sinew/emg"
)

// Edit is one thing that a person did in reviewing a session. Edits are never changed or removed.
type Edit struct {
	Revision int    `json:"revision"` // from 1
	Time     Time   `json:"time"`
	Author   string `json:"author"`
	Action   string `json:"action"`
	Trial    int    `json:"trial"` // 0 for the session as a whole
	Text     string `json:"text"`
	Undoes   int    `json:"undoes,omitempty"`
	Patch    Patch  `json:"-"`
}

// The actions that storage itself gives a meaning to.
const (
	SignOff = "sign-off"
	Reopen  = "reopen"
)

// Patch sets things to new values. A zero value puts a thing back as it was recorded.
type Patch struct {
	// Trials replace those of the same number, or are new. Their labels, if any, are the edited layer.
	Trials  map[int]*emg.Trial `json:"trials,omitempty"`
	Checked map[int]bool       `json:"checked,omitempty"` // trials that somebody has accepted, flags or not
	Bad     map[string]bool    `json:"bad,omitempty"`     // by ChannelKey
	Details map[string]string  `json:"details,omitempty"` // of the set-up; by ChannelKey for a placement
}

// ChannelKey names a channel by its stream's position and its own.
func ChannelKey(stream, channel int) string { return fmt.Sprint(stream, ":", channel) }

// History is a session's edits, in order.
type History []Edit

// State adds the patches up.
func (h History) State() Patch {
	state := Patch{map[int]*emg.Trial{}, map[int]bool{}, map[string]bool{}, map[string]string{}}
	for _, e := range h {
		overlay(state.Trials, e.Patch.Trials)
		overlay(state.Checked, e.Patch.Checked)
		overlay(state.Bad, e.Patch.Bad)
		overlay(state.Details, e.Patch.Details)
	}
	return state
}

func overlay[K, V comparable](state, patch map[K]V) {
	maps.Copy(state, patch)
	maps.DeleteFunc(state, func(_ K, v V) bool { return v == *new(V) })
}

// SignedOff returns the sign-off in force, or nil.
func (h History) SignedOff() *Edit {
	for i, e := range slices.Backward(h) {
		if e.Action == Reopen {
			break
		} else if e.Action == SignOff {
			return &h[i]
		}
	}
	return nil
}

// LabelsChangedSince reports whether what training sees is different now from what it was at a revision.
func (h History) LabelsChangedSince(revision int) bool {
	then, now := h[:min(revision, len(h))].State(), h.State()
	return !reflect.DeepEqual(then.Trials, now.Trials) || !maps.Equal(then.Bad, now.Bad)
}

// Apply returns the recorded trials as edited, in order of time.
func (h History) Apply(recorded []emg.Trial) []emg.Trial {
	edited, trials := h.State().Trials, slices.Clone(recorded)
	for i, t := range trials {
		if e := edited[t.Number]; e != nil {
			kept := slices.DeleteFunc(slices.Clone(t.Labels), func(l emg.Label) bool { return l.Layer == emg.LayerEdited && len(e.Labels) > 0 })
			trials[i] = *e
			trials[i].Labels = slices.Concat(kept, e.Labels)
			delete(edited, t.Number)
		}
	}
	for _, added := range edited {
		trials = append(trials, *added)
	}
	slices.SortFunc(trials, func(a, b emg.Trial) int { return cmp.Or(cmp.Compare(a.Span.Start, b.Span.Start), a.Number-b.Number) })
	return trials
}

// History returns a session's edits.
func (s *Store) History(ctx context.Context, session int64) (History, error) {
	return collect(ctx, s, func(e *Edit) []any {
		return []any{&e.Revision, &e.Time, &e.Author, &e.Action, &e.Trial, &e.Text, &e.Undoes, asJSON{&e.Patch}}
	}, "SELECT revision, time, author, action, trial, text, undoes, patch FROM edits WHERE session = ? ORDER BY revision", session)
}

// ErrOvertaken says that somebody else made the edit of that revision first.
var ErrOvertaken = errors.New("another edit came first")

// AddEdit stores the edit, whose revision must be the next.
func (s *Store) AddEdit(ctx context.Context, session int64, e Edit) error {
	return s.change(ctx, ErrOvertaken, `INSERT OR IGNORE INTO edits (session, revision, time, author, action, trial, text, undoes, patch)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`, session, e.Revision, now(), e.Author, e.Action, e.Trial, e.Text, e.Undoes, asJSON{e.Patch})
}

// Trials returns a session's trials as edited, in order of time, with the labels of every layer.
func (s *Store) Trials(ctx context.Context, session int64) ([]emg.Trial, error) {
	recorded, err := s.RecordedTrials(ctx, session)
	if err != nil {
		return nil, err
	}
	history, err := s.History(ctx, session)
	return history.Apply(recorded), err
}
