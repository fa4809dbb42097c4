package arrays

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sinew/formats"
)

var (
	rateFields = []string{
		"sampling_frequency", "sampling_rate", "sample_rate", "sample_frequency", "sampling_freq", "sample_freq",
		"samp_rate", "samp_freq", "fsamp", "fsample", "srate", "sfreq", "fs", "sf", "sr",
	}
	// These are the sampling rate in Ninapro's files, and a stimulator's or the mains' in others.
	vagueRateFields = []string{"rate", "frequency", "freq"}
	periodFields    = []string{"sampling_interval", "sample_interval", "sampling_period", "interval", "dt", "isi"}
)

// statedRate is a rate, and what in the file states it.
type statedRate struct {
	source string
	hz     float64
}

// statedRates returns what the file says of a signal's rate, the most trusted first. A rate that is named for the
// signal settles it; otherwise a plain name goes before a vague one, and a near one before a far one.
func (f *File) statedRates(s *signal) []statedRate {
	var own, plain, vague []string
	for _, field := range slices.Concat(rateFields, vagueRateFields) {
		for _, name := range []string{s.name(), "emg"} {
			if name != "" && (name == s.name() || s.promise() > 0) {
				own = append(own, name+field, field+name)
			}
		}
		if slices.Contains(rateFields, field) {
			plain = append(plain, field, field+"hz")
		} else {
			vague = append(vague, field, field+"hz")
		}
	}
	if rates := f.nearestRates(s, own); len(rates) > 0 {
		return rates
	}
	rates := slices.Concat(f.nearestRates(s, plain), f.nearestRates(s, vague))
	if len(rates) == 0 {
		return f.ratesFromPeriods(s)
	}
	return rates
}

// nearestRates passes over a rate that a nearer one stands in for, as an array's own does for its file's.
func (f *File) nearestRates(s *signal, names []string) (rates []statedRate) {
	nearest := math.MaxInt
	for _, list := range f.lists(s.place, names...) {
		own := ownOf(list, s.place)
		if distance(own, s.place) > nearest {
			break
		}
		if !s.isList() {
			list = nil // the other elements of the list are not read
		}
		for _, a := range slices.Concat([]*Array{own}, list) {
			for _, hz := range ratesIn(a, s.channels()) {
				rates = append(rates, statedRate{fmt.Sprintf("%.80s", a.Place), hz})
				nearest = distance(own, s.place)
			}
		}
	}
	return rates
}

// ratesIn accepts one number, one for each channel, or a text such as "2000 Hz".
func ratesIn(a *Array, channels int64) []float64 {
	var rates []float64
	if len(a.Text) == 1 {
		hz, _ := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(strings.ToLower(a.Text[0]), "hz")), 64)
		rates = []float64{formats.Finite(hz)}
	} else if a.count() == 1 || a.count() == channels {
		rates = numbersOf(a)
	}
	return slices.Compact(slices.DeleteFunc(rates, func(hz float64) bool { return !(hz > 0) }))
}

// ratesFromPeriods heeds a unit such as BIOPAC's isi_units. Without one, only a period that must be in seconds will do.
func (f *File) ratesFromPeriods(s *signal) (rates []statedRate) {
	for _, field := range periodFields {
		period := f.scalar(s.place, field)
		unit, _ := formats.Unit(strings.Join(f.texts(s.place, field+"_units", field+"_unit"), ""))
		seconds := secondsIn[unit]
		if unit == "" && period < longestPeriodInSeconds {
			seconds = 1
		}
		if period*seconds > 0 {
			rates = append(rates, statedRate{field, tidy(1 / (period * seconds))})
		}
	}
	return rates
}

// longestPeriodInSeconds is so short that in any smaller unit the rate would be beyond an EMG amplifier.
const longestPeriodInSeconds = 0.03

var secondsIn = map[string]float64{"s": 1, "ms": 1e-3, "µs": 1e-6}

// tidy drops the digits that are only the noise of binary fractions.
func tidy(hz float64) float64 {
	hz, _ = strconv.ParseFloat(strconv.FormatFloat(hz, 'g', 8, 64), 64)
	return hz
}

// settleRate takes the first rate, and says so if another differs.
func (r *reader) settleRate(rates []statedRate) float64 {
	const tolerance = 0.005
	if len(rates) == 0 {
		return 0
	}
	taken := rates[0]
	for _, other := range rates {
		if math.Abs(other.hz/taken.hz-1) > tolerance {
			r.warn("its %s says %.6g Hz and %s says %.6g Hz; the first is taken as the sampling rate",
				taken.source, taken.hz, other.source, other.hz)
			break
		}
	}
	return taken.hz
}
