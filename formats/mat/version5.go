package mat

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/klauspost/compress/zlib"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/arrays"
)

const (
	typeInt8       = 1
	typeInt32      = 5
	typeUint32     = 6
	typeDouble     = 9
	typeMatrix     = 14
	typeCompressed = 15
	typeUTF8       = 16
	typeUTF16      = 17

	classCell   = 1
	classStruct = 2
	classChar   = 4
	classSparse = 5
	classDouble = 6
	classUint64 = 15
	classOpaque = 17
	flagComplex = 0x800

	maxAxes = 32
)

var (
	numberTypes = map[uint32]string{
		1: "int8", 2: "uint8", 3: "int16", 4: "uint16", 5: "int32", 6: "uint32", 7: "float32", 9: "float64",
		12: "int64", 13: "uint64", typeUTF16: "uint16", 18: "uint32",
	}
	errDamaged = emg.Invalidf("it is damaged: a variable's parts do not fit together")
)

func cutShort(claimed, left int64) error {
	return emg.Invalidf("it is cut short: a variable claims %d bytes, and %d are left", claimed, left)
}

// version5 lists the variables of a file, with all that is in their cells and fields.
type version5 struct {
	order binary.ByteOrder
	file  *arrays.File
}

// element is a tagged piece of the file.
type element struct {
	kind uint32
	*io.SectionReader
}

// next returns the element at an offset, and moves the offset past it.
func (v version5) next(in *io.SectionReader, at *int64) (element, error) {
	tag, err := formats.ReadAt(in, *at, 8)
	if err != nil {
		return element{}, err
	}
	kind, start, size := v.order.Uint32(tag), *at+8, int64(v.order.Uint32(tag[4:]))
	switch {
	case kind>>16 != 0: // up to four bytes share the tag
		kind, start, size, *at = kind&0xffff, *at+4, min(4, int64(kind>>16)), *at+8
	case kind == typeCompressed:
		*at = start + size
	default:
		*at = start + (size+7)/8*8
	}
	if size > in.Size()-start {
		return element{}, cutShort(size, in.Size()-start)
	}
	return element{kind, io.NewSectionReader(in, start, size)}, nil
}

// nextSmall returns all of the next element, which describes a variable.
func (v version5) nextSmall(in *io.SectionReader, at *int64, atLeast int64) ([]byte, error) {
	e, err := v.next(in, at)
	if err != nil {
		return nil, err
	} else if e.Size() < atLeast || e.Size() > 1<<20 {
		return nil, errDamaged
	}
	return formats.ReadAt(e.SectionReader, 0, e.Size())
}

