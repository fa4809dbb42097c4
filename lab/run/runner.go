// Package run takes a subject through a session: it gives the cues, records the sources, and cuts the trials.
package run

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"

	"sinew/emg"
	"sinew/internal/background"
	"sinew/lab/rig"
	"sinew/protocols"
	"sinew/storage"
)

// Setup says what to record.
type Setup struct {
	rig.Spec
	Subject  string
	Protocol *protocols.Protocol // nil records without cues
	Seconds  float64             // without a protocol, how long to record from the first samples; 0 means until stopped

	// Unattended resumes by itself after an alarm, where nobody is there to do it.
	Unattended bool

	// Attach, if set, is given the run before its sources start, so that a decoder can hear every sample. An error stores nothing.
	Attach func(*Run) error

	// Intent, if set, is what a simulated subject does in a run without a protocol.
	Intent func(t float64) emg.Cue

	continues *Continuation
}

// plan lists the trials to run.
func (s Setup) plan(seed uint32) []protocols.Trial {
	if s.continues != nil {
		return s.continues.Left
	}
	return s.Protocol.Plan(uint64(seed))
}

// Rig says what to open for the set-up.
func (s Setup) Rig() rig.Spec {
	if s.Protocol != nil {
		s.Montage = emg.Montage(s.Protocol.Montage)
	}
	return s.Spec
}

// Runner runs one session at a time.
type Runner struct {
	store *storage.Store
	rack  *rig.Rack

	outlet outlet

	starting sync.Mutex
	mu       sync.Mutex
	latest   *Run
}

// New returns a runner that records into the store.
func New(store *storage.Store, rack *rig.Rack) *Runner {
	return &Runner{store: store, rack: rack, outlet: outlet{reach: ReachOff}}
}

// Latest returns the run under way or the last to have finished, or nil.
func (n *Runner) Latest() *Run {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.latest
}

// Active returns the run under way, or nil.
func (n *Runner) Active() *Run {
	if r := n.Latest(); r != nil {
		select {
		case <-r.Done():
		default:
			return r
		}
	}
	return nil
}

// Start begins a session, which outlives ctx. If it fails, nothing is stored.
func (n *Runner) Start(ctx context.Context, setup Setup) (*Run, error) {
	n.starting.Lock()
	defer n.starting.Unlock()
	if active := n.Active(); active != nil {
		return nil, emg.Conflictf("session %d is still being recorded; stop it first", active.Session)
	} else if err := storage.CheckSubject(setup.Subject); err != nil {
		return nil, err
	} else if !(setup.Seconds >= 0) || (setup.Seconds > 0 && setup.Protocol != nil) {
		return nil, emg.Invalidf("give either a protocol or a duration above zero")
	}
	r := &Run{
		setup: setup, limit: math.Inf(1),
		done: make(chan struct{}), stopping: make(chan struct{}), closing: make(chan struct{}), revised: make(chan struct{}),
	}
	session := storage.NewSession{Subject: setup.Subject, Sources: setup.Sources}
	cues := setup.Intent
	if p := setup.Protocol; p != nil {
		session.ProtocolName, session.Protocol, session.Seed = p.Name, p.Source, rand.Uint32()
		cues = r.cueAt
	}
	var err error
	if r.Rig, err = n.rack.Open(ctx, rig.ForRun, setup.Rig()); err != nil {
		return nil, err
	}
	r.schedule(session.Seed)
	if c := setup.continues; c != nil {
		if err := c.accepts(r.Rig.Streams); err != nil {
			return nil, errors.Join(err, r.Rig.Close())
		}
		session.Continues, session.Seed = c.Session.ID, c.Session.Seed
		r.log(0, continueEvent, fmt.Sprintf("of an interrupted session, with %d trials left", len(c.Left)))
	}
	for _, note := range r.Rig.Notes() {
		r.log(0, "device", note)
	}
	if setup.Attach != nil {
		if err := setup.Attach(r); err != nil {
			return nil, errors.Join(err, r.Rig.Close())
		}
	}
	session.Streams, session.Simulated = r.Rig.Streams, r.Rig.Simulated
	writer, err := n.store.Begin(ctx, session)
	if err != nil {
		return nil, errors.Join(err, r.Rig.Close())
	}
	r.Session = writer.ID
	for i := range session.Streams {
		calibration := r.Rig.Calibration(i)
		writer.SetCalibration(i, calibration.Latency, calibration.Zeros)
	}
	if setup.MainsHz > 0 {
		writer.SetMains(setup.MainsHz)
	}
	recorder := &recorder{
		run: r, store: n.store, writer: writer, outlet: &n.outlet,
		packets: r.Rig.SubscribeAll(), reference: emg.Reference(session.Streams),
	}
	r.Rig.Start(cues)
	r.followStart()
	background.Go("the recorder", func() { recorder.record(context.WithoutCancel(ctx)) })
	n.mu.Lock()
	defer n.mu.Unlock()
	n.latest = r
	return r, nil
}

// Close saves any run under way as interrupted, waits for that, and withdraws the stream of cues.
func (n *Runner) Close() {
	n.starting.Lock()
	defer n.starting.Unlock()
	if r := n.Active(); r != nil {
		close(r.closing)
		<-r.Done()
	}
	_ = n.PublishCues(ReachOff) // withdrawing cannot fail
}
