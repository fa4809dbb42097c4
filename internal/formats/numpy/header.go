package numpy

import (
	"encoding/binary"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/text"
	"sinew/internal/formats/arrays"
)

const (
	maxHeaderBytes  = 1 << 16
	maxElementBytes = 1 << 16
	maxAxes         = 32

	unreadPickle = "pickled Python objects, which Sinew never reads"
	unreadType   = "values that are not plain integers or floats"
)

// The header is a Python dictionary, which NumPy always writes in one way.
var (
	shapeEntry = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	typeEntry  = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[(.*)\])`)
	fieldEntry = regexp.MustCompile(`^\s*\(u?'([^']*)',\s*'([^']*)'\),?`)
	typeCode   = regexp.MustCompile(`^([<>|=]?)([a-zA-Z])(\d{0,9})`)

	errHeader = emg.Invalidf("it is damaged: its NumPy header cannot be read")
)

// header describes an array whose elements have one field with no name, or the named fields of a table.
type header struct {
	bytes        int64
	shape        []int64 // as stored
	isFortran    bool
	fields       []field
	elementBytes int
	unread       string
}

type field struct {
	name         string
	kind         byte
	offset, size int
	order        binary.ByteOrder
}

func readHeader(r io.Reader, fileBytes int64) (h header, err error) {
	start := make([]byte, len(magic)+4, len(magic)+6)
	if _, err := io.ReadFull(r, start); err != nil || string(start[:len(magic)]) != magic {
		return h, errHeader
	}
	h.bytes = int64(len(start))
	start = start[:cap(start)]
	if version := start[len(magic)]; version > 1 { // the length has four bytes
		if _, err := io.ReadFull(r, start[h.bytes:]); err != nil {
			return h, errHeader
		}
		h.bytes += 2
	}
	length := int64(binary.LittleEndian.Uint32(start[len(magic)+2:]))
	if length > maxHeaderBytes {
		return h, emg.Invalidf("its NumPy header has %d bytes, and the limit is %d", length, maxHeaderBytes)
	}
	dictionary := make([]byte, length)
	if _, err := io.ReadFull(r, dictionary); err != nil {
		return h, errHeader
	}
	h.bytes += length
	if err := h.parse(text.String(dictionary)); err != nil {
		return h, err
	}
	size := h.size()
	if h.unread == "" && size > fileBytes-h.bytes {
		return h, emg.Invalidf("it is cut short: its header promises %d bytes, and it holds %d",
			size, fileBytes-h.bytes)
	}
	return h, nil
}

func (h *header) parse(dictionary string) error {
	shape := shapeEntry.FindStringSubmatch(dictionary)
	order := orderEntry.FindStringSubmatch(dictionary)
	types := typeEntry.FindStringSubmatch(dictionary)
	if shape == nil || order == nil || types == nil {
		return errHeader
	}
	for _, number := range strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		length, err := strconv.ParseInt(number, 10, 48)
		if err != nil || len(h.shape) == maxAxes {
			return errHeader
		}
		h.shape = append(h.shape, length)
	}
	h.isFortran = order[1] == "True"
	if h.isFortran {
		slices.Reverse(h.shape)
	}
	if types[2] == "" {
		h.addField("", types[1])
	}
	for rest := types[2]; rest != "" && h.unread == ""; {
		entry := fieldEntry.FindStringSubmatch(rest)
		if entry == nil {
			h.unread = "a table with arrays or tables in its columns"
			break
		}
		h.addField(entry[1], entry[2])
		rest = strings.TrimSpace(rest[len(entry[0]):])
	}
	return nil
}

func (h *header) addField(name, code string) {
	parts := typeCode.FindStringSubmatch(code)
	if parts == nil {
		h.unread = unreadType
		return
	}
	f := field{name: name, kind: parts[2][0], offset: h.elementBytes, order: binary.LittleEndian}
	f.size, _ = strconv.Atoi(parts[3]) // an object has none
	if parts[1] == ">" {
		f.order = binary.BigEndian
	}
	if f.kind == 'U' {
		f.size = 4 * min(f.size, maxElementBytes)
	}
	h.fields = append(h.fields, f)
	h.elementBytes += f.size
	switch {
	case f.kind == 'O':
		h.unread = unreadPickle
	case f.kind == 'c' && name == "":
		h.unread = "complex numbers"
	case h.elementBytes > maxElementBytes:
		h.unread = "elements of over 64 kB"
	}
}

func (h header) size() int64 { return arrays.Count(h.shape) * int64(h.elementBytes) }

func (h header) packed(data *io.SectionReader) arrays.Packed {
	return arrays.Packed{Box: arrays.Whole(h.shape), ElementBytes: h.elementBytes, Data: data}
}

// add lists the array, or each column of a table.
func (h header) add(file *arrays.File, place arrays.Place, values arrays.Values) (err error) {
	if h.unread != "" {
		file.Add(arrays.Array{Place: place, Unread: h.unread})
		return nil
	}
	for _, f := range h.fields {
		a := arrays.Array{Place: place}
		if f.name != "" {
			a.Place = place.In(f.name)
		}
		number, isText := f.number(), f.kind == 'U' || f.kind == 'S'
		switch {
		case number.Size > 0:
			a.Shape, a.Reversed, a.Values = h.shape, h.isFortran, values
			a.Number = arrays.Field(number, f.offset, h.elementBytes)
		case isText && (h.size() > arrays.MaxTextBytes || arrays.Count(h.shape) > arrays.MaxTexts):
			a.Unread = arrays.UnreadText
		case isText:
			a.Text, err = h.texts(f, values)
		case f.kind == 'V' && len(h.fields) > 1:
			continue // padding
		default:
			a.Unread = unreadType
		}
		if err == nil {
			err = file.Visit(a.Place)
		}
		if err != nil {
			return err
		}
		file.Add(a)
	}
	return nil
}

func (f field) number() formats.Number {
	name := map[byte]string{'b': "uint", 'u': "uint", 'i': "int", 'f': "float"}[f.kind]
	return formats.NumberOf(fmt.Sprint(name, 8*f.size), f.order)
}

func (h header) texts(f field, values arrays.Values) (texts []string, err error) {
	if h.size() == 0 {
		return nil, nil
	}
	data, err := values.Read(arrays.Whole(h.shape))
	for element := range slices.Chunk(data, h.elementBytes) {
		encoded := element[f.offset:][:f.size]
		if f.kind == 'U' {
			var runes []rune
			for code := range slices.Chunk(encoded, 4) {
				runes = append(runes, rune(f.order.Uint32(code)))
			}
			encoded = []byte(string(runes))
		}
		texts = append(texts, strings.TrimRight(text.String(encoded), " \x00"))
	}
	return texts, err
}
