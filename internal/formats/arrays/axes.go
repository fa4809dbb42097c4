package arrays

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

// roles says which axis of an array is which.
type roles struct{ time, channel, take int }

var (
	roleNames = []string{"samples", "channels", "takes"}

	// givenRoles follows the name of an array, as in "emg(takes,channels,samples)".
	givenRoles = regexp.MustCompile(`^(.*?)\s*\(\s*([a-z]+(?:\s*,\s*[a-z]+){1,2})\s*\)$`)
)

// guessRoles takes the longer axis of a matrix for time.
func (f *File) guessRoles(a *Array) roles {
	axes := a.axes()
	switch len(axes) {
	case 1:
		return roles{axes[0], noAxis, noAxis}
	case 2:
		rows, columns := a.Shape[axes[0]], a.Shape[axes[1]]
		// In Ninapro's fields samples always run down, even in a very short recording.
		isNinapros := kinds[a.Place.name()] != "" && columns <= 64 && rows > 16
		if rows < columns && !isNinapros {
			return roles{axes[1], axes[0], noAxis}
		}
		return roles{axes[0], axes[1], noAxis}
	}
	alike := fmt.Sprint(a.Place.name(), a.Shape, a.Reversed)
	if _, known := f.guesses[alike]; !known {
		f.guesses[alike] = f.guessThreeRoles(a, axes)
	}
	return f.guesses[alike]
}

// guessThreeRoles follows custom: MATLAB's programs put takes last, unless time is there, and Python's put them first,
// often as more windows than a window has samples. A label for each take, or a name for each channel, overrules it.
func (f *File) guessThreeRoles(a *Array, axes []int) roles {
	byLength := func(x, y int) int { return cmp.Compare(a.Shape[x], a.Shape[y]) }
	isLabelled := func(axis int) bool { return f.movementsFor(a.Place, int(a.Shape[axis])) != nil }
	isNamed := func(axis int) bool { return f.textsFor(a.Place, int(a.Shape[axis]), nameFields...) != nil }
	take, other := axes[0], axes[2]
	if a.Reversed {
		take, other = other, take
	}
	couldBeWindows := !a.Reversed && max(a.Shape[axes[1]], a.Shape[axes[2]]) >= minSamples
	if take == slices.MaxFunc(axes, byLength) && !couldBeWindows && !isLabelled(take) {
		take, other = other, take
	}
	time, channel := other, axes[1]
	if byLength(time, channel) < 0 {
		time, channel = channel, time
	}
	if !isNamed(channel) && (isNamed(take) || (isLabelled(channel) && !isLabelled(take))) {
		channel, take = take, channel
	}
	return roles{time, channel, take}
}

// parseRoles reads a list such as "takes,channels,samples", which names each axis that is longer than one.
func parseRoles(a *Array, list string) (roles, error) {
	axes, names := a.axes(), strings.Split(strings.ReplaceAll(list, " ", ""), ",")
	found := []int{noAxis, noAxis, noAxis}
	for i, name := range names {
		role := slices.Index(roleNames, name)
		if len(names) != len(axes) || role < 0 || found[role] != noAxis || !slices.Contains(names, "samples") {
			return roles{}, emg.Invalidf("the array is %s; call each axis samples, channels or takes, not %.60q",
				a.size(), list)
		}
		found[role] = axes[i]
	}
	return roles{found[0], found[1], found[2]}, nil
}

// orders returns every way to choose an array of three dimensions.
func orders(path string) (choices []string) {
	for i, first := range roleNames {
		second, third := roleNames[(i+1)%3], roleNames[(i+2)%3]
		choices = append(choices, fmt.Sprintf("%s(%s,%s,%s)", path, first, second, third))
		choices = append(choices, fmt.Sprintf("%s(%s,%s,%s)", path, first, third, second))
	}
	return choices
}

// signalOf sees an array by the roles that are guessed.
func (f *File) signalOf(a *Array) (*signal, error) {
	r := f.guessRoles(a)
	s, err := signalBy(a, r)
	if err == nil && r.take != noAxis {
		s.guess = fmt.Sprintf("an array of %s is read as %d takes of %d channels and %d samples; "+
			"to read it otherwise, choose one such as %.80s(takes,channels,samples) (--array on the command line)",
			a.size(), a.Shape[r.take], a.Shape[r.channel], a.Shape[r.time], s.path)
	}
	return s, err
}

func signalBy(a *Array, r roles) (*signal, error) {
	s := &signal{array: a, place: a.Place, path: a.Place.String()}
	if r.take == noAxis {
		s.pieces = []piece{{a.Shape[r.time], []view{newView(a, r.time, r.channel)}}}
		return s, nil
	} else if a.Shape[r.take] > formats.MaxTrials {
		return nil, emg.Invalidf("an array of %s is past the limit of %d takes", a.size(), formats.MaxTrials)
	}
	first := newView(inSlabs(a, r.take), r.time, r.channel)
	for i := range a.Shape[r.take] {
		s.pieces = append(s.pieces, piece{a.Shape[r.time], []view{first.at(r.take, i)}})
	}
	return s, nil
}
