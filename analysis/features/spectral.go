package features

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// spectrum returns the power below half the rate, of the series padded with zeros to a power of two.
func spectrum(x []float64) []float64 {
	padded := make([]complex128, 1<<bits.Len(uint(len(x)-1)))
	for i, v := range x {
		padded[i] = complex(v/float64(len(x)), 0)
	}
	powers := make([]float64, len(padded)/2)
	for i, c := range fourier.CoefficientsRadix2(padded)[:len(powers)] {
		powers[i] = real(c)*real(c) + imag(c)*imag(c)
	}
	return powers
}

// frequency is in thousandths of the rate, which are hertz at 1000 Hz. As in the MATLAB reference,
// the last bin counts as half the rate.
func frequency(bin, bins int) float64 { return 500 * float64(bin) / float64(bins-1) }

func spectralMoment(powers []float64, order float64) (sum float64) {
	for i, p := range powers {
		sum += p * math.Pow(frequency(i, len(powers)), order)
	}
	return sum
}

// mnp is the mean power spectral density.
func mnp(x []float64) float64 {
	powers := spectrum(x)
	return floats.Sum(powers) / float64(len(powers))
}

// mnf is the mean frequency.
func mnf(x []float64) float64 {
	powers := spectrum(x)
	return ratio(spectralMoment(powers, 1), floats.Sum(powers))
}

// sm is the second spectral moment.
func sm(x []float64) float64 { return spectralMoment(spectrum(x), 2) }

// mdf is the median frequency.
func mdf(x []float64) float64 {
	powers := spectrum(x)
	left := floats.Sum(powers) / 2
	for i, p := range powers {
		if left -= p; left < 0 {
			return frequency(i, len(powers))
		}
	}
	return 0
}

// autoregression returns the coefficients after the leading 1 of the prediction-error filter, by Levinson's recursion.
func autoregression(x []float64, order int) []float64 {
	correlation := make([]float64, order+1)
	for lag := range min(order+1, len(x)) {
		correlation[lag] = floats.Dot(x[lag:], x[:len(x)-lag])
	}
	a, before, residual := make([]float64, order), make([]float64, order), correlation[0]
	for m := range order {
		sum := correlation[m+1]
		for i := range m {
			sum += a[i] * correlation[m-i]
		}
		reflection := -ratio(sum, residual)
		copy(before, a)
		for i := range m {
			a[i] += reflection * before[m-1-i]
		}
		a[m], residual = reflection, residual*(1-reflection*reflection)
	}
	return a
}

func ar(order int) extractor {
	return eachChannel(func(dst, x []float64) []float64 { return append(dst, autoregression(x, order)...) })
}

// cepstrum follows the MATLAB reference, whose recursion weighs the earlier terms by a[p] where textbooks have a[l].
func cepstrum(dst, x []float64) []float64 {
	for p, a := range autoregression(x, 4) {
		sum := 1.0
		for l := 1; l <= p; l++ {
			sum += (1 - float64(l)/float64(p+1)) * dst[len(dst)-l]
		}
		dst = append(dst, -a*sum)
	}
	return dst
}

// descriptors returns the six time-domain power spectral descriptors of Khushaba et al. for one series.
func descriptors(x []float64) [6]float64 {
	slope := difference(x)
	curve, steps := difference(slope), float64(len(x)-1)
	compress := func(v float64) float64 { return math.Pow(v, 0.1) / 0.1 }
	m0 := compress(floats.Norm(x, 2) / steps)
	m2, m4 := compress(floats.Norm(slope, 2)/math.Sqrt(steps)), compress(floats.Norm(curve, 2)/math.Sqrt(steps))
	values := [6]float64{
		m0, m0 - m2, m0 - m4, ratio(math.Sqrt(math.Abs((m0-m2)*(m0-m4))), m0),
		ratio(m2, math.Sqrt(m0*m4)), math.Sqrt(ratio(iav(slope), iav(curve))),
	}
	for i, v := range values {
		values[i] = math.Log(math.Abs(v) + silence)
	}
	return values
}

// tdpsd compares the descriptors of a series with those of its log power: M0, M2, M4, SPARSI, IRF and WLF.
func tdpsd(dst, x []float64) []float64 {
	const epsilon = 0x1p-52
	logs := make([]float64, len(x))
	for i, v := range x {
		logs[i] = math.Log(v*v + epsilon)
	}
	ofLogs := descriptors(logs)
	for i, a := range descriptors(x) {
		b := ofLogs[i]
		dst = append(dst, ratio(-2*a*b, a*a+b*b))
	}
	return dst
}

func descriptor(i int) extractor {
	return perChannel(func(x []float64) float64 { return tdpsd(nil, x)[i] })
}
