// Package features turns a window of EMG into the numbers that a decoder learns from.
package features

import (
	"maps"
	"slices"
	"strings"

	"sinew/analysis/dsp"
	"sinew/emg"
)

// extractor adds a window's features to dst. The window holds sample after sample, with no value missing.
type extractor = func(dst, window []float64, channels int) []float64

// Set is a named list of features.
type Set struct {
	Name        string
	Description string

	// Bands, if not nil, designs the filters that split the signal before it is cut into windows.
	// OfBand then takes features from each band in turn, and they come first.
	Bands  func(rateHz float64) [][]dsp.Section
	OfBand extractor

	// Append, if not nil, takes features from the whole signal.
	Append extractor

	// Matrices, if not nil, gives the sizes of the covariance matrices that the features begin with, each as
	// its upper triangle. They want an Alignment.
	Matrices func(channels int) []int

	// PerChannel is above zero for the input of a network: a series, with that many values a channel at each step.
	PerChannel int
}

// The inputs of networks.
const (
	Raw    = "raw" // the window's samples themselves
	Series = "smapen-series"
	STFT   = "stft"
)

// Sets lists the feature sets of classical models.
func Sets() []Set {
	return []Set{
		{Name: "htd", Description: "Hudgins' time-domain set: MAV, ZC, SSC and WL", Append: perChannel(mav, zc, ssc, wl)},
		{Name: "tangent", Description: "Covariances seen from their mean, with each channel's shape", Bands: covarianceBands,
			OfBand: covariances, Append: join(lateCovariances, eachChannel(shape)), Matrices: tangentMatrices},
		{Name: "bandcov", Description: "Log covariance between channels, in three frequency bands", Bands: covarianceBands, OfBand: logCovariance},
		{Name: "logmav", Description: "Log of the mean absolute value", Append: perChannel(logMAV)},
		{Name: "bandmav", Description: "logmav in three frequency bands", Bands: covarianceBands, OfBand: perChannel(logMAV)},
		{Name: "envelope", Description: "Level and movement of a signal that is rectified already", Append: eachChannel(envelope)},
		{Name: "ls4", Description: "For low rates: LS, MFL, MSR and WAMP", Append: perChannel(lScale, mfl, msr, wamp)},
		{Name: "ls9", Description: "ls4 with ZC, RMS, IAV, DASDV and VAR", Append: perChannel(lScale, mfl, msr, wamp, zc, rms, iav, dasdv, power)},
		{Name: "tdar", Description: "htd with four autoregressive coefficients", Append: join(perChannel(mav, zc, ssc, wl), ar(4))},
		{Name: "tdpsd", Description: "Time-domain power spectral descriptors", Append: eachChannel(tdpsd)},
		{Name: "mcs", Description: "MAV, WL, ZC, mean PSD and six autoregressive coefficients", Append: join(perChannel(mav, wl, zc, mnp), ar(6))},
		{Name: "smapen", Description: "ZOM, SE and USTD", Append: perChannel(zom, shake, ustd)},
	}
}

func inputs() []Set {
	return []Set{
		{Name: Raw, PerChannel: 1},
		{Name: Series, Append: slidingMoments, PerChannel: 3, Description: slidingDescription},
		{Name: STFT, Append: imageFlow, PerChannel: Bins, Description: flowDescription},
	}
}

// singles are the features that can be asked for by name.
var singles = map[string]extractor{
	"ar": ar(4), "cc": eachChannel(cepstrum), "dasdv": perChannel(dasdv), "fuzzyen": perChannel(fuzzyEntropy), "iav": perChannel(iav),
	"kurt": perChannel(kurtosis), "ld": perChannel(ld), "ls": perChannel(lScale), "mav": perChannel(mav), "mavfd": perChannel(mavfd),
	"mavslp": perChannel(mavslp), "mdf": perChannel(mdf), "mfl": perChannel(mfl), "mnf": perChannel(mnf), "mnp": perChannel(mnp),
	"mpk": perChannel(slices.Max[[]float64]), "msr": perChannel(msr), "mzp": perChannel(mzp), "pap": perChannel(pap), "rms": perChannel(rms),
	"rmsphasor": phasor(rms), "sampen": perChannel(sampleEntropy), "se": perChannel(shake), "skew": perChannel(skew), "sm": perChannel(sm),
	"ssc": perChannel(ssc), "tm": perChannel(tm), "ustd": perChannel(ustd), "var": perChannel(power), "wamp": perChannel(wamp),
	"wl": perChannel(wl), "wlphasor": phasor(wl), "zc": perChannel(zc), "zom": perChannel(zom),
	"m0": descriptor(0), "m2": descriptor(1), "m4": descriptor(2), "sparsi": descriptor(3), "irf": descriptor(4), "wlf": descriptor(5),
}

// Find returns the set of that name, or makes one from a list of features and sets such as htd,rms,ar.
func Find(list string) (Set, error) {
	all := slices.Concat(Sets(), inputs())
	names := strings.Split(strings.ToLower(strings.ReplaceAll(list, " ", "")), ",")
	var parts []extractor
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		i := slices.IndexFunc(all, func(set Set) bool { return set.Name == name })
		switch {
		case i >= 0 && len(names) == 1:
			return all[i], nil
		case i >= 0 && (all[i].Bands != nil || all[i].PerChannel > 0):
			return Set{}, emg.Invalidf("the feature set %s cannot be listed with others", name)
		case i >= 0:
			parts = append(parts, all[i].Append)
		case singles[name] != nil:
			parts = append(parts, singles[name])
		default:
			return Set{}, unknown(name)
		}
	}
	return Set{Name: list, Append: join(parts...)}, nil
}

func unknown(name string) error {
	var sets []string
	for _, set := range Sets() {
		sets = append(sets, set.Name)
	}
	return emg.Invalidf("there is no feature set %q; choose from %s, or list some of %s",
		name, strings.Join(sets, ", "), strings.Join(slices.Sorted(maps.Keys(singles)), ", "))
}

func join(parts ...extractor) extractor {
	return func(dst, window []float64, channels int) []float64 {
		for _, part := range parts {
			dst = part(dst, window, channels)
		}
		return dst
	}
}

// eachChannel hands a function each channel in turn.
func eachChannel(add func(dst, series []float64) []float64) extractor {
	return func(dst, window []float64, channels int) []float64 {
		series := make([]float64, len(window)/channels)
		for c := range channels {
			for i := range series {
				series[i] = window[i*channels+c]
			}
			dst = add(dst, series)
		}
		return dst
	}
}

// perChannel makes a set out of features that each give one number for one channel.
func perChannel(features ...func(series []float64) float64) extractor {
	return eachChannel(func(dst, series []float64) []float64 {
		for _, feature := range features {
			dst = append(dst, feature(series))
		}
		return dst
	})
}
