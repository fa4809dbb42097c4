package copies

import (
	"math/bits"

	"sinew/emg"
)

const (
	wordBits = 64

	// At shorter lags a channel resembles itself because it is smooth, not because it repeats.
	shortestPeriod = 8
	// What repeats within this time is hum or an artefact, not a copy.
	periodSeconds = 0.5
)

func (f *Fingerprint) longestPeriod() int64 { return f.samples(periodSeconds, 48, 2048) }

// bitString holds bit i in word i/64, from the lowest bit up.
type bitString []uint64

// from returns the 64 bits that start at any position. Those outside the string are 0.
func (s bitString) from(position int64) uint64 {
	index, shift := position>>6, uint64(position)%wordBits
	return s.word(index)>>shift | s.word(index+1)<<(wordBits-shift)
}

func (s bitString) word(index int64) uint64 {
	if uint64(index) >= uint64(len(s)) {
		return 0
	}
	return s[index]
}

func (s bitString) has(position int64) bool { return s.from(position)&1 == 1 }

// trace is what is kept of one channel.
type trace struct {
	rises  bitString // a bit a sample
	coarse bitString // a bit a word of rises: the samples are largely level or missing, so those bits say little
	period int64     // the lag at which the channel is most like itself: that of its hum, if it has any
}

// coarseFrom reports whether any of the 64 samples from one on lie in a coarse word.
func (t *trace) coarseFrom(sample int64) bool {
	return t.coarse.has(sample>>6) || t.coarse.has((sample+wordBits-1)>>6)
}

// changes counts the bits that differ a lag apart, over whole words around a span. An inverted repeat is a repeat too,
// so the count is at most half of the bits.
func (t *trace) changes(span emg.Span, lag int64) int {
	count := 0
	for at := span.Start - lag/2; at < span.End-lag/2; at += wordBits {
		count += bits.OnesCount64(t.rises.from(at) ^ t.rises.from(at+lag))
	}
	return min(count, int(span.Len())-count)
}

// likeliestPeriod tries every lag on a few words spread over the channel. Hum may show only at rest, so words that
// repeat closely count for far more than the others.
func (t *trace) likeliestPeriod(length, longest int64) int64 {
	const words = 48
	step := max(wordBits, (length-longest)/words)
	period, best := int64(shortestPeriod), 0
	for lag := int64(shortestPeriod); lag <= longest; lag++ {
		score := 0
		for at := int64(0); at+longest+wordBits <= length; at += step {
			likeness := max(0, wordBits/2-bits.OnesCount64(t.rises.from(at)^t.rises.from(at+lag)))
			score += likeness * likeness * likeness
		}
		if score > best {
			period, best = lag, score
		}
	}
	return period
}
