// Package live runs a saved model on open sources.
package live

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"sinew/acquisition"
	"sinew/decoding"
	"sinew/emg"
	"sinew/lab/rig"
	"sinew/lab/training"
)

const (
	// keptOutputs is how far a listener may fall behind before it misses decisions.
	keptOutputs = 4096

	// In real time the newest window wins: one that has waited this long is no use to anybody.
	stale = 250 * time.Millisecond
)

// Live runs one decoder at a time.
type Live struct {
	rack *rig.Rack

	switching sync.Mutex
	mu        sync.Mutex
	latest    *Session
}

// New returns a Live that opens its sources in the rack.
func New(rack *rig.Rack) *Live { return &Live{rack: rack} }

// Output is a decision with its timing.
type Output struct {
	decoding.Decision
	Time      float64 `json:"time"`       // of the window's last sample, on the sources' clock
	LatencyMS float64 `json:"latency_ms"` // from that sample's arrival to the decision
}

// Status says what is being decoded.
type Status struct {
	Model     int64    `json:"model"`
	Sources   []string `json:"sources"`
	Simulated bool     `json:"simulated"`
	Running   bool     `json:"running"`
	Error     string   `json:"error,omitempty"`
}

// Session is one model decoding one set of sources.
type Session struct {
	rig  *rig.Rig
	done chan struct{}

	mu      sync.Mutex
	status  Status
	outputs []Output
	count   int           // of all outputs so far
	changed chan struct{} // closed and replaced at each change
}

// Start stops any decoder that is running and starts this one, which outlives ctx.
// It refuses sources whose EMG does not fit the model.
func (l *Live) Start(ctx context.Context, saved training.Saved, spec rig.Spec) (*Session, error) {
	decoder, err := saved.Model.NewDecoder()
	if err != nil {
		return nil, err
	}
	l.switching.Lock()
	defer l.switching.Unlock()
	l.stop()
	if saved.Simulated {
		// The simulated subject comes back wearing the same electrodes.
		spec.Montage = emg.Montage{Muscles: saved.Input.Names(), RateHz: saved.Input.RateHz, Joints: emg.Stream{Channels: saved.Joints}.Names()}
	}
	r, err := l.rack.Open(ctx, rig.ForLive, spec)
	if err != nil {
		return nil, err
	}
	stream := emg.Reference(r.Streams)
	signal, columns := r.Streams[stream].Only(emg.KindEMG)
	if err := saved.Model.Accepts(signal); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	s := &Session{
		rig: r, done: make(chan struct{}), changed: make(chan struct{}),
		status: Status{Model: saved.ID, Sources: spec.Sources, Simulated: r.Simulated, Running: true},
	}
	packets := r.SubscribeRecent()
	r.Start(nil)
	go s.decode(packets, stream, columns, decoder)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.latest = s
	return s, nil
}

// Latest returns the session that is running or ran last, or nil.
func (l *Live) Latest() *Session {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.latest
}

// Stop ends the running session, if there is one.
func (l *Live) Stop() {
	l.switching.Lock()
	defer l.switching.Unlock()
	l.stop()
}

func (l *Live) stop() {
	if s := l.Latest(); s != nil {
		_ = s.rig.Close() // nothing was being kept
		<-s.done
	}
}

func (s *Session) decode(packets *acquisition.Subscription, stream int, columns []int, decoder *decoding.Decoder) {
	defer close(s.done)
	for running := true; running; {
		select {
		case <-packets.Ready():
		case <-s.rig.Done():
			running = false
		}
		var outputs []Output
		for _, p := range packets.Take() {
			if p.Stream != stream {
				continue
			}
			if p.NewTake {
				decoder.StartTake(p.Block.First)
			}
			if s.rig.Timer.Speed() == 1 && time.Since(p.Arrived) > stale {
				decoder.Skip(p.Block.Select(columns))
				continue
			}
			for _, decision := range decoder.Push(p.Block.Select(columns)) {
				outputs = append(outputs, Output{decision, p.Clock.Time(decision.Sample), time.Since(p.Arrived).Seconds() * 1000})
			}
		}
		if len(outputs) > 0 {
			s.change(func() {
				s.outputs, s.count = append(s.outputs[max(0, len(s.outputs)-keptOutputs):], outputs...), s.count+len(outputs)
			})
		}
	}
	err := errors.Join(s.rig.Close(), s.rig.Err())
	s.change(func() {
		if s.status.Running = false; err != nil {
			s.status.Error = err.Error()
		}
	})
}

func (s *Session) change(apply func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	apply()
	close(s.changed)
	s.changed = make(chan struct{})
}

// Update is what has happened in a session since a listener last asked.
type Update struct {
	Status  Status
	Outputs []Output
	Count   int             // to pass to the next call of Since
	Changed <-chan struct{} // closed when there is more
}

// Since returns the outputs after the first count of them, as far as they are still kept.
func (s *Session) Since(count int) Update {
	s.mu.Lock()
	defer s.mu.Unlock()
	fresh := min(len(s.outputs), max(0, s.count-count))
	return Update{s.status, slices.Clone(s.outputs[len(s.outputs)-fresh:]), s.count, s.changed}
}
