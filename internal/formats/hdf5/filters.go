package hdf5

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/arrays"
)

// filter is a step that a chunk went through before it was stored.
type filter int

const (
	filterDeflate    filter = 1
	filterShuffle    filter = 2
	filterFletcher32 filter = 3
	filterLZF        filter = 32000
)

var otherFilters = map[filter]string{
	4: "szip", 5: "n-bit", 6: "scale-offset", 307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32008: "bitshuffle",
	32015: "Zstandard", 32026: "Blosc2",
}

// readFilters also says why the data cannot be read, if a filter is not known.
func readFilters(c *cursor) (filters []filter, unread string) {
	if len(c.data) == 0 {
		return nil, ""
	}
	version, count := c.int(1), c.int(1)
	if version == 1 {
		c.skip(6)
	}
	c.require(count <= 32)
	for i := 0; i < count && !c.failed; i++ {
		id, nameBytes := filter(c.int(2)), 0
		if version == 1 || id >= 256 {
			nameBytes = c.int(2)
		}
		c.skip(2)
		settings := c.int(2)
		if version == 1 {
			settings = roundUp(settings, 2)
		}
		c.skip(nameBytes + 4*settings)
		filters = append(filters, id)
		if !slices.Contains([]filter{filterDeflate, filterShuffle, filterFletcher32, filterLZF}, id) {
			name := cmp.Or(otherFilters[id], fmt.Sprint("filter ", int(id)))
			unread = "values compressed by " + name + ", where Sinew reads gzip and LZF"
		}
	}
	return filters, unread
}

// unpacker keeps its decompressor from one chunk to the next, since chunks can be tiny.
type unpacker struct {
	inflater io.ReadCloser
}

// undo returns a chunk as it was before its filters.
func (u *unpacker) undo(k *chunked, stored chunk) ([]byte, error) {
	filters, size := k.filters, int(k.chunkBytes())
	data, err := formats.ReadAt(k.file.source, int64(stored.at), stored.size)
	if err != nil {
		return nil, err
	}
	room := size + checksumBytes*len(filters)
	for i, f := range slices.Backward(filters) {
		switch {
		case stored.skipped&(1<<i) != 0:
		case f == filterDeflate:
			data = u.inflate(data, room)
		case f == filterLZF:
			data = expandLZF(data, room)
		case f == filterShuffle:
			data = unshuffle(data, k.size)
		case !hasFletcher32(data):
			return nil, emg.Invalidf("it is damaged: the chunk at byte %d fails its checksum", stored.at)
		default:
			data = data[:len(data)-checksumBytes]
		}
	}
	if len(data) != size {
		return nil, arrays.DoesNotUnpack(int64(size))
	}
	return data, nil
}

// inflate returns nil for data that is damaged.
func (u *unpacker) inflate(packed []byte, room int) []byte {
	var err error
	if resetter, ok := u.inflater.(zlib.Resetter); ok {
		err = resetter.Reset(bytes.NewReader(packed), nil)
	} else {
		u.inflater, err = zlib.NewReader(bytes.NewReader(packed))
	}
	if err != nil {
		u.inflater = nil
		return nil
	}
	const bestRatio = 1032 // that deflate can reach
	data := bytes.NewBuffer(make([]byte, 0, min(int64(room), bestRatio*int64(len(packed)))+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(u.inflater, int64(room)+1)); err != nil {
		return nil
	}
	return data.Bytes()
}

// expandLZF undoes h5py's own compression: runs of literal bytes, and copies of earlier ones. Damage returns nil.
func expandLZF(packed []byte, room int) (data []byte) {
	for c := (&cursor{data: packed}); len(c.data) > 0; {
		control := c.int(1)
		length := control >> 5
		if length == 0 {
			data = append(data, c.bytes(control+1)...)
			continue
		} else if length == 7 {
			length += c.int(1)
		}
		from := len(data) - (control&0x1f)<<8 - c.int(1) - 1
		if from < 0 || len(data) > room {
			return nil
		}
		for i := range length + 2 {
			data = append(data, data[from+i])
		}
	}
	return data
}

// unshuffle undoes the storing of all first bytes, then all second bytes, and so on.
func unshuffle(shuffled []byte, elementBytes int) []byte {
	data, count := slices.Clone(shuffled), len(shuffled)/elementBytes
	for position := range elementBytes {
		for i, b := range shuffled[position*count:][:count] {
			data[i*elementBytes+position] = b
		}
	}
	return data
}

// hasFletcher32 reports whether data ends in its own checksum.
func hasFletcher32(data []byte) bool {
	const modulus = 0xffff
	if len(data) < checksumBytes {
		return false
	}
	body, stored := data[:len(data)-checksumBytes], binary.LittleEndian.Uint32(data[len(data)-checksumBytes:])
	var sum, sumOfSums uint32
	for word := range slices.Chunk(body, 2) {
		sum += uint32(word[0]) << 8
		if len(word) == 2 {
			sum += uint32(word[1])
		}
		sum %= modulus
		sumOfSums = (sumOfSums + sum) % modulus
	}
	return sum == (stored&0xffff)%modulus && sumOfSums == (stored>>16)%modulus
}
