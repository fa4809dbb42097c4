package online

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sinew/decoding/composite"
	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/replays"
	"sinew/lab/internal/signals"
	"sinew/lab/live"
	"sinew/lab/rig"
	"sinew/lab/run"
	"sinew/protocols"
	"sinew/storage"
)

// CuedRequest asks for a cued test.
type CuedRequest struct {
	rig.Spec
	live.Choice
	Subject  string `json:"subject"`  // a replay's is always that of its session
	Protocol string `json:"protocol"` // "" for a replay, whose own labels are the cues
	Rules
}

// Rules say when a movement is completed: once right decisions add up to Hold seconds, within Limit seconds of its cue.
type Rules struct {
	Hold  float64 `json:"hold"`
	Limit float64 `json:"limit"`
}

func (r Rules) checked() (Rules, error) {
	const longest = 600
	r = Rules{cmp.Or(r.Hold, 1), cmp.Or(r.Limit, 5)}
	if !(r.Hold > 0 && r.Hold <= r.Limit && r.Limit <= longest) {
		return r, emg.Invalidf("the time to hold (%g s) must be above 0 and within the time limit (%g s), which is at most %d s", r.Hold, r.Limit, longest)
	}
	return r, nil
}

// cuedSettings holds all that scoring needs besides the session, so that a test can be scored again anywhere.
type cuedSettings struct {
	Rules
	Speed       float64             `json:"speed"`
	Titles      map[string]string   `json:"titles,omitempty"`
	Poses       map[string]emg.Pose `json:"poses,omitempty"` // for a model of angles
	Actions     []composite.Action  `json:"actions,omitempty"`
	StepSeconds float64             `json:"step_s,omitempty"`

	Replayed *script `json:"replayed,omitempty"`
	Learnt   bool    `json:"learnt,omitempty"` // the model was trained on what was replayed

	// Taught lists the sessions that the model learnt from, until Copied has been worked out from them: the share of
	// the test's signal that is also in those.
	Taught []int64 `json:"taught,omitempty"`
	Copied float64 `json:"copied,omitempty"`
}

// StartCued runs a protocol against a model, or replays a labelled session through it.
func (o *Online) StartCued(ctx context.Context, request CuedRequest) (*Test, error) {
	rules, err := request.checked()
	if err != nil {
		return nil, err
	}
	decoder, err := o.Find(ctx, request.Choice)
	if err != nil {
		return nil, err
	}
	settings := &cuedSettings{Rules: rules, Speed: cmp.Or(request.Speed, 1), Taught: decoder.Learnt()}
	setup := Setup{Setup: run.Setup{Spec: request.Spec, Subject: request.Subject}, Kind: Cued, Decoder: decoder, Settings: settings}
	var movements []string
	switch replayed := replays.Among(request.Sources); {
	case replayed && (request.Protocol != "" || len(request.Sources) > 1):
		err = emg.Invalidf("a replay cannot follow a protocol's cues; give it as the only source, with no protocol, and its own labels are used")
	case replayed:
		movements, err = o.useReplay(ctx, &setup, settings)
	case request.Protocol == "":
		err = emg.Invalidf("choose a protocol, or replay a session that has labels")
	default:
		if setup.Protocol, err = o.protocols.Get(ctx, request.Protocol); err == nil {
			settings.use(setup.Protocol, decoder)
			for _, m := range setup.Protocol.Movements {
				movements = append(movements, m.Name)
			}
		}
	}
	if err != nil {
		return nil, err
	}
	// A test that could give no figure is refused before the subject's time is spent on it.
	model := describe(decoder)
	if len(model.Joints) > 0 {
		setup.Attach = func(r *run.Run) error { return settings.checkJoints(model.Joints, r.Rig.Streams) }
	} else if !slices.ContainsFunc(movements, func(name string) bool { return slices.Contains(model.Classes, name) && name != model.class(model.Rest) }) {
		return nil, emg.Invalidf("the model knows none of this test's movements; it knows %s", strings.Join(model.Classes, ", "))
	}
	return o.Start(ctx, setup)
}

