package arrays

import (
	"regexp"
	"slices"

	"sinew/formats"
)

// numberedGroup is the name of one take among others. Numbered people, visits and devices are not takes.
var numberedGroup = regexp.MustCompile(`(?i)^((?:trial|take|rep|repetition|run|rec|recording|epoch|segment|sweep|` +
	`block|gesture|movement|contraction)[-_ ]?)\d+$`)

// family returns the place that all the elements of a list share. Numbered groups are a list too, as "trial_*".
func (f *File) family(p Place) Place {
	family := p.family()
	holder, _ := p.split()
	for i, step := range holder {
		if !f.groupsApart && !isIndex(step) {
			family[i] = numberedGroup.ReplaceAllString(step, "${1}*")
		}
	}
	return family
}

// isInElement reports whether an array is a field of one struct in a list, or lies in a numbered group.
func (f *File) isInElement(a *Array) bool {
	holder, _ := a.Place.split()
	return !slices.Equal(f.family(a.Place)[:len(holder)], holder)
}

// sortGroups puts trial_2 before trial_10, and moves nothing else.
func (f *File) sortGroups() {
	members := map[string][]int{}
	for i, a := range f.arrays {
		family := f.family(a.Place)
		if !slices.Equal(family, a.Place.family()) {
			members[family.String()] = append(members[family.String()], i)
		}
	}
	for _, positions := range members {
		var sorted []Array
		for _, at := range positions {
			sorted = append(sorted, *f.arrays[at])
		}
		slices.SortStableFunc(sorted, func(a, b Array) int {
			return formats.NaturalOrder(a.Place.String(), b.Place.String())
		})
		for i, at := range positions {
			*f.arrays[at] = sorted[i] // in place, since byName points there too
		}
	}
}

// areUnlikeGroups reports whether the signals of numbered groups cannot be the takes of one recording.
func (f *File) areUnlikeGroups(path string, list []*signal) bool {
	first := list[0]
	if len(list) == 1 || first.place.family().String() == path {
		return false
	}
	otherWidth := func(s *signal) bool { return s.channels() != first.channels() }
	isLikely := first.isNamedEMG() || first.hasUsualName()
	return (isLikely && slices.ContainsFunc(list, otherWidth)) || !f.describedAlike(first.place)
}

// describedAlike reports whether the groups of a place's family agree in their rates, channels, units and scales.
func (f *File) describedAlike(place Place) bool {
	names := nameFields[:slices.Index(nameFields, eitherFields[0])] // the rest may be a take's own
	for _, list := range f.lists(place, slices.Concat(rateFields, names, unitFields, scaleFields, offsetFields)...) {
		first := list[0]
		differs := func(a *Array) bool {
			return !slices.Equal(a.Text, first.Text) || !slices.Equal(numbersOf(a), numbersOf(first))
		}
		if f.isInElement(first) && slices.ContainsFunc(list, differs) {
			return false
		}
	}
	return true
}

// grid is the shape of cells or structs that lie in rows and columns.
type grid struct{ rows, columns int64 }

// AddGrid notes the shape of a list of cells or structs, as stored: the last axis runs fastest.
func (f *File) AddGrid(place Place, shape []int64) {
	if len(shape) == 2 && min(shape[0], shape[1]) > 1 {
		f.grids[place.String()] = grid{rows: shape[1], columns: shape[0]}
	}
}

// rowsOf returns the number of rows if a signal's takes fill a grid, or else 0.
func (f *File) rowsOf(s *signal) int {
	at := slices.IndexFunc(s.place, isIndex)
	if at < 0 {
		return 0
	}
	g := f.grids[s.place[:at].String()]
	if g.rows*g.columns != int64(len(s.pieces)) {
		return 0
	}
	return int(g.rows)
}
