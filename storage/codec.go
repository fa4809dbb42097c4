package storage

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"slices"

	"github.com/klauspost/compress/zstd"

	"sinew/emg"
)

// A chunk is an encoding byte, a parameter byte, and a zstd frame. Every encoding gives back the very bits
// it was given; the most compact one that can is chosen chunk by chunk.
const (
	// encodingDecimal holds values that are whole numbers of 10^-parameter, such as counts and numbers read
	// from text: channel after channel, as varint differences.
	encodingDecimal = 1

	// encodingFloat holds IEEE 754 numbers of parameter bytes each (4 or 8), split into planes from the lowest byte up.
	encodingFloat = 2

	maxDecimals = 9
)

var (
	errDamaged = errors.New("its contents are damaged")

	castagnoli = crc32.MakeTable(crc32.Castagnoli)

	// These fail only on a bad option.
	compressor, _ = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderCRC(false),
		zstd.WithAllLitEntropyCompression(true), zstd.WithWindowSize(1<<18), zstd.WithEncoderConcurrency(2))
	decompressor, _ = zstd.NewReader(nil, zstd.WithDecoderMaxMemory(64<<20))
)

func checksum(data []byte) int64 { return int64(crc32.Checksum(data, castagnoli)) }

func encodeChunk(b emg.Block) []byte {
	// The first values nearly always have as many places as any, which saves a pass over the rest.
	const few = 256
	for _, sample := range [][]float64{b.Values[:min(few, len(b.Values))], b.Values} {
		decimals, ok := decimalPlaces(sample)
		if !ok {
			break
		}
		if body, ok := encodeDecimal(b, math.Pow10(decimals)); ok {
			return compressor.EncodeAll(body, []byte{encodingDecimal, byte(decimals)})
		}
	}
	width, bits := 4, func(v float64) uint64 { return uint64(math.Float32bits(float32(v))) }
	for _, v := range b.Values {
		if float64(float32(v)) != v && !math.IsNaN(v) {
			width, bits = 8, math.Float64bits
			break
		}
	}
	body := make([]byte, width*len(b.Values))
	for i, v := range b.Values {
		word := bits(v)
		for plane := range width {
			body[plane*len(b.Values)+i] = byte(word >> (8 * plane))
		}
	}
	return compressor.EncodeAll(body, []byte{encodingFloat, byte(width)})
}

// steps returns v as a whole number of 1/scale, if that is exactly what it is.
func steps(v, scale float64) (int64, bool) {
	scaled := math.RoundToEven(v * scale)
	if !(math.Abs(scaled) < 1<<52) {
		return 0, false
	}
	n := int64(scaled)
	return n, math.Float64bits(float64(n)/scale) == math.Float64bits(v)
}

func decimalPlaces(values []float64) (int, bool) {
	decimals, scale := 0, 1.0
	for i := 0; i < len(values); {
		if _, ok := steps(values[i], scale); ok {
			i++
		} else if decimals++; decimals > maxDecimals {
			return 0, false
		} else {
			scale = math.Pow10(decimals)
		}
	}
	return decimals, true
}

func encodeDecimal(b emg.Block, scale float64) ([]byte, bool) {
	body := make([]byte, 0, 2*b.Len())
	for c := range b.Channels {
		if c == 1 { // the first channel shows how much room the others need
			body = slices.Grow(body, len(body)*b.Channels)
		}
		var previous int64
		for i := c; i < len(b.Values); i += b.Channels {
			n, ok := steps(b.Values[i], scale)
			if !ok {
				return nil, false
			}
			body, previous = appendVarint(body, n-previous), n
		}
	}
	return body, true
}

// appendVarint is binary.AppendVarint. It writes one or two bytes, which most are, without a branch on which it is.
func appendVarint(body []byte, value int64) []byte {
	zigzag := uint64(value<<1 ^ value>>63)
	if zigzag >= 1<<14 {
		return binary.AppendUvarint(body, zigzag)
	}
	more := (zigzag + 1<<14 - 1<<7) >> 14
	return append(body, byte(zigzag&0x7f|more<<7), byte(zigzag>>7))[:len(body)+1+int(more)]
}

// decodeChunk fills a block that has the chunk's shape.
func decodeChunk(data []byte, into emg.Block) error {
	if len(data) < 2 {
		return errDamaged
	}
	body, err := decompressor.DecodeAll(data[2:], nil)
	parameter := int(data[1])
	switch {
	case err == nil && data[0] == encodingDecimal:
		return decodeDecimal(body, math.Pow10(parameter), into)
	case err == nil && data[0] == encodingFloat && len(body) == parameter*len(into.Values):
		decodeFloat(body, parameter, into.Values)
		return nil
	}
	return errDamaged
}

func decodeDecimal(body []byte, scale float64, into emg.Block) error {
	for c := range into.Channels {
		var n int64
		for i := c; i < len(into.Values); i += into.Channels {
			difference, size := nextVarint(body)
			if size <= 0 {
				return errDamaged
			}
			n, body = n+difference, body[size:]
			into.Values[i] = float64(n) / scale
		}
	}
	if len(body) > 0 {
		return errDamaged
	}
	return nil
}

// nextVarint is binary.Varint. It reads one or two bytes, which most are, without a branch on which it is.
func nextVarint(body []byte) (value int64, size int) {
	if len(body) < 2 || body[0]&body[1] >= 0x80 {
		return binary.Varint(body)
	}
	more := uint64(body[0] >> 7)
	zigzag := uint64(body[0]&0x7f) | uint64(body[1])<<7&-more
	return int64(zigzag>>1) ^ -int64(zigzag&1), 1 + int(more)
}

func decodeFloat(body []byte, width int, values []float64) {
	for i := range values {
		var word uint64
		for plane := range width {
			word |= uint64(body[plane*len(values)+i]) << (8 * plane)
		}
		if width == 4 {
			values[i] = float64(math.Float32frombits(uint32(word)))
		} else {
			values[i] = math.Float64frombits(word)
		}
	}
}
