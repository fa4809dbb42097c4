package dsp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// symlet is the low-pass decomposition filter of the sym10 wavelet.
var symlet = [...]float64{
	0.0007701598091144901, 9.563267072289475e-05, -0.008641299277022422, -0.0014653825813050513, 0.0459272392310922,
	0.011609893903711381, -0.15949427888491757, -0.07088053578324385, 0.47169066693843925, 0.7695100370211071,
	0.38382676106708546, -0.03553674047381755, -0.0319900568824278, 0.04999497207737669, 0.005764912033581909,
	-0.02035493981231129, -0.0008043589320165449, 0.004593173585311828, 5.7036083618494284e-05, -0.0004593294210046588,
}

const taps = len(symlet)

// The two filters as they meet the signal, which is in reverse.
var smooth, rough = func() (low, high [taps]float64) {
	for i, v := range symlet {
		low[taps-1-i], high[i] = v, v*float64(1-2*(i%2))
	}
	return low, high
}()

// WaveletLevels is how many times a series of that length can be halved and still hold the wavelet.
func WaveletLevels(samples int) int {
	return max(0, int(math.Log2(float64(samples)/float64(taps-1))))
}

// decompose is one level of the discrete wavelet transform, with the ends mirrored.
func decompose(x []float64) (approximation, detail []float64) {
	mirror := slices.Clone(x)
	slices.Reverse(mirror)
	extended := slices.Concat(mirror[len(x)-(taps-2):], x, mirror[:taps-1])
	approximation, detail = make([]float64, (len(x)+taps-1)/2), make([]float64, (len(x)+taps-1)/2)
	for i := range detail {
		stretch := extended[2*i:][:taps]
		approximation[i], detail[i] = floats.Dot(stretch, smooth[:]), floats.Dot(stretch, rough[:])
	}
	return approximation, detail
}

// recompose undoes decompose, for a series of n samples.
func recompose(approximation, detail []float64, n int) []float64 {
	extended := make([]float64, 2*len(detail)+taps)
	for i := range detail {
		floats.AddScaled(extended[2*i:][:taps], approximation[i], smooth[:])
		floats.AddScaled(extended[2*i:][:taps], detail[i], rough[:])
	}
	return extended[taps-2:][:n]
}

// Denoise shrinks a series' sym10 details in place, at that many levels or as many as its length allows. Each level has
// the soft threshold that minimises Stein's unbiased risk estimate, for noise as large as the finest level suggests.
func Denoise(x []float64, levels int) { shrink(x, min(levels, WaveletLevels(len(x))), math.NaN()) }

func shrink(x []float64, levels int, noise float64) {
	if levels == 0 {
		return
	}
	approximation, detail := decompose(x)
	sizes := make([]float64, len(detail))
	for i, v := range detail {
		sizes[i] = math.Abs(v)
	}
	if slices.Sort(sizes); math.IsNaN(noise) {
		const medianOfNormal = 0.6745
		noise = (sizes[(len(sizes)-1)/2] + sizes[len(sizes)/2]) / 2 / medianOfNormal
	}
	threshold := sure(sizes, noise)
	for i, v := range detail {
		detail[i] = math.Copysign(max(0, math.Abs(v)-threshold), v)
	}
	shrink(approximation, levels-1, noise)
	copy(x, recompose(approximation, detail, len(x)))
}

// sure returns the one of the sorted sizes that has the least estimated risk as a threshold.
func sure(sizes []float64, noise float64) (threshold float64) {
	least, below := math.Inf(1), 0.0
	for i, size := range sizes {
		below += size * size
		if risk := below + float64(len(sizes)-1-i)*size*size - 2*float64(i+1)*noise*noise; risk < least {
			least, threshold = risk, size
		}
	}
	return threshold
}

// Detrend removes a series' baseline in place: the straight line that fits it best.
func Detrend(x []float64) {
	n := float64(len(x))
	middle, mean, slope := (n-1)/2, floats.Sum(x)/n, 0.0
	for i, v := range x {
		slope += (float64(i) - middle) * v * 12 / (n * (n*n - 1))
	}
	for i := range x {
		x[i] -= mean + slope*(float64(i)-middle)
	}
}
