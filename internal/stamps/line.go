package stamps

import (
	"math"
	"slices"
)

// point is a sample's index and its stamp.
type point struct {
	index   int64
	stamp   float64
	deduced bool
}

// line is where stamps are expected. Stamps far from the rest, as those of a late push are, do not move it.
type line struct {
	origin point
	period float64 // seconds a sample
	scatter
}

// scatter describes some values, all in seconds.
type scatter struct {
	middle float64 // the mean of those near the median, which unlike the median is not coarsened by rounding
	spread float64 // from the median to the further quartile
	depth  float64 // from the median to the least
}

// scatterOf sorts the values, of which there must be at least one.
func scatterOf(values []float64) scatter {
	slices.Sort(values)
	last := len(values) - 1
	median := values[last/2]
	below, above := median-values[last/4], values[last-last/4]-median
	var sum, count float64
	for _, v := range values {
		if math.Abs(v-median) <= 4*min(below, above) {
			sum, count = sum+v-median, count+1
		}
	}
	return scatter{median + sum/max(1, count), max(below, above), median - values[0]}
}

// fitLine returns the line of a given period through the middle of some points.
func fitLine(points []point, period float64) line {
	l := line{origin: points[0], period: period}
	lateness := make([]float64, len(points))
	for i, p := range points {
		lateness[i] = l.lateness(p)
	}
	l.scatter = scatterOf(lateness)
	return l
}

// measurePeriod returns the middle slope between points that are half the list apart. It needs two points.
func measurePeriod(points []point) float64 {
	half := len(points) / 2
	slopes := make([]float64, len(points)-half)
	for i := range slopes {
		from, to := points[i], points[i+half]
		slopes[i] = (to.stamp - from.stamp) / float64(to.index-from.index)
	}
	return scatterOf(slopes).middle
}

func (l line) at(index int64) float64 {
	return l.origin.stamp + l.middle + float64(index-l.origin.index)*l.period
}

func (l line) lateness(p point) float64 { return p.stamp - l.at(p.index) }

// usable reports whether a stamp says anything. Programs leave 0 for "not set".
func usable(stamp float64) bool { return stamp != 0 && !math.IsNaN(stamp) && !math.IsInf(stamp, 0) }
