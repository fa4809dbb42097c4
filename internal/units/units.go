// Package units holds the one spelling of each unit, for files and devices alike.
package units

import (
	"cmp"
	"regexp"
	"strings"
)

// Counts is the unit of numbers whose scale is not known.
const Counts = "counts"

// Arbitrary is the unit that a device gives for numbers whose scale it does not state.
const Arbitrary = "a.u."

// spellings has each unit's other spellings in lower case. A question mark is what a wrong code page leaves of a sign.
var spellings = map[string][]string{
	"V":       {"volt", "volts"},
	"mV":      {"mvolt", "mvolts", "milliv", "millivolt", "millivolts", "мв"},
	"µV":      {"uv", "uvolt", "uvolts", "microv", "microvolt", "microvolts", "mikrovolt", "muv", "mcv", "?v", "мкв"},
	"deg":     {"degree", "degrees", "°", "º"},
	"rad":     {"radian", "radians"},
	"s":       {"sec", "secs", "seconds"},
	"ms":      {"msec"},
	"µs":      {"us"},
	Counts:    {"adc"},
	Arbitrary: nil,
	"deg/s":   {"°/s", "?/s"},
	"m/s²":    {"m/s2", "m/s^2"},
	"Nmm":     {"n.mm"},
	"g":       nil, "N": nil, "Nm": nil, "mm": nil, "cm": nil, "m/s": nil, "rad/s": nil, "Hz": nil,
	"%": nil, "kg": nil, "kPa": nil, "°C": nil, "bpm": nil,
}

var (
	// micro is the micro sign, the Greek letter, and each of them as it looks when UTF-8 is taken for Windows-1252.
	micro  = regexp.MustCompile(`^(µ|μ|âµ|î¼)`)
	joiner = strings.NewReplacer(" ", "", "-", "", "_", "")
	byKey  = index()
)

func index() map[string]string {
	units := map[string]string{}
	for unit, others := range spellings {
		units[key(unit)] = unit
		for _, spelling := range others {
			units[key(spelling)] = unit
		}
	}
	return units
}

func key(spelling string) string {
	return micro.ReplaceAllString(joiner.Replace(strings.ToLower(spelling)), "u")
}

// Spell returns Sinew's spelling of a unit, and whether it knows the unit. One that it does not know stays as it is.
func Spell(spelling string) (unit string, known bool) {
	unit, known = byKey[key(spelling)]
	return cmp.Or(unit, spelling), known
}

// IsVoltage reports whether a unit, in Sinew's spelling, is one of voltage.
func IsVoltage(unit string) bool { return unit == "V" || unit == "mV" || unit == "µV" }
