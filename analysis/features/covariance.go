package features

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sinew/analysis/dsp"
)

const (
	// ridge, as a share of the mean variance, keeps the logarithm finite when a channel is flat or a copy of another.
	ridge = 1e-6

	// The features grow with the square of the channels, so a larger grid is cut into groups of neighbours.
	maxWholeChannels = 16
	groupChannels    = 8
)

func covarianceBands(rateHz float64) [][]dsp.Section {
	scale := min(1, rateHz/1000)
	var bands [][]dsp.Section
	for _, band := range [][2]float64{{20, 80}, {80, 180}, {180, 450}} {
		bands = append(bands, dsp.BandPass(2, band[0]*scale, band[1]*scale, rateHz))
	}
	return bands
}

// groups returns how many channels go into each covariance matrix.
func groups(channels int) (sizes []int) {
	if channels <= maxWholeChannels {
		return []int{channels}
	}
	for ; channels > 0; channels -= groupChannels {
		sizes = append(sizes, min(groupChannels, channels))
	}
	return sizes
}

func eachCovariance(add func(dst []float64, covariance *mat.SymDense) []float64) extractor {
	return func(dst, window []float64, channels int) []float64 {
		first := 0
		for _, n := range groups(channels) {
			dst, first = add(dst, covariance(window, channels, first, n)), first+n
		}
		return dst
	}
}

// logCovariance appends the upper triangle of the matrix logarithm of the channels' covariance.
var logCovariance = eachCovariance(appendLogarithm)

// covariance covers the n channels that begin at first.
func covariance(window []float64, channels, first, n int) *mat.SymDense {
	samples := len(window) / channels
	centred := make([]float64, n*samples)
	series := func(c int) []float64 { return centred[c*samples : (c+1)*samples] }
	result := mat.NewSymDense(n, nil)
	for c := range n {
		x := series(c)
		for i := range x {
			x[i] = window[i*channels+first+c]
		}
		floats.AddConst(-floats.Sum(x)/float64(samples), x)
		for other := range c + 1 {
			result.SetSym(other, c, floats.Dot(series(other), x)/float64(samples-1))
		}
	}
	return result
}

func appendLogarithm(dst []float64, covariance *mat.SymDense) []float64 {
	floor := floorOf(covariance)
	return appendMapped(dst, covariance, func(value float64) float64 { return math.Log(max(value, 0) + floor) })
}

func floorOf(covariance *mat.SymDense) float64 {
	return ridge*covariance.Trace()/float64(covariance.SymmetricDim()) + silence*silence
}

// appendMapped appends the upper triangle of the matrix with f applied to its eigenvalues.
func appendMapped(dst []float64, m *mat.SymDense, f func(float64) float64) []float64 {
	n := m.SymmetricDim()
	mapped, vectors := make([]float64, n), mat.NewDense(n, n, nil)
	var eigen mat.EigenSym
	// Factorising fails only on values that have overflowed; their features stay zero.
	if eigen.Factorize(m, true) {
		eigen.VectorsTo(vectors)
		for k, value := range eigen.Values(mapped) {
			mapped[k] = f(value)
		}
	}
	scaled := make([]float64, n)
	for i := range n {
		floats.MulTo(scaled, vectors.RawRowView(i), mapped)
		for j := i; j < n; j++ {
			dst = append(dst, floats.Dot(scaled, vectors.RawRowView(j)))
		}
	}
	return dst
}
