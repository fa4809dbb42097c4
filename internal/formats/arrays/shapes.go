package arrays

import (
	"cmp"
	"fmt"
	"slices"

	"sinew/emg"
	"sinew/formats"
)

// maxPieces limits the work of looking at a file that has many arrays of many trials.
const maxPieces = 10 * formats.MaxTrials

func (a *Array) couldBeSignal() bool {
	return a.isNumeric() && !a.Attribute && a.count() > 1 && len(a.axes()) <= 3
}

// signals sees every array of numbers as a signal, and every list of like arrays as one.
func (f *File) signals() (signals []*signal, err error) {
	var families []string
	members := map[string][]*signal{}
	pieces := 0
	for _, a := range f.arrays {
		if !a.couldBeSignal() {
			continue
		}
		s, err := f.signalOf(a)
		if err != nil {
			return nil, err
		}
		pieces += len(s.pieces)
		if pieces > maxPieces {
			return nil, emg.Invalidf("its arrays hold more than %d trials in all, which is the limit", maxPieces)
		}
		family := a.Place.family().String()
		if members[family] == nil {
			families = append(families, family)
		}
		members[family] = append(members[family], s)
	}
	for _, family := range families {
		signals = append(signals, f.join(family, members[family])...)
	}
	return signals, nil
}

// signalOf takes an array's longest axis for time.
func (f *File) signalOf(a *Array) (*signal, error) {
	s := &signal{place: a.Place, path: a.Place.String()}
	axes := a.axes()
	if len(axes) == 3 {
		return s, f.sliceTrials(s, a, axes)
	}
	v := newView(a, axes[0], noAxis)
	if len(axes) == 2 {
		v.channel = axes[1]
		rows, columns := a.Shape[v.time], a.Shape[v.channel]
		// In Ninapro's fields samples always run down, even in a very short recording.
		isNinapros := kinds[s.name()] != "" && columns <= 64 && rows > 16
		if rows < columns && !isNinapros {
			v.time, v.channel = v.channel, v.time
		}
	}
	s.pieces = []piece{{a.Shape[v.time], []view{v}}}
	return s, nil
}

// sliceTrials makes a piece of each trial in an array of three dimensions.
func (f *File) sliceTrials(s *signal, a *Array, axes []int) error {
	alike := fmt.Sprint(a.Place.name(), a.Shape, a.Reversed)
	if _, known := f.customs[alike]; !known {
		f.customs[alike] = f.threeAxes(a, axes)
	}
	time, channel, trial := f.customs[alike][0], f.customs[alike][1], f.customs[alike][2]
	if a.Shape[trial] > formats.MaxTrials {
		return emg.Invalidf("%.80s is %s, and the limit is %d trials", s.path, a.size(), formats.MaxTrials)
	}
	for i := range a.Shape[trial] {
		s.pieces = append(s.pieces, piece{a.Shape[time], []view{newView(a, time, channel).at(trial, i)}})
	}
	s.guess = fmt.Sprintf("%.80s is %s, and is read as %d takes of %d channels and %d samples",
		s.path, a.size(), a.Shape[trial], a.Shape[channel], a.Shape[time])
	return nil
}

// threeAxes follows custom: MATLAB's programs put trials last and Python's put them first, unless time is there.
// A label for each trial, or a name for each channel, overrules it.
func (f *File) threeAxes(a *Array, axes []int) [3]int {
	byLength := func(x, y int) int { return cmp.Compare(a.Shape[x], a.Shape[y]) }
	longest := slices.MaxFunc(axes, byLength)
	trial, other := axes[0], axes[2]
	if a.Reversed {
		trial, other = other, trial
	}
	isLabelled := func(axis int) bool { return f.movementsFor(a.Place, int(a.Shape[axis])) != nil }
	if trial == longest && !isLabelled(trial) {
		trial = other
	}
	rest := slices.DeleteFunc(slices.Clone(axes), func(axis int) bool { return axis == trial })
	time, channel := rest[0], rest[1]
	if byLength(time, channel) < 0 {
		time, channel = channel, time
	}
	isNamed := func(axis int) bool { return f.textsFor(a.Place, int(a.Shape[axis]), nameFields...) != nil }
	if (isNamed(trial) && !isNamed(channel)) || (isLabelled(channel) && !isNamed(channel) && !isLabelled(trial)) {
		channel, trial = trial, channel
	}
	return [3]int{time, channel, trial}
}

// join makes one signal of a list. Vectors of one length are its channels, and matrices of one width its takes.
func (f *File) join(path string, list []*signal) []*signal {
	first := list[0]
	if len(list) == 1 || slices.ContainsFunc(list, func(s *signal) bool { return s.channels() != first.channels() }) {
		return list
	}
	joined := &signal{place: first.place, path: path}
	for _, s := range list {
		joined.pieces = append(joined.pieces, s.pieces...)
	}
	joined.guess = fmt.Sprintf("the %d arrays of %.80s are read end to end, each as a take", len(list), path)
	areAlike := !slices.ContainsFunc(list, func(s *signal) bool { return !s.keepsPace(first) })
	if first.channels() > 1 || !areAlike || len(list) > emg.MaxChannels {
		return []*signal{joined}
	}
	areNamed := f.textsFor(first.place, len(list), nameFields...) != nil
	if !areNamed && f.movementsFor(first.place, len(list)) != nil {
		return []*signal{joined}
	}
	beside := piece{length: first.length()}
	for _, p := range joined.pieces {
		beside.views = append(beside.views, p.views...)
	}
	joined.pieces, joined.guess = []piece{beside}, ""
	if !areNamed {
		joined.guess = fmt.Sprintf("the %d vectors of %.80s have one length, and are read as channels", len(list), path)
	}
	return []*signal{joined}
}
