package decoding

import (
	"sinew/analysis/dsp"
	"sinew/emg"
)

const (
	defaultOrder = 4
	maxOrder     = 12
)

// designFilters turns a recipe's list of filters into one cascade.
func designFilters(list string, rateHz float64) ([]dsp.Section, error) {
	unreadable := emg.Invalidf("filter %q is not none or a list of bandpass:LOW-HIGH[:ORDER], "+
		"highpass:HZ[:ORDER], lowpass:HZ[:ORDER] and notch:HZ", list)
	items, ok := parseItems(list)
	if !ok {
		return nil, unreadable
	}
	var sections []dsp.Section
	for _, it := range items {
		edges := map[string]int{"bandpass": 2, "highpass": 1, "lowpass": 1, "notch": 1}[it.name]
		if edges == 0 || len(it.numbers) < edges || len(it.numbers) > edges+1 || (it.name == "notch" && len(it.numbers) > 1) {
			return nil, unreadable
		}
		low, high, order := it.numbers[0], it.numbers[edges-1], it.number(edges, defaultOrder)
		switch {
		case high >= rateHz/2:
			return nil, emg.Invalidf("a %s filter at %g Hz needs a rate above %g Hz, and the EMG has %g Hz", it.name, high, 2*high, rateHz)
		case edges == 2 && low >= high:
			return nil, emg.Invalidf("the band %g-%g Hz is empty: the low edge comes first", low, high)
		case order > maxOrder || order != float64(int(order)):
			return nil, emg.Invalidf("a filter's order is a whole number from 1 to %d, not %g", maxOrder, order)
		case it.name == "bandpass":
			sections = append(sections, dsp.BandPass(int(order), low, high, rateHz)...)
		case it.name == "highpass":
			sections = append(sections, dsp.HighPass(int(order), low, rateHz)...)
		case it.name == "lowpass":
			sections = append(sections, dsp.LowPass(int(order), low, rateHz)...)
		default:
			sections = append(sections, dsp.Notch(low, rateHz)...)
		}
	}
	return sections, nil
}
