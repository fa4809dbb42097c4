package table

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/formats/text"
)

// Row is a line of a header, as cells.
type Row []string

// Cell returns a cell, or nothing beyond the row's end.
func (r Row) Cell(i int) string {
	if i < 0 || i >= len(r) {
		return ""
	}
	return r[i]
}

// Is reports whether a cell is the word, in any case.
func (r Row) Is(i int, word string) bool { return strings.EqualFold(r.Cell(i), word) }

// StartsWithNumber tells a row of samples from a header's.
func (r Row) StartsWithNumber() bool { return numeral.MatchString(r.Cell(0)) }

// Find returns the position of the first cell that is the word, or -1.
func (r Row) Find(word string) int {
	return slices.IndexFunc(r, func(cell string) bool { return strings.EqualFold(cell, word) })
}

// Number reads a number from a header, with either decimal mark. It returns 0 for anything else.
func Number(cell string) float64 {
	if cell = strings.TrimSpace(cell); !numeral.MatchString(cell) {
		return 0
	}
	value, _ := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return min(1e300, max(-1e300, value))
}

// OpenExport opens a table whose maker is known, so that little is left to guess. It offers each line that is
// not blank to columns, with those above it, until that returns how many columns there are: that line is the first row.
func OpenExport(lines *text.Lines, columns func(above []Row, line Row) int) (t *Table, above []Row, err error) {
	return OpenSeparated(lines, 0, columns)
}

// OpenSeparated is OpenExport for a table whose separator is known too, unless that is 0.
func OpenSeparated(
	lines *text.Lines, separator byte, columns func(above []Row, line Row) int,
) (t *Table, above []Row, err error) {
	if t, err = readHead(lines); err != nil {
		return nil, nil, err
	}
	t.separator = cmp.Or(separator, t.likelySeparator())
	for i, line := range t.head {
		row := t.Cells(line)
		if len(row) == 0 {
			continue
		}
		if t.width = columns(above, row); t.width > 2*emg.MaxChannels {
			return nil, nil, emg.Invalidf("it has %d columns, and the limit is %d channels", t.width, emg.MaxChannels)
		} else if t.width > 0 {
			t.head, t.Columns = t.head[i:], slices.Repeat([]Column{{Numeric: true}}, t.width)
			t.numbers.mark = t.firstMark()
			return t, above, nil
		}
		t.Preamble, above = append(t.Preamble, text.String(line.Text)), append(above, row)
	}
	return nil, above, emg.Invalidf("it has a header but no rows of samples under it")
}

// Cells splits a line of a header, and drops the empty cells at its end.
func (t *Table) Cells(line text.Line) Row {
	var row Row
	for _, cell := range split(nil, []byte(text.String(line.Text)), t.separator) {
		row = append(row, string(cell))
	}
	for len(row) > 0 && row[len(row)-1] == "" {
		row = row[:len(row)-1]
	}
	return row
}

// likelySeparator takes the first that most lines have. A comma comes late, because it may be the decimal mark.
func (t *Table) likelySeparator() byte {
	rows := slices.DeleteFunc(slices.Clone(t.head), func(line text.Line) bool {
		first := bytes.TrimLeft(line.Text, ` "-`)
		return len(first) == 0 || first[0]-'0' > 9
	})
	if len(rows) < 2 {
		rows = slices.DeleteFunc(slices.Clone(t.head), func(line text.Line) bool { return len(line.Text) == 0 })
	}
	for _, separator := range []byte("\t;|,") {
		with := 0
		for _, line := range rows {
			with += min(1, bytes.Count(line.Text, []byte{separator}))
		}
		if len(rows) > 0 && 2*with >= len(rows) {
			return separator
		}
	}
	return spaces
}

// firstMark returns the decimal mark of the first number that has one. Instruments do not group thousands.
func (t *Table) firstMark() byte {
	for _, line := range t.head[:min(len(t.head), 200)] {
		for _, cell := range split(nil, line.Text, t.separator) {
			if at := bytes.IndexAny(cell, ".,"); at >= 0 && numeral.Match(cell) {
				return cell[at]
			}
		}
	}
	return 0
}
