package features

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// silence keeps the logarithm of a flat channel finite. It is far below any amplifier's noise, even in volts.
const silence = 1e-12

// mav is the mean absolute value.
func mav(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += math.Abs(v)
	}
	return sum / float64(len(x))
}

func logMAV(x []float64) float64 { return math.Log(mav(x) + silence) }

// zc counts zero crossings: strict changes of sign, with no threshold.
func zc(x []float64) float64 {
	count := 0
	for i := 1; i < len(x); i++ {
		if x[i-1]*x[i] < 0 {
			count++
		}
	}
	return float64(count)
}

// ssc counts slope sign changes, flat steps included.
func ssc(x []float64) float64 {
	count := 0
	for i := 2; i < len(x); i++ {
		if (x[i-1]-x[i-2])*(x[i-1]-x[i]) >= 0 {
			count++
		}
	}
	return float64(count)
}

// wl is the waveform length.
func wl(x []float64) float64 {
	sum := 0.0
	for i := 1; i < len(x); i++ {
		sum += math.Abs(x[i] - x[i-1])
	}
	return sum
}

func iav(x []float64) float64 { return mav(x) * float64(len(x)) }

// power is the mean square. The literature calls it VAR, taking the mean of EMG to be zero.
func power(x []float64) float64 { return floats.Dot(x, x) / float64(len(x)) }

func rms(x []float64) float64 { return math.Sqrt(power(x)) }

// difference returns the steps from each sample to the next.
func difference(x []float64) []float64 {
	return floats.SubTo(make([]float64, len(x)-1), x[1:], x[:len(x)-1])
}

func meanOf(x []float64, f func(float64) float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += f(v)
	}
	return sum / float64(len(x))
}

// ratio is zero where a flat channel would make it undefined.
func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

// dasdv is the difference absolute standard deviation value.
func dasdv(x []float64) float64 { return rms(difference(x)) }

// mavfd is the mean absolute value of the first difference.
func mavfd(x []float64) float64 { return wl(x) / float64(len(x)-1) }

// mavslp is the slope of the mean absolute value, from the first half to the second.
func mavslp(x []float64) float64 { return mav(x[len(x)/2:]) - mav(x[:len(x)/2]) }

// mfl is the maximum fractal length.
func mfl(x []float64) float64 { return math.Log10(wl(x) + silence) }

// ld is the log detector.
func ld(x []float64) float64 {
	return math.Exp(meanOf(x, func(v float64) float64 { return math.Log1p(math.Abs(v)) }))
}

// msr is the mean of the square roots, which are imaginary for negative samples.
func msr(x []float64) float64 {
	root := func(sign float64) float64 {
		return meanOf(x, func(v float64) float64 { return math.Sqrt(max(0, sign*v)) })
	}
	return math.Hypot(root(1), root(-1))
}

// wamp is the Willison amplitude: the steps larger than 0.002 of the channel's unit.
func wamp(x []float64) float64 {
	return float64(floats.Count(func(step float64) bool { return math.Abs(step) > 2e-3 }, difference(x)))
}

// lScale is the second L-moment.
func lScale(x []float64) float64 {
	sum, n := 0.0, float64(len(x))
	for rank, v := range slices.Sorted(slices.Values(x)) {
		sum += (2*float64(rank) - n + 1) * v
	}
	return sum / (n * (n - 1))
}

// tm is the third temporal moment.
func tm(x []float64) float64 {
	return meanOf(x, func(v float64) float64 { return math.Abs(v * v * v) })
}

// centralMoments returns the second, third and fourth.
func centralMoments(x []float64) (m2, m3, m4 float64) {
	n := float64(len(x))
	mean := floats.Sum(x) / n
	for _, v := range x {
		v -= mean
		m2, m3, m4 = m2+v*v, m3+v*v*v, m4+v*v*v*v
	}
	return m2 / n, m3 / n, m4 / n
}

func skew(x []float64) float64 {
	m2, m3, _ := centralMoments(x)
	return ratio(m3, m2*math.Sqrt(m2))
}

func kurtosis(x []float64) float64 {
	m2, _, m4 := centralMoments(x)
	return ratio(m4, m2*m2)
}

// pap is the peak average power.
func pap(x []float64) float64 {
	slope := difference(x)
	return ratio(floats.Norm(x, 2)*floats.Norm(slope, 2), floats.Norm(difference(slope), 2))
}

// mzp is the product of power and zero crossings, as the spectral moments give it.
func mzp(x []float64) float64 { return floats.Norm(difference(x), 2) / math.Sqrt(float64(len(x))) }

// zom is the zero-order moment of the smapen paper.
func zom(x []float64) float64 { return math.Log(math.Sqrt(floats.Dot(x, x)) + silence) }

// shake is that paper's shake expectation.
func shake(x []float64) float64 { return wl(difference(x)) / float64(len(x)) }

// ustd is the unbiased standard deviation.
func ustd(x []float64) float64 { return stat.StdDev(x, nil) }
