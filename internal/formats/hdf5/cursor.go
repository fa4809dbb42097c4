package hdf5

import (
	"bytes"
	"math"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/arrays"
)

// Limits on what describes a file's data.
const (
	maxMetadataBytes  = 256 << 20
	maxStructureBytes = 16 << 20
)

var (
	errTooMuchMetadata = emg.Invalidf("its HDF5 structure loops, or is past the limit of %d MB", maxMetadataBytes>>20)
	errTooManyMembers  = emg.Invalidf("it has a group of more than %d members, which is the limit", arrays.MaxArrays)
)

// cursor reads the fields of a structure. Past the end it returns zeros and remembers, so one check serves them all.
type cursor struct {
	file   *File
	data   []byte
	failed bool
	err    error // why the structure could not be fetched
}

func (f *File) over(data []byte) *cursor { return &cursor{file: f, data: data} }

// fetch reads a structure of at most the given size, and passes its signature.
func (f *File) fetch(at Address, size int64, signature string) *cursor {
	c := &cursor{file: f}
	size = min(size, f.source.Size()-int64(at))
	const leastCost = 64
	f.budget -= max(leastCost, size)
	switch {
	case at < 0 || size < 0 || size > maxStructureBytes:
		c.failed = true
	case f.budget < 0:
		c.err = errTooMuchMetadata
	default:
		c.data, c.err = formats.ReadAt(f.source, int64(at), size)
	}
	c.expect(signature)
	return c
}

func (c *cursor) expect(signature string) {
	c.require(string(c.bytes(len(signature))) == signature)
}

// require marks the structure as damaged unless a condition holds.
func (c *cursor) require(condition bool) {
	if !condition {
		c.failed, c.data = true, nil
	}
}

func (c *cursor) check(part string) error {
	if c.err == nil && c.failed {
		return damaged(part)
	}
	return c.err
}

func (c *cursor) bytes(n int) []byte {
	c.require(n >= 0 && n <= len(c.data))
	if c.failed {
		return nil
	}
	taken := c.data[:n:n]
	c.data = c.data[n:]
	return taken
}

func (c *cursor) skip(n int) { c.bytes(n) }

func (c *cursor) uint(n int) (value uint64) {
	for i, b := range c.bytes(n) {
		value |= uint64(b) << (8 * i)
	}
	return value
}

// int reads a count or a size of something that fits in memory.
func (c *cursor) int(n int) int { return int(min(c.uint(n), math.MaxInt32)) }

// long reads a number that is only cut down where no file could hold it.
func (c *cursor) long(n int) int64 { return int64(min(c.uint(n), 1<<56)) }

func (c *cursor) length() int64 { return c.long(c.file.lengthBytes) }

func (c *cursor) address() Address {
	value := c.uint(c.file.addressBytes)
	if value == math.MaxUint64>>(64-8*c.file.addressBytes) {
		return undefined
	}
	return Address(min(value, 1<<56))
}

// name reads text that ends in a zero and is padded to a multiple of some bytes.
func (c *cursor) name(multiple int) string {
	length := bytes.IndexByte(c.data, 0)
	c.require(length >= 0)
	return untilZero(c.bytes(roundUp(length+1, multiple)))
}

func untilZero(data []byte) string {
	text, _, _ := bytes.Cut(data, []byte{0})
	return string(text)
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
