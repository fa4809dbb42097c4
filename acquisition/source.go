// Package acquisition runs sources of samples, puts their streams on one clock, and fans them out.
// Each driver is a subfolder that implements Source.
package acquisition

import (
	"context"
	"time"

	"sinew/emg"
)

// Source is an open device, or anything that acts like one.
type Source interface {
	// Streams describes what the source delivers. It never changes.
	Streams() []emg.Stream

	// Run delivers packets, from one goroutine, until ctx ends or the source has no more; then it returns nil.
	Run(ctx context.Context, timer Timer, deliver func(Packet)) error

	// Close releases the device.
	Close() error
}

// Packet is a block of samples as it came from a source.
type Packet struct {
	Stream int // position among the source's streams; from a Feed, among the feed's
	Block  emg.Block

	// Time is the earliest session time by which the last sample is known to have been taken: the device's own
	// stamp if it has one, else the arrival. It is evidence for the clock fit, never the sample's time.
	Time float64

	// NewTake marks a block that does not continue the signal before it.
	NewTake bool

	// A packet without samples is news of its source, and never reaches a subscription.
	// With neither of these it says that all is well.
	Marker string // something that happened at Time
	Lost   error  // why the device is out of reach

	// The Feed fills these in.
	Clock    emg.Clock // the stream's fit so far
	Residual float64   // RMS of how late packets have come against that fit, in seconds
	Arrived  time.Time
}

// Timer tells session time: seconds since the session began, on the monotonic clock.
type Timer struct {
	start time.Time
	speed float64
}

// StartTimer begins a session whose time passes speed times as fast as real time.
func StartTimer(speed float64) Timer { return Timer{time.Now(), speed} }

// Now returns the session time.
func (t Timer) Now() float64 { return time.Since(t.start).Seconds() * t.speed }

// Moment returns when a session time comes, on the monotonic clock.
func (t Timer) Moment(sessionTime float64) time.Time {
	return t.start.Add(time.Duration(sessionTime / t.speed * float64(time.Second)))
}

// Speed returns how many session seconds pass in a real one.
func (t Timer) Speed() float64 { return t.speed }

// Pace is for sources that make their own samples. It calls step with ever later session times, each once it
// has passed, until step returns false or ctx ends.
func (t Timer) Pace(ctx context.Context, step func(until float64) bool) {
	const realSeconds, longestStride = 0.02, 1
	stride := min(realSeconds*t.speed, longestStride)
	for n := 1; ctx.Err() == nil; n++ {
		until := float64(n) * stride
		if wait := (until - t.Now()) / t.speed; wait > 0 {
			select {
			case <-time.After(time.Duration(wait * float64(time.Second))):
			case <-ctx.Done():
				return
			}
		}
		if !step(until) {
			return
		}
	}
}
