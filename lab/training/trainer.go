// Package training trains decoders on stored sessions in the background, and keeps the models.
package training

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"sinew/decoding"
	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/replays"
	"sinew/lab/internal/signals"
	"sinew/protocols"
	"sinew/storage"
)

// Request says what to train.
type Request struct {
	Sessions    []int64   `json:"sessions"`
	Split       string    `json:"split"`
	Repetitions int       `json:"repetitions"` // train on only the first so many of each movement
	From        int64     `json:"from"`        // a saved model to calibrate
	Labels      emg.Layer `json:"labels"`      // by default each trial's edited labels, else its detected, else its cued
	Channels    []string  `json:"channels"`    // names of channels or streams; by default all EMG and all kinematics
	decoding.Recipe
}

// Trainer runs one job at a time, in the order they were started.
type Trainer struct {
	store *storage.Store
	turn  chan struct{}

	mu     sync.Mutex
	jobs   []*Job
	lastID int
}

// New returns the trainer of a store.
func New(store *storage.Store) *Trainer { return &Trainer{store: store, turn: make(chan struct{}, 1)} }

// Start checks the request and queues its job, which outlives ctx.
func (t *Trainer) Start(ctx context.Context, request Request) (*Job, error) {
	p, err := t.plan(ctx, request)
	if err != nil {
		return nil, err
	}
	return t.enqueue(ctx, func(ctx context.Context, progress decoding.Progress) (Summary, error) {
		started := time.Now()
		model, results, err := p.training.Run(ctx, progress)
		if err != nil {
			return Summary{}, err
		}
		p.summary.Seconds = time.Since(started).Seconds()
		for _, lesson := range p.lessons {
			p.summary.Warnings = append(p.summary.Warnings, lesson.Warnings(model.Ignored)...)
		}
		if err := t.findCopies(ctx, p, model, results); err != nil {
			return Summary{}, err
		}
		return t.save(ctx, p.summary, model, results, p.movements)
	}), nil
}

// Estimate is how long a training is likely to take.
type Estimate struct {
	Seconds float64 `json:"seconds"`
}

// Estimate answers for a request without starting it.
func (t *Trainer) Estimate(ctx context.Context, request Request) (Estimate, error) {
	p, err := t.plan(ctx, request)
	if err != nil {
		return Estimate{}, err
	}
	seconds, err := p.training.Estimate(ctx)
	return Estimate{seconds}, err
}

// planned is a request that has been checked against its sessions.
type planned struct {
	training  *decoding.Training
	lessons   []reading.Lesson
	summary   Summary
	movements map[string]protocols.Movement
}

// sessions returns those to read, in order, with the one that is held out.
func (r Request) sessions(split decoding.Split) ([]int64, error) {
	if len(r.Sessions) == 0 {
		return nil, emg.Invalidf("choose at least one session to train on")
	}
	ids := slices.Clone(r.Sessions)
	if split.Session != 0 && !slices.Contains(ids, split.Session) {
		ids = append(ids, split.Session)
	}
	slices.Sort(ids)
	for i := 1; i < len(ids); i++ {
		if ids[i-1] == ids[i] {
			return nil, emg.Invalidf("session %d is listed twice", ids[i])
		}
	}
	return ids, nil
}

func (t *Trainer) plan(ctx context.Context, request Request) (*planned, error) {
	split, err := decoding.ParseSplit(request.Split)
	if err != nil {
		return nil, err
	}
	split.Repetitions = request.Repetitions
	if split.Repetitions < 0 {
		return nil, emg.Invalidf("the number of repetitions cannot be negative")
	}
	ids, err := request.sessions(split)
	if err != nil {
		return nil, err
	}
	layer := cmp.Or(request.Labels, emg.LayerEdited)
	if !layer.Valid() {
		return nil, emg.Invalidf("the labels are cued, detected or edited, not %.40q", layer)
	}
	p := &planned{movements: map[string]protocols.Movement{}, summary: Summary{
		Sessions: ids, Labels: layer, Revisions: map[int64]int{}, From: request.From,
		Channels: request.Channels, Warnings: []string{},
	}}
	planner := decoding.Plan
	choose := func(r *reading.Reading) (reading.Inputs, error) { return r.Pick(request.Channels) }
	if request.From != 0 {
		start, err := t.Model(ctx, request.From)
		if err != nil {
			return nil, err
		}
		planner = start.Model.PlanCalibration
		p.summary.Inherited = start.Learnt()
		p.summary.Simulated = start.Simulated // what a simulated subject taught stays in the weights
		if len(request.Channels) == 0 {
			p.summary.Channels = start.Channels
			choose = func(r *reading.Reading) (reading.Inputs, error) {
				return r.Fit(start.Model, (*signals.Pick)(start.Pick)), nil
			}
		}
	}
	byTrial := request.Target == decoding.Movement || split.ByRepetition || split.InTrials || request.Repetitions > 0
	var recordings []*decoding.Recording
	for _, id := range ids {
		session, err := reading.Open(ctx, t.store, id)
		if err != nil {
			return nil, err
		}
		inputs, err := choose(session)
		if err != nil {
			return nil, err
		}
		lesson, err := session.Lesson(inputs, layer, byTrial)
		if err != nil {
			return nil, err
		}
		p.add(lesson, id == split.Session)
		recordings = append(recordings, lesson.Recording)
		if unused := session.Signals.Muscles.Without(inputs.Muscles); len(unused) > 0 && len(p.summary.Channels) == 0 {
			p.summary.Warnings = append(p.summary.Warnings, fmt.Sprintf(
				"Model %d keeps its inputs, so these of session %d are not used: %s.",
				request.From,
				id,
				strings.Join(unused, ", "),
			))
		}
	}
	p.training, err = planner(request.Recipe, recordings, split)
	return p, err
}

// add notes what a session tells of the model. The one held out for testing is the best to try it on.
func (p *planned) add(lesson reading.Lesson, heldOut bool) {
	s, session := &p.summary, lesson.Reading
	p.lessons = append(p.lessons, lesson)
	s.Revisions[session.ID] = session.Revision
	s.Simulated = s.Simulated || session.Simulated
	if !slices.Contains(s.Subjects, session.Subject) {
		s.Subjects = append(s.Subjects, session.Subject)
	}
	if s.Sources == nil || heldOut {
		s.Sources = session.Sources
		s.Pick, s.Worn = (*Pick)(lesson.Inputs.Muscles.Among(session.Signals.Muscles)), nil
		if session.Simulated && (len(s.Channels) > 0 || len(session.Signals.Muscles.Streams()) > 1) {
			s.Worn = &emg.Montage{}
			if session.Protocol != nil {
				*s.Worn = emg.Montage(session.Protocol.Montage)
			}
		}
		if session.Imported || replays.Among(session.Sources) {
			s.Sources = []string{replays.Of(session.ID)}
		}
	}
	if session.Protocol != nil { // for the Live page to act them out
		for _, m := range session.Protocol.Movements {
			p.movements[m.Name] = m
		}
	}
}
