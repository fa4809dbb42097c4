package rig

import (
	"context"
	"errors"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/protocols"
)

// Borrow returns a Spec for a second rig on this running one's signals, which go on undisturbed.
// Its clock and its samples count from its own start, and meanwhile a simulated subject follows its cues.
func (r *Rig) Borrow() Spec {
	return Spec{Sources: r.spec.Sources, Speed: r.spec.Speed, MainsHz: r.spec.MainsHz, lender: r}
}

// loan is the one source of a rig that borrows another's signals.
type loan struct {
	lender, borrower *Rig
	began            float64 // on the lender's clock
}

func (r *Rig) borrow(lender *Rig) {
	r.Feed, r.Simulated, r.adjustments = acquisition.NewFeed([]acquisition.Source{&loan{lender: lender, borrower: r}}), lender.Simulated, lender.adjustments
}

func (l *loan) Streams() []emg.Stream { return l.lender.Streams }

func (*loan) Close() error { return nil }

func (l *loan) Run(ctx context.Context, timer acquisition.Timer, deliver func(acquisition.Packet)) error {
	packets := l.lender.SubscribeAll()
	defer packets.Close()
	l.began = l.lender.Timer.Now() - timer.Now()
	l.lender.lend(l)
	defer l.lender.lend(nil)
	firsts := map[int]int64{} // by stream: the lender's sample that is the borrower's first
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-l.lender.Done():
			return errors.New("the sources were closed on the Live page")
		case <-packets.Ready():
		}
		for _, p := range packets.Take() {
			if _, known := firsts[p.Stream]; !known {
				if p.Time < l.began {
					continue
				}
				firsts[p.Stream] = p.Block.First
			}
			p.Block.First -= firsts[p.Stream]
			deliver(acquisition.Packet{Stream: p.Stream, Block: p.Block, Time: p.Time - l.began, NewTake: p.NewTake && p.Block.First > 0})
		}
	}
}

// lend leaves a simulated subject at rest when the loan ends.
func (r *Rig) lend(l *loan) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.loan = l; r.asked != nil {
		now := r.Timer.Now()
		r.asked = append(r.asked, protocols.Follow(r.asked[len(r.asked)-1], protocols.RestCue(now, now)))
	}
}

// cueAt returns the borrower's cue on the lender's clock.
func (l *loan) cueAt(t float64) emg.Cue {
	cue := l.borrower.cues(t - l.began)
	cue.Start, cue.End = cue.Start+l.began, cue.End+l.began
	return cue
}
