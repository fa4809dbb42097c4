package cycles

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"sinew/emg"
)

// Series is a stretch of one channel, with NaN where a value is missing.
type Series struct {
	emg.Channel
	Values []float64
	Clock  emg.Clock
}

func (s Series) time(i int) float64 { return s.Clock.Time(int64(i)) }

// lasting returns how many values make that many seconds.
func (s Series) lasting(seconds float64) int { return max(1, int(math.Round(seconds*s.Clock.RateHz))) }

func namesOf(all []Series) (names []string) {
	for _, s := range all {
		names = append(names, s.Name)
	}
	return names
}

// sorted leaves out missing values.
type sorted []float64

func sortedOf(values []float64) sorted {
	present := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	slices.Sort(present)
	return present
}

// at returns a quantile, rounding down, or NaN if there are no values.
func (s sorted) at(share float64) float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	return s[int(share*float64(len(s)-1))]
}

func median(values []float64) float64 { return sortedOf(values).at(0.5) }

// around returns the values within half of a position.
func around(values []float64, i, half int) []float64 {
	return values[max(0, i-half):min(len(values), i+half+1)]
}

func smoothed(values []float64, half int) []float64 {
	means := make([]float64, len(values))
	for i := range values {
		means[i] = stat.Mean(around(values, i, half), nil)
	}
	return means
}

// run is a half-open range of positions.
type run struct{ from, to int }

// runsAbove returns the stretches above a threshold, joining those that are less than lull apart.
func runsAbove(values []float64, threshold float64, lull int) (runs []run) {
	for i, v := range values {
		last := len(runs) - 1
		switch {
		case !(v > threshold):
		case last >= 0 && i-runs[last].to < lull:
			runs[last].to = i + 1
		default:
			runs = append(runs, run{i, i + 1})
		}
	}
	return runs
}

// At returns the value nearest to a time, or NaN outside the series.
func (s Series) At(t float64) float64 {
	i := s.Clock.Index(t)
	if i < 0 || i >= int64(len(s.Values)) {
		return math.NaN()
	}
	return s.Values[i]
}
