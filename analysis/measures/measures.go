// Package measures computes what a clinician reads from a trial. A result is NaN where it cannot be had,
// as from a series with a missing value.
package measures

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sinew/analysis/dsp"
)

const (
	// EnvelopeSeconds is the length of the moving RMS.
	EnvelopeSeconds = 0.1

	// SpectrumSeconds is the length of the pieces whose median frequencies make a fatigue slope.
	SpectrumSeconds = 0.5

	// CurvePoints is the length of a time-normalised curve: 0 to 100% of the movement.
	CurvePoints = 101
)

// RMS is the root mean square.
func RMS(x []float64) float64 { return math.Sqrt(floats.Dot(x, x) / float64(len(x))) }

// Integrated is the area under the rectified signal, in its unit times seconds.
func Integrated(x []float64, rateHz float64) float64 { return floats.Norm(x, 1) / rateHz }

// Envelope is the RMS of each stretch of EnvelopeSeconds that fits in the series.
func Envelope(x []float64, rateHz float64) []float64 {
	n := min(len(x), max(1, int(math.Round(EnvelopeSeconds*rateHz))))
	envelope, sum := make([]float64, 0, len(x)), 0.0
	for i, v := range x {
		if sum += v * v; i >= n {
			sum -= x[i-n] * x[i-n]
		}
		if i >= n-1 {
			envelope = append(envelope, math.Sqrt(max(0, sum)/float64(n)))
		}
	}
	return envelope
}

// CentredEnvelope is the RMS of the EnvelopeSeconds about each sample, or of as much of that as has values.
func CentredEnvelope(x []float64, rateHz float64) []float64 {
	n := max(1, int(math.Round(EnvelopeSeconds*rateHz)))
	squares, counts := make([]float64, len(x)+1), make([]float64, len(x)+1) // of all that come before
	for i, v := range x {
		squares[i+1], counts[i+1] = squares[i], counts[i]
		if !math.IsNaN(v) {
			squares[i+1] += v * v
			counts[i+1]++
		}
	}
	envelope := make([]float64, len(x))
	for i := range envelope {
		from, to := max(0, i-n/2), min(len(x), i-n/2+n)
		envelope[i] = math.Sqrt((squares[to] - squares[from]) / (counts[to] - counts[from]))
	}
	return envelope
}

// Peak is the greatest value.
func Peak(x []float64) float64 {
	if len(x) == 0 || floats.HasNaN(x) {
		return math.NaN()
	}
	return floats.Max(x)
}

// Range is the greatest value less the least.
func Range(x []float64) float64 {
	if len(x) == 0 {
		return math.NaN()
	}
	return Peak(x) - floats.Min(x)
}

// Spectrum computes power spectra of one length, through a Hann window.
type Spectrum struct {
	fft          *fourier.FFT
	taper, piece []float64
	coefficients []complex128
}

// NewSpectrum prepares for pieces of n samples.
func NewSpectrum(n int) *Spectrum {
	return &Spectrum{fft: fourier.NewFFT(n), taper: window.NewValues(window.Hann, n), piece: make([]float64, n)}
}

// Power returns the power at each frequency from zero to half the rate, in steps of the rate over n.
func (s *Spectrum) Power(x []float64) []float64 {
	s.coefficients = s.fft.Coefficients(s.coefficients, floats.MulTo(s.piece, x, s.taper))
	power := make([]float64, len(s.coefficients))
	for i, c := range s.coefficients {
		power[i] = real(c)*real(c) + imag(c)*imag(c)
	}
	return power
}

// MedianFrequency returns the mean of the pieces' median frequencies, and their slope in Hz a second, which fatigue
// makes negative. The pieces overlap by half, and there must be three.
func MedianFrequency(x []float64, rateHz float64) (meanHz, slope float64) {
	n := int(math.Round(SpectrumSeconds * rateHz))
	if len(x) < 2*n || floats.HasNaN(x) {
		return math.NaN(), math.NaN()
	}
	spectrum := NewSpectrum(n)
	var times, medians []float64
	for start := 0; start+n <= len(x); start += n / 2 {
		cumulative := spectrum.Power(x[start : start+n])
		floats.CumSum(cumulative, cumulative)
		bin := 0
		for cumulative[bin] < cumulative[len(cumulative)-1]/2 {
			bin++
		}
		times, medians = append(times, float64(start)/rateHz), append(medians, float64(bin)*rateHz/float64(n))
	}
	_, slope = stat.LinearRegression(times, medians, nil, false)
	return stat.Mean(medians, nil), slope
}

// CoContraction is Falconer and Winter's index of two envelopes, each over its own scale: twice the area they
// share, in percent of their summed areas.
func CoContraction(a, b []float64, scaleA, scaleB float64) float64 {
	shared, total := 0.0, 0.0
	for i := range a {
		shared, total = shared+min(a[i]/scaleA, b[i]/scaleB), total+a[i]/scaleA+b[i]/scaleB
	}
	return 200 * shared / total
}

// Symmetry is right less left, in percent of their mean: 0 when they are equal.
func Symmetry(left, right float64) float64 { return 200 * (right - left) / (right + left) }

// Curve resamples a series to CurvePoints.
func Curve(x []float64) []float64 { return Resample(x, CurvePoints) }

// Resample interpolates a series at so many even steps from its first value to its last.
func Resample(x []float64, points int) []float64 {
	resampled := make([]float64, points)
	for i := range resampled {
		resampled[i] = dsp.Interpolate(x, float64(i*(len(x)-1))/float64(max(1, points-1)))
	}
	return resampled
}

// MeanSD returns the mean and the sample standard deviation of the values that are not NaN.
func MeanSD(values []float64) (mean, sd float64) {
	var known []float64
	for _, v := range values {
		if !math.IsNaN(v) {
			known = append(known, v)
		}
	}
	return stat.MeanStdDev(known, nil)
}
