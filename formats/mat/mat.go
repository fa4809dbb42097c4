// Package mat reads MATLAB's files of versions 4, 5 (what -v6 and -v7 save) and 7.3, and writes version 5.
package mat

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"strings"
	"unicode/utf16"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/arrays"
)

const headerBytes = 128

// Format reads the likeliest array.
var Format = With("")

// With returns the format that reads the named array.
func With(array string) formats.Format { return arrays.Format("mat", array, detect, list) }

func detect(head []byte) bool { return byteOrder(head) != nil || isVersion4(head) }

func byteOrder(head []byte) binary.ByteOrder {
	if len(head) < headerBytes || !bytes.HasPrefix(head, []byte("MATLAB")) {
		return nil
	}
	return map[string]binary.ByteOrder{"IM": binary.LittleEndian, "MI": binary.BigEndian}[string(head[126:128])]
}

func list(source *io.SectionReader, file *arrays.File) error {
	head, err := formats.ReadAt(source, 0, min(source.Size(), headerBytes))
	if err != nil {
		return err
	}
	order := byteOrder(head)
	switch {
	case order == nil && isVersion4(head):
		return listVersion4(source, file)
	case order == nil:
		return emg.Invalidf("it is not a MATLAB file")
	case order.Uint16(head[124:]) == 0x0100:
		return version5{order, file}.list(source)
	}
	return listVersion73(source, file)
}

// What MATLAB can save, but is not read.
const (
	unreadComplex = "complex numbers"
	unreadSparse  = "a sparse matrix"
	unreadObject  = "a table, string or other object"
)

// rowsOf returns the rows of a matrix of characters, which is stored column after column.
func rowsOf(units []uint16, count int64) []string {
	rows := make([]string, max(1, min(count, int64(len(units)))))
	for i := range rows {
		var row []uint16
		for at := i; at < len(units); at += len(rows) {
			row = append(row, units[at])
		}
		rows[i] = strings.TrimRight(string(utf16.Decode(row)), " \x00")
	}
	return rows
}

// asText turns a matrix of character codes into its rows.
func asText(a arrays.Array) (arrays.Array, error) {
	text := arrays.Array{Place: a.Place}
	if len(a.Shape) == 0 {
		return text, nil
	} else if arrays.Count(a.Shape)*int64(a.Number.Size) > arrays.MaxTextBytes {
		return arrays.Array{Place: a.Place, Unread: arrays.UnreadText}, nil
	}
	var units []uint16
	if arrays.Count(a.Shape) > 0 {
		data, err := a.Values.Read(arrays.Whole(a.Shape))
		if err != nil {
			return text, err
		}
		for code := range slices.Chunk(data, a.Number.Size) {
			units = append(units, uint16(a.Number.Read(code)))
		}
	}
	text.Text = rowsOf(units, a.Shape[len(a.Shape)-1])
	return text, nil
}

// matrix describes numbers that are stored column after column. It takes the shape as MATLAB writes it.
func matrix(place arrays.Place, shape []int64, number formats.Number, data *io.SectionReader) arrays.Array {
	shape = slices.Clone(shape)
	slices.Reverse(shape)
	values := arrays.Packed{Box: arrays.Whole(shape), ElementBytes: number.Size, Data: data}
	return arrays.Array{Place: place, Shape: shape, Reversed: true, Number: number, Values: values}
}
