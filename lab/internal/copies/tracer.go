package copies

import (
	"math"
	"slices"

	"sinew/emg"
)

const (
	// A peak is a slope that none exceeds for this long, which gives about ten a second.
	peakSeconds = 0.06
	// Slopes of equal counts differ a little once they are rescaled, and the first must still win.
	peakMargin = 1.001
	// A word is coarse if fewer of its samples than this have a slope.
	fewestSlopes = 40
)

// tracer makes the trace of one channel, and notes its peaks. A slope spans two samples, which favours the band of
// EMG over the noise above it.
type tracer struct {
	trace
	peaks []int64

	last, beforeLast float64
	rising           uint64 // 0 or 1; it holds while the channel is level or missing
	word             uint64
	slopes           uint64 // in the word so far

	peakSamples int64
	steepest    float64 // since the last peak
	due         int64   // when the steepest becomes a peak
}

func newTracer(peakSamples int64) tracer {
	return tracer{last: math.NaN(), beforeLast: math.NaN(), peakSamples: peakSamples, due: -1}
}

// add reads one column of a block that lies within a word.
func (t *tracer) add(block emg.Block, column int) {
	last, beforeLast, rising, word, slopes := t.last, t.beforeLast, t.rising, t.word, t.slopes
	sample := block.First
	for i := column; i < len(block.Values); i += block.Channels {
		slope := block.Values[i] - beforeLast
		last, beforeLast = block.Values[i], last
		up, down := bit(slope > 0), bit(slope < 0)
		rising = (rising | up) &^ down
		word |= rising << (uint64(sample) % wordBits)
		slopes += up | down

		size := math.Abs(slope)
		if size > t.steepest {
			t.steepest, t.due = size*peakMargin, sample+t.peakSamples
		} else if sample == t.due {
			t.peaks = append(t.peaks, sample-t.peakSamples)
			t.steepest = 0
		}
		sample++
	}
	t.last, t.beforeLast, t.rising, t.word, t.slopes = last, beforeLast, rising, word, slopes
	if sample%wordBits == 0 {
		t.endWord()
	}
}

func (t *tracer) endWord() {
	index := len(t.rises)
	if index%wordBits == 0 {
		t.coarse = append(t.coarse, 0)
	}
	t.coarse[index/wordBits] |= bit(t.slopes < fewestSlopes) << (index % wordBits)
	t.rises = append(t.rises, t.word)
	t.word, t.slopes = 0, 0
}

func (t *tracer) finish(length, longestPeriod int64) trace {
	if length%wordBits != 0 {
		t.endWord()
	}
	t.rises = slices.Clone(t.rises) // without the room to grow
	t.period = t.likeliestPeriod(length, longestPeriod)
	return t.trace
}

func bit(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}
