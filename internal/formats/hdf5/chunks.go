package hdf5

import (
	"io"
	"slices"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/arrays"
)

// Limits on chunks. A compressed one is unpacked in memory, and each one that is found is remembered.
const (
	maxChunkBytes = 128 << 20
	maxChunks     = 1 << 20
)

// chunked is data that is stored in boxes of one shape.
type chunked struct {
	*Data
	fill       blank
	filters    []filter
	chunkShape []int64
	index      index

	areEdgesPlain bool // chunks that reach past the data are not filtered

	stored   map[int64]chunk // by number; nil until the index is read
	unpacked map[int64]*io.SectionReader
}

// chunk is where one is stored.
type chunk struct {
	at      Address
	size    int64
	skipped uint32 // a bit for each filter that was not applied
}

// readLayout takes the number of axes from an old message, which gives it first. An element's size counts as one.
func (k *chunked) readLayout(c *cursor, version, axes int) {
	lengthBytes, flags := 4, 0
	switch {
	case version < 3:
		k.index.at = c.address()
	case version == 3:
		axes, k.index.at = c.int(1), c.address()
	default:
		flags, axes, lengthBytes = c.int(1), c.int(1), c.int(1)
	}
	c.require(axes == len(k.shape)+1 && axes > 1)
	for range k.shape {
		length := c.long(lengthBytes)
		c.require(length > 0)
		k.chunkShape = append(k.chunkShape, length)
	}
	c.skip(lengthBytes)
	c.require(k.chunkBytes() <= formats.MaxBytes)
	if version > 3 {
		k.areEdgesPlain = flags&1 != 0
		k.readIndexType(c, flags&2 != 0)
	}
}

func (k *chunked) chunkBytes() int64 { return arrays.Count(k.chunkShape) * int64(k.size) }

// grid returns how many chunks cover a shape along each axis.
func (k *chunked) grid(shape []int64) []int64 {
	grid := make([]int64, len(shape))
	for axis, length := range shape {
		grid[axis] = (length + k.chunkShape[axis] - 1) / k.chunkShape[axis]
	}
	return grid
}

// Read implements arrays.Values.
func (k *chunked) Read(box arrays.Box) ([]byte, error) {
	if k.stored == nil {
		if err := k.readIndex(); err != nil {
			k.stored = nil
			return nil, err
		}
	}
	data, _ := k.fill.Read(box) // it cannot fail
	first, last := slices.Clone(box.From), slices.Clone(box.From)
	for axis, length := range k.chunkShape {
		first[axis] /= length
		last[axis] = (last[axis] + box.Shape[axis] - 1) / length
	}
	grid := k.grid(k.shape)
	for position, more := slices.Clone(first), true; more; more = advance(position, first, last) {
		if err := k.copyChunk(position, numberOf(position, grid), data, box); err != nil {
			return nil, err
		}
	}
	return data, nil
}

// advance counts like an odometer, and reports whether there was a next position.
func advance(position, first, last []int64) bool {
	for axis := range slices.Backward(position) {
		if position[axis] < last[axis] {
			position[axis]++
			return true
		}
		position[axis] = first[axis]
	}
	return false
}

// numberOf counts the chunks before a position in a grid. It returns -1 for one outside it.
func numberOf(position, grid []int64) (number int64) {
	for axis, length := range grid {
		if position[axis] >= length {
			return -1
		}
		number = number*length + position[axis]
	}
	return number
}

func (k *chunked) copyChunk(position []int64, number int64, data []byte, box arrays.Box) error {
	stored, wasWritten := k.stored[number]
	if !wasWritten {
		return nil
	}
	packed := arrays.Packed{Box: arrays.Whole(k.chunkShape), ElementBytes: k.size, Data: k.unpacked[number]}
	isPlain := len(k.filters) == 0
	for axis, length := range k.chunkShape {
		packed.From[axis] = position[axis] * length
		isPlain = isPlain || (k.areEdgesPlain && packed.From[axis]+length > k.shape[axis])
	}
	if isPlain {
		packed.Data = io.NewSectionReader(k.file.source, int64(stored.at), k.chunkBytes())
	} else if packed.Data == nil {
		var err error
		if packed.Data, err = k.unpack(stored); err != nil {
			return err
		}
		k.unpacked[number] = packed.Data
	}
	return packed.CopyTo(data, box)
}

func (k *chunked) unpack(stored chunk) (*io.SectionReader, error) {
	size := k.chunkBytes()
	if max(size, stored.size) > maxChunkBytes {
		return nil, emg.Invalidf("it has a compressed chunk of over %d MB, which is the limit", maxChunkBytes>>20)
	}
	data, err := k.file.unpacker.undo(k, stored)
	if err != nil {
		return nil, err
	}
	return k.file.scratch.Keep(arrays.InMemory(data), size)
}
