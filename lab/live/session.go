package live

import (
	"context"
	"errors"
	"slices"
	"sync"

	"sinew/decoding"
	"sinew/emg"
	"sinew/internal/background"
	"sinew/lab/internal/signals"
	"sinew/lab/rig"
)

// keptOutputs is how far a listener may fall behind before it misses decisions.
const keptOutputs = 4096

// Output is a decision with its timing or, if it has a Fault, a fall to rest.
type Output struct {
	decoding.Decision
	Movement  string  `json:"movement,omitempty"` // the class's name
	Time      float64 `json:"time"`               // of the window's last sample, on the sources' clock
	LatencyMS float64 `json:"latency_ms"`         // from that sample's arrival to the decision
	Fault     Fault   `json:"fault,omitempty"`
	Reason    string  `json:"reason,omitempty"` // the fault, for people
}

// Status says what is being decoded.
type Status struct {
	Model     int64    `json:"model"`
	External  string   `json:"external,omitempty"`
	Previous  int64    `json:"previous,omitempty"` // the model that this one was swapped in for
	Classes   []string `json:"classes,omitempty"`
	Joints    []string `json:"joints,omitempty"`
	Sources   []string `json:"sources"`
	Unused    []string `json:"unused,omitempty"` // EMG channels of the sources that the model is not given
	Simulated bool     `json:"simulated"`
	Attached  bool     `json:"attached"` // to the rig of a test
	Running   bool     `json:"running"`
	Error     string   `json:"error,omitempty"`

	// BurstMS is set for a source whose packets are so far apart that its silence cannot be noticed in the usual time.
	BurstMS int `json:"burst_ms,omitempty"`
}

// Session is one set of sources being decoded.
type Session struct {
	live   *Live
	rig    *rig.Rig
	inputs signals.Selection
	hear   func(Output) // nil if the session owns its rig
	cancel context.CancelFunc
	swaps  chan swap
	done   chan struct{}

	mu      sync.Mutex
	decoder Decoder
	status  Status
	heldBy  string
	outputs []Output
	count   int           // of all outputs so far
	unheard []Output      // for hear
	changed chan struct{} // closed and replaced at each change
	safety
}

// begin starts decoding a rig that has yet to start.
func (l *Live) begin(decoder Decoder, r *rig.Rig, hear func(Output)) (*Session, error) {
	ctx, cancel := context.WithCancel(context.Background())
	s := &Session{
		live: l, rig: r, hear: hear, cancel: cancel,
		swaps: make(chan swap), done: make(chan struct{}), changed: make(chan struct{}),
		status: Status{Sources: r.Sources(), Simulated: r.Simulated, Attached: hear != nil, Running: true},
	}
	decoder = decoder.described()
	s.inputs = decoder.inputs(r.Streams)
	s.status.Unused = signals.Of(r.Streams, emg.KindEMG).Without(s.inputs)
	w, err := newWorker(s, decoder)
	if err != nil {
		cancel()
		return nil, err
	}
	s.use(w.decoder)
	s.startWatchdog()
	background.Go("live decoding", func() { s.run(ctx, w) })
	return s, nil
}

func (s *Session) run(ctx context.Context, w *worker) {
	defer close(s.done)
	defer s.cancel()
	if s.hear != nil {
		const name = "the decoder's listener"
		telling := background.NewGroup()
		telling.Run(name, func() { s.attempt(name, s.tell) })
		defer func() { _ = telling.Wait() }() // its panic is the session's error
	}
	defer s.finish()
	s.attempt("live decoding", func() { w.run(ctx) })
}

func (s *Session) use(decoder Decoder) {
	s.live.outlets.shape(decoder)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.decoder, s.status.Previous = decoder, s.status.Model
	s.status.Model, s.status.External = decoder.ID, decoder.External
	s.status.Classes, s.status.Joints = decoder.Classes, emg.Stream{Channels: decoder.Joints}.Names()
	s.announce()
}

// finish releases the rig and the listeners, even if the outputs can no longer be written to.
func (s *Session) finish() {
	reason := "the sources have ended"
	if err := s.rig.Err(); err != nil {
		reason = err.Error()
	}
	s.noteError(background.Try("putting the outputs to rest", func() { s.end(ended, reason) }))
	if s.hear == nil {
		s.noteError(s.rig.Close())
	}
	s.noteError(s.rig.Err())

	s.mu.Lock()
	defer s.mu.Unlock()
	s.over, s.status.Running = true, false
	s.announce()
}

// noteError adds to what the status says went wrong.
func (s *Session) noteError(err error) {
	if err == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.status.Error != "" {
		s.status.Error += "\n"
	}
	s.status.Error += err.Error()
}

// tell keeps a slow listener from holding up the outputs.
func (s *Session) tell() {
	for {
		s.mu.Lock()
		outputs, running, changed := s.unheard, s.status.Running, s.changed
		s.unheard = nil
		s.mu.Unlock()
		for _, output := range outputs {
			s.hear(output)
		}
		if !running {
			return
		}
		<-changed
	}
}

// announce needs the lock.
func (s *Session) announce() {
	close(s.changed)
	s.changed = make(chan struct{})
}

// Stop puts the outputs to rest, and waits for the decoder to end. A rig that it was attached to runs on.
func (s *Session) Stop() {
	s.end(stopped, "the decoder was stopped")
	s.cancel()
	<-s.done
}

// Done is closed once the session has ended and its last output has been heard.
func (s *Session) Done() <-chan struct{} { return s.done }

// Err says why a session that is done did not decode its sources to their end.
func (s *Session) Err() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.status.Error != "" {
		return errors.New(s.status.Error)
	} else if s.over && s.resting.Fault == stopped {
		return emg.Conflictf("%s", s.resting.Reason)
	}
	return nil
}

// Status says what is being decoded.
func (s *Session) Status() Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.status
}

// Hold keeps other decoders from taking the session's place, and lends its rig until release is called.
func (s *Session) Hold(purpose string) (_ *rig.Rig, release func(), err error) {
	s.live.switching.Lock()
	defer s.live.switching.Unlock()
	if err := s.free(); err != nil {
		return nil, nil, err
	}
	hold := func(purpose string) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.heldBy = purpose
	}
	hold(purpose)
	return s.rig, func() { hold("") }, nil
}

func (s *Session) free() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.over:
	case s.heldBy != "":
		return emg.Conflictf("%s is using the decoder; stop that first", s.heldBy)
	case s.status.Attached:
		return emg.Conflictf("a test is using the decoder; stop that first")
	}
	return nil
}

// Update is what has happened in a session since a listener last asked.
type Update struct {
	Status  Status
	Outputs []Output        // decisions only
	Rest    *Output         // the fall to rest that holds after them, if any; a new one each time it is repeated
	Count   int             // to pass to the next call of Since
	Changed <-chan struct{} // closed when there is more
}

// Since returns the outputs after the first count of them, as far as they are still kept.
func (s *Session) Since(count int) Update {
	s.mu.Lock()
	defer s.mu.Unlock()
	fresh := min(len(s.outputs), max(0, s.count-count))
	return Update{s.status, slices.Clone(s.outputs[len(s.outputs)-fresh:]), s.resting, s.count, s.changed}
}
