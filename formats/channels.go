package formats

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/internal/meaning"
	"sinew/internal/units"
)

// Counts is the unit of numbers whose scale is not known.
const Counts = units.Counts

// Unit returns the one spelling that Sinew uses for a unit, and whether it knows the unit at all.
func Unit(spelling string) (string, bool) {
	unit, known := units.Spell(strings.Trim(spelling, " ()[]"))
	if unit == units.Arbitrary {
		unit = Counts
	}
	return unit, known
}

var (
	unitInBrackets = regexp.MustCompile(`^(.*?)\s*[(\[]([^()\[\]]+)[)\]]$`)
	unitAsSuffix   = regexp.MustCompile(`(?i)^(.+?)[ _,/]+((?:[muµμ]|milli|micro)?V(?:olts?)?|deg|rad|[muµμ]?s|sec)$`)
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

// NewChannel describes a channel from what a file says of it, telling its kind from its unit and name.
// An import reviews that kind once it has seen the values.
func NewChannel(name, unit string) emg.Channel {
	unit, _ = Unit(unit)
	unit = cmp.Or(unit, Counts)
	return emg.Channel{Name: name, Kind: meaning.ByName(name, unit).Kind, Unit: unit}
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
	if !slices.ContainsFunc(descriptions, meaning.SaysEMG) {
		return
	}
	for i, description := range descriptions {
		if channels[i].Kind == emg.KindEMG && !meaning.SaysEMG(description) {
			channels[i].Kind = emg.KindOther
		}
	}
}

// WithoutSubject drops the "Name:" that motion capture systems put before a label.
func WithoutSubject(label string) string { return label[strings.LastIndex(label, ":")+1:] }
