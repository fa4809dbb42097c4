// Package search finds good settings in few trials, by Bayesian optimisation.
package search

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Search proposes points in the unit cube, looking for the one that scores highest.
type Search struct {
	random *rand.Rand
	points [][]float64
	scores []float64
}

// New returns a search that the seed decides.
func New(seed uint64) *Search { return &Search{random: rand.New(rand.NewPCG(seed, 0))} }

// Tell records a trial.
func (s *Search) Tell(point []float64, score float64) {
	s.points, s.scores = append(s.points, point), append(s.scores, score)
}

const (
	blindTrials = 3
	proposals   = 500
	lengthScale = 0.35
	noise       = 0.01 // as a share of the scores' variance
)

// Next returns the point with the greatest expected improvement under a Gaussian process. Until a few trials have been
// told, it returns the one that the process knows least about.
func (s *Search) Next(dimensions int) []float64 {
	merit := s.merit()
	var best []float64
	most := math.Inf(-1)
	for range proposals {
		point := make([]float64, dimensions)
		for i := range point {
			point[i] = s.random.Float64()
		}
		if m := merit(point); best == nil || m > most {
			best, most = point, m
		}
	}
	return best
}

func (s *Search) merit() func(point []float64) float64 {
	n := len(s.points)
	if n == 0 {
		return func([]float64) float64 { return 0 }
	}
	mean, deviation := stat.PopMeanStdDev(s.scores, nil)
	covariance, standard := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for i, point := range s.points {
		standard.SetVec(i, (s.scores[i]-mean)/(deviation+1e-12))
		for j := range i {
			covariance.SetSym(j, i, matern(point, s.points[j]))
		}
		covariance.SetSym(i, i, 1+noise)
	}
	// The noise keeps the covariance well conditioned, so neither step can fail.
	var cholesky mat.Cholesky
	cholesky.Factorize(covariance)
	near, weights := mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
	return func(point []float64) float64 {
		for i, tried := range s.points {
			near.SetVec(i, matern(point, tried))
		}
		_ = cholesky.SolveVecTo(weights, near)
		doubt := math.Sqrt(max(1e-12, 1-mat.Dot(weights, near)))
		if n < blindTrials {
			return doubt
		}
		gain := mat.Dot(weights, standard) - mat.Max(standard)
		return gain*distuv.UnitNormal.CDF(gain/doubt) + doubt*distuv.UnitNormal.Prob(gain/doubt)
	}
}

// matern is the Matérn 5/2 covariance.
func matern(a, b []float64) float64 {
	r := math.Sqrt(5) * floats.Distance(a, b, 2) / lengthScale
	return (1 + r + r*r/3) * math.Exp(-r)
}
