package decoding

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"sinew/analysis/dsp"
	"sinew/analysis/features"
	"sinew/emg"
)

// frontEnd is the first half of the pipeline: filters, windows, features and lags.
//
// Windows start a whole number of steps after the take does. One that would hold a missing value is passed over,
// and all state starts afresh after the gap.
type frontEnd struct {
	channels, window, step int
	lags                   []int // in steps, from 0
	set                    features.Set

	columns []int // of the input, less those ignored
	filter  *dsp.Filter
	bands   []band // those of the feature set, then the whole signal
	denoise []func(series []float64)
	raw     bool // not an envelope
	row     []float64

	origin, next int64       // the take's first sample, and the sample expected now
	history      [][]float64 // the features of the latest windows, since the last gap
}

// band is the signal after one filter of the feature set, as far back as a window needs. Samples in it are
// never overwritten, so raw frames can share them and overlapping windows take no memory of their own.
type band struct {
	filter *dsp.Filter
	recent []float64
}

// frame is a window and what the model gets to see of it.
type frame struct {
	span  emg.Span
	x     []float64
	level float64 // for a gate
	force float64 // how strongly the muscles contract
	fresh bool    // the first of its take, or the first after a gap
}

func newFrontEnd(r Recipe, input emg.Stream, ignored []int) (*frontEnd, error) {
	f := &frontEnd{}
	for c := range input.Channels {
		if !slices.Contains(ignored, c) {
			f.columns = append(f.columns, c)
		}
	}
	if f.channels, f.row = len(f.columns), make([]float64, len(f.columns)); f.channels == 0 {
		return nil, emg.Invalidf("every EMG channel is marked bad, of those that it would use")
	}
	var err error
	if f.window, err = samples("window", r.WindowMS, input.RateHz, minWindowSamples); err != nil {
		return nil, err
	}
	if f.step, err = samples("step", r.StepMS, input.RateHz, 1); err != nil {
		return nil, err
	}
	if f.lags, err = parseLags(r.Lags, r.StepMS); err != nil {
		return nil, err
	}
	if f.set, err = features.Find(r.Features); err != nil {
		return nil, err
	}
	if f.denoise, err = parseDenoise(r.Denoise); err != nil {
		return nil, err
	}
	sections, err := designFilters(r.Filter, input.RateHz)
	f.filter = dsp.NewFilter(sections, f.channels)
	_, _, f.raw = dsp.EMGBand(input.RateHz)
	designs := [][]dsp.Section{nil}
	if f.set.Bands != nil {
		designs = append(f.set.Bands(input.RateHz), nil)
	}
	for _, design := range designs {
		f.bands = append(f.bands, band{filter: dsp.NewFilter(design, f.channels)})
	}
	return f, err
}

func parseLags(list string, stepMS float64) ([]int, error) {
	lags := []int{0}
	if strings.EqualFold(list, none) {
		return lags, nil
	}
	for text := range strings.SplitSeq(list, ",") {
		ms, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || !(ms >= 0 && ms <= maxMilliseconds) {
			return nil, emg.Invalidf("lags %q are not none or a list of milliseconds up to %d, such as 100,250,500", list, maxMilliseconds)
		}
		lags = append(lags, int(math.Round(ms/stepMS)))
	}
	slices.Sort(lags)
	return slices.Compact(lags), nil
}

// lookBack is how many samples before its window a frame's features reach.
func (f *frontEnd) lookBack() int { return f.lags[len(f.lags)-1] * f.step }

func (f *frontEnd) startTake(first int64) {
	f.origin, f.next = first, first
	f.forget()
}

func (f *frontEnd) forget() {
	f.filter.Reset()
	for i := range f.bands {
		f.bands[i].filter.Reset()
		f.bands[i].recent = f.bands[i].recent[len(f.bands[i].recent):]
	}
	f.history = nil
}

// push takes in samples and emits each window that they complete.
func (f *frontEnd) push(block emg.Block, emit func(frame)) {
	if block.First != f.next {
		f.forget()
	}
	f.next = block.Span().End
	for i := range block.Len() {
		for c, column := range f.columns {
			f.row[c] = block.Row(i)[column]
		}
		if slices.ContainsFunc(f.row, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
			f.forget()
			continue
		}
		f.filter.Step(f.row)
		size := f.window * f.channels
		for b := range f.bands {
			band := &f.bands[b]
			if len(band.recent) == cap(band.recent) {
				const windowsInSlab = 8
				band.recent = append(make([]float64, 0, windowsInSlab*size), band.recent[max(0, len(band.recent)-size):]...)
			}
			band.recent = append(band.recent, f.row...)
			band.filter.Step(band.recent[len(band.recent)-f.channels:])
		}
		end := block.First + int64(i) + 1
		if span := (emg.Span{Start: end - int64(f.window), End: end}); len(f.bands[0].recent) >= size && (span.Start-f.origin)%int64(f.step) == 0 {
			emit(f.frame(span))
		}
	}
}

func (f *frontEnd) frame(span emg.Span) frame {
	var latest []float64
	var level, force float64
	for b, band := range f.bands {
		window, extract := band.recent[len(band.recent)-f.window*f.channels:], f.set.OfBand
		if b == len(f.bands)-1 {
			extract, level = f.set.Append, levelOf(window, f.channels)
			if force = level; !f.raw {
				force = floats.Norm(window, 1) / float64(len(window))
			}
		}
		if f.set.Name == features.Raw {
			latest = slices.Clip(f.denoised(window))
		} else if extract != nil {
			latest = extract(latest, f.denoised(window), f.channels)
		}
	}
	fresh := len(f.history) == 0
	f.history = append(f.history, latest)
	f.history = f.history[max(0, len(f.history)-1-f.lags[len(f.lags)-1]):]
	if len(f.lags) == 1 {
		return frame{span, latest, level, force, fresh}
	}
	x := make([]float64, 0, len(latest)*len(f.lags))
	for _, lag := range f.lags {
		// Until there is history enough, the oldest window stands in.
		x = append(x, f.history[max(0, len(f.history)-1-lag)]...)
	}
	return frame{span, x, level, force, fresh}
}
