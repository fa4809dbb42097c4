package hdf5

import (
	"io"
	"math/bits"
	"slices"

	"sinew/emg"
	"sinew/internal/formats/arrays"
)

// The ways to find a chunk. Files of the old style have only the first.
const (
	indexOldTree = iota
	indexSingle
	indexImplicit
	indexFixedArray
	indexExtensibleArray
	indexNewTree
)

type index struct {
	kind   int
	at     Address
	single chunk
}

func (k *chunked) readIndexType(c *cursor, isSingleFiltered bool) {
	k.index.kind = c.int(1)
	c.require(k.index.kind >= indexSingle && k.index.kind <= indexNewTree)
	if k.index.kind == indexSingle && isSingleFiltered {
		k.index.single = chunk{size: c.length(), skipped: uint32(c.uint(4))}
	}
	// Each index repeats these settings in its own header.
	c.skip(map[int]int{indexFixedArray: 1, indexExtensibleArray: 5, indexNewTree: 6}[k.index.kind])
	k.index.at = c.address()
	k.index.single.at = k.index.at
}

// readIndex finds every chunk that was written.
func (k *chunked) readIndex() error {
	k.stored, k.unpacked = map[int64]chunk{}, map[int64]*io.SectionReader{}
	grid := k.grid(k.shape)
	k.file.chunks += int(min(arrays.Count(grid), maxChunks+1))
	if k.file.chunks > maxChunks {
		return emg.Invalidf("it has more than %d chunks, which is the limit; rewrite it with larger ones", maxChunks)
	}
	add := func(position []int64, stored chunk) {
		if number := numberOf(position, grid); number >= 0 && stored.at != undefined {
			k.stored[number] = stored
		}
	}
	switch {
	case k.index.at == undefined:
		return nil
	case k.index.kind == indexSingle:
		k.stored[0] = k.index.single
		return nil
	case k.index.kind == indexOldTree:
		return k.readOldTree(add)
	case k.index.kind == indexNewTree:
		return k.readNewTree(add)
	}
	return k.readArray(add)
}

func (k *chunked) readOldTree(add func([]int64, chunk)) error {
	position := make([]int64, len(k.shape))
	return k.file.walkOldTree(k.index.at, 16+8*len(k.shape), maxTreeDepth, func(key []byte, at Address) error {
		c := k.file.over(key)
		stored := chunk{at: at, size: c.long(4), skipped: uint32(c.uint(4))}
		for axis, length := range k.chunkShape {
			position[axis] = c.long(8) / length
		}
		add(position, stored)
		return nil
	})
}

func (k *chunked) readNewTree(add func([]int64, chunk)) error {
	position := make([]int64, len(k.shape))
	return k.file.walkNewTree(k.index.at, func(record []byte) error {
		c := k.file.over(record)
		stored := readEntry(c, len(record)-8*len(position))
		for axis := range position {
			position[axis] = c.long(8)
		}
		add(position, stored)
		return c.check("index of chunks")
	})
}

// readEntry reads a chunk's address, and its size and skipped filters if the entry has room for them.
func readEntry(c *cursor, entryBytes int) chunk {
	stored := chunk{at: c.address()}
	if entryBytes != c.file.addressBytes {
		stored.size = c.long(entryBytes - c.file.addressBytes - 4)
		stored.skipped = uint32(c.uint(4))
	}
	return stored
}

// readArray reads an index that lists the chunks of the largest shape in order, with an unlimited axis the slowest.
func (k *chunked) readArray(add func([]int64, chunk)) error {
	grid, slowest := k.grid(k.maxShape), max(0, slices.Index(k.maxShape, unlimited))
	if slices.Contains(grid, 0) {
		return damaged("dataspace")
	}
	position := make([]int64, len(grid))
	a := &entryArray{file: k.file, visit: func(number int64, stored chunk) {
		for axis, length := range slices.Backward(grid) {
			if axis != slowest {
				position[axis], number = number%length, number/length
			}
		}
		position[slowest] = number
		add(position, stored)
	}}
	switch k.index.kind {
	case indexFixedArray:
		return a.readFixed(k.index.at)
	case indexExtensibleArray:
		return a.readExtensible(k.index.at)
	}
	count := arrays.Count(grid)
	if count > maxChunks || k.chunkBytes() > k.file.source.Size()/count {
		return damaged("index of chunks")
	}
	for number := range count {
		a.visit(number, chunk{at: k.index.at + Address(number*k.chunkBytes())})
	}
	return nil
}

// entryArray reads the blocks of a fixed or an extensible array. A large block is cut into pages, and a bit for each
// page says whether it was ever written.
type entryArray struct {
	file        *File
	visit       func(number int64, stored chunk)
	entryBytes  int
	pageEntries int64
	prefixBytes int   // of a block, before its entries
	next        int64 // the number of the next entry
}

