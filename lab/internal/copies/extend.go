package copies

import "sinew/emg"

const (
	// A word is for the copy if its errors are under this share of those of independent channels.
	breakEven = 0.8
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
	return emg.Span{Start: al.follow(sample, earlier, longestBlind), End: al.follow(sample, later, longestBlind)}
}

// follow scores word after word in one direction, and returns the edge at which the score was best.
func (al *alignment) follow(from, direction, longestBlind int64) int64 {
	limit := al.overlap.End
	if direction == earlier {
		limit = al.overlap.Start
	}
	best, deficit, blind := from, 0.0, int64(0)
	for edge := from; (limit-edge)*direction >= wordBits; {
		start := min(edge, edge+direction*wordBits)
		edge += direction * wordBits
		gain := al.gain(start)
		switch {
		case gain == 0: // both are flat or missing, which can last any time
			deficit = max(deficit, doubt)
		case gain < 0 && al.coarse(start):
			deficit = max(deficit, doubt)
			blind += wordBits
		case gain >= deficit:
			best, deficit, blind = edge, 0, 0
		default:
			deficit -= gain
		}
		if deficit > giveUp || blind > longestBlind {
			return al.sharpen(from, best, direction, limit)
		}
	}
	if left := (limit - best) * direction; left >= wordBits && left <= longestBlind && deficit <= doubt {
		return limit // nothing before the recording's end speaks against the copy
	}
	return al.sharpen(from, best, direction, limit)
}

func (al *alignment) coarse(sample int64) bool {
	return al.a.coarseFrom(sample) || al.b.coarseFrom(sample+al.offset)
}

// gain is positive if the word from a sample on agrees better than hum or flatness explains.
func (al *alignment) gain(sample int64) float64 {
	word := emg.Span{Start: sample, End: sample + wordBits}
	return breakEven*float64(al.changes(word, al.a.period, al.b.period)) - float64(al.errors(word))
}

// sharpen moves an edge to the very sample, up to a word either way.
func (al *alignment) sharpen(from, edge, direction, limit int64) int64 {
	const penalty = 2 // for an error, against 1 for an agreement
	if edge != from {
		edge -= direction * wordBits
	}
	best, deficit := edge, 0
	for range min(2*wordBits, (limit-edge)*direction) {
		wrong := int(al.disagreement(min(edge, edge+direction)) & 1)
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
