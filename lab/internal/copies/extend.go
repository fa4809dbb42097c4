package copies

import "sinew/emg"

const (
	// A word is for the copy if its errors are under this share of those of independent channels. A copy that is all
	// but exact is held to more, so that it does not run on through hum.
	breakEven, exactBreakEven = 0.8, 0.5
	// The copy has ended once the words since its best score have this many errors too many.
	giveUp = 48
	// After words that tell nothing, the copy must gain this much to go on, which a lucky word does not.
	doubt = 16
	// A copy is followed for this long through samples that are too coarse to tell, such as a rest in 8 bits.
	blindSeconds = 10

	earlier, later = -1, 1
)

// extend follows the agreement around a sample to both its ends.
func (al *alignment) extend(sample, longestBlind int64) emg.Span {
	w := walk{alignment: al, from: sample, breakEven: breakEven, longestBlind: longestBlind}
	if al.errors(al.around(sample, 2*wordBits)) <= 1 {
		w.breakEven = exactBreakEven
	}
	// The sample may lie a little outside the copy, so each end is sought from the other.
	w.from = w.follow(later, al.overlap.End)
	w.from = w.follow(earlier, al.overlap.Start)
	return emg.Span{Start: w.from, End: w.follow(later, al.overlap.End)}
}

// walk leads along an alignment from one sample.
type walk struct {
	*alignment
	from         int64
	breakEven    float64
	longestBlind int64
}

// follow scores word after word in one direction, and returns the edge at which the score was best.
func (w walk) follow(direction, limit int64) int64 {
	best, deficit := w.from, 0.0
	var blind, flat int64 // samples since the best
	for edge := w.from; (limit-edge)*direction >= wordBits; {
		start := min(edge, edge+direction*wordBits)
		edge += direction * wordBits
		gain := w.gain(start)
		switch {
		case gain == 0: // as when both are flat, which can last any time
			deficit = max(deficit, doubt)
			flat += wordBits
		case gain < 0 && w.coarse(start):
			deficit = max(deficit, doubt)
			blind += wordBits
		case gain >= deficit:
			best, deficit, blind, flat = edge, 0, 0, 0
		default:
			deficit -= gain
		}
		if deficit > giveUp || blind > w.longestBlind {
			return w.sharpen(best, direction, limit)
		}
	}
	untold := blind + flat
	if untold > 0 && untold <= w.longestBlind && deficit <= doubt {
		return limit // nothing before the recording's end speaks against the copy
	}
	return w.sharpen(best, direction, limit)
}

func (w walk) coarse(sample int64) bool {
	return w.a.coarseFrom(sample) || w.b.coarseFrom(sample+w.offset)
}

// gain is positive if the word from a sample on agrees better than hum or flatness explains.
func (w walk) gain(sample int64) float64 {
	word := emg.Span{Start: sample, End: sample + wordBits}
	return w.breakEven*float64(w.changes(word, w.a.period, w.b.period)) - float64(w.errors(word))
}

// sharpen moves an edge to the very sample, up to a word either way.
func (w walk) sharpen(edge, direction, limit int64) int64 {
	const penalty = 2 // for an error, against 1 for an agreement
	if edge != w.from {
		edge -= direction * wordBits
	}
	best, deficit := edge, 0
	for range min(2*wordBits, (limit-edge)*direction) {
		wrong := int(w.disagreement(min(edge, edge+direction)) & 1)
		edge += direction
		deficit += wrong*(penalty+1) - 1
		if deficit <= 0 {
			best, deficit = edge, 0
		}
	}
	// The first slopes of a copy reach back to samples that it lacks, so they may disagree.
	if (limit-best)*direction <= slack {
		return limit
	}
	return best
}
