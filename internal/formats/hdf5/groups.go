package hdf5

import (
	"cmp"
	"slices"
	"strings"

	"sinew/internal/formats/arrays"
)

// Link is a member of a group. Soft links and links to other files are never followed, so they are not listed.
type Link struct {
	Name    string
	Address Address
}

// sortNaturally puts "ch2" before "ch10". It minds only a number at the end, which keeps a large group quick.
func sortNaturally(links []Link) {
	const digits = "0123456789"
	slices.SortFunc(links, func(a, b Link) int {
		stemA, stemB := strings.TrimRight(a.Name, digits), strings.TrimRight(b.Name, digits)
		return cmp.Or(strings.Compare(stemA, stemB), len(a.Name)-len(b.Name), strings.Compare(a.Name, b.Name))
	})
}

// addLink reads a member of a group in the new style.
func (o *Object) addLink(c *cursor) error {
	c.skip(1)
	flags := c.int(1)
	isHard := flags&0x08 == 0 || c.int(1) == 0
	if flags&0x04 != 0 {
		c.skip(8) // the order in which it was made
	}
	if flags&0x10 != 0 {
		c.skip(1) // the name's encoding
	}
	name := string(c.bytes(c.int(1 << (flags & 3))))
	if isHard {
		o.Links = append(o.Links, Link{name, c.address()})
	}
	return c.check("link")
}

// addSymbols reads the members of a group in the old style: a tree of entries, with their names in a heap.
func (o *Object) addSymbols(table *cursor) error {
	const softLink, longestName = 2, 1024
	f := table.file
	tree := table.address()
	heap := f.fetch(table.address(), 32, "HEAP")
	heap.skip(4)
	size, _ := heap.length(), heap.length()
	names := f.fetch(heap.address(), size, "")
	for _, c := range []*cursor{table, heap, names} {
		if err := c.check("group"); err != nil {
			return err
		}
	}
	return f.walkOldTree(tree, f.lengthBytes, maxTreeDepth, func(_ []byte, node Address) error {
		header := f.fetch(node, 8, "SNOD")
		header.skip(2)
		count := header.int(2)
		if err := header.check("group"); err != nil {
			return err
		}
		c := f.fetch(node+8, int64(count*(f.lengthBytes+f.addressBytes+24)), "")
		for i := 0; i < count && !c.failed; i++ {
			offset, address, kind := c.length(), c.address(), c.int(4)
			c.skip(20)
			c.require(offset < int64(len(names.data)))
			if !c.failed && kind != softLink {
				name := names.data[offset:]
				o.Links = append(o.Links, Link{untilZero(name[:min(len(name), longestName)]), address})
			}
		}
		if len(o.Links) > arrays.MaxArrays {
			return errTooManyMembers
		}
		return c.check("group")
	})
}
