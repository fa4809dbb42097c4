package storage

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"sinew/emg"
	"sinew/internal/cycles"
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

// leaveBounds are the actions that store a trial without moving any of its boundaries.
var leaveBounds = []string{"relabel", "reject", "accept", "delete"}

// Patch sets things to new values. A zero value puts a thing back as it was recorded.
type Patch struct {
	// Trials replace those of the same number, or are new. Their labels, if any, are the edited layer.
	Trials  map[int]*emg.Trial `json:"trials,omitempty"`
	Checked map[int]bool       `json:"checked,omitempty"` // trials that somebody has accepted, flags or not
	Bad     map[string]bool    `json:"bad,omitempty"`     // by ChannelKey
	Trusted map[string]bool    `json:"trusted,omitempty"` // channels whose faults are to be overlooked
	Details map[string]string  `json:"details,omitempty"` // of the set-up; by ChannelKey for a placement
	Latency map[int]*float64   `json:"latency,omitempty"` // in seconds, by stream

	// Names and Artefacts are by ChannelKey. Artefacts are in order and apart, in samples of the channel's own stream.
	Names     map[string]string      `json:"names,omitempty"`
	Artefacts map[string]*[]emg.Span `json:"artefacts,omitempty"`

	// Settings are the parts of processing.Settings, by their JSON keys. Each is JSON that only lab interprets.
	// The cycles' source and scaling are here too.
	Settings map[string]string `json:"settings,omitempty"`

	// Marks change gait events and cycles. Bursts replace a muscle's on and off times.
	Marks  map[string]*cycles.Mark    `json:"marks,omitempty"`
	Bursts map[string]*[]cycles.Burst `json:"bursts,omitempty"`

	// Redetect is set by AddEdit. Edits from before format 9 lack it, so their sessions keep the labels they had.
	Redetect bool `json:"redetect,omitempty"`
}

// DateDetail is the key among a patch's details of the session's corrected date, in RFC 3339.
const DateDetail = "date"

// changesSignals reports whether the patch changes what detection is given.
func (p Patch) changesSignals() bool { return len(p.Bad)+len(p.Trusted)+len(p.Latency) > 0 }

// ChannelKey names a channel by its stream's position and its own.
func ChannelKey(stream, channel int) string { return fmt.Sprint(stream, ":", channel) }

// History is a session's edits, in order.
type History []Edit

// State adds the patches up.
func (h History) State() Patch {
	state := Patch{
		Trials: map[int]*emg.Trial{}, Checked: map[int]bool{}, Bad: map[string]bool{}, Trusted: map[string]bool{},
		Marks: map[string]*cycles.Mark{}, Bursts: map[string]*[]cycles.Burst{},
		Details: map[string]string{}, Latency: map[int]*float64{},
		Names: map[string]string{}, Artefacts: map[string]*[]emg.Span{},
		Settings: map[string]string{},
	}
	for _, e := range h {
		overlay(state.Marks, e.Patch.Marks)
		overlay(state.Bursts, e.Patch.Bursts)
		overlay(state.Trials, e.Patch.Trials)
		overlay(state.Checked, e.Patch.Checked)
		overlay(state.Settings, e.Patch.Settings)
		overlay(state.Bad, e.Patch.Bad)
		overlay(state.Trusted, e.Patch.Trusted)
		overlay(state.Details, e.Patch.Details)
		overlay(state.Names, e.Patch.Names)
		overlay(state.Artefacts, e.Patch.Artefacts)
		overlay(state.Latency, e.Patch.Latency)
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

// DetectedAt returns the revision whose channels and latencies the detected labels follow.
func (h History) DetectedAt() int {
	for i, e := range slices.Backward(h) {
		if e.Patch.Redetect {
			return i + 1
		}
	}
	return 0
}

// LabelsChangedSince reports whether what training sees is different now from what it was at a revision.
func (h History) LabelsChangedSince(revision int) bool {
	seen := func(h History) []any {
		state, detected := h.State(), h[:h.DetectedAt()].State()
		return []any{state.Trials, state.Bad, state.Trusted, state.Latency, state.Artefacts, detected.Bad}
	}
	return !reflect.DeepEqual(seen(h[:min(revision, len(h))]), seen(h))
}

// Moved reports whether a person has placed any boundary of a trial.
func (h History) Moved(trial int) bool {
	for i, e := range slices.Backward(h) {
		_, touched := e.Patch.Trials[trial]
		switch {
		case !touched:
		case e.Undoes > 0:
			return h[:min(i, e.Undoes-1)].Moved(trial)
		case !slices.Contains(leaveBounds, e.Action):
			return true
		}
	}
	return false
}

// Apply returns the recorded trials as edited, in order of time.
func (h History) Apply(recorded []emg.Trial) []emg.Trial {
	edited, trials, redetected := h.State().Trials, slices.Clone(recorded), h.DetectedAt() > 0
	for i, t := range trials {
		if edited[t.Number] == nil {
			continue
		}
		e := *edited[t.Number]
		delete(edited, t.Number)
		if redetected && (len(e.Labels) == 0 || !h.Moved(t.Number)) {
			e = withBoundsOf(t, e)
		}
		kept := slices.DeleteFunc(slices.Clone(t.Labels), func(l emg.Label) bool {
			return l.Layer == emg.LayerEdited && len(e.Labels) > 0
		})
		e.Labels = slices.Concat(kept, e.Labels)
		trials[i] = e
	}
	for _, added := range edited {
		trials = append(trials, *added)
	}
	slices.SortFunc(trials, func(a, b emg.Trial) int {
		return cmp.Or(cmp.Compare(a.Span.Start, b.Span.Start), a.Number-b.Number)
	})
	return trials
}

// withBoundsOf lets a trial that was only renamed or set aside follow the cues and detection when they move.
func withBoundsOf(recorded, edited emg.Trial) emg.Trial {
	edited.Span = recorded.Span
	if len(edited.Labels) == 0 {
		return edited
	}
	labels := recorded.Best().Labels
	for i, l := range labels {
		nearest := slices.MaxFunc(edited.Labels, func(a, b emg.Label) int {
			return cmp.Compare(a.Span.Intersect(l.Span).Len(), b.Span.Intersect(l.Span).Len())
		})
		labels[i].Layer, labels[i].Movement = emg.LayerEdited, nearest.Movement
	}
	edited.Labels = labels
	edited.Span = emg.Span{Start: labels[0].Span.Start, End: labels[len(labels)-1].Span.End}
	return edited
}
