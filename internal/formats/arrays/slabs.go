package arrays

import "slices"

const slabBytes = 16 << 20

// slabs reads many takes at a time from an array in which they are interleaved. Read one by one, each would take a
// pass through the whole array.
type slabs struct {
	source *Array
	axis   int   // of the takes
	takes  int64 // in a slab

	held Box
	data []byte
}

// inSlabs returns the array as it is best read take by take.
func inSlabs(a *Array, axis int) *Array {
	takes := slabBytes / (a.count() / a.Shape[axis] * int64(a.Number.Size))
	if takes < 2 || axis == slices.Min(a.axes()) {
		return a
	}
	buffered := *a
	buffered.Values = &slabs{source: a, axis: axis, takes: takes}
	return &buffered
}

// Read implements Values, for a box within one take.
func (s *slabs) Read(box Box) (data []byte, err error) {
	shape, take := s.source.Shape, box.From[s.axis]
	if s.data == nil || s.held.From[s.axis] != take/s.takes*s.takes {
		s.held = Whole(slices.Clone(shape))
		s.held.From[s.axis] = take / s.takes * s.takes
		s.held.Shape[s.axis] = min(s.takes, shape[s.axis]-s.held.From[s.axis])
		if s.data, err = s.source.Values.Read(s.held); err != nil {
			s.data = nil
			return nil, err
		}
	}
	size := int64(s.source.Number.Size)
	data = make([]byte, Count(box.Shape)*size)
	from := s.data[s.held.offset(box.From)*size:]
	copyRows(data, from, box.Shape, strides(box.Shape, size), strides(s.held.Shape, size), size)
	if Whole(shape).offset(box.last()) == Count(shape)-1 {
		s.data = nil // all has been read
	}
	return data, nil
}