func (a *entryArray) readEntries(at Address, count int64) error {
	c := a.file.fetch(at, count*int64(a.entryBytes), "")
	for i := int64(0); i < count && !c.failed; i++ {
		a.visit(a.next+i, readEntry(c, a.entryBytes))
	}
	a.next += count
	return c.check("index of chunks")
}

// pages returns 0 for a block that is not cut into them.
func (a *entryArray) pages(entries int64) int {
	if entries <= a.pageEntries {
		return 0
	}
	return int(min(maxChunks, (entries+a.pageEntries-1)/a.pageEntries))
}

func (a *entryArray) readBlock(at Address, count int64, written []byte, firstBit int) error {
	if at == undefined {
		a.next += count
		return nil
	}
	at += Address(a.prefixBytes)
	if a.pages(count) == 0 {
		return a.readEntries(at, count)
	}
	for page := range a.pages(count) {
		entries, bit := min(a.pageEntries, count-int64(page)*a.pageEntries), firstBit+page
		at += checksumBytes
		if bit/8 >= len(written) {
			return damaged("index of chunks")
		} else if written[bit/8]&(0x80>>(bit%8)) == 0 {
			a.next += entries
		} else if err := a.readEntries(at, entries); err != nil {
			return err
		}
		at += Address(entries * int64(a.entryBytes))
	}
	return nil
}

func (a *entryArray) readFixed(at Address) error {
	f := a.file
	c := f.fetch(at, 24, "FAHD")
	c.skip(2)
	a.entryBytes, a.pageEntries = c.int(1), 1<<min(c.int(1), 32)
	count, block := c.length(), c.address()
	c.require(count < 1<<40)
	if err := c.check("index of chunks"); err != nil || block == undefined {
		return err
	}
	bitmapBytes := (a.pages(count) + 7) / 8
	a.prefixBytes = 6 + f.addressBytes + bitmapBytes
	c = f.fetch(block, int64(a.prefixBytes), "FADB")
	c.skip(2 + f.addressBytes)
	if err := c.check("index of chunks"); err != nil {
		return err
	}
	return a.readBlock(block, count, c.data, 0)
}

// readExtensible reads the first entries from the index block, and the rest from rows of ever more and larger blocks.
// The index block points to the blocks of the first rows, and to a super block for each later row.
func (a *entryArray) readExtensible(at Address) error {
	f := a.file
	c := f.fetch(at, 72, "EAHD")
	c.skip(2)
	a.entryBytes = c.int(1)
	numberBits, firstEntries, leastEntries, leastBlocks := c.int(1), c.long(1), c.long(1), c.uint(1)
	a.pageEntries = 1 << min(c.int(1), 32)
	c.skip(6 * f.lengthBytes) // statistics
	indexBlock := c.address()
	c.require(numberBits <= 40 && leastEntries > 0 && leastBlocks > 0)
	if err := c.check("index of chunks"); err != nil || indexBlock == undefined {
		return err
	}
	a.prefixBytes = 6 + f.addressBytes + (numberBits+7)/8
	entries := indexBlock + Address(6+f.addressBytes)
	if err := a.readEntries(entries, firstEntries); err != nil {
		return err
	}
	rows, directRows := 2+numberBits-bits.Len64(uint64(leastEntries)), 2*(bits.Len64(leastBlocks)-1)
	mostPointers := 2*int64(leastBlocks) + int64(rows)
	pointers := f.fetch(entries+Address(firstEntries*int64(a.entryBytes)), mostPointers*int64(f.addressBytes), "")
	for row := range rows {
		blocks, count := 1<<(row/2), leastEntries<<((row+1)/2)
		var err error
		if row < directRows {
			err = a.readRow(pointers, blocks, count, nil)
		} else {
			err = a.readSuperBlock(pointers.address(), blocks, count)
		}
		if err != nil {
			return err
		}
	}
	return pointers.check("index of chunks")
}

func (a *entryArray) readSuperBlock(at Address, blocks int, count int64) error {
	if at == undefined {
		a.next += int64(blocks) * count
		return nil
	}
	bitmapBytes := int64(blocks) * int64((a.pages(count)+7)/8)
	c := a.file.fetch(at, int64(a.prefixBytes+blocks*a.file.addressBytes)+bitmapBytes, "EASB")
	c.skip(a.prefixBytes - 4)
	written := c.bytes(int(min(bitmapBytes, maxStructureBytes)))
	return a.readRow(c, blocks, count, written)
}

func (a *entryArray) readRow(pointers *cursor, blocks int, count int64, written []byte) error {
	for i := range blocks {
		block := pointers.address()
		if err := pointers.check("index of chunks"); err != nil {
			return err
		}
		if err := a.readBlock(block, count, written, i*a.pages(count)); err != nil {
			return err
		}
	}
	return nil
}
