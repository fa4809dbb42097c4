package xdf

import (
	"encoding/binary"
	"io"
	"math"

	"sinew/emg"
	"sinew/formats"
)

const (
	magic         = "XDF:"
	maxChunkBytes = 32 << 20

	tagStreamHeader = 2
	tagSamples      = 3
	tagClockOffset  = 4
)

var (
	errCut     = emg.Invalidf("it ends in the middle of a chunk")
	errDamaged = emg.Invalidf("it is damaged: a chunk does not hold the samples that it claims")
)

// chunk is a piece of the file that belongs to one stream.
type chunk struct {
	tag        uint16
	stream     uint32
	start, end int64 // of what follows the stream's number
}

// chunkAt describes the chunk that begins at an offset, or returns io.EOF.
func chunkAt(file *io.SectionReader, at int64) (chunk, error) {
	if at >= file.Size() {
		return chunk{}, io.EOF
	}
	head, err := formats.ReadAt(file, at, min(15, file.Size()-at))
	if err != nil {
		return chunk{}, err
	}
	size, rest, ok := cutLength(head)
	start := at + int64(len(head)-len(rest))
	switch {
	case (!ok || size < 2) && len(head) == 15 && head[0] != 0:
		return chunk{}, emg.Invalidf("it is damaged: there is no chunk at byte %d", at)
	case size > maxChunkBytes:
		return chunk{}, emg.Invalidf("the chunk at byte %d claims %d bytes, and the limit is %d MB", at, size, maxChunkBytes>>20)
	case !ok || size < 2 || int64(size) > file.Size()-start:
		return chunk{}, errCut
	case size < 6:
		return chunk{end: start + int64(size)}, nil
	}
	return chunk{binary.LittleEndian.Uint16(rest), binary.LittleEndian.Uint32(rest[2:]), start + 6, start + int64(size)}, nil
}

func (c chunk) read(file *io.SectionReader) ([]byte, error) {
	return formats.ReadAt(file, c.start, c.end-c.start)
}

// cutLength takes off a number that is preceded by its own size.
func cutLength(data []byte) (n uint64, rest []byte, ok bool) {
	if len(data) == 0 || (data[0] != 1 && data[0] != 4 && data[0] != 8) || len(data) <= int(data[0]) {
		return 0, data, false
	}
	var padded [8]byte
	copy(padded[:], data[1:1+data[0]])
	return binary.LittleEndian.Uint64(padded[:]), data[1+data[0]:], true
}

func double(data []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(data)) }

// eachSample visits a chunk's samples. The stamp is NaN where the file leaves it to follow from the rate.
func (s *stream) eachSample(data []byte, visit func(stamp float64, values []byte) error) error {
	count, data, ok := cutLength(data)
	for ; ok && count > 0 && len(data) > 0; count-- {
		stamp := math.NaN()
		if data[0] == 8 && len(data) > 8 {
			stamp, data = double(data[1:]), data[8:]
		} else if data[0] != 0 {
			return errDamaged
		}
		size := s.sampleBytes(data[1:])
		if size < 0 || size >= len(data) || math.Abs(stamp) > 1e12 {
			return errDamaged
		}
		if err := visit(stamp, data[1:1+size]); err != nil {
			return err
		}
		data = data[1+size:]
	}
	if !ok || count > 0 {
		return errDamaged
	}
	return nil
}

// sampleBytes returns the size of the sample that the data starts with, or -1.
func (s *stream) sampleBytes(data []byte) int {
	if s.number.Size > 0 {
		return s.number.Size * s.Count
	}
	rest := data
	for range s.Count {
		n, after, ok := cutLength(rest)
		if !ok || n > uint64(len(after)) {
			return -1
		}
		rest = after[n:]
	}
	return len(data) - len(rest)
}
