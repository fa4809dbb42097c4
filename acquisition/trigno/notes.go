package trigno

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const guessedQuaternion = "Trigno orientations are taken to come as w, x, y, z, which is unconfirmed. " +
	"Turn a sensor, and set quaternion to wxyz if its angles follow, or else to xyzw."

// doubts are what a user should know of a port's sensors.
type doubts struct {
	raw               []rawSensors
	guessedQuaternion bool
}

// rawSensors give no angles for one reason. They share a note, since sixteen notes would hide the signal's faults.
type rawSensors struct {
	reason string
	slots  []string
}

func (d *doubts) keepRaw(s sensor, reason string) {
	i := slices.IndexFunc(d.raw, func(r rawSensors) bool { return r.reason == reason })
	if i < 0 {
		i = len(d.raw)
		d.raw = append(d.raw, rawSensors{reason: reason})
	}
	d.raw[i].slots = append(d.raw[i].slots, strconv.Itoa(s.slot))
}

func (d *doubts) notes() []string {
	var notes []string
	for _, r := range d.raw {
		subject := "sensor " + r.slots[0] + " gives"
		if len(r.slots) > 1 {
			subject = "sensors " + strings.Join(r.slots, ", ") + " give"
		}
		notes = append(notes, fmt.Sprintf("Trigno %s raw channels and no angles: %s.", subject, r.reason))
	}
	if d.guessedQuaternion {
		notes = append(notes, guessedQuaternion)
	}
	return notes
}
