package hdf5

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats/text"
	"sinew/internal/formats/arrays"
)

// Data is the elements of a data set or an attribute.
type Data struct {
	file *File
	datatype
	shape, maxShape []int64
	values          arrays.Values
	unread          string // why the values cannot be had
}

const (
	maxRank   = 32
	unlimited = 1 << 56
)

func (f *File) describe(datatype, dataspace message) (*Data, error) {
	c, err := f.resolve(datatype)
	if err != nil {
		return nil, err
	}
	d := &Data{file: f, datatype: readDatatype(c, 0)}
	if err := c.check("datatype"); err != nil {
		return nil, err
	}
	if d.size > maxElementBytes {
		d.unread = "elements of over 64 kB"
	}
	if c, err = f.resolve(dataspace); err != nil {
		return nil, err
	}
	const null = 2
	version, rank, flags, kind := c.int(1), c.int(1), c.int(1), c.int(1)
	if version == 1 {
		c.skip(4)
	}
	c.require(rank <= maxRank)
	lengths := func() (shape []int64) {
		for range rank {
			shape = append(shape, c.length())
		}
		return shape
	}
	d.shape = lengths()
	d.maxShape = d.shape
	if flags&1 != 0 {
		d.maxShape = lengths()
	}
	if version > 1 && kind == null {
		d.shape, d.maxShape = []int64{0}, []int64{0}
	}
	return d, c.check("dataspace")
}

func (d *Data) packed(data *io.SectionReader) arrays.Packed {
	return arrays.Packed{Box: arrays.Whole(d.shape), ElementBytes: d.size, Data: data}
}

// Arrays returns the data as one array, or as one for each column of a table.
func (d *Data) Arrays(place arrays.Place) []arrays.Array {
	a := arrays.Array{Place: place}
	switch {
	case d.isText && !d.isSmall():
		a.Unread = arrays.UnreadText
	case d.isText:
		a.Text = d.Texts()
	case d.unread != "":
		a.Unread = d.unread
	case d.isComplex():
		a.Unread = "complex numbers"
	case d.class == classCompound:
		return d.columns(place)
	case d.number.Size == 0:
		a.Unread = "values that are not plain integers or floats"
	default:
		a.Shape, a.Number, a.Values = d.shape, d.number, d.values
	}
	return []arrays.Array{a}
}

func (d *Data) columns(place arrays.Place) (columns []arrays.Array) {
	for _, m := range d.members {
		a := arrays.Array{Place: place.In(m.name), Unread: "values that are not plain integers or floats"}
		if m.number.Size > 0 {
			a.Unread, a.Shape, a.Values = "", d.shape, d.values
			a.Number = arrays.Field(m.number, m.offset, d.size)
		}
		columns = append(columns, a)
	}
	return columns
}

// Count returns the number of elements.
func (d *Data) Count() int64 { return arrays.Count(d.shape) }

func (d *Data) isSmall() bool {
	return d.Count() <= arrays.MaxTexts && d.Count()*int64(d.size) <= arrays.MaxTextBytes
}

// elements returns every element of a small array.
func (d *Data) elements() ([][]byte, error) {
	count := d.Count()
	switch {
	case count == 0:
		return nil, nil
	case d.unread != "":
		return nil, emg.Invalidf("it holds %s", d.unread)
	case !d.isSmall(), d.file.budget < 0:
		return nil, errTooMuchMetadata
	}
	d.file.budget -= count * int64(d.size)
	data, err := d.values.Read(arrays.Whole(d.shape))
	return slices.Collect(slices.Chunk(data, d.size)), err
}

// Texts returns the strings. Text only ever describes samples, so what is damaged is passed over.
func (d *Data) Texts() (texts []string) {
	if !d.isText {
		return nil
	}
	elements, err := d.elements()
	if err != nil {
		return nil
	}
	total := 0
	for _, element := range elements {
		if d.class == classVariable {
			c := d.file.over(element)
			length, collection, index := c.int(4), c.address(), c.int(4)
			element = nil
			if length > 0 {
				element, err = d.file.globalObject(collection, index)
			}
		}
		total += len(element)
		d.file.budget -= int64(len(element))
		if err != nil || total > arrays.MaxTextBytes {
			return nil
		}
		texts = append(texts, strings.TrimSpace(text.String([]byte(untilZero(element)))))
	}
	return texts
}

// HoldsReferences reports whether the elements point to other objects.
func (d *Data) HoldsReferences() bool { return d.class == classReference }

// References returns the objects that the elements point to.
func (d *Data) References() (addresses []Address, err error) {
	elements, err := d.elements()
	for _, element := range elements {
		c := d.file.over(element)
		addresses = append(addresses, c.address())
		err = cmp.Or(err, c.check("reference"))
	}
	return addresses, err
}

// Shape returns the length of each axis. The last runs fastest.
func (d *Data) Shape() []int64 { return d.shape }
