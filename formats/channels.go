package formats

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
)

// Counts is the unit of numbers whose scale is not known.
const Counts = "counts"

var units = map[string]string{
	"v": "V", "volt": "V", "volts": "V", "mv": "mV", "millivolts": "mV",
	"uv": "µV", "µv": "µV", "μv": "µV", "microvolts": "µV",
	"deg": "deg", "degree": "deg", "degrees": "deg", "°": "deg", "º": "deg", "rad": "rad", "radians": "rad",
	"s": "s", "sec": "s", "secs": "s", "seconds": "s", "ms": "ms", "msec": "ms", "us": "µs", "µs": "µs", "μs": "µs",
	"counts": Counts, "adc": Counts, "a.u.": Counts,
	"g": "g", "n": "N", "nm": "Nm", "mm": "mm", "deg/s": "deg/s", "°/s": "deg/s", "hz": "Hz", "nmm": "Nmm", "n.mm": "Nmm", "%": "%",
	"kg": "kg", "kpa": "kPa", "cm": "cm", "m/s": "m/s", "m/s2": "m/s²", "m/s^2": "m/s²", "m/s²": "m/s²", "rad/s": "rad/s", "°c": "°C", "bpm": "bpm",
}

// Unit returns the one spelling that Sinew uses for a unit, and whether it knows the unit at all.
func Unit(spelling string) (string, bool) {
	spelling = strings.Trim(spelling, " ()[]")
	unit, known := units[strings.ToLower(spelling)]
	return cmp.Or(unit, spelling), known
}

var (
	unitInBrackets = regexp.MustCompile(`^(.*?)\s*[(\[]([^()\[\]]+)[)\]]$`)
	unitAsSuffix   = regexp.MustCompile(`(?i)^(.+?)[ _,/]+([muµμ]?V|deg|rad|[muµμ]?s|sec)$`)
)

// SplitUnit takes a known unit out of a heading such as "Biceps (mV)" or "biceps_uV".
func SplitUnit(heading string) (name, unit string) {
	for _, pattern := range []*regexp.Regexp{unitInBrackets, unitAsSuffix} {
		if m := pattern.FindStringSubmatch(heading); m != nil {
			if unit, known := Unit(m[2]); known {
				return m[1], unit
			}
		}
	}
	return heading, ""
}

var (
	angleName = regexp.MustCompile(`(?i)angle|gonio|角度`)
	otherName = regexp.MustCompile(`(?i)(^|[^a-z])(acc|accel\w*|gyro?\w*|mag|force|torque|trig|trigger|sync|marker|events?|digitals?|` +
		`eeg|eog|ecg|ekg|resp|temp|status|[fm]\d?[xyz]\d?|battery|frame|counter|labels?|class|(re)?stimulus|(re)?repetition|rep|trial|subject|time\w*)([^a-z]|$)|^(samples?([ _]?(index|number|no))?|index)$`)
)

// NewChannel describes a channel from what a file says of it, telling its kind from its unit and name.
func NewChannel(name, unit string) emg.Channel {
	unit, _ = Unit(unit)
	c := emg.Channel{Name: name, Kind: emg.KindOther, Unit: cmp.Or(unit, Counts)}
	isJoint := slices.ContainsFunc(emg.Joints(), func(j emg.Joint) bool { return strings.EqualFold(j.Name, name) })
	switch {
	case c.Unit == "deg", c.Unit == "rad", c.Unit == Counts && (isJoint || angleName.MatchString(name)):
		c.Kind = emg.KindKinematic
	case slices.Contains([]string{"V", "mV", "µV", Counts}, c.Unit) && !otherName.MatchString(name):
		c.Kind = emg.KindEMG
	}
	return c
}

// NameApart numbers the channels that have no name, or the name of an earlier one.
func NameApart(channels []emg.Channel) {
	seen := map[string]int{}
	for i := range channels {
		name := cmp.Or(channels[i].Name, fmt.Sprint("Channel ", i+1))
		if seen[name]++; seen[name] > 1 {
			name = fmt.Sprintf("%s (%d)", name, seen[name])
		}
		channels[i].Name = name
	}
}

// TrustEMGNames is for files that hold every input of a laboratory: if some say that they are EMG, the rest are not.
// It takes what the file says of each channel.
func TrustEMGNames(channels []emg.Channel, descriptions []string) {
	says := func(description string) bool { return strings.Contains(strings.ToUpper(description), "EMG") }
	if !slices.ContainsFunc(descriptions, says) {
		return
	}
	for i, description := range descriptions {
		if channels[i].Kind == emg.KindEMG && !says(description) {
			channels[i].Kind = emg.KindOther
		}
	}
}

// WithoutSubject drops the "Name:" that motion capture systems put before a label.
func WithoutSubject(label string) string { return label[strings.LastIndex(label, ":")+1:] }
