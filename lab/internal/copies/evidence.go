package copies

import (
	"math"

	"sinew/emg"
)

const (
	// Agreement must last this long, since an artefact such as a heartbeat or a stimulus is alike each time.
	proofSeconds = 0.65
	// A copy's errors are at most this share of what independent channels would have.
	mostErrors = 0.7
	// Chance gives this many bits of evidence about once in 2 to that power, and alignments come in millions.
	leastEvidence = 56
)

// proofSamples is the length of the shortest stretch that can prove a copy.
func (f *Fingerprint) proofSamples() int64 { return f.samples(proofSeconds, 2*wordBits, 32*wordBits) }

// plausible is a quick test that most chance alignments fail.
func (al *alignment) plausible(sample int64) bool {
	span := al.around(sample, 2*wordBits)
	errors := float64(al.errors(span))
	if errors >= mostErrors*float64(span.Len())/2 {
		return false
	}
	return errors < mostErrors*float64(al.changes(span, al.a.period, al.b.period))
}

// prove looks for a span around a sample that agrees beyond chance. Slow, coarse or noisy channels need a longer one.
func (al *alignment) prove(sample, shortest, longestPeriod int64) bool {
	if al.overlap.Len() < shortest {
		return false
	}
	for length := shortest; length <= 8*shortest; length *= 2 {
		span := al.around(sample, length)
		if al.beyondChance(span, longestPeriod) {
			return true
		}
	}
	return false
}

// beyondChance weighs the errors in a span against how well the channels foretell themselves, at every lag.
func (al *alignment) beyondChance(span emg.Span, longestPeriod int64) bool {
	errors := al.errors(span)
	chance := al.changes(span, al.a.period, al.b.period) // the errors of independent channels
	surprises := chance                                  // the fewest changes at any lag, however short
	for lag := int64(1); convincing(errors, chance, surprises); lag++ {
		if lag > longestPeriod {
			return true
		}
		changes := al.changes(span, lag, lag)
		surprises = min(surprises, changes)
		if lag >= shortestPeriod {
			chance = min(chance, changes)
		}
	}
	return false
}

// convincing takes the span for as many tosses of a coin as would give its surprises, and asks how much information
// gets through a channel that errs as often.
func convincing(errors, chance, surprises int) bool {
	if float64(errors) >= mostErrors*float64(chance) {
		return false
	}
	tosses, wrong := 2*float64(surprises), float64(errors)/float64(2*chance)
	return tosses*(1-entropy(wrong)) >= leastEvidence
}

// entropy is that of a coin, in bits.
func entropy(p float64) float64 {
	if p == 0 {
		return 0
	}
	return -p*math.Log2(p) - (1-p)*math.Log2(1-p)
}
