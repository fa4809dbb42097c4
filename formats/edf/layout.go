package edf

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"sinew/emg"
	"sinew/formats"
)

const numberWidth = 8

// chooseRecord returns the samples in a record and its duration. A file's rate is their quotient and the duration has
// only eight characters, so the pair is searched for: first the truest rate, then the least padding, then about a second.
func chooseRecord(rateHz float64, length int64, sampleBytes int) (samples int, duration string) {
	var best []float64
	for n := 1; n <= min(int(10*rateHz)+1, maxRecordBytes/2/sampleBytes); n++ {
		text := fitNumber(float64(n)/rateHz, math.Round)
		seconds := number(text)
		drift := math.Abs(float64(n)/seconds-rateHz) * 3600 // samples an hour
		if drift < 1e-6 {
			drift = 0
		} else if drift < 0.05 {
			drift = 0.05
		}
		// Every record carries its time, so tiny records would be mostly that.
		tiny := max(0, min(0.02, 50/rateHz)-seconds)
		cost := []float64{drift, tiny, float64((int64(n) - length%int64(n)) % int64(n)), math.Abs(math.Log(seconds))}
		if best == nil || slices.Compare(cost, best) < 0 {
			best, samples, duration = cost, n, text
		}
	}
	return samples, duration
}

// fitNumber writes a number for the header as exactly as it fits, rounding it the given way.
func fitNumber(value float64, round func(float64) float64) string {
	for decimals := numberWidth - 2; decimals >= 0; decimals-- {
		scale := math.Pow10(decimals)
		if text := strconv.FormatFloat(round(value*scale)/scale+0, 'f', -1, 64); len(text) <= numberWidth {
			return text
		}
	}
	exponent := int(math.Log10(math.Abs(value))) - 1
	return fmt.Sprintf("%.0fe%d", round(value/math.Pow10(exponent)), exponent)
}

// extent is the values that a channel takes.
type extent struct {
	low, high  float64
	fractional bool
}

// survey finds each channel's extent, and the stretches in which a value is missing.
func survey(s formats.Signal) (extents []extent, gaps []emg.Span, err error) {
	extents = slices.Repeat([]extent{{low: math.Inf(1), high: math.Inf(-1)}}, len(s.Channels))
	hasEMG := emg.FirstWith([]emg.Stream{s.Stream}, emg.KindEMG) == 0
	err = s.Scan(func(block emg.Block) error {
		for i := range block.Len() {
			missing := false
			for c, v := range block.Row(i) {
				if e := &extents[c]; math.IsNaN(v) || math.IsInf(v, 0) {
					missing = missing || !hasEMG || s.Channels[c].Kind != emg.KindOther
				} else if e.fractional = e.fractional || v != math.Trunc(v); v < e.low || v > e.high {
					e.low, e.high = min(e.low, v), max(e.high, v)
				}
			}
			// Past a limit the last gap takes in the rest, which errs on the safe side.
			if at, last := block.First+int64(i), len(gaps)-1; missing && last >= 0 && (gaps[last].End == at || last >= formats.MaxEvents/2) {
				gaps[last].End = at + 1
			} else if missing {
				gaps = append(gaps, emg.Span{Start: at, End: at + 1})
			}
		}
		return nil
	})
	return extents, gaps, err
}

// scale gives a channel a range that just holds its values. Whole numbers that fit are stored as they are.
func (e extent) scale(limit int) (s signal) {
	if e.low > e.high {
		e = extent{}
	}
	if !e.fractional && max(-e.low, e.high) <= float64(limit) {
		e.low, e.high = -float64(limit), float64(limit)
	}
	low, high := fitNumber(e.low, math.Floor), fitNumber(e.high, math.Ceil)
	if number(low) == number(high) {
		high = fitNumber(e.high+max(1e-6, math.Abs(e.high)/100), math.Ceil)
	}
	s.fields = fields{physicalMin: low, physicalMax: high, digitalMin: strconv.Itoa(-limit), digitalMax: strconv.Itoa(limit)}
	s.gain = (number(high) - number(low)) / float64(2*limit)
	s.zero = number(low) + s.gain*float64(limit)
	return s
}

// ascii is all that a header may hold.
func ascii(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r == 'µ' || r == 'μ':
			return 'u'
		case unicode.Is(unicode.Mn, r):
			return -1
		case r < ' ' || r > '~':
			return '_'
		}
		return r
	}, norm.NFD.String(text)))
}

// Labels returns the channels' names as a file has them: ASCII, at most 16 characters, and all different.
func Labels(channels []emg.Channel) []string {
	labels := make([]string, len(channels))
	taken := map[string]bool{"EDF Annotations": true, "BDF Annotations": true}
	for i, channel := range channels {
		name := cmp.Or(formats.Cell(strings.ReplaceAll(ascii(channel.Name), `"`, "'")), "Channel")
		labels[i] = strings.TrimSpace(fmt.Sprintf("%.16s", name))
		for n := i + 1; taken[labels[i]]; n++ {
			labels[i] = fmt.Sprintf("%.11s-%d", name, n)
		}
		taken[labels[i]] = true
	}
	return labels
}
