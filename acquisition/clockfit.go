package acquisition

import (
	"math"
	"sort"

	"sinew/emg"
)

// SettlingSeconds is how much signal it takes before a measured rate is better than the nominal one.
const SettlingSeconds = 10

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

	// Sums for the residual. x is a sample's nominal time and y how much later it came, which keeps them small.
	sumY, sumXX, sumXY, sumYY float64
}

type evidence struct{ index, time float64 }

func (f *clockFit) extend(next evidence) {
	for n := len(f.hull); n >= 2 && period(f.hull[n-2], f.hull[n-1]) >= period(f.hull[n-1], next); n-- {
		f.hull = f.hull[:n-1]
	}
	f.hull = append(f.hull, next)
	f.indexSum += next.index
	f.count++
}

// add takes in the news that a sample, later than any before, had been taken by a time.
func (f *clockFit) add(index int64, time float64) emg.Clock {
	next := evidence{float64(index), time}
	f.extend(next)
	x := next.index / f.nominalHz
	y := time - x
	f.sumY, f.sumXX, f.sumXY, f.sumYY = f.sumY+y, f.sumXX+x*x, f.sumXY+x*y, f.sumYY+y*y

	clock := emg.Clock{RateHz: f.rate()}
	clock.Offset = next.time - next.index/clock.RateHz
	for _, e := range f.hull {
		clock.Offset = min(clock.Offset, e.time-e.index/clock.RateHz)
	}
	return clock
}

// residual returns the RMS distance of all the evidence from a clock, in seconds.
func (f *clockFit) residual(clock emg.Clock) float64 {
	a, b, sumX := clock.Offset, f.nominalHz/clock.RateHz-1, f.indexSum/f.nominalHz
	squares := f.sumYY - 2*a*f.sumY - 2*b*f.sumXY + f.count*a*a + 2*a*b*sumX + b*b*f.sumXX
	return math.Sqrt(max(0, squares) / f.count)
}

func (f *clockFit) rate() float64 {
	if f.hull[len(f.hull)-1].time-f.hull[0].time < SettlingSeconds {
		return f.nominalHz
	}
	return f.measuredRate()
}

func (f *clockFit) measuredRate() float64 {
	mean := f.indexSum / f.count
	edge := sort.Search(len(f.hull)-2, func(i int) bool { return f.hull[i+1].index >= mean })
	if seconds := period(f.hull[edge], f.hull[edge+1]); seconds > 0 {
		return 1 / seconds
	}
	return f.nominalHz
}

func period(a, b evidence) float64 { return (b.time - a.time) / (b.index - a.index) }

// RateMeter measures a rate as the clock fit does, but without waiting for it to settle. Its zero value is ready.
type RateMeter struct{ fit clockFit }

// Add takes in the news that a sample, later than any before, had been taken by a time.
func (m *RateMeter) Add(index int64, time float64) { m.fit.extend(evidence{float64(index), time}) }

// Hz returns the rate, or 0 if too little has come to tell.
func (m *RateMeter) Hz() float64 {
	if len(m.fit.hull) < 2 {
		return 0
	}
	return m.fit.measuredRate()
}
