package classic

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/decoding/learn"
	"sinew/decoding/nn"
)

// maxPerClass bounds the kernel matrix of a pair of classes.
const maxPerClass = 1500

// SVM is a support vector machine for each pair of classes.
type SVM struct {
	Classes int      `json:"classes"`
	Gamma   float64  `json:"gamma"` // zero for the linear kernel
	Vectors *centres `json:"vectors"`
	Pairs   []duel   `json:"pairs"`
}

// duel is positive where class A is likelier than B.
type duel struct {
	A       int       `json:"a"`
	B       int       `json:"b"`
	Vectors []int     `json:"vectors"`
	Weights []float32 `json:"weights"`
	Bias    float64   `json:"bias"`
}

func (s *SVM) kernels(vectors *centres, rows nn.Matrix) nn.Matrix {
	if s.Gamma == 0 {
		return vectors.factor.Dots(rows)
	}
	values := vectors.distances(rows)
	gaussian(values.Data, values.Data, s.Gamma)
	return values
}

// Predict couples the pairs' margins into probabilities, after Price et al. They rank the classes, but are not calibrated.
func (s *SVM) Predict(x []float64) []float64 {
	const sharpness = 3
	kernels, odds := s.kernels(s.Vectors, single(x)).Data, make([]float64, s.Classes) // against each class
	for _, pair := range s.Pairs {
		margin := pair.Bias
		for i, vector := range pair.Vectors {
			margin += float64(pair.Weights[i] * kernels[vector])
		}
		margin = sharpness * max(-100, min(100, margin))
		odds[pair.A] += math.Exp(-margin)
		odds[pair.B] += math.Exp(margin)
	}
	for class, against := range odds {
		if against > 0 || len(s.Pairs) == 0 {
			odds[class] = 1 / (1 + against)
		}
	}
	floats.Scale(1/floats.Sum(odds), odds)
	return odds
}

// FitSVM charges that cost for each unit of margin given up. Gamma is in units of 1/features.
func FitSVM(ctx context.Context, examples []learn.Example, classes int, cost, gamma float64) (*SVM, error) {
	s := &SVM{Classes: classes, Gamma: gamma}
	members := byClass(examples, classes)
	for a := range members {
		members[a] = learn.Thin(members[a], maxPerClass)
		for b := range a {
			if len(members[a]) > 0 && len(members[b]) > 0 {
				s.Pairs = append(s.Pairs, duel{A: a, B: b})
			}
		}
	}
	support := make([][]learn.Example, len(s.Pairs))
	err := learn.Each(ctx, len(s.Pairs), func(i int) error {
		pair := &s.Pairs[i]
		both := slices.Concat(members[pair.A], members[pair.B])
		points := matrixOf(both)
		weights, bias := separate(ctx, s.kernels(newCentres(points), points), len(members[pair.A]), cost)
		normal := make([]float64, points.Columns)
		for j, weight := range weights {
			if weight != 0 {
				support[i], pair.Weights = append(support[i], both[j]), append(pair.Weights, float32(weight))
				floats.AddScaled(normal, weight, both[j].X)
			}
		}
		if pair.Bias = bias; gamma == 0 {
			support[i], pair.Weights = []learn.Example{{X: normal}}, []float32{1}
		}
		return ctx.Err()
	})
	// Pairs share their vectors. The first example is there in case there are no pairs.
	vectors, positions := examples[:1:1], map[*float64]int{}
	for i := range s.Pairs {
		for _, e := range support[i] {
			if positions[&e.X[0]] == 0 {
				positions[&e.X[0]], vectors = len(vectors), append(vectors, e)
			}
			s.Pairs[i].Vectors = append(s.Pairs[i].Vectors, positions[&e.X[0]])
		}
	}
	s.Vectors = newCentres(matrixOf(vectors))
	return s, err
}

// separate solves the dual problem for points of which the first so many are positive, by sequential minimal
// optimisation with the pairs chosen as by Fan, Chen and Lin (2005). A weight has its point's sign.
func separate(ctx context.Context, kernels nn.Matrix, positives int, cost float64) (weights []float64, bias float64) {
	const tolerance, stepsPerPoint = 1e-3, 100
	n := kernels.Rows
	weights = make([]float64, n)
	gaps, ceilings, diagonal := make([]float64, n), make([]float64, n), make([]float64, n) // a gap is the sign less the output
	for i := range n {
		if gaps[i], diagonal[i] = -1, float64(kernels.Row(i)[i]); i < positives {
			gaps[i], ceilings[i] = 1, cost
		}
	}
	for step := 0; step < stepsPerPoint*n && ctx.Err() == nil; step++ {
		up, highest := 0, math.Inf(-1)
		for i, gap := range gaps {
			if gap > highest && weights[i] < ceilings[i] {
				up, highest = i, gap
			}
		}
		down, lowest, gain, move := -1, highest, 0.0, 0.0
		for i, k := range kernels.Row(up) {
			if slope := highest - gaps[i]; slope > 0 && weights[i] > ceilings[i]-cost {
				if gaps[i] < lowest {
					lowest = gaps[i]
				}
				if curvature := math.Abs(diagonal[up]+diagonal[i]-2*float64(k)) + 1e-9; slope*slope > gain*curvature {
					down, gain, move = i, slope*slope/curvature, slope/curvature
				}
			}
		}
		if down < 0 || highest-lowest < tolerance {
			return weights, highest
		}
		bias, move = (highest+lowest)/2, min(move, ceilings[up]-weights[up], weights[down]-(ceilings[down]-cost))
		weights[up], weights[down] = weights[up]+move, weights[down]-move
		falling := kernels.Row(down)
		for i, k := range kernels.Row(up) {
			gaps[i] -= move * float64(k-falling[i])
		}
	}
	return weights, bias
}
