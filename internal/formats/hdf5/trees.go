package hdf5

import "math/bits"

const (
	maxTreeDepth  = 16
	checksumBytes = 4
)

// walkOldTree visits each child at the bottom of a B-tree of version 1, with the key before it.
func (f *File) walkOldTree(at Address, keyBytes, levelsLeft int, visit func(key []byte, child Address) error) error {
	header := f.fetch(at, 8, "TREE")
	header.skip(1)
	level, count := header.int(1), header.int(2)
	header.require(level < levelsLeft)
	if err := header.check("B-tree"); err != nil {
		return err
	}
	c := f.fetch(at+Address(8+2*f.addressBytes), int64(count)*int64(keyBytes+f.addressBytes), "")
	for range count {
		key, child := c.bytes(keyBytes), c.address()
		err := c.check("B-tree")
		if err == nil && level > 0 {
			err = f.walkOldTree(child, keyBytes, level, visit)
		} else if err == nil {
			err = visit(key, child)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// newTree is a B-tree of version 2.
type newTree struct {
	file                   *File
	nodeBytes, recordBytes int
	countBytes             int   // of the number of records in a child
	totalBytes             []int // by a child's depth: of the number of records in and below it
}

// walkNewTree visits each record of a B-tree of version 2, in no particular order.
func (f *File) walkNewTree(at Address, visit func(record []byte) error) error {
	const overhead = 6 + checksumBytes
	c := f.fetch(at, 32, "BTHD")
	c.skip(2)
	t := newTree{file: f, nodeBytes: c.int(4), recordBytes: c.int(2), totalBytes: []int{0}}
	depth := c.int(2)
	c.skip(2)
	root, count := c.address(), c.int(2)
	c.require(t.recordBytes > 0 && t.nodeBytes > overhead && depth <= maxTreeDepth)
	if err := c.check("B-tree"); err != nil || root == undefined {
		return err
	}
	// The file does not give the widths of the counts: they follow from how many records could be there.
	most := uint64((t.nodeBytes - overhead) / t.recordBytes)
	t.countBytes = bytesFor(most)
	for below := range depth {
		pointerBytes := f.addressBytes + t.countBytes + t.totalBytes[below]
		inNode := uint64(max(0, t.nodeBytes-overhead-pointerBytes) / (t.recordBytes + pointerBytes))
		most = (inNode+1)*most + inNode
		t.totalBytes = append(t.totalBytes, bytesFor(most))
	}
	return t.walk(root, count, depth, visit)
}

func bytesFor(n uint64) int { return max(1, (bits.Len64(n)+7)/8) }

func (t newTree) walk(at Address, count, depth int, visit func(record []byte) error) error {
	signature := "BTIN"
	if depth == 0 {
		signature = "BTLF"
	}
	c := t.file.fetch(at, int64(t.nodeBytes), signature)
	c.skip(2)
	for range count {
		record := c.bytes(t.recordBytes)
		if c.failed {
			break
		}
		if err := visit(record); err != nil {
			return err
		}
	}
	for i := 0; depth > 0 && i <= count && !c.failed; i++ {
		child, records := c.address(), c.int(t.countBytes)
		c.skip(t.totalBytes[depth-1])
		if err := t.walk(child, records, depth-1, visit); err != nil {
			return err
		}
	}
	return c.check("B-tree")
}