func (v version5) list(source *io.SectionReader) error {
	for at := int64(headerBytes); at+8 <= source.Size(); {
		e, err := v.next(source, &at)
		if err == nil && e.kind == typeCompressed {
			e, err = v.unpack(e)
		}
		if err == nil {
			err = v.add(e, nil)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (v version5) unpack(packed element) (element, error) {
	var tag [2]uint32
	inflated, err := zlib.NewReader(bufio.NewReaderSize(packed, int(min(1<<16, packed.Size()))))
	if err != nil || binary.Read(inflated, v.order, &tag) != nil {
		return element{}, errDamaged
	}
	unpacked, err := v.file.Keep(inflated, int64(tag[1]))
	if err != nil {
		return element{}, err
	}
	// Asking for a byte more makes zlib reach its checksum. Some MATLABs write every byte, but no ending or checksum.
	n, err := io.ReadFull(inflated, make([]byte, 1))
	if n > 0 || (!errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF)) {
		return element{}, arrays.DoesNotUnpack(int64(tag[1]))
	}
	return element{tag[0], unpacked}, nil
}

// add lists a matrix. One in a cell or a field is given its place, and a variable has its own name.
func (v version5) add(e element, place arrays.Place) error {
	err := v.file.Visit(place)
	if err != nil || e.kind != typeMatrix || e.Size() == 0 {
		return err
	}
	var at int64
	header, err := v.nextSmall(e.SectionReader, &at, 4)
	if err != nil {
		return err
	}
	flags := v.order.Uint32(header)
	class := flags & 0xff
	var shape []int64
	if class != classOpaque {
		if shape, err = v.readShape(e, &at); err != nil {
			return err
		}
	}
	name, err := v.nextSmall(e.SectionReader, &at, 0)
	if err != nil {
		return errDamaged
	}
	if place == nil && len(name) == 0 {
		return nil // the store of MATLAB's objects
	} else if place == nil {
		place = arrays.Place{string(name)}
	}
	if class == classCell || class == classStruct {
		stored := slices.Clone(shape)
		slices.Reverse(stored)
		v.file.AddGrid(place, stored)
	}
	unread := unreadObject
	switch isNumeric := class >= classDouble && class <= classUint64; {
	case class == classCell:
		return v.addCells(e, at, place, arrays.Count(shape))
	case class == classStruct:
		return v.addFields(e, at, place, arrays.Count(shape))
	case class == classChar, isNumeric && flags&flagComplex == 0:
		return v.addMatrix(e, at, place, shape, class == classChar)
	case isNumeric:
		unread = unreadComplex
	case class == classSparse:
		unread = unreadSparse
	}
	v.file.Add(arrays.Array{Place: place, Unread: unread})
	return nil
}

func (v version5) readShape(e element, at *int64) (shape []int64, err error) {
	data, err := v.nextSmall(e.SectionReader, at, 8)
	if err != nil || len(data)%4 != 0 || len(data) > 4*maxAxes {
		return nil, errDamaged
	}
	for length := range slices.Chunk(data, 4) {
		shape = append(shape, int64(v.order.Uint32(length)))
	}
	if slices.Max(shape) >= 1<<31 {
		return nil, errDamaged
	}
	return shape, nil
}

func (v version5) addNext(e element, at *int64, place arrays.Place) error {
	inner, err := v.next(e.SectionReader, at)
	if err != nil {
		return err
	}
	return v.add(inner, place)
}

func (v version5) addCells(e element, at int64, place arrays.Place, count int64) error {
	if v.file.PassOver(place, count) {
		return nil
	}
	for i := range count {
		if err := v.addNext(e, &at, place.In(fmt.Sprintf("{%d}", i+1))); err != nil {
			return err
		}
	}
	return nil
}

func (v version5) addFields(e element, at int64, place arrays.Place, count int64) error {
	widthBytes, widthErr := v.nextSmall(e.SectionReader, &at, 4)
	names, err := v.nextSmall(e.SectionReader, &at, 0)
	if widthErr != nil || err != nil {
		return errDamaged
	}
	width := int(v.order.Uint32(widthBytes))
	if width <= 0 || len(names) < width || v.file.PassOver(place, count*int64(len(names)/width)) {
		return nil
	}
	for i := range count {
		holder := elementOf(place, i, count)
		for field := range slices.Chunk(names[:len(names)/width*width], width) {
			name, _, _ := strings.Cut(string(field), "\x00") // what follows need not be zeros
			if err := v.addNext(e, &at, holder.In(name)); err != nil {
				return err
			}
		}
	}
	return nil
}

// elementOf returns the place of one struct in an array of them.
func elementOf(place arrays.Place, i, count int64) arrays.Place {
	if count == 1 {
		return place
	}
	return place.In(fmt.Sprintf("(%d)", i+1))
}

func (v version5) addMatrix(e element, at int64, place arrays.Place, shape []int64, isText bool) error {
	if arrays.Count(shape) == 0 {
		if isText {
			v.file.Add(arrays.Array{Place: place, Text: []string{""}}) // it keeps its place in a list of names
		}
		return nil
	}
	data, err := v.next(e.SectionReader, &at)
	if err != nil {
		return err
	}
	if isText && data.kind == typeUTF8 {
		return v.addUTF8(data, place, shape[0])
	}
	a := matrix(place, shape, formats.NumberOf(numberTypes[data.kind], v.order), data.SectionReader)
	fits := a.Number.Size > 0 && data.Size()/int64(a.Number.Size) == arrays.Count(shape)
	switch {
	case isText && fits:
		a, err = asText(a)
	case isText:
		return nil
	case !fits:
		return emg.Invalidf("it is damaged: %.40q claims %s values, but has %d bytes",
			place, strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", " by "), data.Size())
	}
	v.file.Add(a)
	return err
}

func (v version5) addUTF8(data element, place arrays.Place, rows int64) error {
	if data.Size() > arrays.MaxTextBytes {
		v.file.Add(arrays.Array{Place: place, Unread: arrays.UnreadText})
		return nil
	}
	text, err := formats.ReadAt(data.SectionReader, 0, data.Size())
	v.file.Add(arrays.Array{Place: place, Text: rowsOf(utf16.Encode([]rune(string(text))), rows)})
	return err
}
