package features

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
)

// maxSeriesSteps bounds the memory that a session's windows take. Sums over 100 ms hardly move within a millisecond.
const maxSeriesSteps = 100

const slidingDescription = "With n half the window's samples, rounded down, and s = ceil(n/100): for floor(n/s) stretches of n samples, " +
	"s apart and the last ending the window, each channel's ZOM, then each one's SE, then each one's USTD."

// slidingMoments gives the smapen paper's three features at each step of the window's second half,
// each over the half window that ends there.
func slidingMoments(dst, samples []float64, channels int) []float64 {
	length := len(samples) / channels
	span := length / 2
	stride := (span + maxSeriesSteps - 1) / maxSeriesSteps
	steps, n := span/stride, float64(span)
	out := make([]float64, steps*3*channels)
	sums, squares, shakes := make([]float64, length+1), make([]float64, length+1), make([]float64, length+1)
	for c := range channels {
		for i := range length {
			v := samples[i*channels+c]
			sums[i+1], squares[i+1] = sums[i]+v, squares[i]+v*v
			if i >= 2 {
				shakes[i+1] = shakes[i] + math.Abs(v-2*samples[(i-1)*channels+c]+samples[(i-2)*channels+c])
			}
		}
		for step := range steps {
			end := length - (steps-1-step)*stride
			sum, square, row := sums[end]-sums[end-span], squares[end]-squares[end-span], out[step*3*channels:]
			row[c] = math.Log(math.Sqrt(square) + silence)
			row[channels+c] = (shakes[end] - shakes[end-span+2]) / n
			row[2*channels+c] = math.Sqrt(max(0, square-sum*sum/n) / (n - 1))
		}
	}
	return append(dst, out...)
}

// An image flow has flowFrames images, each of Bins frequencies by the channels.
const (
	Bins       = 16
	flowFrames = 4
)

const flowDescription = "With h a fifth of the window's samples, rounded down: for 4 Hamming frames of 2h samples, h apart and the last ending " +
	"the window, padded with zeros to a power of two of at least 32, each channel's root of the mean FFT magnitude in 16 equal bands above 0 Hz."

// imageFlow is the short-time Fourier transform, by frame, then channel, then frequency.
func imageFlow(dst, samples []float64, channels int) []float64 {
	length := len(samples) / channels
	hop := length / (flowFrames + 1)
	taper := window.Hamming(slices.Repeat([]float64{1}, 2*hop))
	padded := make([]complex128, max(2*Bins, 1<<bits.Len(uint(2*hop-1))))
	for frame := range flowFrames {
		start := length - (flowFrames+1-frame)*hop
		for c := range channels {
			clear(padded)
			for i, weight := range taper {
				padded[i] = complex(weight*samples[(start+i)*channels+c], 0)
			}
			for band := range slices.Chunk(fourier.CoefficientsRadix2(padded)[1:1+len(padded)/2], len(padded)/2/Bins) {
				sum := 0.0
				for _, coefficient := range band {
					sum += cmplx.Abs(coefficient)
				}
				dst = append(dst, math.Sqrt(sum/float64(len(band))))
			}
		}
	}
	return dst
}
