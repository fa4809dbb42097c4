package arrays

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

// Limits on one file.
const (
	MaxArrays = 50_000 // counting each cell, field, group and attribute
	MaxDepth  = 16     // steps in a place

	maxAllTextBytes = 32 << 20
	maxComparisons  = 2_000_000 // of one array's place with another's
)

// File is a list of arrays, which a format fills.
type File struct {
	Scratch

	arrays      []*Array
	byName      map[string][]*Array // under the key of each name
	visited     int
	textBytes   int
	comparisons int

	guesses map[string]roles // for arrays of three dimensions, by name and shape
	grids   map[string]grid  // by place

	groupsApart bool // numbered groups are not takes: they differ, or the user chose from one

	// occupied has the places that hold a signal. What is said inside one is not about the signals outside it.
	occupied map[string]bool
}

// Format makes a format of a way to list arrays. It reads the array that is wanted, or else the likeliest.
func Format(name, wanted string, detect func([]byte) bool, list func(*io.SectionReader, *File) error) formats.Format {
	open := func(source *io.SectionReader) (formats.Reader, error) {
		file := &File{Scratch: Scratch{PackedBytes: source.Size()}, byName: map[string][]*Array{}}
		file.guesses, file.grids = map[string]roles{}, map[string]grid{}
		file.groupsApart = slices.ContainsFunc(strings.Split(dotted(wanted), "."), numberedGroup.MatchString)
		if err := list(source, file); err != nil {
			return nil, errors.Join(err, file.Close())
		}
		r, err := newReader(file, wanted)
		if err != nil {
			return nil, errors.Join(err, file.Close())
		}
		return r, nil
	}
	return formats.Format{Name: name, Detect: detect, OpenAt: open}
}

// Visit counts something that a format is about to look into, and refuses it if it is past the limits.
func (f *File) Visit(place Place) error {
	f.visited++
	switch {
	case f.visited > MaxArrays:
		return emg.Invalidf("it has more than %d variables, which is the limit", MaxArrays)
	case len(place) > MaxDepth:
		return emg.Invalidf("%.80s lies more than %d levels deep, which is the limit", place, MaxDepth)
	case f.textBytes > maxAllTextBytes:
		return emg.Invalidf("it has more than %d MB of names and text, which is the limit", maxAllTextBytes>>20)
	}
	return nil
}

// PassOver lists a long list of cells or structs as unread, and reports whether it did. Such a list is seldom the
// signal, and should not keep the rest of the file from being read.
func (f *File) PassOver(place Place, elements int64) bool {
	const short = 100
	isLong := elements > max(short, int64(MaxArrays-f.visited)/2)
	if isLong {
		f.Add(Array{Place: place, Unread: "a list with too many elements"})
	}
	return isLong
}

// Add lists an array, unless it is empty.
func (f *File) Add(a Array) {
	if a.isNumeric() && a.count() == 0 {
		return
	} else if a.count() == tooMany {
		a = Array{Place: a.Place, Unread: "more values than any file can hold", Attribute: a.Attribute}
	}
	const bytesInHeader = 16 // of a string
	for _, text := range slices.Concat(a.Text, a.Place) {
		f.textBytes += bytesInHeader + len(text)
	}
	name := key(a.Place.name())
	f.arrays = append(f.arrays, &a)
	f.byName[name] = append(f.byName[name], &a)
}

var separators = strings.NewReplacer("_", "", " ", "", "-", "", ".", "")

// key is the same for all spellings of a name, such as "SamplingRate" and "sampling_rate".
func key(name string) string { return separators.Replace(strings.ToLower(name)) }

// near returns the arrays with one of the names that may describe what is at a place, the nearest first.
// Those that are equally near come in the order of the names.
func (f *File) near(place Place, names ...string) (found []*Array) {
	for _, name := range names {
		for _, a := range f.called(name) {
			if holds(a, place) || (!a.Attribute && !f.occupied[branch(a.Place, place)]) {
				found = append(found, a)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b *Array) int { return cmp.Compare(distance(a, place), distance(b, place)) })
	return found
}

// called returns the arrays of a name, or none once too many have been looked at.
func (f *File) called(name string) []*Array {
	found := f.byName[key(name)]
	f.comparisons += len(found)
	if f.comparisons > maxComparisons {
		return nil
	}
	return found
}

// holds reports whether what holds an array also holds the place.
func holds(a *Array, place Place) bool {
	holder, _ := a.Place.split()
	return holder.shared(place) == len(holder)
}

// branch returns a place as far as its first step away from another.
func branch(place, from Place) string {
	return place[:min(len(place), place.shared(from)+1)].String()
}

// distance counts the levels up from a place to an array. One that is off in a struct of its own is a little further.
func distance(a *Array, place Place) int {
	levels := 2 * (len(place) - place.shared(a.Place))
	if !holds(a, place) {
		levels++
	}
	return levels
}

// familyOf returns an array with the other elements of its list, if it is in one.
func (f *File) familyOf(a *Array) (members []*Array) {
	family := f.family(a.Place)
	if slices.Equal(family, a.Place) {
		return []*Array{a}
	}
	for _, other := range f.called(a.Place.name()) {
		if slices.Equal(f.family(other.Place), family) {
			members = append(members, other)
		}
	}
	return members
}

// lists returns the families of the arrays that are near a place, but not a great many.
func (f *File) lists(place Place, names ...string) (lists [][]*Array) {
	const enough = 16
	seen := map[string]bool{}
	for _, a := range f.near(place, names...) {
		family := f.family(a.Place).String()
		if len(lists) == enough {
			break
		} else if !seen[family] {
			seen[family] = true
			lists = append(lists, f.familyOf(a))
		}
	}
	return lists
}

// ownOf returns the member of a list that describes a place, or else the first.
func ownOf(list []*Array, place Place) *Array {
	return list[max(0, slices.IndexFunc(list, func(a *Array) bool { return holds(a, place) }))]
}

func textsOf(list []*Array) (texts []string) {
	for _, a := range list {
		texts = append(texts, a.Text...)
	}
	return texts
}

// numbersOf returns all the numbers in a list of small arrays, or none.
func numbersOf(list ...*Array) (numbers []float64) {
	for _, a := range list {
		isSmall := int64(len(numbers))+a.count() <= formats.MaxTrials && a.count()*int64(a.Number.Size) <= maxReadBytes
		if !a.isNumeric() || !isSmall {
			return nil
		}
		values, err := a.read(Whole(a.Shape))
		if err != nil {
			return nil
		}
		numbers = append(numbers, values...)
	}
	return numbers
}

// texts returns the nearest list of text under one of the names.
func (f *File) texts(place Place, names ...string) []string {
	for _, list := range f.lists(place, names...) {
		if texts := textsOf(list); len(texts) > 0 {
			return texts
		}
	}
	return nil
}

// numbers returns the numbers in the nearest array of a name.
func (f *File) numbers(place Place, name string) []float64 {
	found := f.near(place, name)
	return numbersOf(found[:min(1, len(found))]...)
}

// scalar returns the single positive number of a name, or 0.
func (f *File) scalar(place Place, name string) float64 {
	if values := f.numbers(place, name); len(values) == 1 && values[0] > 0 {
		return values[0]
	}
	return 0
}
