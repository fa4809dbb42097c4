// Package xlsx reads a sheet of an Excel workbook as the table that it would be as text.
package xlsx

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"sinew/emg"
	"sinew/formats"
)

// A workbook is held in memory, packed, while it is read.
const (
	maxBytes         = 64 << 20
	maxUnzippedBytes = 1 << 30
)

// Format reads the named sheet, or else the first that holds samples, through a format for delimited text.
func Format(sheet string, table formats.Format) formats.Format {
	return formats.Format{
		Name:   "xlsx",
		Detect: isWorkbook,
		OpenAt: func(file *io.SectionReader) (formats.Reader, error) { return open(file, sheet, table) },
	}
}

func isWorkbook(head []byte) bool {
	return bytes.HasPrefix(head, []byte("PK\x03\x04")) && slices.ContainsFunc([]string{"[Content_Types].xml", "_rels/", "docProps/", "xl/"},
		func(part string) bool { return len(head) > 30 && bytes.HasPrefix(head[30:], []byte(part)) })
}

type reader struct {
	formats.Reader
	book *excelize.File
	rows *sheetText
	note string

	sheet string
}

func open(file *io.SectionReader, wanted string, table formats.Format) (formats.Reader, error) {
	if file.Size() > maxBytes {
		return nil, emg.Invalidf("a workbook can be at most %d MB; save its sheet as CSV", maxBytes>>20)
	}
	book, err := excelize.OpenReader(file, excelize.Options{RawCellValue: true, UnzipSizeLimit: min(maxUnzippedBytes, max(64<<20, 200*file.Size()))})
	if err != nil {
		if book != nil {
			_ = book.Close() // the first error is the one to tell
		}
		return nil, emg.Invalidf("it is not a workbook that can be read: %s", err.Error())
	}
	r, sheets := &reader{book: book}, book.GetSheetList()
	var refusal error
	for _, sheet := range sheets {
		if wanted != "" && !strings.EqualFold(sheet, wanted) {
			continue
		}
		if r.rows, err = newSheetText(book, sheet); err == nil {
			if r.Reader, err = table.Open(r.rows); err == nil {
				if len(sheets) > 1 && wanted == "" {
					r.note = "of the sheets " + strings.Join(sheets, ", ") + ", only " + sheet + " is read; name another to read that"
				}
				r.sheet = sheet
				return r, nil
			}
			_ = r.rows.Close() // it was only read
		}
		refusal = cmp.Or(refusal, emg.Invalidf("sheet %s: %s", sheet, err.Error()))
	}
	return nil, errors.Join(cmp.Or(refusal, emg.Invalidf("it has no sheet %q, only %s", wanted, strings.Join(sheets, ", "))), book.Close())
}

func (r *reader) Contents() formats.Contents {
	contents := r.Reader.Contents()
	contents.Parts, contents.Part = r.book.GetSheetList(), r.sheet
	if r.note != "" {
		contents.Warnings = append([]string{r.note}, contents.Warnings...)
	}
	return contents
}

func (r *reader) Close() error { return errors.Join(r.rows.Close(), r.book.Close()) }

// sheetText gives a sheet as text with tabs, a line for each row.
type sheetText struct {
	*excelize.Rows
	head  [][]string // read ahead to find the width, since a row ends at its last value
	width int
	line  bytes.Buffer
}

func newSheetText(book *excelize.File, sheet string) (*sheetText, error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	s := &sheetText{Rows: rows}
	for len(s.head) < 1000 && s.width <= emg.MaxChannels {
		cells, err := s.readRow()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, errors.Join(err, rows.Close())
		}
		s.head, s.width = append(s.head, cells), max(s.width, len(cells))
	}
	return s, nil
}

func (s *sheetText) readRow() ([]string, error) {
	if !s.Next() {
		if err := s.Error(); err != nil {
			return nil, emg.Invalidf("it is damaged: %s", err.Error())
		}
		return nil, io.EOF
	}
	cells, err := s.Columns(excelize.Options{RawCellValue: true})
	if err != nil {
		return nil, emg.Invalidf("it is damaged: %s", err.Error())
	}
	return cells, nil
}

// In text, 1.234 could be over a thousand. In a cell it cannot, which a fourth decimal makes plain.
var threeDecimals = regexp.MustCompile(`^-?\d{1,3}\.\d{3}$`)

func (s *sheetText) Read(p []byte) (int, error) {
	for s.line.Len() == 0 {
		var cells []string
		var err error
		if len(s.head) > 0 {
			cells, s.head = s.head[0], s.head[1:]
		} else if cells, err = s.readRow(); err != nil {
			return 0, err
		}
		for i, cell := range cells {
			if threeDecimals.MatchString(cell) {
				cells[i] += "0"
			} else if strings.ContainsAny(cell, "\t\r\n") {
				cells[i] = strings.Join(strings.Fields(cell), " ")
			}
		}
		if len(cells) > 0 {
			s.line.WriteString(strings.Join(cells, "\t") + strings.Repeat("\t", max(0, s.width-len(cells))))
		}
		s.line.WriteByte('\n')
	}
	return s.line.Read(p)
}
