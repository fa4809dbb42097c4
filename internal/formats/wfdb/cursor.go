package wfdb

import (
	"errors"
	"io"
	"slices"

	"sinew/emg"
	"sinew/formats"
)

// dataFile is a file of frames, each with the samples of some signals in turn.
type dataFile struct {
	formats.File
	packing
	format string
	offset int64
	width  int // samples in a frame
}

func (d *dataFile) frames() int64 { return d.samplesIn(max(0, d.Size-d.offset)) / int64(d.width) }

// cursor reads a data file front to back, for those of its signals that have one skew.
type cursor struct {
	*dataFile
	bytes io.Reader
	left  int64 // frames

	frames []int32 // the latest that were read
	spare  []int32 // unpacked beyond those
	packed []byte
}

func newCursor(files formats.Opener, file *dataFile, skew int64) (*cursor, error) {
	stream, err := files.Stream(file.File)
	if err != nil {
		return nil, err
	}
	c := &cursor{dataFile: file, bytes: stream, left: file.frames()}
	_, err = io.CopyN(io.Discard, stream, min(file.offset, file.Size))
	if errors.Is(err, io.EOF) {
		return nil, c.cutShort()
	}
	step := int64(max(1, formats.BlockValues/file.width))
	for ; skew > 0 && c.left > 0 && err == nil; skew -= step {
		err = c.advance(min(skew, step))
	}
	return c, err
}

// advance reads the next frames, or as many as are left.
func (c *cursor) advance(count int64) error {
	count = min(count, c.left)
	c.left -= count
	wanted := int(count) * c.width
	c.frames = append(c.frames[:0], c.spare...)
	samples := c.frames
	groups := (wanted - len(samples) + c.groupSamples() - 1) / c.groupSamples()
	c.packed = slices.Grow(c.packed[:0], groups*c.groupBytes())[:groups*c.groupBytes()]
	n, err := io.ReadFull(c.bytes, c.packed)
	ended := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	if errors.Is(err, emg.ErrInvalid) || (err != nil && !ended) {
		return err
	}
	if len(samples)+int(c.samplesIn(int64(n))) < wanted {
		return c.cutShort()
	}
	clear(c.packed[n:])
	samples = slices.Grow(samples, groups*c.groupSamples())
	for group := range slices.Chunk(c.packed, c.groupBytes()) {
		at := len(samples)
		samples = samples[:at+c.groupSamples()]
		c.unpack(samples[at:], group)
	}
	c.frames, c.spare = samples[:wanted], append(c.spare[:0], samples[wanted:]...)
	return nil
}

func (c *cursor) cutShort() error { return emg.Invalidf("%s became shorter while it was read", c.Name) }
