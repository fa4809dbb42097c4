package run

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"sinew/emg"
	"sinew/lab/internal/signals"
	"sinew/lab/library"
	"sinew/protocols"
	"sinew/storage"
)

// continueEvent opens a session that continues another.
const continueEvent = "continue"

// Continuation is what is left of an interrupted session's protocol. It is run as a session of its own, because the
// devices start afresh: on another clock, and perhaps with other zeros.
type Continuation struct {
	Session  storage.Session
	Protocol *protocols.Protocol
	Left     []protocols.Trial
}

// Continuation returns what a session has left to run, or says why it cannot be continued.
func (n *Runner) Continuation(ctx context.Context, id int64) (*Continuation, error) {
	session, err := n.store.Session(ctx, id)
	switch {
	case err != nil:
		return nil, err
	case session.State != storage.Interrupted:
		return nil, emg.Conflictf("session %d is %s; only an interrupted one can be continued", id, session.State)
	case session.ProtocolName == "":
		return nil, emg.Conflictf("session %d had no protocol to continue; record a new session", id)
	case session.ContinuedIn != 0:
		return nil, emg.Conflictf("session %d has already been continued, in session %d", id, session.ContinuedIn)
	}
	c := &Continuation{Session: session}
	c.Protocol, err = library.OfSession(ctx, n.store, id)
	if err != nil {
		return nil, err
	}
	c.Left = c.Protocol.Plan(uint64(session.Seed))
	for part := id; part != 0; {
		if part, err = c.dropSettled(ctx, n.store, part); err != nil {
			return nil, err
		}
	}
	if len(c.Left) == 0 {
		return nil, emg.Conflictf("session %d has no trial left to run", id)
	}
	return c, nil
}

// dropSettled takes off the trials that a session completed or skipped, and returns the session before it, or 0.
func (c *Continuation) dropSettled(ctx context.Context, store *storage.Store, id int64) (earlier int64, err error) {
	session, err := store.Session(ctx, id)
	if err != nil {
		return 0, err
	}
	trials, err := store.RecordedTrials(ctx, id)
	if err != nil {
		return 0, err
	}
	events, err := store.Events(ctx, id)
	if err != nil {
		return 0, err
	}
	settled := map[string]bool{}
	for _, event := range events {
		if event.Kind == continueEvent && session.Continues == 0 {
			return 0, emg.Conflictf("session %d was imported without the session that it continues, so what is left is not known", id)
		} else if event.Kind == "skip" {
			settled[event.Text] = true // a trial that is skipped before it begins leaves nothing else
		}
	}
	for _, trial := range trials {
		if trial.Outcome != emg.CutShort {
			settled[trialName(trial.Movement, trial.Repetition)] = trial.Outcome != emg.Redone
		}
	}
	c.Left = slices.DeleteFunc(c.Left, func(t protocols.Trial) bool { return settled[trialName(t.Movement, t.Repetition)] })
	return session.Continues, nil
}

func trialName(movement string, repetition int) string {
	return fmt.Sprintf("%s, repetition %d", movement, repetition)
}

// Complete fills in a set-up to continue with. Sources, muscles, mains and zeros that it does not give are the session's own.
func (c *Continuation) Complete(setup Setup) (Setup, error) {
	session := c.Session
	if (setup.Subject != "" && setup.Subject != session.Subject) || (setup.Protocol != nil && setup.Protocol.Name != c.Protocol.Name) {
		return setup, emg.Invalidf("session %d can be continued only with its own subject and protocol, %s and %s", session.ID, session.Subject, c.Protocol.Name)
	}
	setup.Subject, setup.Protocol, setup.continues = session.Subject, c.Protocol, c
	if len(setup.Sources) == 0 {
		setup.Sources = session.Sources
	}
	if len(setup.Muscles) == 0 {
		setup.Muscles = session.Muscles()
	}
	setup.MainsHz = cmp.Or(setup.MainsHz, session.MainsHz)
	zeroed := slices.ContainsFunc(session.Streams, func(s storage.Stream) bool { return s.Zeros != nil })
	if len(setup.Zeros) == 0 && zeroed && slices.Equal(setup.Sources, session.Sources) {
		for _, stream := range session.Streams {
			setup.Zeros = append(setup.Zeros, stream.Zeros)
		}
	}
	return setup, nil
}

// accepts refuses EMG that could not be trained on together with the session's.
func (c *Continuation) accepts(streams []emg.Stream) error {
	before, now := signals.Of(c.Session.Layout(), emg.KindEMG).Signal(), signals.Of(streams, emg.KindEMG).Signal()
	if difference := now.Difference(before); difference != "" {
		return emg.Invalidf("the source does not fit session %d: it has %s", c.Session.ID, difference)
	}
	return nil
}
