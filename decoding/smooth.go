package decoding

import (
	"sinew/emg"
)

// smoother changes a decision in the light of those before it.
type smoother interface {
	smooth(d *Decision)
	reset()
}

const maxVotes = 1000

func newSmoothers(r Recipe) ([]smoother, error) {
	choices := "reject[:CONFIDENCE], with a confidence below 1, and vote[:WINDOWS]"
	if r.Target == Kinematics {
		choices = "kalman[:Q:R]"
	}
	unreadable := emg.Invalidf("smoothing %q does not suit %s; use none or a list of %s", r.Smooth, r.Target, choices)
	items, ok := parseItems(r.Smooth)
	if !ok {
		return nil, unreadable
	}
	var smoothers []smoother
	for _, it := range items {
		windows, threshold := it.number(0, 5), it.number(0, 0.7)
		classifying := r.Target == Movement && len(it.numbers) <= 1
		switch {
		case it.name == "vote" && classifying && windows <= maxVotes && windows == float64(int(windows)):
			smoothers = append(smoothers, &vote{windows: int(windows)})
		case it.name == "reject" && classifying && threshold < 1:
			smoothers = append(smoothers, reject(threshold))
		case it.name == "kalman" && r.Target == Kinematics && len(it.numbers) <= 2:
			smoothers = append(smoothers, &kalman{q: it.number(0, 1e-4), r: it.number(1, 1e-3)})
		default:
			return nil, unreadable
		}
	}
	return smoothers, nil
}

// reject withholds a decision whose confidence is below the threshold.
type reject float64

func (reject) reset() {}

func (threshold reject) smooth(d *Decision) {
	if d.Confidence < float64(threshold) {
		d.Class = Rejected
	}
}

// vote gives the commonest of the latest decisions; of equals, the one seen last.
type vote struct {
	windows int
	recent  []int
}

func (v *vote) reset() { v.recent = nil }

func (v *vote) smooth(d *Decision) {
	v.recent = append(v.recent[max(0, len(v.recent)+1-v.windows):], d.Class)
	counts, most := make([]int, len(d.Probabilities)-Rejected), 0
	for _, class := range v.recent {
		if counts[class-Rejected]++; counts[class-Rejected] >= most {
			d.Class, most = class, counts[class-Rejected]
		}
	}
	if d.Class != Rejected {
		d.Confidence = d.Probabilities[d.Class]
	}
}

// kalman tracks each angle as a random walk (F = H = 1) with process noise q and measurement noise r.
type kalman struct {
	q, r     float64
	angles   []float64
	variance float64
}

func (k *kalman) reset() { k.angles = nil }

func (k *kalman) smooth(d *Decision) {
	if k.angles == nil {
		k.angles, k.variance = append(k.angles, d.Angles...), k.r
		return
	}
	prior := k.variance + k.q
	gain := prior / (prior + k.r)
	k.variance = (1 - gain) * prior
	for i, measured := range d.Angles {
		k.angles[i] += gain * (measured - k.angles[i])
	}
	copy(d.Angles, k.angles)
}
