package wfdb

import "encoding/binary"

// packing is one of WFDB's ways of putting samples into bytes.
type packing struct {
	bits int

	// holds says how many samples the first 0, 1, 2... bytes of a group hold. A file may end within a group.
	holds  []int
	unpack func(samples []int32, group []byte)
}

// differences is the format that stores each sample's step from the one before. It has no value for a missing sample.
const differences = "8"

var little = binary.LittleEndian

var packings = map[string]packing{
	differences: single(8, func(b []byte) uint32 { return uint32(b[0]) }),
	"80":        single(8, func(b []byte) uint32 { return uint32(b[0]) ^ 0x80 }),
	"16":        single(16, func(b []byte) uint32 { return uint32(little.Uint16(b)) }),
	"61":        single(16, func(b []byte) uint32 { return uint32(binary.BigEndian.Uint16(b)) }),
	"160":       single(16, func(b []byte) uint32 { return uint32(little.Uint16(b)) ^ 0x8000 }),
	"24":        single(24, func(b []byte) uint32 { return uint32(little.Uint16(b)) | uint32(b[2])<<16 }),
	"32":        single(32, little.Uint32),
	"212": {12, []int{0, 0, 1, 2}, func(samples []int32, b []byte) {
		samples[0] = signed(uint32(little.Uint16(b)), 12)
		samples[1] = signed(uint32(b[1]>>4)<<8|uint32(b[2]), 12)
	}},
	"310": {10, []int{0, 0, 1, 1, 3}, func(samples []int32, b []byte) {
		first, second := uint32(little.Uint16(b)), uint32(little.Uint16(b[2:]))
		samples[0] = signed(first>>1, 10)
		samples[1] = signed(second>>1, 10)
		samples[2] = signed(first>>11|second>>11<<5, 10)
	}},
	"311": {10, []int{0, 0, 1, 2, 3}, func(samples []int32, b []byte) {
		for i := range 3 {
			samples[i] = signed(little.Uint32(b)>>(10*i), 10)
		}
	}},
}

// single is a packing in which each sample has bytes of its own.
func single(bits int, read func([]byte) uint32) packing {
	holds := make([]int, bits/8+1)
	holds[bits/8] = 1
	return packing{bits, holds, func(samples []int32, b []byte) { samples[0] = signed(read(b), bits) }}
}

// signed reads the low bits as two's complement.
func signed(value uint32, bits int) int32 { return int32(value<<(32-bits)) >> (32 - bits) }

func (p packing) groupBytes() int   { return len(p.holds) - 1 }
func (p packing) groupSamples() int { return p.holds[p.groupBytes()] }

func (p packing) samplesIn(bytes int64) int64 {
	group := int64(p.groupBytes())
	return bytes/group*int64(p.groupSamples()) + int64(p.holds[bytes%group])
}

// invalid is the value that stands for a missing sample.
func (p packing) invalid() int32 { return -1 << (p.bits - 1) }
