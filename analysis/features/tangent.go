package features

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// covariances appends the upper triangles of the channels' covariances.
var covariances = eachCovariance(func(dst []float64, covariance *mat.SymDense) []float64 {
	n, floor := covariance.SymmetricDim(), floorOf(covariance)
	for i := range n {
		dst = append(dst, covariance.RawSymmetric().Data[i*n+i:(i+1)*n]...)
		dst[len(dst)-(n-i)] += floor
	}
	return dst
})

// lateCovariances covers the second half of the window, which is the first to show a new movement.
func lateCovariances(dst, window []float64, channels int) []float64 {
	return covariances(dst, window[len(window)/channels/2*channels:], channels)
}

// tangentMatrices are those of the three bands and of the late half.
func tangentMatrices(channels int) []int { return slices.Repeat(groups(channels), 4) }

// shape appends what covariances miss: for a series and its first two differences, the mean absolute value beside
// the RMS, and for the first two of them the skew and the zero crossings.
func shape(dst, x []float64) []float64 {
	for order := range 3 {
		var absolute, squares, cubes, crossings, before float64
		for i, v := range x {
			absolute, squares, cubes = absolute+math.Abs(v), squares+v*v, cubes+v*v*v
			crossings += float64(math.Float64bits(v*before+0) >> 63)
			x[i], before = v-before, v
		}
		n := float64(len(x))
		size := math.Sqrt(squares / n)
		if dst, x = append(dst, math.Log(absolute/n+silence), math.Log(size+silence)), x[1:]; order < 2 {
			dst = append(dst, ratio(cubes/n, size*size*size), crossings)
		}
	}
	return dst
}

// envelope uses roots where other sets use logarithms, because an envelope often lies flat on its floor.
func envelope(dst, x []float64) []float64 {
	return append(dst, math.Sqrt(mav(x)), math.Sqrt(math.Sqrt(mav(x))), math.Sqrt(mav(x[len(x)/2:])), math.Sqrt(mavfd(x)))
}

// Alignment maps one covariance matrix among a window's features to the tangent space at the training windows' mean.
// Distances there do not depend on the channels' gains, nor on how much they share.
type Alignment struct {
	At       int       `json:"at"` // where its upper triangle starts
	Size     int       `json:"size"`
	Whitener []float64 `json:"whitener"` // the mean's inverse square root, row after row
}

// Align centres on the log-Euclidean mean of the matrices that stand at one place among each window's features.
func Align(windows [][]float64, at, size int) Alignment {
	mean := make([]float64, size*(size+1)/2)
	for _, x := range windows {
		floats.AddScaled(mean, 1/float64(len(windows)), appendLogarithm(nil, symmetric(x[at:], size)))
	}
	root := appendMapped(nil, symmetric(mean, size), func(log float64) float64 { return math.Exp(-log / 2) })
	return Alignment{at, size, symmetric(root, size).RawSymmetric().Data}
}

// Apply replaces the matrix C among the features by the logarithm of W C W.
func (a Alignment) Apply(x []float64) {
	n := a.Size
	m, half := symmetric(x[a.At:], n), make([]float64, n*n)
	row := func(values []float64, i int) []float64 { return values[i*n : (i+1)*n] }
	values := m.RawSymmetric().Data
	for i := range n {
		for j := range n {
			half[i*n+j] = floats.Dot(row(a.Whitener, i), row(values, j))
		}
	}
	for i := range n {
		for j := i; j < n; j++ {
			values[i*n+j] = floats.Dot(row(half, i), row(a.Whitener, j))
		}
	}
	appendLogarithm(x[a.At:a.At], m)
}

// symmetric fills both halves of a matrix from its upper triangle.
func symmetric(triangle []float64, n int) *mat.SymDense {
	values := make([]float64, n*n)
	for i := range n {
		for j := i; j < n; j++ {
			values[i*n+j], values[j*n+i], triangle = triangle[0], triangle[0], triangle[1:]
		}
	}
	return mat.NewSymDense(n, values)
}
