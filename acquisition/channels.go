package acquisition

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/internal/units"
)

// Unit spells a device's unit as Sinew does.
func Unit(text string) string {
	unit, _ := units.Spell(Label(text))
	return cmp.Or(unit, units.Arbitrary)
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
