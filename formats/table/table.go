// Package table reads rows of numbers from text, working out the separator, the decimal mark and the header.
// Every text format is built on it.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"sinew/emg"
	"sinew/formats/text"
)

// Column describes one column.
type Column struct {
	Name    string // empty without a header
	Unit    string // from a row of units under the header
	Numeric bool
}

// Table is a text file being read row by row.
type Table struct {
	Preamble []string // every line above the rows
	Columns  []Column
	Warnings []string

	// Lenient makes a cell that is not a number a missing value and a warning, where it would be an error.
	Lenient bool

	// Ragged lets a row end at its last value.
	Ragged bool

	// Remarks lets a row go on past the last column. Remark returns what it has there.
	Remarks bool

	// Aside, if set, is offered each line that is not plain numbers, and reports whether it is no row.
	Aside func(line text.Line) bool

	lines     *text.Lines
	head      []text.Line // read ahead, and not yet returned
	separator byte
	width     int // cells in a row, counting the empty one after a trailing separator
	numbers   numbers

	cells     [][]byte
	line      int
	held      bool // the cells are a row that waits for the empty rows above it to be returned
	emptyRows int
	warned    map[string]bool
}

// Open reads ahead far enough to understand the table's layout.
func Open(r io.Reader) (*Table, error) {
	t, err := readHead(text.NewLines(r))
	if err != nil {
		return nil, err
	}
	sample := t.findSeparator()
	rows, err := t.channelRows()
	if err != nil {
		return nil, err
	}
	if rows != nil {
		return turned(rows, t.separator)
	}
	return t, t.findLayout(sample)
}

func readHead(lines *text.Lines) (*Table, error) {
	const headLines, headBytes = 3000, 2 << 20
	t := &Table{lines: lines, warned: map[string]bool{}}
	for size := 0; len(t.head) < headLines && size < headBytes; {
		line, err := t.lines.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		line.Text = bytes.Clone(line.Text)
		t.head, size = append(t.head, line), size+len(line.Text)
	}
	return t, nil
}

// Preview returns the numbers that a column starts with, without moving on.
func (t *Table) Preview(column int) []float64 {
	var values []float64
	numbers := t.numbers
	var cells [][]byte
	for _, line := range t.head {
		if cells = split(cells[:0], line.Text, t.separator); column < len(cells) && !line.Unfinished {
			if value, err := numbers.parse(cells[column]); err == nil && !math.IsNaN(value) {
				values = append(values, value)
			}
		}
	}
	return values
}

// FirstText returns a cell of the first row, before any is read.
func (t *Table) FirstText(column int) []byte {
	if len(t.head) == 0 {
		return nil
	}
	return []byte(t.Cells(t.head[0]).Cell(column))
}

// Next reads a row into values, one for each column, with NaN for empty cells and for text. It ends with io.EOF.
func (t *Table) Next(values []float64) error {
	if !t.held {
		line, err := t.nextLine()
		if t.line = line.Number; err != nil || (!line.Unfinished && t.readPlain(line.Text, values)) {
			return err
		}
		if err := t.advance(line); err != nil {
			return err
		}
	}
	if t.held = t.emptyRows > 0; t.held {
		t.emptyRows--
		for i := range values {
			values[i] = math.NaN()
		}
		return nil
	}
	for i, column := range t.Columns {
		var err error
		if values[i] = math.NaN(); column.Numeric {
			values[i], err = t.numbers.parse(t.cells[i])
		}
		if err != nil && t.Lenient {
			values[i] = math.NaN()
			t.Warn("line %d, column %d: %.40q is not a number, and is read as missing", t.line, i+1, text.String(t.cells[i]))
		} else if err != nil {
			return emg.Invalidf("line %d, column %d: %.40q %w", t.line, i+1, text.String(t.cells[i]), err)
		}
	}
	return nil
}

