package acquisition

import (
	"errors"
	"math"

	"sinew/emg"
)

// All in seconds.
const (
	leastUncountedLoss = 0.25 // anything shorter could be jitter
	catchingUp         = 0.3  // a stream that gains nothing for this long has no backlog left
	leastGain          = 0.01
	anchorPeriod       = 2
	furthestAhead      = 5
)

// numbering turns the indices of a device's links into those of one stream.
//
// After a silence the indices may not say whether samples were lost or only held up. The clock does: a backlog
// is caught up, while a loss leaves the stream late for good. So packets are held until their lateness stops
// falling, and what is left of it becomes the gap.
type numbering struct {
	deliver func(Packet)
	fit     clockFit
	clock   emg.Clock
	end     int64 // of what has been delivered

	wrap      int64
	shift     int64 // from the link's indices to the stream's
	next      int64 // in the link's indices; negative before its first packet
	restarted bool  // the shift is yet to be measured

	previous   evidence
	anchors    [2]evidence // the promptest packets of this period and of the one before
	anchoredAt float64

	held            []Packet
	least, gainedAt float64 // the least lateness among them, and when it last fell
}

func newNumbering(rateHz float64, deliver func(Packet)) *numbering {
	return &numbering{deliver: deliver, fit: clockFit{nominalHz: rateHz}, clock: emg.Clock{RateHz: rateHz}}
}

func (n *numbering) relink(wrap int64) { n.wrap, n.next, n.restarted = wrap, -1, n.end > 0 }

func evidenceOf(p Packet) evidence { return evidence{float64(p.Block.Span().End - 1), p.Time} }

// lateness is how much later e came than the other packet would lead one to expect.
func (n *numbering) lateness(e, other evidence) float64 {
	return e.time - other.time - (e.index-other.index)/n.clock.RateHz
}

func (n *numbering) tolerance() float64 {
	return max(leastUncountedLoss, float64(n.wrap)/2/n.clock.RateHz)
}

func (n *numbering) add(p Packet) error {
	if n.next < 0 {
		n.next, n.shift = p.Block.First, n.end-p.Block.First
	}
	if p.Block = p.Block.Slice(emg.Span{Start: n.next, End: math.MaxInt64}); p.Block.Len() == 0 {
		return nil
	}
	jumped, next := p.Block.First > n.next, p.Block.Span().End
	p.Block.First += n.shift
	e := evidenceOf(p)
	const floodFactor, floodGraceSeconds = 20, 10
	if jumped && n.clock.Time(p.Block.First) > p.Time+furthestAhead {
		return errors.New("its sample numbers jumped far ahead of the clock")
	} else if e.index > floodFactor*n.fit.nominalHz*(max(0, p.Time)+floodGraceSeconds) {
		return errors.New("it sends samples far faster than its rate")
	}
	n.next = next
	if len(n.held) == 0 && !n.restarted && (n.wrap == 0 || n.end == 0 || n.lateness(e, n.previous) < n.tolerance()) {
		n.pass(p)
		return nil
	}
	late := max(n.lateness(e, n.anchors[0]), n.lateness(e, n.anchors[1]))
	if len(n.held) == 0 {
		n.least = math.Inf(1)
	}
	if late < n.least-leastGain {
		n.gainedAt = p.Time
	}
	n.held, n.least = append(n.held, p), min(n.least, late)
	if p.Time-n.gainedAt >= catchingUp || (!n.restarted && n.least < n.tolerance()) {
		n.release()
	}
	return nil
}

// release delivers the held packets, behind the gap that their lateness shows.
func (n *numbering) release() {
	if len(n.held) == 0 {
		return
	}
	var gap int64
	if samples := max(0, n.least*n.clock.RateHz); n.restarted {
		gap = int64(math.Round(samples))
	} else if n.least >= n.tolerance() {
		gap = n.wrap * int64(math.Round(samples/float64(n.wrap)))
	}
	for _, p := range n.held {
		p.Block.First += gap
		n.pass(p)
	}
	n.shift, n.held, n.restarted = n.shift+gap, nil, false
}

func (n *numbering) pass(p Packet) {
	e := evidenceOf(p)
	switch {
	case n.end == 0:
		n.anchors, n.anchoredAt = [2]evidence{e, e}, e.time
	case e.time-n.anchoredAt >= anchorPeriod:
		n.anchors, n.anchoredAt = [2]evidence{e, n.anchors[0]}, e.time
	case n.lateness(e, n.anchors[0]) < 0:
		n.anchors[0] = e
	}
	n.previous, n.end = e, p.Block.Span().End
	n.clock = n.fit.add(n.end-1, p.Time)
	n.deliver(p)
}
