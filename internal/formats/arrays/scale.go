package arrays

import (
	"fmt"
	"math"
	"slices"

	"sinew/emg"
	"sinew/formats"
)

var (
	// By the conventions of netCDF (scale_factor, add_offset) and NWB (conversion, offset), a value is the stored one
	// times the scale, plus the offset.
	scaleFields  = []string{"scale_factor", "conversion"}
	offsetFields = []string{"add_offset", "offset"}

	// These may multiply or divide, or have been applied already.
	likelyScaleFields = []string{
		"gain", "gains", "adc_gain", "amplifier_gain", "lsb", "lsb_uv", "uv_per_count", "uv_per_bit", "uv_per_lsb",
		"mv_per_count", "mv_per_bit", "volts_per_count", "volts_per_bit", "counts_per_uv", "counts_per_mv",
		"counts_per_volt", "bit_volts", "scaling_factor", "conversion_factor", "channel_conversion",
	}
	// Programs write these beside calibrated values too, so they matter only beside whole numbers.
	vagueScaleFields = []string{"scale", "scaling", "resolution", "sensitivity", "calibration"}
)

// scale turns one channel's stored values into its unit.
type scale struct {
	channel        int
	factor, offset float64
}

// readScales applies the scale of a signal if its meaning is conventional, and warns of any other.
func (r *reader) readScales(s *signal, firstChannel int) {
	factor, factors := r.perChannel(s, scaleFields...)
	// A bare offset is as often one of time, so it counts only beside NWB's conversion.
	offsetField := offsetFields[0]
	if factor != nil && key(factor.Place.name()) == "conversion" {
		offsetField = offsetFields[1]
	}
	offset, offsets := r.perChannel(s, offsetField)
	isOwn := func(a *Array) bool { return a == nil || distance(a, s.place) == 0 }
	switch {
	case factor != nil && (factors == nil || slices.Contains(factors, 0)):
		r.warnOfScale(s, factor)
	case offset != nil && offsets == nil:
		r.warnOfScale(s, offset)
	case allAre(factors, 1) && allAre(offsets, 0):
	case (isOwn(factor) && isOwn(offset)) || s.startsWhole():
		r.applyScale(s, firstChannel, factor, factors, offset, offsets)
	case factor != nil:
		r.warnOfScale(s, factor)
	default:
		r.warnOfScale(s, offset)
	}
	likely := likelyScaleFields
	if s.startsWhole() {
		likely = slices.Concat(likely, vagueScaleFields)
	}
	for _, field := range likely {
		a, values := r.perChannel(s, field)
		// NWB writes a resolution of -1 where it knows none.
		if a != nil && (values == nil || !allAre(values, 1) && !allAre(values, -1)) {
			r.warnOfScale(s, a)
			return
		}
	}
}

func (r *reader) applyScale(s *signal, first int, factor *Array, factors []float64, offset *Array, offsets []float64) {
	for c := range int(s.channels()) {
		one := scale{channel: first + c, factor: 1}
		if factor != nil {
			one.factor = factors[c]
		}
		if offset != nil {
			one.offset = offsets[c]
		}
		r.scales = append(r.scales, one)
	}
	if !allAre(factors, 1) {
		r.warn("the values of %.80s are multiplied by %s", s.path, withValue(factor))
	}
	if !allAre(offsets, 0) {
		r.warn("to the values of %.80s is added %s", s.path, withValue(offset))
	}
}

func (r *reader) warnOfScale(s *signal, a *Array) {
	r.warn("%s may be a scale of %.80s, and was not applied; if it is, the values are not in the unit shown, "+
		"so give the unit as counts (--units on the command line)", withValue(a), s.path)
}

// withValue writes an array's name and first few numbers, as in "gain (500)".
func withValue(a *Array) string {
	var numbers []string
	for _, number := range numbersOf(a) {
		numbers = append(numbers, fmt.Sprintf("%.6g", number))
	}
	return fmt.Sprintf("%.80s (%s)", a.Place, listed(numbers))
}

// perChannel returns the nearest array of one of the names that is about a signal, and its number for each channel.
// There are no numbers if they do not fit the channels, or differ between the takes.
func (r *reader) perChannel(s *signal, fields ...string) (*Array, []float64) {
	names := slices.Clone(fields)
	for _, field := range fields {
		names = append(names, s.name()+field)
	}
	for _, list := range r.lists(s.place, names...) {
		own := ownOf(list, s.place)
		isItsOwn := s.place.shared(own.Place) > s.place.shared(r.lead.place)
		values := numbersOf(own)
		applies := s == r.lead || isItsOwn || r.wouldBeEMG(s)
		if values == nil || !applies {
			continue
		}
		differs := func(a *Array) bool { return !slices.Equal(numbersOf(a), values) }
		if s.isList() && slices.ContainsFunc(list, differs) {
			if len(s.pieces) > 1 {
				return own, nil
			}
			values = numbersOf(list...)
		}
		if len(values) == 1 {
			values = slices.Repeat(values, int(s.channels()))
		}
		if int64(len(values)) != s.channels() || slices.ContainsFunc(values, math.IsNaN) {
			return own, nil
		}
		return own, values
	}
	return nil, nil
}

func allAre(values []float64, want float64) bool {
	return !slices.ContainsFunc(values, func(value float64) bool { return value != want })
}

// startsWhole reports whether a signal's first values are whole numbers, as a converter's are.
func (s *signal) startsWhole() bool {
	const looks = 256
	count := min(looks, s.pieces[0].length)
	values := make([]float64, count*s.channels())
	err := s.pieces[0].fill(values, s.channels(), 0, count)
	isFractional := func(value float64) bool { return math.Abs(math.Mod(value, 1)) > 0 }
	return err == nil && !slices.ContainsFunc(values, isFractional)
}

func (r *reader) rescale(block emg.Block) {
	for _, s := range r.scales {
		for i := s.channel; i < len(block.Values); i += block.Channels {
			block.Values[i] = formats.Finite(block.Values[i]*s.factor + s.offset)
		}
	}
}
