package trigno

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sinew/acquisition"
)

// content is what a sensor's auxiliary channels hold.
type content string

const (
	nothing      content = "EMG alone"
	acceleration content = "acceleration alone"
	angularRate  content = "angular rate alone"
	inertial     content = "acceleration and angular rate"
	orientation  content = "an orientation"
	unknown      content = "something else"
)

const avantiType = "O"

// avantiModes are those that third-party clients name. There are many more, which only their units tell apart.
var avantiModes = map[string]content{
	"40": nothing, "3": acceleration, "7": angularRate, "65": inertial, "609": inertial, "66": orientation,
}

var modeNumber = regexp.MustCompile(`\d+`)

// sensor is what the utility says of a slot.
type sensor struct {
	slot, startIndex int // both from 1
	kind, mode       string
	units            []string // of its auxiliary channels
}

// run returns where the channels of a unit begin, or -1 unless there are just that many, side by side.
func (s sensor) run(unit string, length int) int {
	var found []int
	for c, own := range s.units {
		if strings.EqualFold(acquisition.Unit(own), unit) {
			found = append(found, c)
		}
	}
	if len(found) != length || found[length-1] != found[0]+length-1 {
		return -1
	}
	return found[0]
}

func (s sensor) quaternionAt() int    { return s.run("Q", 4) }
func (s sensor) accelerometerAt() int { return s.run("g", 3) }
func (s sensor) gyroscopeAt() int     { return s.run("deg/s", 3) }

func (s sensor) contentByUnits() content {
	switch {
	case s.quaternionAt() >= 0:
		return orientation
	case s.accelerometerAt() >= 0 && s.gyroscopeAt() >= 0:
		return inertial
	case s.accelerometerAt() >= 0 && len(s.units) == 3:
		return acceleration
	case s.gyroscopeAt() >= 0 && len(s.units) == 3:
		return angularRate
	}
	return unknown
}

// obstacle says why the sensor's channels give no angles. It is empty if they do.
func (s sensor) obstacle() string {
	found := s.contentByUnits()
	units := make([]string, len(s.units))
	for c, unit := range s.units {
		units[c] = acquisition.Unit(unit)
	}
	listed := strings.Join(units, ", ")
	mode := modeNumber.FindString(s.mode)
	expected, named := avantiModes[mode]
	switch {
	case named && strings.EqualFold(s.kind, avantiType) && expected != found:
		return fmt.Sprintf("mode %s should send %s, but the channels are in %s", mode, expected, listed)
	case found == unknown:
		return fmt.Sprintf("Sinew does not know a mode whose channels are in %s", listed)
	case !slices.Contains([]content{orientation, inertial}, found):
		return fmt.Sprintf("the mode sends %s, and angles need an orientation or IMU mode", found)
	}
	return ""
}
