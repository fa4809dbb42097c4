package wfdb

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/text"
)

// Limits on a record.
const (
	maxHeaderBytes  = 1 << 20
	maxFrameSamples = 1 << 20
)

// What the format prescribes where a header is silent.
const (
	defaultRateHz = 250
	defaultGain   = 200
	defaultUnit   = "mV"
)

// header leaves out the comments, which describe the patient.
type header struct {
	rateHz   float64 // of frames
	length   int64   // in frames, or 0 if the header does not say
	started  time.Time
	signals  []signal
	warnings []string
}

type signal struct {
	file     string
	format   string
	perFrame int
	skew     int64 // frames that are stored before its first
	offset   int64 // bytes before the file's samples

	gain, baseline    float64
	unit, description string
	initial, checksum int64
}

var (
	recordLine  = regexp.MustCompile(`^([^\s/]+)(/\d+)?\s+\d+(\s|$)`)
	formatField = regexp.MustCompile(`^(\d+)(?:x(\d{1,7}))?(?::(\d{1,9}))?(?:\+(\d{1,15}))?$`)
	gainField   = regexp.MustCompile(`^([^(/]+)(?:\((-?\d+)\))?(?:/(.*))?$`)
)

// statements returns a header's lines, less the blank ones and the comments.
func statements(data []byte) (lines []string) {
	for line := range strings.Lines(text.Decode(data)) {
		line = strings.Trim(line, " \t\n\x00\x1a")
		if line != "" && line[0] != '#' {
			lines = append(lines, line)
		}
	}
	return lines
}

func parseHeader(lines []string) (*header, error) {
	if len(lines) == 0 || !recordLine.MatchString(lines[0]) {
		return nil, emg.Invalidf("it does not begin as a WFDB header does, with a name and a number of signals")
	}
	fields := append(strings.Fields(lines[0]), "", "", "", "")
	if strings.Contains(fields[0], "/") {
		return nil, emg.Invalidf("it is a WFDB record of several segments, which is not read; " +
			"import the segments' own headers, or join them with WFDB's xform")
	}
	count, err := strconv.Atoi(fields[1])
	switch {
	case err != nil || count > emg.MaxChannels:
		return nil, emg.Invalidf("it has %.20s signals and the limit is %d", fields[1], emg.MaxChannels)
	case count == 0:
		return nil, formats.ErrNoSignal
	case len(lines) <= count:
		return nil, emg.Invalidf("it is cut short: it promises %d signals and describes %d", count, len(lines)-1)
	}
	h := &header{}
	err = h.parseTiming(fields[2:])
	for i := 1; i <= count && err == nil; i++ {
		err = h.parseSignal(lines[i])
	}
	return h, err
}

func (h *header) parseTiming(fields []string) (err error) {
	rate, _, _ := strings.Cut(fields[0], "/") // a counter's frequency may follow
	h.rateHz = defaultRateHz
	if rate == "" {
		h.warnings = append(h.warnings, "its header gives no rate, so WFDB's default of 250 Hz is taken")
	} else {
		h.rateHz = number(rate)
	}
	if !(h.rateHz > 0) {
		return emg.Invalidf("its header gives %.20q for the rate", rate)
	}
	h.length, err = strconv.ParseInt(cmp.Or(fields[1], "0"), 10, 64)
	if err != nil || h.length < 0 {
		return emg.Invalidf("its header gives %.20q for the number of samples", fields[1])
	}
	started, mismatch := time.ParseInLocation("15:4:5 2/1/2006", fields[2]+" "+fields[3], time.Local)
	if mismatch == nil {
		h.started = started
	}
	return nil
}

func (h *header) parseSignal(line string) error {
	const descriptionField = 8
	fields := strings.Fields(line)
	fields = append(fields, make([]string, max(0, descriptionField-len(fields)))...)
	which := len(h.signals) + 1
	layout, scale := formatField.FindStringSubmatch(fields[1]), gainField.FindStringSubmatch(cmp.Or(fields[2], "0"))
	if layout == nil || scale == nil {
		return emg.Invalidf("signal %d has no format and gain that can be read: %.80q", which, line)
	}
	zero := cmp.Or(fields[4], "0")
	s := signal{
		file: fields[0], format: layout[1], perFrame: max(1, int(whole(layout[2]))),
		skew: whole(layout[3]), offset: whole(layout[4]),
		gain: number(scale[1]), baseline: number(cmp.Or(scale[2], zero)), unit: cmp.Or(scale[3], defaultUnit),
		initial: whole(cmp.Or(fields[5], zero)), checksum: whole(fields[6]),
		description: text.String([]byte(strings.Join(fields[descriptionField:], " "))),
	}
	if math.IsNaN(s.gain + s.baseline) {
		return emg.Invalidf("signal %d has a gain or a baseline that is not a number: %.80q", which, line)
	}
	if _, known := packings[s.format]; !known {
		return emg.Invalidf("signal %d is in WFDB's format %.10s, which is not read; "+
			"convert it to format 16 with WFDB's xform", which, s.format)
	}
	if s.gain == 0 {
		s.gain = defaultGain
		h.warn("its header gives no gain for some signals, so WFDB's default of 200 is taken and may be wrong")
	}
	h.signals = append(h.signals, s)
	return nil
}

func (h *header) warn(warning string) {
	if !slices.Contains(h.warnings, warning) {
		h.warnings = append(h.warnings, warning)
	}
}

// number returns NaN for anything else.
func number(field string) float64 {
	value, err := strconv.ParseFloat(field, 64)
	if err != nil {
		return math.NaN()
	}
	return formats.Finite(value)
}

// whole returns 0 for a field that is left out.
func whole(field string) int64 {
	value, _ := strconv.ParseInt(field, 10, 64)
	return value
}
