package export

import (
	"fmt"
	"strings"

	"sinew/analysis/dsp"
	"sinew/emg"
)

const filterOrder = 4

// Filter is applied to the EMG channels, causally as a decoder's is. A frequency of 0 leaves that part out.
type Filter struct{ HighPassHz, LowPassHz, NotchHz float64 }

func (f Filter) design(rateHz float64) (sections []dsp.Section, err error) {
	for _, hz := range []float64{f.HighPassHz, f.LowPassHz, f.NotchHz} {
		if !(hz >= 0 && hz < rateHz/2) {
			return nil, emg.Invalidf("a filter at %g Hz is not between 0 and half the EMG's rate of %.6g Hz", hz, rateHz)
		}
	}
	if f.LowPassHz > 0 && f.LowPassHz <= f.HighPassHz {
		return nil, emg.Invalidf("a high-pass at %g Hz and a low-pass at %g Hz leave nothing", f.HighPassHz, f.LowPassHz)
	}
	if f.HighPassHz > 0 {
		sections = append(sections, dsp.HighPass(filterOrder, f.HighPassHz, rateHz)...)
	}
	if f.LowPassHz > 0 {
		sections = append(sections, dsp.LowPass(filterOrder, f.LowPassHz, rateHz)...)
	}
	if f.NotchHz > 0 {
		sections = append(sections, dsp.Notch(f.NotchHz, rateHz)...)
	}
	return sections, nil
}

// describe states the filter in EDF's notation, and as settings for a JSON file.
func (f Filter) describe() (string, map[string]any) {
	var words []string
	settings := map[string]any{}
	butterworth := fmt.Sprint("causal Butterworth, order ", filterOrder)
	for _, part := range []struct {
		short, name, design string
		hz                  float64
	}{{"HP", "HighPass", butterworth, f.HighPassHz}, {"LP", "LowPass", butterworth, f.LowPassHz}, {"N", "Notch", "causal IIR notch", f.NotchHz}} {
		if part.hz > 0 {
			words = append(words, fmt.Sprintf("%s:%gHz", part.short, part.hz))
			settings[part.name] = map[string]any{"FrequencyHz": part.hz, "Design": part.design}
		}
	}
	if f.HighPassHz+f.LowPassHz > 0 {
		words = append(words, "("+butterworth+")")
	}
	return strings.Join(words, " "), settings
}

// filtering runs a filter over a stream's EMG channels, afresh at each take.
type filtering struct {
	filter  *dsp.Filter
	columns []int
	takes   []int64 // where those still to come begin
}

func (f *filtering) apply(block emg.Block) {
	row := make([]float64, len(f.columns))
	for i := range block.Len() {
		for len(f.takes) > 0 && f.takes[0] <= block.First+int64(i) {
			f.takes = f.takes[1:]
			f.filter.Reset()
		}
		sample := block.Row(i)
		for at, c := range f.columns {
			row[at] = sample[c]
		}
		f.filter.Step(row)
		for at, c := range f.columns {
			sample[c] = row[at]
		}
	}
}
