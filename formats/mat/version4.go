package mat

import (
	"encoding/binary"
	"io"
	"regexp"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/arrays"
)

const (
	header4Bytes = 20
	maxNameBytes = 64
)

var (
	numberTypes4 = []string{"float64", "float32", "int32", "int16", "uint16", "uint8"}
	name4        = regexp.MustCompile(`^[A-Za-z][!-~]*\x00$`)
)

// header4 comes before each matrix of a version 4 file, which has no other header.
type header4 struct {
	name             string
	rows, columns    int64
	number           formats.Number
	isText, isSparse bool
	isComplex        bool
}

func isVersion4(head []byte) bool {
	_, ok := readHeader4(head)
	return ok
}

func readHeader4(data []byte) (h header4, ok bool) {
	if len(data) < header4Bytes {
		return h, false
	}
	// The decimal digits of the type are the byte order, a zero, the type of number, and the kind of matrix.
	var order binary.ByteOrder = binary.LittleEndian
	kind := order.Uint32(data)
	if kind >= 1000 {
		order = binary.BigEndian
		kind = order.Uint32(data) - 1000
	}
	imaginary, nameBytes := order.Uint32(data[12:]), int64(order.Uint32(data[16:]))
	name := data[header4Bytes:min(int64(len(data)), header4Bytes+min(nameBytes, maxNameBytes))]
	if kind/10 >= uint32(len(numberTypes4)) || kind%10 > 2 || imaginary > 1 ||
		int64(len(name)) != nameBytes || !name4.Match(name) {
		return h, false
	}
	return header4{
		name: string(name[:nameBytes-1]), rows: int64(order.Uint32(data[4:])), columns: int64(order.Uint32(data[8:])),
		number: formats.NumberOf(numberTypes4[kind/10], order),
		isText: kind%10 == 1, isSparse: kind%10 == 2, isComplex: imaginary == 1,
	}, true
}

func listVersion4(source *io.SectionReader, file *arrays.File) error {
	for at := int64(0); at < source.Size(); {
		data, err := formats.ReadAt(source, at, min(source.Size()-at, header4Bytes+maxNameBytes))
		if err != nil {
			return err
		}
		h, ok := readHeader4(data)
		if !ok {
			return emg.Invalidf("it is damaged: no MAT v4 matrix begins at byte %d", at)
		}
		place, shape := arrays.Place{h.name}, []int64{h.rows, h.columns}
		if err := file.Visit(place); err != nil {
			return err
		}
		start, size := at+header4Bytes+int64(len(h.name))+1, arrays.Count(shape)*int64(h.number.Size)
		if h.isComplex {
			size *= 2
		}
		if size > source.Size()-start {
			return cutShort(size, source.Size()-start)
		}
		a := matrix(place, shape, h.number, io.NewSectionReader(source, start, size))
		switch {
		case h.isSparse:
			a = arrays.Array{Place: place, Unread: unreadSparse}
		case h.isComplex:
			a = arrays.Array{Place: place, Unread: unreadComplex}
		case h.isText:
			if a, err = asText(a); err != nil {
				return err
			}
		}
		file.Add(a)
		at = start + size
	}
	return nil
}
