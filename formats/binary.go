package formats

import (
	"encoding/binary"
	"io"
	"math"

	"sinew/emg"
)

// Number is a way of storing a number in bytes.
type Number struct {
	Size int // 0 for a type that is not known
	Read func([]byte) float64
}

// NumberOf returns the type with a name such as int16 or float32. It reads an infinity as missing.
func NumberOf(name string, order binary.ByteOrder) Number {
	return map[string]Number{
		"int8":    {1, func(b []byte) float64 { return float64(int8(b[0])) }},
		"uint8":   {1, func(b []byte) float64 { return float64(b[0]) }},
		"int16":   {2, func(b []byte) float64 { return float64(int16(order.Uint16(b))) }},
		"uint16":  {2, func(b []byte) float64 { return float64(order.Uint16(b)) }},
		"int24":   {3, func(b []byte) float64 { return float64(int32(high24(b, order)) >> 8) }},
		"uint24":  {3, func(b []byte) float64 { return float64(high24(b, order) >> 8) }},
		"int32":   {4, func(b []byte) float64 { return float64(int32(order.Uint32(b))) }},
		"uint32":  {4, func(b []byte) float64 { return float64(order.Uint32(b)) }},
		"int64":   {8, func(b []byte) float64 { return float64(int64(order.Uint64(b))) }},
		"uint64":  {8, func(b []byte) float64 { return float64(order.Uint64(b)) }},
		"float16": {2, func(b []byte) float64 { return halfFloat(order.Uint16(b)) }},
		"float32": {4, func(b []byte) float64 { return Finite(float64(math.Float32frombits(order.Uint32(b)))) }},
		"float64": {8, func(b []byte) float64 { return Finite(math.Float64frombits(order.Uint64(b))) }},
	}[name]
}

// high24 returns three bytes as the upper ones of four.
func high24(b []byte, order binary.ByteOrder) uint32 {
	if order == binary.BigEndian {
		return uint32(b[0])<<24 | uint32(b[1])<<16 | uint32(b[2])<<8
	}
	return uint32(b[2])<<24 | uint32(b[1])<<16 | uint32(b[0])<<8
}

func halfFloat(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&0x1f), float64(bits&0x3ff)
	switch exponent {
	case 0:
		return sign * math.Ldexp(fraction, -24)
	case 0x1f:
		return math.NaN()
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}

// Finite returns the value, or NaN for an infinity.
func Finite(value float64) float64 {
	if math.IsInf(value, 0) {
		return math.NaN()
	}
	return value
}

// ReadAt returns a piece of a file. It checks the size before it allocates, so a header that lies costs nothing.
func ReadAt(file *io.SectionReader, offset, size int64) ([]byte, error) {
	if offset < 0 || size < 0 || size > file.Size()-offset {
		return nil, emg.Invalidf("it is cut short or damaged: it ends at byte %d, before the %d bytes expected at byte %d", file.Size(), size, offset)
	}
	data := make([]byte, size)
	if n, err := file.ReadAt(data, offset); n < len(data) {
		// Not wrapped, or an io.EOF would pass for the end of the recording.
		return nil, emg.Invalidf("it cannot be read at byte %d: %s", offset, err.Error())
	}
	return data, nil
}
