package hdf5

import (
	"bytes"
	"io"

	"sinew/emg"
	"sinew/internal/formats/arrays"
)

const (
	layoutCompact = iota
	layoutContiguous
	layoutChunked
)

// dataSet puts together the messages that describe a data set.
func (f *File) dataSet(messages []message) (*Data, error) {
	byKind := map[int]message{}
	for _, m := range messages {
		byKind[m.kind] = m
	}
	d, err := f.describe(byKind[messageDatatype], byKind[messageDataspace])
	if err != nil || d.unread != "" {
		return d, err
	}
	if _, isExternal := byKind[messageExternal]; isExternal {
		d.unread = "values that are kept in other files"
		return d, nil
	}
	fill, err := f.resolve(byKind[messageFill])
	if err != nil {
		return nil, err
	}
	filters, err := f.resolve(byKind[messageFilters])
	if err != nil {
		return nil, err
	}
	return d, d.readLayout(f.over(byKind[messageLayout].body), d.readFill(fill), filters)
}

// blank is the value of an element that was never written.
type blank []byte

// Read implements arrays.Values.
func (b blank) Read(box arrays.Box) ([]byte, error) {
	return bytes.Repeat(b, int(arrays.Count(box.Shape))), nil
}

func (d *Data) readFill(c *cursor) blank {
	var isDefined bool
	if version := c.int(1); version < 3 {
		c.skip(2)
		isDefined = c.int(1) != 0
	} else {
		isDefined = c.int(1)&0x20 != 0
	}
	if isDefined && c.int(4) == d.size && len(c.data) >= d.size {
		return c.bytes(d.size)
	}
	return make(blank, d.size)
}

func (d *Data) readLayout(c *cursor, fill blank, filters *cursor) error {
	version := c.int(1)
	var class, axes int
	if version < 3 {
		axes, class = c.int(1), c.int(1)
		c.skip(5)
	} else {
		class = c.int(1)
	}
	switch {
	case class == layoutCompact && version < 3:
		c.skip(4 * axes)
		d.values = d.packed(arrays.InMemory(c.bytes(c.int(4))))
	case class == layoutCompact:
		d.values = d.packed(arrays.InMemory(c.bytes(c.int(2))))
	case class == layoutContiguous:
		if err := d.placeAt(c.address(), fill); err != nil {
			return err
		}
	case class == layoutChunked:
		chunks := &chunked{Data: d, fill: fill}
		d.values = chunks
		chunks.readLayout(c, version, axes)
		chunks.filters, d.unread = readFilters(filters)
		c.require(!filters.failed)
	default:
		d.unread = "a virtual data set, whose values are kept elsewhere"
	}
	return c.check("data layout")
}

func (d *Data) placeAt(at Address, fill blank) error {
	size, source := arrays.Count(d.shape)*int64(d.size), d.file.source
	if at == undefined {
		d.values = fill
		return nil
	} else if size > source.Size()-int64(at) {
		return emg.Invalidf("it is cut short or damaged: a data set claims %d bytes at byte %d", size, at)
	}
	d.values = d.packed(io.NewSectionReader(source, int64(at), size))
	return nil
}
