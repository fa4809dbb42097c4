package xdf

import (
	"cmp"
	"math"
	"slices"

	"sinew/internal/stamps"
)

// offset is one measurement of how far a stream's clock is behind the recorder's.
type offset struct {
	time, value float64
	at          int64 // in the file
}

// era is the time between two resets of a stream's clock.
type era struct {
	first, last offset
	fit         stamps.Regression
}

const maxEras = 100

func erasOf(offsets []offset) (eras []era) {
	for len(offsets) > 0 {
		n := 1
		for n < len(offsets) && offsets[n].time >= offsets[n-1].time && math.Abs(offsets[n].value-offsets[n-1].value) < 1 {
			n++
		}
		eras, offsets = append(eras, era{offsets[0], offsets[n-1], robustFit(offsets[:n])}), offsets[n:]
	}
	return eras
}

// robustFit leaves out the measurements that a busy network spoilt.
func robustFit(offsets []offset) (fit stamps.Regression) {
	offsets = slices.Clone(offsets)
	for range 4 {
		fit = stamps.Regression{}
		for _, o := range offsets {
			fit.Add(o.time, o.value)
		}
		miss := func(o offset) float64 { return math.Abs(o.value - fit.At(o.time)) }
		slices.SortFunc(offsets, func(a, b offset) int { return cmp.Compare(miss(a), miss(b)) })
		limit := max(1e-4, 3*miss(offsets[len(offsets)/2]))
		offsets = slices.DeleteFunc(offsets, func(o offset) bool { return miss(o) > limit })
	}
	return fit
}

// correct moves a stamp onto the recorder's clock. Where a clock has passed the same time twice, the place in the file decides.
func correct(eras []era, stamp float64, at int64) float64 {
	const slack = 30 // seconds; offsets are measured every five or so
	correction, best := 0.0, [2]float64{math.Inf(1)}
	for _, e := range eras {
		distance := [2]float64{max(slack, e.first.time-stamp, stamp-e.last.time), float64(max(0, e.first.at-at, at-e.last.at))}
		if slices.Compare(distance[:], best[:]) < 0 {
			correction, best = e.fit.At(stamp), distance
		}
	}
	return stamp + correction
}
