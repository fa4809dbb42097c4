package quality

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Spectrum is a power density from 0 Hz up, in decibels against one unit squared a hertz.
type Spectrum struct {
	StepHz   float64   `json:"step"`
	Decibels []float64 `json:"decibels"` // empty if there is nothing to measure
}

// SpectrumOf estimates a spectrum up to 1 kHz by Welch's method, in steps of 2 Hz so that 50 and 60 Hz stand apart.
// Stretches with missing values are left out.
func SpectrumOf(series []float64, rateHz float64) Spectrum {
	const highestHz, floor = 1000, 1e-30
	n := max(8, int(math.Round(rateHz/2)))
	spectrum := Spectrum{rateHz / float64(n), []float64{}}
	taper, fft := window.Hann(slices.Repeat([]float64{1}, n)), fourier.NewFFT(n)
	sums, segments := make([]float64, min(n/2, int(highestHz/spectrum.StepHz))+1), 0.0
	for start := 0; start+n <= len(series); start += n / 2 {
		segment := slices.Clone(series[start : start+n])
		floats.AddConst(-stat.Mean(segment, nil), segment)
		if floats.Mul(segment, taper); !(floats.Dot(segment, segment) < 1e200) {
			continue
		}
		segments++
		for i, c := range fft.Coefficients(nil, segment)[:len(sums)] {
			sums[i] += real(c)*real(c) + imag(c)*imag(c)
		}
	}
	for i := 0; i < len(sums) && segments > 0; i++ {
		density := 2 * sums[i] / (segments * rateHz * floats.Dot(taper, taper))
		spectrum.Decibels = append(spectrum.Decibels, math.Round(100*math.Log10(max(floor, density)))/10)
	}
	return spectrum
}
