package arrays

import (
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
			a.Unread = fmt.Sprintf("%s, which is over %d takes", a.size(), formats.MaxTrials)
			continue
		}
		pieces += len(s.pieces)
		if pieces > maxPieces {
			return nil, emg.Invalidf("its arrays hold more than %d trials in all, which is the limit", maxPieces)
		}
		family := f.family(a.Place).String()
		if members[family] == nil {
			families = append(families, family)
		}
		members[family] = append(members[family], s)
	}
	for _, family := range families {
		if f.areUnlikeGroups(family, members[family]) {
			f.groupsApart = true // for every array in them, so that each stays with its own group's
			return f.signals()
		}
		signals = append(signals, f.join(family, members[family])...)
	}
	return signals, nil
}

// join makes one signal of a list. Vectors of one length are its channels, and matrices of one width its takes.
func (f *File) join(path string, list []*signal) []*signal {
	first := list[0]
	areGroups := first.place.family().String() != path
	if len(list) == 1 || slices.ContainsFunc(list, func(s *signal) bool { return s.channels() != first.channels() }) {
		return list
	}
	joined := &signal{array: first.array, place: first.place, path: path}
	for _, s := range list {
		joined.pieces = append(joined.pieces, s.pieces...)
	}
	joined.guess = fmt.Sprintf("the %d arrays of %.80s are read end to end, each as a take", len(list), path)
	areAlike := !slices.ContainsFunc(list, func(s *signal) bool { return !s.keepsPace(first) })
	if first.channels() > 1 || areGroups || !areAlike || len(list) > emg.MaxChannels {
		return []*signal{joined}
	}
	names, labels := f.textsFor(first.place, len(list), f.namingFields(first, len(list))...), f.takeLabels(joined)
	if names == nil && labels != nil {
		return []*signal{joined}
	}
	beside := piece{length: first.length()}
	for _, p := range joined.pieces {
		beside.views = append(beside.views, p.views...)
	}
	joined.pieces, joined.guess = []piece{beside}, ""
	if names == nil {
		joined.guess = fmt.Sprintf("the %d vectors of %.80s have one length, and are read as channels", len(list), path)
	} else if slices.Equal(names, labels) {
		joined.guess = labelsAsNames(labels)
	}
	return []*signal{joined}
}
