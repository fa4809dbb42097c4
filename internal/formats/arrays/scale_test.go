package arrays

import (
	"slices"
	"testing"

	"sinew/formats/readertest"
)

func TestScales(t *testing.T) {
	own := func(name string, values ...float64) Array { return attribute(numbers("emg/"+name, values...)) }
	counts := counting("emg", 40, 2)
	volts := holding("emg", []int64{40, 2}, series(80, func(i int) float64 { return float64(i) / 4 }))
	const unapplied = "was not applied"
	for name, c := range map[string]struct {
		arrays []Array
		second []float64 // row
		notes  []string
	}{
		"netCDF's": {[]Array{counts, own("scale_factor", 0.5), own("add_offset", 10)}, []float64{11, 11.5},
			[]string{"multiplied by emg.scale_factor (0.5)", "added emg.add_offset (10)"}},
		"NWB's": {[]Array{counts, own("conversion", 2), own("offset", 1), own("resolution", -1)}, []float64{5, 7},
			[]string{"multiplied", "added"}},
		"for each channel": {[]Array{counts, numbers("ScaleFactor", 2, 3)}, []float64{4, 9}, []string{"(2, 3)"}},
		"not of a force": {[]Array{counts, counting("force", 40), numbers("scale_factor", 2)}, []float64{4, 6, 1},
			[]string{"multiplied"}},
		"of one":            {[]Array{counts, own("scale_factor", 1), own("gain", 1)}, []float64{2, 3}, nil},
		"that does not fit": {[]Array{counts, own("scale_factor", 2, 3, 4)}, []float64{2, 3}, []string{unapplied}},
		"perhaps applied":   {[]Array{volts, numbers("scale_factor", 2)}, []float64{0.5, 0.75}, []string{unapplied}},
		"only likely": {[]Array{counts, own("uV_per_count", 0.2)}, []float64{2, 3},
			[]string{"uV_per_count (0.2) may"}},
		"Spike2's": {[]Array{volts, numbers("scale", 2), numbers("offset", 1)}, []float64{0.5, 0.75}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			got := mustRead(t, "", c.arrays...)
			if second := got.Values[0][len(c.second):][:len(c.second)]; !slices.Equal(second, c.second) {
				t.Errorf("the second row is %v, want %v", second, c.second)
			}
			readertest.Noted(t, got.Warnings, c.notes...)
		})
	}
}
