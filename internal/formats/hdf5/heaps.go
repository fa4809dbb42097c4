package hdf5

import "math"

// fractalHeap holds the links or attributes of an object that has many. Its blocks lie in rows of one width. Those of
// the first two rows have the first size, and each later row's are twice as large.
type fractalHeap struct {
	file                 *File
	width                int64
	firstSize, maxDirect int64 // a larger block is a table of blocks itself
	offsetBytes          int
	root                 Address
	isRootDirect         bool
	hugeObjects          Address
}

func (f *File) fractalHeap(at Address) (*fractalHeap, error) {
	c := f.fetch(at, 160, "FRHP")
	c.skip(3)
	if c.int(2) > 0 {
		return nil, unsupported("compressed groups")
	}
	c.skip(5 + f.lengthBytes)
	h := &fractalHeap{file: f, hugeObjects: c.address()}
	c.skip(9*f.lengthBytes + f.addressBytes) // statistics
	h.width, h.firstSize, h.maxDirect = c.long(2), c.length(), c.length()
	h.offsetBytes = (c.int(2) + 7) / 8
	c.skip(2)
	h.root, h.isRootDirect = c.address(), c.int(2) == 0
	c.require(h.width > 0 && h.firstSize > 0 && h.firstSize <= math.MaxInt32 && h.offsetBytes <= 5)
	return h, c.check("heap")
}

// object returns what an identifier points to.
func (h *fractalHeap) object(id []byte) ([]byte, error) {
	const managed, huge, tiny = 0, 1, 2
	c := h.file.over(id)
	switch first := c.int(1); first >> 4 {
	case tiny:
		return c.bytes(first&0x0f + 1), c.check("heap")
	case huge:
		return h.hugeObject(c.uint(len(c.data)))
	case managed:
		offset := c.long(h.offsetBytes)
		size := c.long(len(c.data))
		at, err := h.locate(offset)
		if err != nil {
			return nil, err
		}
		object := h.file.fetch(at, size, "")
		return object.data, object.check("heap")
	}
	return nil, damaged("heap")
}

func (h *fractalHeap) locate(offset int64) (Address, error) {
	f, block := h.file, h.root
	for isDirect, depth := h.isRootDirect, 0; !isDirect; depth++ {
		row, size := int64(0), h.firstSize
		for offset >= size*h.width {
			offset -= size * h.width
			row++
			if row > 1 {
				size *= 2
			}
		}
		entries := block + Address(5+f.addressBytes+h.offsetBytes)
		c := f.fetch(entries+Address((row*h.width+offset/size)*int64(f.addressBytes)), int64(f.addressBytes), "")
		block, offset, isDirect = c.address(), offset%size, size <= h.maxDirect
		c.require(block != undefined && depth < maxTreeDepth)
		if err := c.check("heap"); err != nil {
			return 0, err
		}
	}
	return block + Address(offset), nil
}

func (h *fractalHeap) hugeObject(id uint64) ([]byte, error) {
	object := &cursor{failed: true}
	err := h.file.walkNewTree(h.hugeObjects, func(record []byte) error {
		c := h.file.over(record)
		at, size := c.address(), c.length()
		if c.uint(h.file.lengthBytes) == id {
			object = h.file.fetch(at, size, "")
		}
		return c.check("heap")
	})
	if err != nil {
		return nil, err
	}
	return object.data, object.check("heap")
}

// globalObject returns an element of variable length, such as a Python string.
func (f *File) globalObject(collection Address, index int) ([]byte, error) {
	if objects, known := f.globalHeaps[collection]; known {
		return objects[index], nil
	}
	header := f.fetch(collection, 16, "GCOL")
	header.skip(4)
	c := f.fetch(collection, header.length(), "GCOL")
	headerBytes := roundUp(8+f.lengthBytes, 8) // of the collection, and of each object
	c.skip(headerBytes - 4)
	objects := map[int][]byte{}
	for len(c.data) >= headerBytes {
		fields := f.over(c.bytes(headerBytes))
		number := fields.int(2)
		if number == 0 {
			break // the rest is free
		}
		fields.skip(6)
		size := fields.int(f.lengthBytes)
		objects[number] = c.bytes(size)
		c.skip(min(len(c.data), roundUp(size, 8)-size))
	}
	f.globalHeaps[collection] = objects
	return objects[index], c.check("heap of strings")
}
