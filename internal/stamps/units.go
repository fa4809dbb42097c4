package stamps

import (
	"math"
	"slices"
	"strings"
)

var units = []struct {
	seconds   float64
	spellings string
}{
	{3600, "h hr hrs hour hours"},
	{60, "min mins minute minutes"},
	{1, "s sec secs second seconds"},
	{1e-3, "ms msec msecs millis millisec millisecs millisecond milliseconds"},
	{1e-6, "us µs μs usec µsec micros microsec microsecs microsecond microseconds"},
	{1e-9, "ns nsec nanos nanosec nanosecond nanoseconds"},
}

// Seconds returns the length of a unit of time, in any usual spelling, or 0 for another word.
func Seconds(unit string) float64 {
	unit = strings.ToLower(strings.Trim(unit, " .()[]"))
	for _, u := range units {
		if slices.Contains(strings.Fields(u.spellings), unit) {
			return u.seconds
		}
	}
	return 0
}

// UnixSeconds returns the length of the unit in which a stamp is a Unix time between 2001 and 2096, or 0.
func UnixSeconds(stamp float64) float64 {
	for power := 0; power >= -9; power -= 3 {
		seconds := stamp * math.Pow10(power)
		if seconds >= 1e9 && seconds < 4e9 {
			return math.Pow10(power)
		}
	}
	return 0
}
