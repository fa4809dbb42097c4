package process

import (
	"math"

	"sinew/analysis/dsp"
	"sinew/internal/processing"
)

// Envelope smooths a filtered signal. A moving window is centred on each sample, and uses as much as has values.
func Envelope(x []float64, rateHz float64, p processing.Processing) []float64 {
	if p.Envelope == processing.LowPass {
		return lowPassed(x, rateHz, p.At(rateHz))
	}
	sums, counts := make([]float64, len(x)+1), make([]int32, len(x)+1) // of all that come before
	squared := p.Envelope == processing.RMS
	for i, v := range x {
		sums[i+1], counts[i+1] = sums[i], counts[i]
		if math.IsNaN(v) {
			continue
		}
		counts[i+1]++
		if squared {
			sums[i+1] += v * v
		} else {
			sums[i+1] += math.Abs(v)
		}
	}
	n, envelope := windowSamples(rateHz, p), make([]float64, len(x))
	for i, v := range x {
		from, to := max(0, i-n/2), min(len(x), i-n/2+n)
		mean := (sums[to] - sums[from]) / float64(counts[to]-counts[from])
		switch {
		case math.IsNaN(v):
			envelope[i] = v
		case squared:
			envelope[i] = math.Sqrt(mean)
		default:
			envelope[i] = mean
		}
	}
	return envelope
}

// Inner narrows the envelope of a stretch to where its moving window lies wholly within that stretch. It is what
// peaks are read from, so that they owe nothing to what came before or after.
func Inner(signal, envelope []float64, rateHz float64, p processing.Processing) []float64 {
	n := windowSamples(rateHz, p)
	switch {
	case p.Envelope == processing.LowPass || len(signal) == 0:
		return envelope
	case len(signal) < n:
		middle := len(signal) / 2
		return Envelope(signal, rateHz, p)[middle : middle+1]
	}
	return envelope[n/2 : len(envelope)-n+n/2+1]
}

func windowSamples(rateHz float64, p processing.Processing) int {
	return max(1, int(math.Round(p.WindowMS/1000*rateHz)))
}

func lowPassed(x []float64, rateHz float64, p processing.Processing) []float64 {
	envelope := make([]float64, len(x))
	for i, v := range x {
		envelope[i] = math.Abs(v)
	}
	apply(dsp.LowPass(p.EnvelopeOrder, p.EnvelopeHz, rateHz), envelope, p.ZeroLag)
	for i, v := range envelope {
		envelope[i] = max(0, v) // the filter undershoots after a burst
	}
	return envelope
}
