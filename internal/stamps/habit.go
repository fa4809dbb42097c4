package stamps

import "math"

// All in seconds.
const (
	provingTime = 1    // of signal, before the stamps' own rate and scatter are believed
	pointEvery  = 0.01 // on average; more points would cost time and add little
	refitEvery  = 0.25

	exactSpread    = 0.0001
	finestRounding = 0.001 // always allowed for, because it can pass for exact stamps until it slips
	longChunk      = 0.07  // waiting for the chunk after such a one would starve live output

	leastJitteredLoss = 0.01
	leastBlindLoss    = 0.25
)

const (
	mostPoints    = 1000
	provingStamps = 12
)

// habit is what a stream's stamps have been like for the last 10 s or so.
type habit struct {
	nominalPeriod float64
	points        []point
	line          line
	proven        bool
	rounding      float64 // the coarsest decimal grid that every stamp is on

	samples, stamps int64 // all that were learnt, and those of them that brought news of the time
	previous        float64

	stride, nextPoint, nextFit int64 // in samples
	wobble                     float64
}

func newHabit(nominalPeriod float64) habit {
	const coarsestRounding = 0.1
	return habit{nominalPeriod: nominalPeriod, rounding: coarsestRounding, stride: 1}
}

func (h *habit) samplesIn(seconds float64) int64 { return int64(math.Ceil(seconds / h.nominalPeriod)) }

func (h *habit) learn(p point) {
	h.samples++
	bunched := math.Abs(p.stamp-h.previous) < h.nominalPeriod/10
	if !p.deduced && !bunched {
		h.stamps++
	}
	h.previous = p.stamp
	for h.rounding > finestRounding/2 && math.Abs(math.Remainder(p.stamp, h.rounding)) > 1e-6 {
		h.rounding /= 10
	}
	if h.samples < h.nextPoint {
		return
	}
	h.makeRoom()
	h.points = append(h.points, p)
	// Uneven strides cannot fall in step with the stream's chunks.
	h.wobble = math.Mod(h.wobble+math.Phi, 1)
	h.nextPoint = h.samples + 1 + int64(h.wobble*float64(2*h.stride-1))
	if h.samples >= h.nextFit {
		h.refit()
	}
}

// makeRoom thins the points of a young stream, which needs all the evidence it has, and later drops the oldest.
func (h *habit) makeRoom() {
	widest := h.samplesIn(pointEvery)
	switch {
	case len(h.points) < mostPoints:
	case h.stride < widest:
		for i := range mostPoints / 2 {
			h.points[i] = h.points[2*i]
		}
		h.points, h.stride = h.points[:mostPoints/2], min(2*h.stride, widest)
	default:
		h.points = h.points[1:]
	}
}

func (h *habit) refit() {
	h.nextFit = h.samples + min(h.samples/8, h.samplesIn(refitEvery))
	period := h.nominalPeriod
	h.proven = false
	if h.samples >= h.samplesIn(provingTime) && h.stamps >= provingStamps {
		measured := measurePeriod(h.points, len(h.points)/2)
		if measured > period/2 && measured < period*2 {
			period, h.proven = measured, true
		}
	}
	h.line = fitLine(h.points, period)
}

// chunk returns the mean time that one stamp stands for.
func (h *habit) chunk() float64 {
	return float64(h.samples) / float64(max(1, h.stamps)) * h.nominalPeriod
}

// leastLoss returns the shortest loss that can be told from the ways of stamps with that spread.
func (h *habit) leastLoss(spread float64) float64 {
	slip := max(1.5*finestRounding, 1.5*h.rounding+finestRounding)
	least := max(spreads*spread, slip, mostOfIt*h.nominalPeriod)
	if spread > exactSpread {
		least = max(least, leastJitteredLoss)
	}
	if h.chunk() > longChunk {
		least = max(least, min(mostOfIt*h.chunk(), leastBlindLoss))
	}
	if !h.proven {
		least = max(least, leastBlindLoss)
	}
	return least
}

// takenBy returns a time by which a sample had been taken. It is the line, but later while the line is in doubt.
func (h *habit) takenBy(index int64) float64 {
	const fewestStamps, longestDoubt = 5, 0.5
	if h.stamps == 0 || (h.stamps < fewestStamps && h.samples < h.samplesIn(longestDoubt)) {
		return math.Inf(1)
	}
	independent := min(float64(len(h.points)), float64(index-h.points[0].index)*h.nominalPeriod/h.chunk())
	doubt := 12 * h.line.depth
	if h.proven {
		doubt = 10 * h.line.spread
	}
	return h.line.at(index) + doubt/math.Sqrt(max(1, independent))
}
