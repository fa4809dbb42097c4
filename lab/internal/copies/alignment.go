package copies

import (
	"math/bits"

	"sinew/emg"
)

// alignment lays a channel of one recording over a channel of another. Its methods count the samples of A.
type alignment struct {
	a, b    *trace
	offset  int64    // from a sample of A to that of B
	invert  uint64   // all ones if the signs are opposite
	overlap emg.Span // where both recordings have samples
}

func align(a, b *Fingerprint, s seed) alignment {
	al := alignment{a: &a.traces[s.a.channel], b: &b.traces[s.b.channel], offset: s.offset()}
	al.overlap = emg.Span{End: a.length}.Intersect(emg.Span{End: b.length}.Shift(-al.offset))
	if s.inverted {
		al.invert = ^uint64(0)
	}
	return al
}

// disagreement marks which of the 64 samples from one on rise in one channel and fall in the other.
func (al *alignment) disagreement(sample int64) uint64 {
	return al.a.rises.from(sample) ^ al.b.rises.from(sample+al.offset) ^ al.invert
}

// errors counts the disagreements in a span of whole words.
func (al *alignment) errors(span emg.Span) int {
	count := 0
	for at := span.Start; at < span.End; at += wordBits {
		count += bits.OnesCount64(al.disagreement(at))
	}
	return count
}

// changes returns how little either channel differs from itself at a lag. Two independent channels with the same hum
// differ from each other at least as much.
func (al *alignment) changes(span emg.Span, lagA, lagB int64) int {
	return min(al.a.changes(span, lagA), al.b.changes(span.Shift(al.offset), lagB))
}

// around returns a span of some length within the overlap, centred on a sample as nearly as it can be. It is shorter
// if the overlap is, and always of whole words.
func (al *alignment) around(sample, length int64) emg.Span {
	length = min(length, al.overlap.Len()) / wordBits * wordBits
	start := min(max(sample-length/2, al.overlap.Start), al.overlap.End-length)
	return emg.Span{Start: start, End: start + length}
}
