// Package classic holds the learning algorithms that work on features.
package classic

import (
	"errors"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sinew/decoding/learn"
	"sinew/emg"
)

// Linear is an affine map: a row of weights and a bias for each output.
type Linear struct {
	Weights [][]float64 `json:"weights"`
	Biases  []float64   `json:"biases"`
}

// Predict applies the map.
func (l *Linear) Predict(x []float64) []float64 {
	y := make([]float64, len(l.Biases))
	for i, weights := range l.Weights {
		y[i] = floats.Dot(weights, x) + l.Biases[i]
	}
	return y
}

// stack makes a matrix with one row for each example.
func stack(examples []learn.Example, row func(learn.Example) []float64) *mat.Dense {
	var values []float64
	for _, e := range examples {
		values = append(values, row(e)...)
	}
	return mat.NewDense(len(examples), len(values)/len(examples), values)
}

func inputs(e learn.Example) []float64 { return e.X }
func angles(e learn.Example) []float64 { return e.Angles }

// centre subtracts each column's mean, and returns the means.
func centre(m *mat.Dense) []float64 {
	rows, columns := m.Dims()
	means := make([]float64, columns)
	for i := range rows {
		floats.AddScaled(means, 1/float64(rows), m.RawRowView(i))
	}
	for i := range rows {
		floats.Sub(m.RawRowView(i), means)
	}
	return means
}

// gram returns mᵀm.
func gram(m *mat.Dense) *mat.SymDense {
	var g mat.SymDense
	g.SymOuterK(1, m.T())
	return &g
}

// solve returns the columns of (a + ridge·I)⁻¹ b, each as a slice.
func solve(a *mat.SymDense, ridge float64, b mat.Matrix) ([][]float64, error) {
	n := a.SymmetricDim()
	damped := mat.NewSymDense(n, nil)
	damped.CopySym(a)
	for i := range n {
		damped.SetSym(i, i, a.At(i, i)+ridge)
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(damped) {
		return nil, emg.Invalidf("the features cannot be fitted: look for channels that are flat or hold absurd values")
	}
	var x mat.Dense
	// A poor condition number is expected of correlated features, and the solution is still given.
	if err := cholesky.SolveTo(&x, b); err != nil && !errors.As(err, new(mat.Condition)) {
		return nil, err
	}
	_, count := x.Dims()
	columns := make([][]float64, count)
	for j := range columns {
		columns[j] = mat.Col(nil, j, &x)
	}
	return columns, nil
}
