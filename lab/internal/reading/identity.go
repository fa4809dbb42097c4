package reading

import (
	"context"

	"sinew/emg"
	"sinew/lab/internal/copies"
	"sinew/lab/internal/signals"
	"sinew/storage"
)

// Identity tells a session's samples from any other's, whatever it is called and however they were stored.
type Identity struct {
	Session int64
	Seconds float64

	streams []fingerprinted
}

type fingerprinted struct {
	*copies.Fingerprint
	clock emg.Clock
}

// Identity reads all the EMG, each stream at its own rate, since a copy may hold only one of them.
func (r *Reading) Identity(ctx context.Context) (*Identity, error) {
	identity := &Identity{Session: r.ID, Seconds: r.Duration}
	for _, stream := range r.Signals.Muscles.Streams() {
		muscles := r.Signals.Muscles.From(stream)
		fingerprint, err := copies.Of(ctx, muscles.Signal(), func(visit func(emg.Block) error) error {
			return r.Signals.ScanAhead(ctx, muscles, emg.Span{End: r.Streams[stream].Length}, visit)
		})
		if err != nil {
			return nil, err
		}
		identity.streams = append(identity.streams, fingerprinted{fingerprint, r.Signals.Clock(muscles)})
	}
	return identity, nil
}

// Identify returns the identity of a session that is not being read anyway.
func Identify(ctx context.Context, store *storage.Store, id int64) (*Identity, error) {
	r, err := Open(ctx, store, id)
	if err != nil {
		return nil, err
	}
	return r.Identity(ctx)
}

// Copy is a stretch of one session whose samples are also somewhere else.
type Copy struct{ Here, There signals.Interval }

// Carry returns the time there of a time here.
func (c Copy) Carry(t float64) float64 {
	return c.There.Start + (t-c.Here.Start)*c.There.Seconds()/c.Here.Seconds()
}

// CopiesIn lists the stretches that are also in another session. Given itself, it lists what it repeats, both ways.
func (a *Identity) CopiesIn(b *Identity) (found []Copy) {
	for i, here := range a.streams {
		for j, there := range b.streams {
			if a == b && i != j {
				continue // two amplifiers may be wired to the same electrodes
			}
			for _, match := range copies.Shared(here.Fingerprint, there.Fingerprint) {
				c := Copy{signals.IntervalOf(here.clock, match.A), signals.IntervalOf(there.clock, match.B)}
				found = append(found, c)
				if a == b {
					found = append(found, Copy{c.There, c.Here})
				}
			}
		}
	}
	return found
}

// CopiedSeconds returns how much of a session the copies cover, counting each moment once.
func CopiedSeconds(found []Copy) float64 {
	intervals := make([]signals.Interval, len(found))
	for i, c := range found {
		intervals[i] = c.Here
	}
	return signals.Covered(intervals)
}
