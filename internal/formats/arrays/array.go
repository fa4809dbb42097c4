// Package arrays finds the recording in a file of named arrays. MAT, HDF5 and NumPy files only list what they hold;
// which array is the signal, and what its rate, channels and trials are, is decided here for all of them.
package arrays

import (
	"fmt"
	"slices"
	"strings"

	"sinew/formats"
)

// Limits on an array of text, and what one past them is said to hold.
const (
	MaxTextBytes = 4 << 20
	MaxTexts     = 200_000
	UnreadText   = "too much text"
)

// Place is the way to an array: names of structs or groups, and indices such as "{2}" or "(2)".
type Place []string

// In returns the place of something inside this one.
func (p Place) In(step string) Place { return append(slices.Clip(p), step) }

func isIndex(step string) bool { return strings.HasPrefix(step, "{") || strings.HasPrefix(step, "(") }

// split returns the last name, and the place of what holds it.
func (p Place) split() (holder Place, name string) {
	for i, step := range slices.Backward(p) {
		if !isIndex(step) {
			return p[:i], step
		}
	}
	return nil, ""
}

func (p Place) name() string {
	_, name := p.split()
	return name
}

// family returns the place with ":" for each index, which all the elements of a list share.
func (p Place) family() Place {
	family := slices.Clone(p)
	for i, step := range p {
		if isIndex(step) {
			family[i] = step[:1] + ":" + step[len(step)-1:]
		}
	}
	return family
}

// shared returns how many steps two places have in common.
func (p Place) shared(other Place) int {
	n := 0
	for n < min(len(p), len(other)) && p[n] == other[n] {
		n++
	}
	return n
}

// String writes the place as MATLAB does, such as "session.trials{2}".
func (p Place) String() string {
	var path strings.Builder
	for i, step := range p {
		if i > 0 && !isIndex(step) {
			path.WriteByte('.')
		}
		path.WriteString(step)
	}
	return strings.ToValidUTF8(path.String(), "?")
}

// Array holds numbers, or text, or something that cannot be read.
type Array struct {
	Place Place

	Shape    []int64 // as stored: the last axis runs fastest
	Reversed bool    // its owner lists the axes the other way round, as MATLAB does
	Number   formats.Number
	Values   Values

	Text []string

	Unread    string // what it is, if it cannot be read, such as "complex numbers"
	Attribute bool   // it describes what holds it, and is never a signal
}

// Values is where an array's numbers are stored.
type Values interface {
	// Read returns the bytes of the elements in a box, in the order of the array.
	Read(box Box) ([]byte, error)
}

func (a *Array) isNumeric() bool { return a.Values != nil }

func (a *Array) count() int64 { return Count(a.Shape) }

func (a *Array) read(box Box) ([]float64, error) {
	data, err := a.Values.Read(box)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(data)/a.Number.Size)
	for i := range values {
		values[i] = a.Number.Read(data[i*a.Number.Size:])
	}
	return values, nil
}

// axes returns those that are longer than one, in the order of the array's owner.
func (a *Array) axes() (axes []int) {
	for axis, length := range a.Shape {
		if length > 1 {
			axes = append(axes, axis)
		}
	}
	if a.Reversed {
		slices.Reverse(axes)
	}
	return axes
}

// size returns the shape as its owner would write it.
func (a *Array) size() string {
	var lengths []string
	for _, axis := range a.axes() {
		lengths = append(lengths, fmt.Sprint(a.Shape[axis]))
	}
	return strings.Join(lengths, " by ")
}

// Field returns the type of a number that lies at an offset in each record of a table.
func Field(number formats.Number, offset, recordBytes int) formats.Number {
	return formats.Number{Size: recordBytes, Read: func(record []byte) float64 { return number.Read(record[offset:]) }}
}
