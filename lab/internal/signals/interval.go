package signals

import (
	"cmp"
	"math"
	"slices"

	"sinew/emg"
)

// Interval is a stretch of a session, in seconds on its clock. Streams, and anything recorded beside them, meet in
// these.
type Interval struct{ Start, End float64 }

// Always is the interval that holds every other.
var Always = Interval{math.Inf(-1), math.Inf(1)}

// IntervalOf returns when a span of a stream was.
func IntervalOf(clock emg.Clock, span emg.Span) Interval {
	// Nanoseconds are far finer than a sample, and hide the noise of binary fractions.
	seconds := func(sample int64) float64 { return math.Round(clock.Time(sample)*1e9)/1e9 + 0 }
	return Interval{seconds(span.Start), seconds(span.End)}
}

// Seconds returns the interval's length.
func (i Interval) Seconds() float64 { return i.End - i.Start }

// Holds reports whether a time lies in the interval.
func (i Interval) Holds(t float64) bool { return i.Start <= t && t < i.End }

// Overlaps reports whether the two have more than an edge in common.
func (i Interval) Overlaps(other Interval) bool { return i.Start < other.End && other.Start < i.End }

// Covered returns the seconds that lie in any of the intervals.
func Covered(intervals []Interval) (seconds float64) {
	end := math.Inf(-1)
	byStart := func(a, b Interval) int { return cmp.Compare(a.Start, b.Start) }
	for _, i := range slices.SortedFunc(slices.Values(intervals), byStart) {
		seconds += max(0, i.End-max(end, i.Start))
		end = max(end, i.End)
	}
	return seconds
}
