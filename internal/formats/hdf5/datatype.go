package hdf5

import (
	"encoding/binary"
	"fmt"

	"sinew/formats"
)

// The classes of datatype.
const (
	classInteger = iota
	classFloat
	classTime
	classString
	classBits
	classOpaque
	classCompound
	classReference
	classEnum
	classVariable
	classArray
)

const maxElementBytes = 1 << 16

// datatype is what an element holds. It has no number unless it is an ordinary integer or float.
type datatype struct {
	class, size int
	number      formats.Number
	isText      bool
	members     []member // of a compound
}

type member struct {
	name   string
	offset int
	datatype
}

// readDatatype must pass over even those that are not read, since a compound's next member follows.
func readDatatype(c *cursor, depth int) datatype {
	first, flags := c.int(1), c.int(3)
	t, version := datatype{class: first & 0x0f, size: c.int(4)}, first>>4
	c.require(t.size > 0 && depth < 8)
	if c.failed {
		return t
	}
	var order binary.ByteOrder = binary.LittleEndian
	if flags&1 != 0 {
		order = binary.BigEndian
	}
	nameMultiple := 8
	if version >= 3 {
		nameMultiple = 1
	}
	switch t.class {
	case classInteger, classBits:
		name := fmt.Sprint("int", 8*t.size)
		if flags&0x08 == 0 {
			name = "u" + name
		}
		if offset, precision := c.int(2), c.int(2); offset == 0 && precision == 8*t.size {
			t.number = formats.NumberOf(name, order)
		}
	case classFloat:
		c.skip(7)
		mantissaBits := c.int(1)
		c.skip(4)
		if isVAX := flags&0x40 != 0; !isVAX && mantissaBits == map[int]int{2: 10, 4: 23, 8: 52}[t.size] {
			t.number = formats.NumberOf(fmt.Sprint("float", 8*t.size), order)
		}
	case classTime:
		c.skip(2)
	case classString:
		t.isText = true
	case classOpaque:
		c.skip(flags & 0xff)
	case classCompound:
		for i := 0; i < flags&0xffff && !c.failed; i++ {
			t.members = append(t.members, t.readMember(c, c.name(nameMultiple), version, depth))
		}
	case classEnum:
		base := readDatatype(c, depth+1)
		for i := 0; i < flags&0xffff && !c.failed; i++ {
			c.name(nameMultiple)
		}
		c.require(base.size == t.size && t.size <= maxElementBytes)
		c.skip(flags & 0xffff * t.size)
		t.number = base.number
	case classVariable:
		readDatatype(c, depth+1)
		t.isText = flags&0x0f == 1
	case classArray:
		rank := c.int(1)
		if version < 3 {
			c.skip(3 + 4*rank)
		}
		c.skip(4 * rank)
		readDatatype(c, depth+1)
	}
	return t
}

func (t datatype) readMember(c *cursor, name string, version, depth int) member {
	offsetBytes, rank := 4, 0
	if version >= 3 {
		offsetBytes = bytesFor(uint64(t.size))
	}
	m := member{name: name, offset: c.int(offsetBytes)}
	if version == 1 {
		rank = c.int(1)
		c.skip(27)
	}
	m.datatype = readDatatype(c, depth+1)
	c.require(m.size <= t.size-m.offset)
	if rank > 0 {
		m.number = formats.Number{}
	}
	return m
}

func (t datatype) isComplex() bool {
	if len(t.members) != 2 {
		return false
	}
	names := t.members[0].name + " " + t.members[1].name
	return names == "r i" || names == "real imag"
}
