package features

import "math"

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
