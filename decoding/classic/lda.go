package classic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sinew/decoding/learn"
)

// LDA is linear discriminant analysis.
type LDA struct{ Linear }

// Predict returns each class's posterior probability.
func (l *LDA) Predict(x []float64) []float64 {
	scores := l.Linear.Predict(x)
	total := floats.LogSumExp(scores)
	for i, score := range scores {
		scores[i] = math.Exp(score - total)
	}
	return scores
}

// FitLDA fits LDA with the classes' shares of the examples as priors. With shrink, each class's covariance
// is the Ledoit-Wolf estimate, which is needed when features are many and windows few.
func FitLDA(ctx context.Context, examples []learn.Example, classes int, shrink bool) (*LDA, error) {
	// Inputs have unit variance, so this only matters to a feature that is constant or a copy of another.
	const ridge = 1e-9
	const absent = -1e30 // the log prior of a class with no examples

	byClass := make([][]learn.Example, classes)
	for _, e := range examples {
		byClass[e.Class] = append(byClass[e.Class], e)
	}
	features := len(examples[0].X)
	pooled, means := mat.NewSymDense(features, nil), mat.NewDense(classes, features, nil)
	for class, members := range byClass {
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
	lda := &LDA{Linear{weights, make([]float64, classes)}}
	for class, members := range byClass {
		prior := max(absent, math.Log(float64(len(members))/float64(len(examples))))
		lda.Biases[class] = prior - floats.Dot(weights[class], means.RawRowView(class))/2
	}
	return lda, nil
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
