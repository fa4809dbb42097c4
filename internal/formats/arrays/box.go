package arrays

import (
	"io"
	"slices"

	"sinew/formats"
)

// Box is a rectangular part of an array.
type Box struct {
	From, Shape []int64
}

// Whole returns the box around all of an array.
func Whole(shape []int64) Box { return Box{make([]int64, len(shape)), shape} }

// tooMany is more elements than any file holds, yet can be multiplied by an element's size.
const tooMany = 1 << 40

// Count returns the number of elements in a shape. It stops at a number that no file can hold, so it never overflows.
func Count(shape []int64) int64 {
	count := 1.0
	for _, length := range shape {
		if length < 0 {
			return tooMany
		}
		count = min(tooMany, count*float64(length))
	}
	return int64(count)
}

func (b Box) intersect(other Box) Box {
	both := Box{slices.Clone(b.From), slices.Clone(b.Shape)}
	for axis := range both.From {
		both.From[axis] = max(b.From[axis], other.From[axis])
		both.Shape[axis] = min(b.From[axis]+b.Shape[axis], other.From[axis]+other.Shape[axis]) - both.From[axis]
	}
	return both
}

// offset returns how many elements of the box come before a position.
func (b Box) offset(position []int64) (offset int64) {
	for axis, length := range b.Shape {
		offset = offset*length + position[axis] - b.From[axis]
	}
	return offset
}

// last returns the position of the box's last element.
func (b Box) last() []int64 {
	last := slices.Clone(b.From)
	for axis, length := range b.Shape {
		last[axis] += length - 1
	}
	return last
}

// halves cuts the box across the slowest axis that it can.
func (b Box) halves() (first, second Box) {
	axis := slices.IndexFunc(b.Shape, func(length int64) bool { return length > 1 })
	first = Box{b.From, slices.Clone(b.Shape)}
	second = Box{slices.Clone(b.From), slices.Clone(b.Shape)}
	first.Shape[axis] /= 2
	second.From[axis] += first.Shape[axis]
	second.Shape[axis] -= first.Shape[axis]
	return first, second
}

// Packed is the elements of a box, one after another. The box is a whole array, or one chunk of it.
type Packed struct {
	Box
	ElementBytes int
	Data         *io.SectionReader
}

// Read implements Values.
func (p Packed) Read(box Box) ([]byte, error) {
	data := make([]byte, Count(box.Shape)*int64(p.ElementBytes))
	return data, p.CopyTo(data, box)
}

// CopyTo fills in those elements of another box that lie in this one.
func (p Packed) CopyTo(data []byte, box Box) error { return p.copyPart(data, box, p.intersect(box)) }

// copyPart reads from a part's first element to its last in one go, unless that is large or mostly other elements.
func (p Packed) copyPart(data []byte, box, part Box) error {
	const small, large, sparsest = 16 << 10, 1 << 20, 8
	size, count := int64(p.ElementBytes), Count(part.Shape)
	start := p.offset(part.From) * size
	span := (p.offset(part.last())+1)*size - start
	if count > 1 && (span > large || span > max(small, sparsest*count*size)) {
		first, second := part.halves()
		if err := p.copyPart(data, box, first); err != nil {
			return err
		}
		return p.copyPart(data, box, second)
	}
	stored, err := formats.ReadAt(p.Data, start, span)
	if err != nil {
		return err
	}
	to := data[box.offset(part.From)*size:]
	copyRows(to, stored, part.Shape, strides(box.Shape, size), strides(p.Shape, size), size)
	return nil
}

// strides returns the step along each axis, given that along the last.
func strides(shape []int64, step int64) []int64 {
	steps := make([]int64, len(shape))
	for axis, length := range slices.Backward(shape) {
		steps[axis] = step
		step *= length
	}
	return steps
}

func copyRows(to, from []byte, shape, toSteps, fromSteps []int64, size int64) {
	if len(shape) <= 1 {
		copy(to, from[:Count(shape)*size])
		return
	}
	for i := range shape[0] {
		copyRows(to[i*toSteps[0]:], from[i*fromSteps[0]:], shape[1:], toSteps[1:], fromSteps[1:], size)
	}
}
