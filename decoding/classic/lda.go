package classic

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sinew/decoding/learn"
	"sinew/decoding/nn"
)

// LDA is linear discriminant analysis.
type LDA struct{ Linear }

// Predict returns each class's posterior probability.
func (l *LDA) Predict(x []float64) []float64 { return softmax(l.Linear.Predict(x)) }

func softmax(scores []float64) []float64 {
	total := floats.LogSumExp(scores)
	for i, score := range scores {
		scores[i] = math.Exp(score - total)
	}
	return scores
}

func byClass(examples []learn.Example, classes int) [][]learn.Example {
	members := make([][]learn.Example, classes)
	for _, e := range examples {
		members[e.Class] = append(members[e.Class], e)
	}
	return members
}

func logPrior(members, all []learn.Example) float64 {
	const absent = -1e30
	return max(absent, math.Log(float64(len(members))/float64(len(all))))
}

// FitLDA fits LDA with the classes' shares of the examples as priors. With shrink, each class's covariance
// is the Ledoit-Wolf estimate, which is needed when features are many and windows few.
func FitLDA(ctx context.Context, examples []learn.Example, classes int, shrink bool) (*LDA, error) {
	// Inputs have unit variance, so this only matters to a feature that is constant or a copy of another.
	const ridge = 1e-9

	groups := byClass(examples, classes)
	features := len(examples[0].X)
	pooled, means := mat.NewSymDense(features, nil), mat.NewDense(classes, features, nil)
	for class, members := range groups {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(members) == 0 {
			continue
		}
		x := stack(members, inputs)
		means.SetRow(class, centre(x))
		scatter := gram(x)
		if shrink {
			ledoitWolf(scatter, x)
		}
		pooled.AddSym(pooled, scatter)
	}
	pooled.ScaleSym(1/float64(len(examples)), pooled)
	weights, err := solve(pooled, ridge, means.T())
	if err != nil {
		return nil, err
	}
	return newLDA(weights, means, groups, examples), nil
}

func newLDA(weights [][]float64, means *mat.Dense, groups [][]learn.Example, all []learn.Example) *LDA {
	lda := &LDA{Linear{weights, make([]float64, len(groups))}}
	for class, members := range groups {
		lda.Biases[class] = logPrior(members, all) - floats.Dot(weights[class], means.RawRowView(class))/2
	}
	return lda
}

// FitShrunkLDA moves the pooled covariance that share of the way to its diagonal. It is fast with many features.
func FitShrunkLDA(examples []learn.Example, classes int, share float64) *LDA {
	groups, features := byClass(examples, classes), len(examples[0].X)
	means, sides := mat.NewDense(classes, features, nil), make([][]float32, classes)
	for class, members := range groups {
		for _, e := range members {
			floats.AddScaled(means.RawRowView(class), 1/float64(len(members)), e.X)
		}
		sides[class] = narrow(make([]float32, features), means.RawRowView(class))
	}
	pooled, weight := nn.NewMatrix(features, features), float32((1-share)/float64(len(examples)))
	var factor nn.Factor
	for part := range slices.Chunk(examples, 500) {
		residuals := nn.NewMatrix(features, len(part))
		for i, e := range part {
			for j, mean := range means.RawRowView(e.Class) {
				residuals.Data[j*len(part)+i] = float32(e.X[j] - mean)
			}
		}
		factor.Set(residuals)
		blas.Saxpy(len(pooled.Data), weight, factor.Dots(residuals).Data, 1, pooled.Data, 1)
	}
	for i := range features {
		pooled.Row(i)[i] /= float32(1 - share)
	}
	solveLarge(pooled, 1e-6, sides)
	weights := make([][]float64, classes)
	for class, side := range sides {
		for _, v := range side {
			weights[class] = append(weights[class], float64(v))
		}
	}
	return newLDA(weights, means, groups, examples)
}

// ledoitWolf shrinks the scatter of the centred rows x toward its diagonal, by the share that minimises the
// expected error of the correlations (Ledoit and Wolf, 2004).
func ledoitWolf(scatter *mat.SymDense, x *mat.Dense) {
	rows, features := x.Dims()
	n := float64(rows)
	precision := make([]float64, features)
	for i := range precision {
		if variance := scatter.At(i, i) / n; variance > 1e-18 {
			precision[i] = 1 / variance
		}
	}
	var diagonal, offDiagonal, fourthMoment float64 // sums of squared correlations; the mean of |row|⁴
	for i := range features {
		diagonal += precision[i] * scatter.At(i, i) / n
		for j := range i {
			covariance := scatter.At(j, i) / n
			offDiagonal += 2 * covariance * covariance * precision[i] * precision[j]
		}
	}
	for r := range rows {
		norm := 0.0
		for i, v := range x.RawRowView(r) {
			norm += v * v * precision[i]
		}
		fourthMoment += norm * norm / n
	}
	keep := 0.0
	if offDiagonal > 0 {
		keep = 1 - min(1, max(0, fourthMoment-diagonal-offDiagonal)/n/offDiagonal)
	}
	for i := range features {
		for j := range i {
			scatter.SetSym(j, i, keep*scatter.At(j, i))
		}
	}
}
