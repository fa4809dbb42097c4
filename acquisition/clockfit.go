package acquisition

import (
	"sort"

	"sinew/emg"
)

// settlingSeconds is how much signal it takes before a measured rate is better than the nominal one.
const settlingSeconds = 10

// clockFit estimates when a stream's samples were taken from when they arrived.
//
// A packet can be late but never early, so the true line of time against index runs under all the evidence.
// The fit is the line under it that is nearest on average: the edge of the lower convex hull at the mean index.
// Unlike least squares, it is not moved by a stall or a burst, however long.
type clockFit struct {
	nominalHz float64
	hull      []evidence
	indexSum  float64
	count     float64
}

type evidence struct{ index, time float64 }

// add takes in the news that a sample, later than any before, had been taken by a time.
func (f *clockFit) add(index int64, time float64) emg.Clock {
	next := evidence{float64(index), time}
	for n := len(f.hull); n >= 2 && period(f.hull[n-2], f.hull[n-1]) >= period(f.hull[n-1], next); n-- {
		f.hull = f.hull[:n-1]
	}
	f.hull = append(f.hull, next)
	f.indexSum += next.index
	f.count++

	clock := emg.Clock{RateHz: f.rate()}
	clock.Offset = next.time - next.index/clock.RateHz
	for _, e := range f.hull {
		clock.Offset = min(clock.Offset, e.time-e.index/clock.RateHz)
	}
	return clock
}

func (f *clockFit) rate() float64 {
	if f.hull[len(f.hull)-1].time-f.hull[0].time < settlingSeconds {
		return f.nominalHz
	}
	mean := f.indexSum / f.count
	edge := sort.Search(len(f.hull)-2, func(i int) bool { return f.hull[i+1].index >= mean })
	if seconds := period(f.hull[edge], f.hull[edge+1]); seconds > 0 {
		return 1 / seconds
	}
	return f.nominalHz
}

func period(a, b evidence) float64 { return (b.time - a.time) / (b.index - a.index) }
