package faults

import (
	"cmp"
	"slices"

	"sinew/analysis/quality"
	"sinew/emg"
)

const (
	briefSeconds = 1    // a fault whose edges are not exact stands through a pause this long
	mostSpans    = 2000 // beyond this many, ever more distant ones are joined
)

// mark notes a channel's faults of one kind, and hides their frames.
func (r *recording) mark(c *channel, kind quality.Fault, spans []emg.Span) {
	spans = Union(spans)
	c.found = append(c.found, finding{kind, spans})
	for _, span := range spans {
		touched := r.touching(span)
		for i := touched.first; i < touched.end; i++ {
			c.frames[i].hide()
		}
	}
}

func (r *recording) faults() []Fault {
	for gap := r.length; gap < 2*r.span.Len() && r.countSpans() > mostSpans; gap *= 2 {
		r.joinBusiest(gap)
	}
	var faults []Fault
	for position, c := range r.channels {
		var own []Fault
		for _, f := range c.found {
			own = append(own, uncovered(Fault{Channel: position, Kind: f.kind}, f.spans, own)...)
			slices.SortFunc(own, func(a, b Fault) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
		}
		faults = append(faults, own...)
	}
	return faults
}

func (r *recording) countSpans() int {
	count := 0
	for _, c := range r.channels {
		for _, f := range c.found {
			count += len(f.spans)
		}
	}
	return count
}

// joinBusiest leaves alone the faults that come seldom, so that one stuttering channel does not blur the others.
func (r *recording) joinBusiest(gap int64) {
	for _, c := range r.channels {
		for i, f := range c.found {
			if len(f.spans) > mostSpans/len(c.found)/len(r.channels) {
				c.found[i].spans = join(f.spans, gap)
			}
		}
	}
}

// Union puts spans in order and makes one of those that touch, in place.
func Union(spans []emg.Span) []emg.Span {
	slices.SortFunc(spans, func(a, b emg.Span) int { return cmp.Compare(a.Start, b.Start) })
	return join(spans, 0)
}

// join makes one, in place, of ordered spans that are no more than a gap apart.
func join(spans []emg.Span, gap int64) []emg.Span {
	joined := spans[:0]
	for _, span := range spans {
		if last := len(joined) - 1; last >= 0 && span.Start-joined[last].End <= gap {
			joined[last].End = max(joined[last].End, span.End)
		} else {
			joined = append(joined, span)
		}
	}
	return joined
}

// uncovered returns a fault like the given one for each part of the spans that no other covers. Both are in order.
func uncovered(like Fault, spans []emg.Span, others []Fault) []Fault {
	var parts []Fault
	keep := func(start, end int64) {
		if start < end {
			like.Span = emg.Span{Start: start, End: end}
			parts = append(parts, like)
		}
	}
	for _, span := range spans {
		for len(others) > 0 && others[0].Span.End <= span.Start {
			others = others[1:]
		}
		for _, other := range others {
			if other.Span.Start >= span.End {
				break
			}
			keep(span.Start, other.Span.Start)
			span.Start = other.Span.End
		}
		keep(span.Start, span.End)
	}
	return parts
}
