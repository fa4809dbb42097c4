// Package edit lets people correct a session's labels and sign them off. Every change is added to the session's
// history.
package edit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/internal/processing"
	"sinew/lab/internal/reading"
	"sinew/lab/report"
	"sinew/storage"
)

// Request is one change. docs/reviewing.md says which fields each action takes. Times are seconds on the session's
// clock.
type Request struct {
	Action   string `json:"action"`
	Revision int    `json:"revision"` // the latest that its author had seen
	Author   string `json:"author"`

	Trial    int               `json:"trial"`
	Trials   []int             `json:"trials"` // in place of Trial, for one edit to many
	From     float64           `json:"from"`
	To       float64           `json:"to"`
	Movement string            `json:"movement"`
	Text     string            `json:"text"`
	Channel  string            `json:"channel"`
	Bad      bool              `json:"bad"`
	Trusted  bool              `json:"trusted"`
	Details  map[string]string `json:"details"`
	Names    map[string]string `json:"names"`
	Date     string            `json:"date"`
	Undo     int               `json:"undo"`
	MVC      string            `json:"mvc"` // for a sign-off: how the subject's MVCs stood when its author looked

	CycleRequest
	processing.Choice
}

const (
	maxName = 64
	maxText = 2000
)

// Editor edits the sessions of one data folder.
type Editor struct{ store *storage.Store }

// New returns the editor of a store.
func New(store *storage.Store) *Editor { return &Editor{store} }

// change is a request with all it needs to know. Its actions fill in the edit.
type change struct {
	Request
	session *reading.Reading
	history storage.History
	trials  []emg.Trial
	edit    storage.Edit

	findAlike func(example emg.Span) ([]emg.Span, error)
}

var actions = map[string]func(*change) error{
	"move":          (*change).move,
	"relabel":       forEach((*change).relabel),
	"split":         (*change).split,
	"merge":         (*change).merge,
	"add":           (*change).add,
	"reject":        forEach((*change).reject),
	"accept":        forEach((*change).accept),
	"delete":        forEach((*change).delete),
	"alike":         (*change).labelAlike,
	"artefact":      (*change).markArtefact,
	"no-artefact":   (*change).clearArtefact,
	"rename":        (*change).rename,
	"channel":       (*change).markChannel,
	"trust":         (*change).trustChannel,
	"details":       (*change).setDetails,
	"date":          (*change).setDate,
	settingsAction:  (*change).setSettings,
	"comment":       (*change).comment,
	"conclusion":    (*change).conclude,
	"undo":          (*change).undo,
	storage.SignOff: (*change).signOff,
	storage.Reopen:  (*change).reopen,

	"cycles":          (*change).chooseCycles,
	"add-event":       (*change).addEvent,
	"move-event":      (*change).moveEvent,
	"delete-event":    (*change).deleteEvent,
	"leave-out-cycle": (*change).leaveOutCycle,
	"keep-cycle":      (*change).keepCycle,
	"on-off":          (*change).setOnOff,
}

// tidy trims the request's texts, and refuses what no session could take.
func (r *Request) tidy() error {
	r.Author, r.Text, r.Movement = strings.TrimSpace(r.Author), strings.TrimSpace(r.Text), strings.TrimSpace(r.Movement)
	if actions[r.Action] == nil {
		known := strings.Join(slices.Sorted(maps.Keys(actions)), ", ")
		return emg.Invalidf("the action %.40q is not one of %s", r.Action, known)
	}
	if len([]rune(r.Author)) > maxName || len([]rune(r.Movement)) > maxName || len([]rune(r.Text)) > maxText {
		return emg.Invalidf("a name has at most %d characters, and a text %d", maxName, maxText)
	}
	return nil
}

// Apply makes the change and returns its revision. It refuses one that touches what somebody else has changed
// since its author last looked.
func (e *Editor) Apply(ctx context.Context, id int64, request Request) (int, error) {
	if err := request.tidy(); err != nil {
		return 0, err
	}
	for {
		c, err := e.load(ctx, id, request)
		if err != nil {
			return 0, err
		}
		if err := c.prepare(); err != nil {
			return 0, err
		}
		// Dates decide which MVC a report used.
		if _, redated := c.edit.Patch.Details[storage.DateDetail]; redated {
			if err := report.New(e.store).KeepSigned(ctx, c.session.Subject); err != nil {
				return 0, err
			}
		}
		if c.Action == storage.SignOff {
			err = e.sign(ctx, c)
		} else {
			err = e.store.AddEdit(ctx, id, c.edit)
		}
		if !errors.Is(err, storage.ErrOvertaken) {
			return c.edit.Revision, err
		}
	}
}

// sign refuses to pin an MVC that is not the one its author saw.
func (e *Editor) sign(ctx context.Context, c *change) error {
	reporter := report.New(e.store)
	state, err := reporter.MVCState(ctx, c.session.Session)
	if err != nil {
		return err
	}
	if c.MVC != "" && c.MVC != state {
		return emg.Conflictf("an MVC session of this subject changed while you were looking; " +
			"check the report, and sign again")
	}
	return reporter.Sign(ctx, c.session.ID, c.edit)
}

