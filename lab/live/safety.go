package live

import (
	"fmt"
	"slices"
	"time"

	"sinew/internal/background"
)

// Fault says why the outputs are at rest.
type Fault string

const (
	silence Fault = "silence"
	gap     Fault = "gap"
	missing Fault = "missing"
	flat    Fault = "flat"
	railed  Fault = "railed"
	lag     Fault = "lag"
	failed  Fault = "failed"
	quiet   Fault = "quiet"
	stopped Fault = "stopped"
	ended   Fault = "ended"
)

// faults gives them their numbers in LSL, so add to the end only.
var faults = []Fault{"", silence, gap, missing, flat, railed, lag, failed, quiet, stopped, ended}

const (
	// patience is how old the newest decoded packet may get. It leaves a busy computer 40 ms to keep a promise of 200.
	patience = 160 * time.Millisecond

	// overdue is how late the next burst of a slow source may be.
	overdue      = 50 * time.Millisecond
	longestBurst = time.Second

	startingUp = 2 * time.Second

	// Rest is repeated, because a datagram can be lost and a listener can join late.
	repeatRest = 100 * time.Millisecond
)

// safety is what a session needs to fall to rest without its worker, which may be stuck. The session's lock guards it.
type safety struct {
	watchdog *time.Timer
	deadline time.Time // by which the worker must have dealt with another packet
	newest   arrival
	busy     bool    // the worker has packets that it has not dealt with
	resting  *Output // nil while decisions flow
	over     bool    // nothing is sent any more
}

// arrival places the newest sample in time.
type arrival struct {
	sample int64
	time   float64
	at     time.Time
	speed  float64 // of the sources' clock
}

func (s *Session) startWatchdog() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.newest.at, s.deadline = time.Now(), time.Now().Add(startingUp)
	const name = "the decoder's watchdog"
	s.watchdog = background.After(startingUp, name, func() { s.attempt(name, s.checkDeadline) })
}

// arm needs the lock.
func (s *Session) arm() {
	if s.resting == nil {
		s.watchdog.Reset(time.Until(s.deadline))
	}
}

// checkDeadline is the watchdog. It puts the outputs to rest when the worker is overdue, and keeps them there.
func (s *Session) checkDeadline() {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.over:
	case time.Now().Before(s.deadline) && s.resting == nil:
		s.arm()
	case time.Now().Before(s.deadline):
		s.rest(s.resting.Fault, s.resting.Reason)
	case !s.busy:
		s.rest(silence, "no samples are arriving")
	default:
		s.rest(s.decoder.overdueFault())
	}
}

// overdueFault is the fault of a decoder that has samples but gives no decisions.
func (d Decoder) overdueFault() (Fault, string) {
	if d.External != "" {
		return quiet, fmt.Sprintf("the external model %s is not deciding in time", d.External)
	}
	return lag, "the decoder is not keeping up with the signal"
}

// fall puts the outputs to rest until the next decision.
func (s *Session) fall(fault Fault, reason string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.over && (s.resting == nil || s.resting.Fault != fault) {
		s.rest(fault, reason)
	}
}

// attempt does a part of the session's work. A panic in it puts the outputs to rest and ends the session.
func (s *Session) attempt(name string, work func()) {
	err := background.Try(name, work)
	if err != nil {
		defer s.cancel()
		s.noteError(err)
		s.end(failed, err.Error())
	}
}

// end puts the outputs to rest for good.
func (s *Session) end(fault Fault, reason string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.over {
		s.rest(fault, reason)
		s.over = true
		s.watchdog.Stop()
		s.live.outlets.insist(*s.resting)
	}
}

// rest needs the lock.
func (s *Session) rest(fault Fault, reason string) {
	output := Output{Decision: s.decoder.rest(), Fault: fault, Reason: reason}
	output.Sample, output.Time = s.newest.sample, s.newest.time+time.Since(s.newest.at).Seconds()*s.newest.speed
	s.resting = new(s.send(output, time.Now(), true))
	s.watchdog.Reset(repeatRest)
	s.announce()
}

// decided sends a decision, unless it is too late to act on. The moment is that of its last sample.
func (s *Session) decided(output Output, moment time.Time, inTime bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.over {
		return
	}
	if output = s.send(output, moment, inTime); inTime {
		s.outputs, s.count, s.resting = append(s.outputs[max(0, len(s.outputs)-keptOutputs):], output), s.count+1, nil
		s.arm()
	}
	s.announce()
}

// send needs the lock. It returns the output with its class named.
func (s *Session) send(output Output, moment time.Time, outward bool) Output {
	if output = s.decoder.named(output); outward {
		s.live.outlets.send(output, moment)
	}
	if s.hear != nil {
		s.unheard = append(s.unheard, output)
	}
	return output
}

// rhythm learns how far apart a source's bursts of packets usually are.
type rhythm struct {
	last, burst time.Time       // when the latest packet came, and the first of its burst
	pauses      []time.Duration // before the latest few bursts
	usual       time.Duration
}

// note takes in a packet's arrival. A steady trickle counts as many short bursts, so dropouts never become the rule.
func (r *rhythm) note(arrived time.Time) {
	const oneBurst, kept, enough = 30 * time.Millisecond, 9, 3
	if !r.last.IsZero() && arrived.Sub(r.burst) > oneBurst {
		r.burst, r.pauses = arrived, append(r.pauses[max(0, len(r.pauses)+1-kept):], arrived.Sub(r.last))
		if len(r.pauses) >= enough {
			r.usual = min(longestBurst, slices.Sorted(slices.Values(r.pauses))[len(r.pauses)/2])
		}
	}
	r.last = arrived
}

// patience is how long the source may be silent.
func (r *rhythm) patience() time.Duration { return max(patience, r.usual+overdue) }
