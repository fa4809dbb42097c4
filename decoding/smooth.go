package decoding

import (
	"slices"

	"gonum.org/v1/gonum/floats"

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
		choices = "kalman[:Q:R], mean[:WINDOWS] and exponential[:SHARE], with a share up to 1"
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
		case it.name == "mean" && r.Target == Kinematics && len(it.numbers) <= 1 && windows <= maxVotes && windows == float64(int(windows)):
			smoothers = append(smoothers, &movingMean{windows: int(it.number(0, 4))})
		case it.name == "exponential" && r.Target == Kinematics && len(it.numbers) <= 1 && it.number(0, 0.3) <= 1:
			smoothers = append(smoothers, &exponential{share: it.number(0, 0.3)})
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

// movingMean gives the mean of the latest angles.
type movingMean struct {
	windows int
	recent  [][]float64
}

func (m *movingMean) reset() { m.recent = nil }

func (m *movingMean) smooth(d *Decision) {
	m.recent = append(m.recent[max(0, len(m.recent)+1-m.windows):], slices.Clone(d.Angles))
	clear(d.Angles)
	for _, angles := range m.recent {
		floats.AddScaled(d.Angles, 1/float64(len(m.recent)), angles)
	}
}

// exponential moves that share of the way to each new angle, starting from the mean of the first three.
type exponential struct {
	share  float64
	seen   int
	angles []float64
}

func (e *exponential) reset() { e.seen = 0 }

func (e *exponential) smooth(d *Decision) {
	share := e.share
	if e.seen++; e.seen == 1 {
		e.angles = slices.Clone(d.Angles)
	} else if e.seen <= 3 {
		share = 1 / float64(e.seen)
	}
	for i, angle := range d.Angles {
		e.angles[i] += share * (angle - e.angles[i])
	}
	copy(d.Angles, e.angles)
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
