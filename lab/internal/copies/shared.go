package copies

import (
	"cmp"
	"slices"

	"sinew/emg"
)

const (
	// A filter delays a copy by a few samples, and each channel a little differently.
	slack = 8
	// Samples that this many matches cover on both sides start no more, or a loop would match at every turn.
	mostCovers = 12
)

// Match is a stretch of one recording (A) that is also in another (B). The spans count each one's samples and are
// equally long.
type Match struct{ A, B emg.Span }

func (m Match) offset() int64 { return m.B.Start - m.A.Start }

// Shared lists the stretches in common, ordered by A. Given the same fingerprint twice, it lists what a recording
// repeats of itself, each pair once with A before B; the two overlap if it repeats without a break, as in a loop.
// A stretch that occurs more than about eight times has every occurrence listed, but not with every other.
func Shared(a, b *Fingerprint) []Match {
	shortest := min(a.proofSamples(), b.proofSamples())
	longestPeriod := min(a.longestPeriod(), b.longestPeriod())
	longestBlind := a.samples(blindSeconds, 0, a.length)
	coverA, coverB := newCover(a), newCover(b)

	var matches []Match
	var followed seed // the last to give a match
	var followedTo int64
	for _, s := range seeds(a, b) {
		if s.sameAlignment(followed) && s.a.sample < followedTo {
			continue
		}
		if coverA.full(s.a) && coverB.full(s.b) {
			continue
		}
		al := align(a, b, s)
		if !al.prove(s.a.sample, shortest, longestPeriod) {
			continue
		}
		span := al.extend(s.a.sample, longestBlind)
		if span.Len() < shortest/2 {
			continue
		}
		match := Match{A: span, B: span.Shift(al.offset)}
		matches = append(matches, match)
		coverA.add(s.a.channel, match.A)
		coverB.add(s.b.channel, match.B)
		followed, followedTo = s, span.End
	}
	return merge(matches)
}

// merge joins what several channels found of one stretch. The matches come in order of their offsets.
func merge(matches []Match) []Match {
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

// cover counts the matches on each word of each channel.
type cover struct {
	words  int64
	counts map[int][]uint8
}

func newCover(f *Fingerprint) cover {
	return cover{words: f.length/wordBits + 1, counts: map[int][]uint8{}}
}

func (c cover) add(channel int, span emg.Span) {
	if c.counts[channel] == nil {
		c.counts[channel] = make([]uint8, c.words)
	}
	words := c.counts[channel][span.Start/wordBits : span.End/wordBits+1]
	for i := range words {
		words[i] = min(words[i]+1, mostCovers)
	}
}

func (c cover) full(p place) bool {
	words := c.counts[p.channel]
	return words != nil && words[p.sample/wordBits] == mostCovers
}
