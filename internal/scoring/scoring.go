// Package scoring holds the rules that offline and online scores share, so that the two can be set side by side.
package scoring

import (
	"math"
	"sort"

	"sinew/emg"
)

// Answer returns a window's trial and its class, which is the one at its last sample. The trials must be tiled.
// It reports false for a window that reaches outside one complete trial, or into a phase that is not trained on.
func Answer(trials []emg.Trial, window emg.Span) (trial *emg.Trial, class string, ok bool) {
	i := sort.Search(len(trials), func(i int) bool { return trials[i].Span.End >= window.End })
	if i == len(trials) || trials[i].Outcome != emg.Complete {
		return nil, "", false
	}
	var covered int64
	for _, l := range trials[i].Labels {
		if overlap := l.Span.Intersect(window).Len(); overlap > 0 && l.Trained {
			covered, class = covered+overlap, l.Class()
		}
	}
	return &trials[i], class, covered >= window.Len()
}

// Squares sums squared errors, and squared deviations of the truth from its mean.
type Squares struct {
	Residual, Total float64
	Count           int
}

// ByJoint compares predicted angles with true ones. Both are by window, then joint.
func ByJoint(truth, predicted [][]float64, joints int) []Squares {
	squares := make([]Squares, joints)
	for j := range squares {
		mean := 0.0
		for _, angles := range truth {
			mean += angles[j]
		}
		mean /= float64(len(truth))
		for i, angles := range truth {
			miss, deviation := angles[j]-predicted[i][j], angles[j]-mean
			squares[j].Residual += miss * miss
			squares[j].Total += deviation * deviation
		}
		squares[j].Count = len(truth)
	}
	return squares
}

// Pooled adds the joints up.
func Pooled(joints []Squares) (sum Squares) {
	for _, s := range joints {
		sum = Squares{sum.Residual + s.Residual, sum.Total + s.Total, sum.Count + s.Count}
	}
	return sum
}

// R2 is the coefficient of determination. It is 0 and false if the truth never varies.
func (s Squares) R2() (float64, bool) {
	if s.Total < 1e-18 {
		return 0, false
	}
	return 1 - s.Residual/s.Total, true
}

// RMSE is the root mean square error. It is false if nothing was compared.
func (s Squares) RMSE() (float64, bool) { return math.Sqrt(s.Residual / float64(s.Count)), s.Count > 0 }