// useReplay takes the cues from the session that is replayed, and returns the movements in it.
func (o *Online) useReplay(ctx context.Context, setup *Setup, settings *cuedSettings) (movements []string, err error) {
	id, err := replays.Session(setup.Sources[0])
	if err != nil {
		return nil, err
	}
	session, err := reading.Open(ctx, o.store, id)
	if err != nil {
		return nil, err
	} else if session.Uncued && len(setup.Decoder.Classes) > 0 {
		return nil, emg.Invalidf("session %d has no labels to test a classifier against; replay one that followed a protocol, or label its trials in Review", id)
	}
	// The copy must go when its subject is erased.
	if setup.Subject = cmp.Or(setup.Subject, session.Subject); setup.Subject != session.Subject {
		return nil, emg.Invalidf("session %d is of subject %s, and so is its replay; leave the subject out", id, session.Subject)
	}
	if session.Protocol != nil {
		settings.use(session.Protocol, setup.Decoder)
	}
	settings.Learnt = slices.Contains(setup.Decoder.Learnt(), id)
	settings.Replayed = scriptOf(session)
	for _, trial := range settings.Replayed.Trials {
		for _, s := range stepsOf(trial) {
			movements = append(movements, s.movement)
		}
	}
	return movements, nil
}

func (s *cuedSettings) use(p *protocols.Protocol, decoder live.Decoder) {
	s.Titles = p.Titles()
	if len(decoder.Classes) > 0 && len(p.Actions) > 0 {
		s.Actions, s.StepSeconds = actionsOf(p), p.StepSeconds()
	}
	// A step of an action keeps the joints that earlier steps set, so it has no one pose.
	if len(decoder.Joints) > 0 && len(p.Actions) == 0 {
		s.Poses = distinctPoses(p.Movements, decoder.Joints)
	}
}

func (s *cuedSettings) checkJoints(joints []emg.Channel, streams []emg.Stream) error {
	_, measured := measuredJoints(joints, signals.Of(streams, emg.KindKinematic))
	if len(s.Poses) == 0 && !measured {
		return emg.Invalidf("nothing says what the model's joints (%s) should be: add a source that measures them, or choose a protocol whose poses move them",
			strings.Join(emg.Stream{Channels: joints}.Names(), ", "))
	}
	return nil
}

// scoreCued scores a cued test from what is stored of it, and stores that.
func (o *Online) scoreCued(ctx context.Context, stored *storage.Result) (err error) {
	if *stored, err = o.store.Result(ctx, stored.Session); err != nil {
		return err
	}
	s := sheet{}
	if err := errors.Join(json.Unmarshal(stored.Model, &s.model), json.Unmarshal(stored.Settings, &s.settings)); err != nil {
		return fmt.Errorf("the result of session %d is damaged: %w", stored.Session, err)
	}
	session, err := reading.Open(ctx, o.store, stored.Session)
	if err != nil {
		return err
	}
	if len(s.settings.Taught) > 0 {
		s.settings.Copied, err = o.copiedShare(ctx, session, s.model, s.settings.Taught)
		if err != nil {
			return err
		}
		s.settings.Taught = nil
		stored.Settings, _ = json.Marshal(s.settings) // it has just been read from JSON
	}
	s.clock, s.rateHz = session.Reference().Clock, session.Reference().RateHz
	s.script, s.warnings = cmp.Or(s.settings.Replayed, scriptOf(session)), slices.Clone(session.Warnings)
	if faults := session.Signals.Muscles.DescribeFaults(); faults != "" {
		s.warnings = append(s.warnings, faults+".")
	}
	s.measured, err = readAngles(ctx, session, s.model.Joints)
	if err != nil {
		return err
	}
	decisions, err := o.store.Decisions(ctx, session.ID)
	if err != nil {
		return err
	}
	figures, details := s.score(decisions)
	stored.Revision = session.Revision
	if err := setScore(stored, figures, details); err != nil {
		return err
	}
	return o.store.PutResult(ctx, *stored)
}

// copiedShare returns how much of a test's signal is also in the sessions that its model learnt from.
func (o *Online) copiedShare(ctx context.Context, test *reading.Reading, model Model, taught []int64) (float64, error) {
	// Without the model, this may be another data folder, in which those numbers mean other sessions.
	kept, err := o.keeps(ctx, model)
	if err != nil || !kept {
		return 0, err
	}
	own, err := test.Identity(ctx)
	if err != nil {
		return 0, err
	}
	var copies []reading.Copy
	for _, id := range taught {
		other, err := reading.Identify(ctx, o.store, id)
		if errors.Is(err, emg.ErrNotFound) {
			continue
		}
		if err != nil {
			return 0, err
		}
		copies = append(copies, own.CopiesIn(other)...)
	}
	return min(1, reading.CopiedSeconds(copies)/max(test.Duration, 1)), nil
}
