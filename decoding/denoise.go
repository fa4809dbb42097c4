package decoding

import (
	"slices"

	"sinew/analysis/dsp"
	"sinew/emg"
)

// parseDenoise reads the steps that clean each window. They see nothing but the window, and so are causal.
func parseDenoise(list string) (steps []func(series []float64), err error) {
	if list == "" {
		return nil, nil
	}
	unreadable := emg.Invalidf("denoising %q is not none or a list of baseline and wavelet[:LEVELS]", list)
	items, ok := parseItems(list)
	if !ok {
		return nil, unreadable
	}
	for _, it := range items {
		switch levels := it.number(0, 8); {
		case it.name == "baseline" && len(it.numbers) == 0:
			steps = append(steps, dsp.Detrend)
		case it.name == "wavelet" && len(it.numbers) <= 1 && levels == float64(int(levels)):
			steps = append(steps, func(series []float64) { dsp.Denoise(series, int(levels)) })
		default:
			return nil, unreadable
		}
	}
	return steps, nil
}

// denoised leaves the window as it is, because the next one shares its samples.
func (f *frontEnd) denoised(window []float64) []float64 {
	if len(f.denoise) == 0 {
		return window
	}
	clean := slices.Clone(window)
	eachSeries(window, f.channels, func(channel int, series []float64) {
		for _, step := range f.denoise {
			step(series)
		}
		for i, v := range series {
			clean[i*f.channels+channel] = v
		}
	})
	return clean
}

// eachSeries visits a copy of each channel of a window.
func eachSeries(window []float64, channels int, visit func(channel int, series []float64)) {
	series := make([]float64, len(window)/channels)
	for c := range channels {
		for i := range series {
			series[i] = window[i*channels+c]
		}
		visit(c, series)
	}
}