func (e *Editor) load(ctx context.Context, id int64, request Request) (*change, error) {
	session, err := reading.Open(ctx, e.store, id)
	if err != nil {
		return nil, err
	}
	c := &change{Request: request, session: session, history: session.History, trials: session.Attempts()}
	c.edit = storage.Edit{
		Revision: session.Revision + 1, Author: c.Author, Action: c.Action, Trial: c.Trial, Text: c.Text,
		Patch: storage.History{}.State(),
	}
	c.findAlike = func(example emg.Span) ([]emg.Span, error) { return findAlike(ctx, e.store, session, example) }
	if c.Movement != "" {
		c.Movement = c.movementMeant()
	}
	if c.Action == settingsAction {
		return c, c.choose(ctx, e.store)
	}
	return c, nil
}

func (c *change) prepare() error {
	locks := c.Action != "comment" && c.Action != storage.Reopen
	switch signed := c.history.SignedOff(); {
	case c.Revision < 0 || c.Revision > len(c.history):
		return emg.Invalidf("the session has no revision %d", c.Revision)
	case locks && signed != nil:
		return emg.Conflictf("%s signed this session off; reopen it to change it", signed.Author)
	case locks && c.session.State == storage.Recording:
		return emg.Conflictf("the session is still being recorded; edit it when it has ended")
	}
	err := actions[c.Action](c)
	// A clash explains a failure better than whatever the clash made go wrong.
	touched := append(touches(c.edit.Patch), trialKey(c.Trial))
	for _, other := range c.history[c.Revision:] {
		// These go by where the boundaries were when their author looked, and detection has moved them since.
		if other.Patch.Redetect && slices.Contains([]string{"move", "split", "merge"}, c.Action) {
			touched = append(touched, touches(other.Patch)...)
		}
		for _, key := range touches(other.Patch) {
			if locks && (c.Action == storage.SignOff || slices.Contains(touched, key)) {
				return emg.Conflictf("%s changed %s while you were looking, so your change was not made; look again",
					cmp.Or(other.Author, "somebody"), key)
			}
		}
	}
	return err
}

func trialKey(number int) string { return fmt.Sprint("trial ", number) }

// touches names what a patch changes.
func touches(p storage.Patch) (keys []string) {
	for _, number := range slices.Concat(slices.Collect(maps.Keys(p.Trials)), slices.Collect(maps.Keys(p.Checked))) {
		keys = append(keys, trialKey(number))
	}
	for key := range p.Marks {
		keys = append(keys, "the gait event or cycle "+key)
	}
	for key := range p.Bursts {
		keys = append(keys, "the on and off times of channel "+key)
	}
	for key := range p.Bad {
		keys = append(keys, "channel "+key)
	}
	for key := range p.Trusted {
		keys = append(keys, "channel "+key)
	}
	for key := range p.Names {
		keys = append(keys, "the name of channel "+key)
	}
	for key := range p.Artefacts {
		keys = append(keys, "the artefacts of channel "+key)
	}
	for stream := range p.Latency {
		keys = append(keys, fmt.Sprint("the latency of stream ", stream))
	}
	for key := range p.Settings {
		keys = append(keys, "the "+key)
	}
	for key := range p.Details {
		keys = append(keys, "the detail "+key)
	}
	slices.Sort(keys)
	return keys
}

// undo puts back what an edit changed, provided that it still stands as that edit left it.
func (c *change) undo() error {
	if c.Undo < 1 || c.Undo > len(c.history) || len(touches(c.history[c.Undo-1].Patch)) == 0 {
		return emg.Invalidf("revision %d is not a change that can be undone", c.Undo)
	}
	undone, before, now := c.history[c.Undo-1], c.history[:c.Undo-1].State(), c.history.State()
	if !reflect.DeepEqual(only(now, undone.Patch), only(undone.Patch, undone.Patch)) {
		return emg.Conflictf("what revision %d changed has been changed again since; undo that first", c.Undo)
	}
	c.edit.Patch = only(before, undone.Patch)
	c.edit.Undoes, c.edit.Trial, c.edit.Text = c.Undo, undone.Trial, undone.Action
	return nil
}

// only returns the state's values for the things that the patch touches.
func only(state, patch storage.Patch) storage.Patch {
	return storage.Patch{
		Marks: pick(state.Marks, patch.Marks), Bursts: pick(state.Bursts, patch.Bursts),
		Trials: pick(state.Trials, patch.Trials), Checked: pick(state.Checked, patch.Checked),
		Bad: pick(state.Bad, patch.Bad), Details: pick(state.Details, patch.Details),
		Trusted: pick(state.Trusted, patch.Trusted), Latency: pick(state.Latency, patch.Latency),
		Settings: pick(state.Settings, patch.Settings),
		Names:    pick(state.Names, patch.Names), Artefacts: pick(state.Artefacts, patch.Artefacts),
	}
}

func pick[K comparable, V any](state, keys map[K]V) map[K]V {
	picked := map[K]V{}
	for key := range keys {
		picked[key] = state[key]
	}
	return picked
}