// Text returns a cell of the row just read.
func (t *Table) Text(column int) []byte {
	if t.held {
		return nil
	}
	return t.cells[column]
}

// Remark returns the text beyond the last column of the row just read.
func (t *Table) Remark() string {
	if t.held || len(t.cells) <= len(t.Columns) {
		return ""
	}
	return text.String(bytes.TrimSpace(bytes.Join(t.cells[len(t.Columns):], []byte(" "))))
}

// Empty reports whether all cells of the row just read are empty.
func (t *Table) Empty() bool { return t.held }

// Line returns the line number of the row just read.
func (t *Table) Line() int { return t.line }

// Warn adds a warning, unless there is already one of its format.
func (t *Table) Warn(format string, args ...any) {
	if !t.warned[format] {
		t.warned[format], t.Warnings = true, append(t.Warnings, fmt.Sprintf(format, args...))
	}
}

// WarnOfLength warns, once all rows are read, if they are not as many as a header promised.
func (t *Table) WarnOfLength(promised, read int64) {
	if promised > 0 && read > 0 && read != promised {
		t.Warn("the header promises %d samples, but the file ends after %d", promised, read)
	}
}

func (t *Table) nextLine() (text.Line, error) {
	if len(t.head) == 0 {
		return t.lines.Next()
	}
	line := t.head[0]
	t.head = t.head[1:]
	return line, nil
}

// advance moves from a line to the first row that holds anything, counting the rows of empty cells on the way.
func (t *Table) advance(line text.Line) (err error) {
	for blankLine := 0; err == nil; line, err = t.nextLine() {
		t.cells, t.line = split(t.cells[:0], line.Text, t.separator), line.Number
		switch {
		case t.Aside != nil && t.Aside(line):
		case isEmpty(t.cells) && len(t.cells) > 1:
			t.emptyRows++
		case isEmpty(t.cells):
			blankLine = line.Number
		case !isComment(t.cells):
			if t.emptyRows > 0 {
				t.Warn("rows of empty cells, as above line %d, are read as missing samples", t.line)
			} else if blankLine > 0 && len(t.Columns) == 1 {
				t.Warn("blank lines, such as line %d, are passed over; write NaN for a missing sample", blankLine)
			}
			return t.checkWidth(line)
		}
	}
	return err
}

// checkWidth lets only the last row be short, and ends the table before it.
func (t *Table) checkWidth(line text.Line) error {
	count, want := len(t.cells), len(t.Columns)
	last := t.cells[count-1]
	cut := line.Unfinished && (count < t.width || (count == want && t.Columns[want-1].Numeric && !isNumber(last) && !isMissing(last)))
	for t.Ragged && !cut && count < want {
		t.cells, count = append(t.cells, nil), count+1
	}
	if cut || (count < want && t.atEnd()) {
		t.Warn("the last line, %d, is cut short and was left out", t.line)
		return io.EOF
	}
	if count < want || (!t.Remarks && !isEmpty(t.cells[want:])) {
		return emg.Invalidf("line %d has %d cells where the other rows have %d", t.line, count, want)
	}
	return nil
}

// atEnd reads on to see whether only blank lines remain.
func (t *Table) atEnd() bool {
	for {
		line, err := t.nextLine()
		if err != nil || !isEmpty(split(nil, line.Text, t.separator)) {
			return errors.Is(err, io.EOF)
		}
	}
}

func isEmpty(cells [][]byte) bool {
	return !slices.ContainsFunc(cells, func(cell []byte) bool { return len(cell) > 0 })
}

// isComment tells a remark from a row that opens with a spreadsheet's error, such as #N/A or #DIV/0!.
func isComment(cells [][]byte) bool {
	first := cells[0]
	if len(first) == 0 || (first[0] != '#' && first[0] != '%' && !bytes.HasPrefix(first, []byte("//"))) {
		return false
	}
	return !isMissing(first) && !spreadsheetError.Match(first)
}
