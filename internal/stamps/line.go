package stamps

import (
	"math"
	"slices"
)

// What a loss must come to, live or in a file.
const (
	spreads  = 5    // of the stamps round their line
	mostOfIt = 0.75 // of a sample or a chunk, which is then taken for the whole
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

// scatter describes some values, in their unit.
type scatter struct {
	middle float64 // the mean of those near the median, which unlike the median is not coarsened by rounding
	spread float64 // from the median to the further quartile
	nearer float64 // and to the nearer one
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
	return scatter{median + sum/max(1, count), max(below, above), min(below, above), median - values[0]}
}

// fitLine returns the line of a given period through the middle of some points.
func fitLine(points []point, period float64) line {
	l := line{origin: points[0], period: period}
	l.scatter = scatterOf(l.latenessOf(points))
	return l
}

// measurePeriod returns the middle slope between points that are so far apart in the list, which must be longer.
func measurePeriod(points []point, apart int) float64 {
	slopes := make([]float64, len(points)-apart)
	for i := range slopes {
		from, to := points[i], points[i+apart]
		slopes[i] = (to.stamp - from.stamp) / float64(to.index-from.index)
	}
	return scatterOf(slopes).middle
}

func (l line) at(index int64) float64 {
	return l.origin.stamp + l.middle + float64(index-l.origin.index)*l.period
}

func (l line) lateness(p point) float64 { return p.stamp - l.at(p.index) }

func (l line) latenessOf(points []point) []float64 {
	lateness := make([]float64, len(points))
	for i, p := range points {
		lateness[i] = l.lateness(p)
	}
	return lateness
}

// floor is the lateness of the promptest of some samples. The others were also pushed late, or follow another loss.
type floor struct {
	scatter
	first, last int // their positions
}

// floorOf describes the samples that are no later than the latest, of which there must be one.
func floorOf(lateness []float64, latest float64) floor {
	var f floor
	var promptest []float64
	for i, late := range lateness {
		if late > latest {
			continue
		}
		if len(promptest) == 0 {
			f.first = i
		}
		f.last, promptest = i, append(promptest, late)
	}
	f.scatter = scatterOf(promptest)
	return f
}

// usable reports whether a stamp says anything. Programs leave 0 for "not set".
func usable(stamp float64) bool { return stamp != 0 && !math.IsNaN(stamp) && !math.IsInf(stamp, 0) }
