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

// logCovariance appends the upper triangle of the matrix logarithm of the channels' covariance.
func logCovariance(dst, window []float64, channels int) []float64 {
	group := channels
	if channels > maxWholeChannels {
		group = groupChannels
	}
	for first := 0; first < channels; first += group {
		dst = appendLogarithm(dst, covariance(window, channels, first, min(group, channels-first)))
	}
	return dst
}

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
	n := covariance.SymmetricDim()
	floor := ridge*covariance.Trace()/float64(n) + silence*silence
	logs, vectors := make([]float64, n), mat.NewDense(n, n, nil)
	var eigen mat.EigenSym
	// Factorising fails only on values that have overflowed; their features stay zero.
	if eigen.Factorize(covariance, true) {
		eigen.VectorsTo(vectors)
		for k, value := range eigen.Values(logs) {
			logs[k] = math.Log(max(value, 0) + floor)
		}
	}
	scaled := make([]float64, n)
	for i := range n {
		floats.MulTo(scaled, vectors.RawRowView(i), logs)
		for j := i; j < n; j++ {
			dst = append(dst, floats.Dot(scaled, vectors.RawRowView(j)))
		}
	}
	return dst
}
