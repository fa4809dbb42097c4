package acquisition

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sinew/emg"
)

var unitSpellings = map[string]string{
	"uv": "µV", "µv": "µV", "μv": "µV", "microvolt": "µV", "microvolts": "µV",
	"mv": "mV", "millivolt": "mV", "millivolts": "mV", "v": "V", "volt": "V", "volts": "V",
	"°": "deg", "deg": "deg", "degree": "deg", "degrees": "deg", "rad": "rad", "radian": "rad", "radians": "rad",
	"?/s": "deg/s", "°/s": "deg/s", "": "a.u.",
}

// Unit spells a device's unit as Sinew does.
func Unit(text string) string {
	text = Label(text)
	return cmp.Or(unitSpellings[strings.ToLower(text)], text)
}

// Label makes a device's text fit to be a name.
func Label(text string) string {
	const most = 50
	letters := []rune(strings.Join(strings.Fields(strings.ToValidUTF8(text, "?")), " "))
	return string(letters[:min(most, len(letters))])
}

// AddChannel appends a channel that a device has described. One with no name, or another's, is numbered.
func AddChannel(stream *emg.Stream, name string, kind emg.Kind, unit string) {
	taken := func(name string) bool {
		return slices.ContainsFunc(stream.Channels, func(c emg.Channel) bool { return c.Name == name })
	}
	generic := "Channel"
	if kind == emg.KindEMG {
		generic = "EMG"
	}
	name = Label(name)
	// The numbered name may be another's too.
	for name == "" || taken(name) {
		name = fmt.Sprint(cmp.Or(name, generic), " ", len(stream.Channels)+1)
	}
	stream.Channels = append(stream.Channels, emg.Channel{Name: name, Kind: kind, Unit: Unit(unit)})
}
