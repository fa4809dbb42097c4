package copies

import (
	"cmp"
	"slices"

	"sinew/emg"
)

// A filter delays a copy by up to this many samples, and each channel a little differently.
const slack = 8

// Match is a stretch of one recording (A) that is also in another (B). The spans count each one's samples and are
// equally long.
type Match struct{ A, B emg.Span }

func (m Match) offset() int64 { return m.B.Start - m.A.Start }

// Shared lists the stretches in common, ordered by A. Given the same fingerprint twice, it lists what a recording
// repeats of itself, each pair once with A before B; the two overlap if it repeats without a break, as in a loop.
// A stretch that occurs more than about eight times has every occurrence listed, but not with every other.
func Shared(a, b *Fingerprint) []Match {
	c := comparison{a: a, b: b, coverA: newCover(a), coverB: newCover(b)}
	for _, group := range byAlignment(seeds(a, b)) {
		c.grow(group)
	}
	return merge(c.matches)
}

// comparison is the state of one call of Shared.
type comparison struct {
	a, b           *Fingerprint
	coverA, coverB cover
	matches        []Match // each of one channel
}

// grow makes matches of the seeds of one alignment.
func (c *comparison) grow(seeds []seed) {
	var reached int64
	for _, s := range seeds {
		if s.a.sample < reached || (c.coverA.full(s.a) && c.coverB.full(s.b)) {
			continue
		}
		span, found := c.copyAround(s)
		if !found {
			continue
		}
		match := Match{A: span, B: span.Shift(s.offset())}
		c.matches = append(c.matches, match)
		c.coverA.add(s.a.channel, match.A)
		c.coverB.add(s.b.channel, match.B)
		reached = span.End
	}
}

// copyAround returns the copied stretch of A that a seed lies in, if there is one.
func (c *comparison) copyAround(s seed) (emg.Span, bool) {
	shortest := min(c.a.proofSamples(), c.b.proofSamples())
	longestPeriod := min(c.a.longestPeriod(), c.b.longestPeriod())
	al := align(c.a, c.b, s)
	if !al.prove(s.a.sample, shortest, longestPeriod) {
		return emg.Span{}, false
	}
	// The proof may have leant on samples beyond the stretch, so it must hold again within it.
	al.overlap = al.extend(s.a.sample, c.a.samples(blindSeconds, 0, c.a.length))
	return al.overlap, al.prove(s.a.sample, shortest, longestPeriod)
}

// merge joins what several channels found of one stretch.
func merge(matches []Match) []Match {
	slices.SortFunc(matches, func(x, y Match) int { return cmp.Compare(x.offset(), y.offset()) })
	var merged []Match
	for len(matches) > 0 {
		end := 1
		for end < len(matches) && matches[end].offset()-matches[0].offset() <= slack {
			end++
		}
		merged = append(merged, join(matches[:end])...)
		matches = matches[end:]
	}
	slices.SortFunc(merged, byStart)
	return merged
}

func byStart(x, y Match) int {
	return cmp.Or(cmp.Compare(x.A.Start, y.A.Start), cmp.Compare(x.B.Start, y.B.Start))
}

// join unites the matches that touch, among some with about the same offset.
func join(matches []Match) []Match {
	slices.SortFunc(matches, byStart)
	joined := []Match{matches[0]}
	for _, m := range matches[1:] {
		last := &joined[len(joined)-1]
		if m.A.Start > last.A.End {
			joined = append(joined, m)
			continue
		}
		// The lesser growth keeps both spans within their recordings.
		growth := max(0, min(m.A.End-last.A.End, m.B.End-last.B.End))
		last.A.End += growth
		last.B.End += growth
	}
	return joined
}
