// Package features turns a window of EMG into the numbers that a classical decoder learns from.
package features

import (
	"strings"

	"sinew/analysis/dsp"
	"sinew/emg"
)

// Set is a named list of features.
type Set struct {
	Name        string
	Description string

	// Bands, if not nil, designs the filters that split the signal before it is cut into windows.
	// Features are then taken from each band in turn.
	Bands func(rateHz float64) [][]dsp.Section

	// Append adds a window's features to dst. The window holds sample after sample, with no value missing.
	// It is nil for Raw.
	Append func(dst, window []float64, channels int) []float64
}

// Raw is the name of the set that is the window's samples themselves, which is what most networks take.
const Raw = "raw"

// Sets lists the feature sets.
func Sets() []Set {
	return []Set{
		{"htd", "Hudgins' time-domain set: MAV, ZC, SSC and WL", nil, perChannel(mav, zc, ssc, wl)},
		{"bandcov", "Log covariance between channels, in three frequency bands", covarianceBands, logCovariance},
		{"logmav", "Log of the mean absolute value", nil, perChannel(logMAV)},
	}
}

// Find returns the set of that name.
func Find(name string) (Set, error) {
	if name == Raw {
		return Set{Name: Raw}, nil
	}
	var names []string
	for _, set := range Sets() {
		if set.Name == name {
			return set, nil
		}
		names = append(names, set.Name)
	}
	return Set{}, emg.Invalidf("there is no feature set %q; choose from %s", name, strings.Join(names, ", "))
}

// perChannel makes a set out of features that each look at one channel.
func perChannel(features ...func(series []float64) float64) func(dst, window []float64, channels int) []float64 {
	return func(dst, window []float64, channels int) []float64 {
		series := make([]float64, len(window)/channels)
		for c := range channels {
			for i := range series {
				series[i] = window[i*channels+c]
			}
			for _, feature := range features {
				dst = append(dst, feature(series))
			}
		}
		return dst
	}
}
