package process

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"

	"sinew/analysis/dsp"
)

const (
	heartbeatMargin = 10.0 // seconds, which hold enough beats for a template
	beatSeconds     = 0.12 // either side of its R wave
	fewestBeats     = 5
)

// Heartbeats finds the R waves in raw EMG. It finds none unless most of them have one shape, which bursts of EMG
// never have.
func Heartbeats(raw []float64, rateHz float64) []int {
	const lowHz, highHz, alike = 5, 45, 0.85
	band := slices.Clone(raw)
	apply(dsp.BandPass(2, lowHz, highHz, rateHz), band, true)
	half := int(beatSeconds * rateHz)
	var best []int
	for range 2 { // the electrodes may lie either way round
		candidates := whole(band, tallPeaks(band, rateHz), half)
		shape := template(band, candidates, half)
		matching := 0
		for _, at := range candidates {
			beat := band[at-half : at+half]
			if floats.Dot(beat, shape) > alike*floats.Norm(beat, 2)*floats.Norm(shape, 2) {
				matching++
			}
		}
		if matching >= fewestBeats && 3*matching >= len(candidates) && height(band, candidates) > height(band, best) {
			best = candidates
		}
		floats.Scale(-1, band)
	}
	return best
}

// Subtract takes the mean beat from the filtered signal at each beat, unless that would add to the signal there.
func Subtract(x []float64, beats []int, rateHz float64) {
	half := int(beatSeconds * rateHz)
	shape := window.Tukey{Alpha: 0.4}.Transform(template(x, beats, half))
	for _, at := range beats {
		beat := x[at-half : at+half]
		if 2*floats.Dot(beat, shape) > floats.Dot(shape, shape) {
			floats.Sub(beat, shape)
		}
	}
}

// tallPeaks returns the maxima that stand alone, and reach half the height that is usual for the tallest in 2 s.
func tallPeaks(x []float64, rateHz float64) (peaks []int) {
	const refractorySeconds = 0.3
	var tallest []float64
	for piece := range slices.Chunk(x, int(2*rateHz)) {
		if !floats.HasNaN(piece) {
			tallest = append(tallest, floats.Max(piece))
		}
	}
	if len(tallest) == 0 {
		return nil
	}
	slices.Sort(tallest)
	threshold := tallest[len(tallest)/4] / 2 // the lower quartile, as contractions raise the rest
	for i := 1; i < len(x)-1; i++ {
		last := len(peaks) - 1
		switch {
		case !(x[i] > threshold && x[i] >= x[i-1] && x[i] > x[i+1]):
		case last < 0 || float64(i-peaks[last]) > refractorySeconds*rateHz:
			peaks = append(peaks, i)
		case x[i] > x[peaks[last]]:
			peaks[last] = i
		}
	}
	return peaks
}

// whole keeps the beats that have all their samples.
func whole(x []float64, beats []int, half int) []int {
	return slices.DeleteFunc(beats, func(at int) bool {
		return at < half || at+half > len(x) || floats.HasNaN(x[at-half:at+half])
	})
}

// template is the mean beat. One within a contraction counts for little, being mostly EMG.
func template(x []float64, beats []int, half int) []float64 {
	mean, total := make([]float64, 2*half), 0.0
	for _, at := range beats {
		beat := x[at-half : at+half]
		weight := 1 / floats.Dot(beat, beat)
		floats.AddScaled(mean, weight, beat)
		total += weight
	}
	floats.Scale(1/total, mean)
	return mean
}

// height is the mean size of the peaks, whichever way they point.
func height(x []float64, peaks []int) (mean float64) {
	for _, at := range peaks {
		mean += math.Abs(x[at]) / float64(len(peaks))
	}
	return mean
}
