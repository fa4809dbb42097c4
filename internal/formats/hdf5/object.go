package hdf5

import (
	"slices"

	"sinew/internal/formats/arrays"
)

// The messages of an object's header.
const (
	messageDataspace     = 0x01
	messageLinkInfo      = 0x02
	messageDatatype      = 0x03
	messageFill          = 0x05
	messageLink          = 0x06
	messageExternal      = 0x07
	messageLayout        = 0x08
	messageFilters       = 0x0b
	messageAttribute     = 0x0c
	messageContinuation  = 0x10
	messageSymbolTable   = 0x11
	messageAttributeInfo = 0x15
)

// Object is a group, or a data set if it has Data.
type Object struct {
	Links      []Link // in the order of their names
	Attributes []Attribute
	Data       *Data
}

// Attribute is a small named array that describes an object.
type Attribute struct {
	Name string
	*Data
}

type message struct {
	kind     int
	isShared bool // the body only says where the message is
	body     []byte
}

// Object reads what lies at an address.
func (f *File) Object(at Address) (object Object, err error) {
	messages, err := f.messages(at)
	if err != nil {
		return object, err
	}
	messages, err = f.withDenseMessages(messages)
	if err != nil {
		return object, err
	}
	for _, m := range messages {
		switch {
		case m.kind == messageLink:
			err = object.addLink(f.over(m.body))
		case m.kind == messageSymbolTable:
			err = object.addSymbols(f.over(m.body))
		case m.kind == messageAttribute && !m.isShared:
			err = object.addAttribute(f.over(m.body))
		case m.kind == messageLayout && object.Data == nil:
			object.Data, err = f.dataSet(messages)
		}
		if err != nil {
			return object, err
		}
	}
	sortNaturally(object.Links)
	return object, nil
}

// headerStyle is how the messages of one header are framed.
type headerStyle struct {
	isNew      bool
	orderBytes int // of the order in which an attribute was made
}

// messages returns all those of an object's header, which may go on in further blocks.
func (f *File) messages(at Address) (messages []message, err error) {
	style, first := f.firstBlock(at)
	for blocks := []*cursor{first}; len(blocks) > 0; blocks = blocks[1:] {
		c := blocks[0]
		for len(c.data) >= style.prefixBytes() {
			m := style.next(c)
			if m.kind == messageContinuation {
				blocks = append(blocks, style.continuation(f.over(m.body)))
			} else if m.kind != 0 {
				messages = append(messages, m)
			}
			c.require(len(messages)+len(blocks) <= 1<<16)
		}
		if err := c.check("object header"); err != nil {
			return nil, err
		}
	}
	return messages, nil
}

func (f *File) firstBlock(at Address) (style headerStyle, block *cursor) {
	const longestPrefix, oldPrefix = 34, 16
	c := f.fetch(at, longestPrefix, "")
	fetched := len(c.data)
	var size int64
	if style.isNew = fetched > 4 && string(c.data[:4]) == "OHDR"; style.isNew {
		c.expect("OHDR\x02")
		flags := c.int(1)
		if flags&0x20 != 0 {
			c.skip(16) // times
		}
		if flags&0x10 != 0 {
			c.skip(4) // when attributes move to a heap
		}
		if flags&0x04 != 0 {
			style.orderBytes = 2
		}
		size = c.long(1 << (flags & 3))
	} else {
		c.expect("\x01")
		c.skip(7)
		size = c.long(4)
		c.skip(oldPrefix - 12)
	}
	if c.failed {
		return style, c
	}
	return style, f.fetch(at+Address(fetched-len(c.data)), size, "")
}

func (s headerStyle) prefixBytes() int {
	if s.isNew {
		return 4 + s.orderBytes
	}
	return 8
}

func (s headerStyle) next(c *cursor) message {
	kindBytes, restBytes := 2, 3
	if s.isNew {
		kindBytes, restBytes = 1, s.orderBytes
	}
	kind, size, flags := c.int(kindBytes), c.int(2), c.int(1)
	c.skip(restBytes)
	return message{kind: kind, isShared: flags&2 != 0, body: c.bytes(size)}
}

func (s headerStyle) continuation(c *cursor) *cursor {
	at, size := c.address(), c.length()
	if s.isNew {
		return c.file.fetch(at, size-checksumBytes, "OCHK")
	}
	return c.file.fetch(at, size, "")
}

// withDenseMessages adds the links and attributes that an object with many of them keeps in a heap.
func (f *File) withDenseMessages(messages []message) ([]message, error) {
	for _, info := range messages {
		// A link's record has a hash before the identifier, and an attribute's has it after.
		kind, orderBytes, idFrom, idTo := messageLink, 8, 4, 11
		if info.kind == messageAttributeInfo {
			kind, orderBytes, idFrom, idTo = messageAttribute, 2, 0, 8
		} else if info.kind != messageLinkInfo {
			continue
		}
		c := f.over(info.body)
		c.skip(1)
		if c.int(1)&1 != 0 {
			c.skip(orderBytes)
		}
		heapAt, index := c.address(), c.address()
		if heapAt == undefined {
			continue
		}
		heap, err := f.fractalHeap(heapAt)
		if err != nil {
			return nil, err
		}
		err = f.walkNewTree(index, func(record []byte) error {
			switch {
			case len(messages) > arrays.MaxArrays:
				return errTooManyMembers
			case len(record) < idTo:
				return damaged("index of names")
			case kind == messageAttribute && len(record) > idTo && record[idTo]&2 != 0:
				return nil // it is in the heap of shared messages
			}
			body, err := heap.object(record[idFrom:idTo])
			messages = append(messages, message{kind: kind, body: body})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return messages, nil
}

// resolve returns the body of a message that may be shared. Only a named type is, unless the file asks for more.
func (f *File) resolve(m message) (*cursor, error) {
	c := f.over(m.body)
	if !m.isShared {
		return c, nil
	}
	version, where := c.int(1), c.int(1)
	if version == 1 {
		c.skip(6 + f.lengthBytes)
	} else if version == 3 && where == 1 {
		return nil, unsupported("a table of shared header messages")
	}
	messages, err := f.messages(c.address())
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(messages, func(other message) bool { return other.kind == m.kind && !other.isShared })
	if at < 0 {
		return nil, damaged("shared message")
	}
	return f.over(messages[at].body), nil
}

func (o *Object) addAttribute(c *cursor) error {
	version, flags := c.int(1), c.int(1)
	nameBytes, typeBytes, spaceBytes := c.int(2), c.int(2), c.int(2)
	multiple := 1
	if version == 1 {
		multiple, flags = 8, 0
	} else if version >= 3 {
		c.skip(1) // the name's encoding
	}
	name := untilZero(c.bytes(roundUp(nameBytes, multiple)))
	datatype := message{messageDatatype, flags&1 != 0, c.bytes(roundUp(typeBytes, multiple))}
	dataspace := message{messageDataspace, flags&2 != 0, c.bytes(roundUp(spaceBytes, multiple))}
	if err := c.check("attribute"); err != nil {
		return err
	}
	data, err := c.file.describe(datatype, dataspace)
	if err != nil {
		return err
	}
	data.values = data.packed(arrays.InMemory(c.data))
	o.Attributes = append(o.Attributes, Attribute{name, data})
	return nil
}
