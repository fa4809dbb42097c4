package table

import (
	"regexp"
	"slices"

	"sinew/emg"
	"sinew/formats/text"
)

var spreadsheetError = regexp.MustCompile(`^#([A-Z/0]+[!?]|###+)$`)

// findLayout works out from the head how the rows are written, and leaves the head at the first of them.
func (t *Table) findLayout(rows [][][]byte) error {
	if len(rows) == 0 {
		return emg.Invalidf("it holds no rows of numbers")
	} else if t.width > emg.MaxChannels {
		return emg.Invalidf("it has %d columns and the limit is %d; samples go in rows and channels in columns", t.width, emg.MaxChannels)
	}
	t.findColumns(rows)
	first, err := t.findFirstRow()
	if err != nil {
		return err
	}
	for _, line := range t.head[:first] {
		t.Preamble = append(t.Preamble, text.String(line.Text))
	}
	above := t.head[:first]
	t.head = t.head[first:]
	if err := t.findHeader(above); err != nil {
		return err
	}
	t.dropEmptyColumns()
	t.findDecimalMark(rows)
	return nil
}

// findSeparator picks the separator under which most cells are numbers, and returns a sample of rows of the usual width.
func (t *Table) findSeparator() (sample [][][]byte) {
	const sampleLines = 200
	var lines []text.Line
	for i := len(t.head) - 1; i >= 0 && len(lines) < sampleLines; i-- {
		if line := t.head[i]; slices.ContainsFunc(line.Text, func(c byte) bool { return c-'0' <= 9 }) && (!line.Unfinished || len(t.head) < 4) {
			lines = append(lines, line)
		}
	}
	best := 0.0
	// A comma is a separator only if nothing else is: in a file of semicolons it is the decimal mark.
	for _, separator := range []byte{'\t', ';', '|', ',', spaces} {
		byWidth, width := map[int][][][]byte{}, 0
		for _, line := range lines {
			if cells := split(nil, line.Text, separator); slices.ContainsFunc(cells, isNumber) && !isComment(cells) {
				if byWidth[len(cells)] = append(byWidth[len(cells)], cells); len(byWidth[len(cells)]) > len(byWidth[width]) {
					width = len(cells)
				}
			}
		}
		score := 0.0
		for _, cells := range byWidth[width] {
			score += float64(count(cells, isNumber)) / float64(len(cells)-count(cells, isMissing))
		}
		if width > 1 && separator != spaces && separator != ',' {
			score *= 100
		}
		if score > best || (score > 0 && t.width == 1 && width > 1 && score == best && !t.commaIsDecimal(byWidth[width])) {
			best, sample, t.separator, t.width = score, byWidth[width], separator, width
		}
	}
	return sample
}

// commaIsDecimal decides whether rows like 12,5 are one column or two, from leading zeros or else from the header.
func (t *Table) commaIsDecimal(rows [][][]byte) bool {
	if len(rows[0]) > 2 {
		return false
	}
	padded := func(column int) bool {
		return slices.ContainsFunc(rows, func(cells [][]byte) bool { return len(cells[column]) > 1 && cells[column][0] == '0' })
	}
	if padded(1) && !padded(0) {
		return true
	}
	if first := slices.IndexFunc(t.head, func(line text.Line) bool { return isNumber(trim(line.Text)) }); first > 0 {
		return len(split(nil, t.head[first-1].Text, ',')) == 1
	}
	t.Warn("rows such as %s,%s are read as two columns; if that is a decimal comma, put a name on the first line", rows[0][0], rows[0][1])
	return false
}

func count(cells [][]byte, is func([]byte) bool) int {
	n := 0
	for _, cell := range cells {
		if is(cell) {
			n++
		}
	}
	return n
}

func isWord(cell []byte) bool { return !isNumber(cell) && !isMissing(cell) }

func (t *Table) findColumns(rows [][][]byte) {
	t.Columns = make([]Column, t.width)
	for i := range t.Columns {
		var cells [][]byte
		for _, row := range rows {
			cells = append(cells, row[i])
		}
		t.Columns[i].Numeric = count(cells, isWord) <= count(cells, isNumber)
	}
}

// numericCells splits a line and keeps the cells that stand in numeric columns.
func (t *Table) numericCells(line text.Line) (numeric [][]byte, width int) {
	cells := split(nil, line.Text, t.separator)
	for i, cell := range cells[:min(len(cells), t.width)] {
		if t.Columns[i].Numeric && !isComment(cells) {
			numeric = append(numeric, cell)
		}
	}
	return numeric, len(cells)
}

// findFirstRow finds the first row that is mostly numbers, then steps back over sparser rows just above it.
func (t *Table) findFirstRow() (int, error) {
	isRow := func(line text.Line, full bool) bool {
		cells, width := t.numericCells(line)
		return width >= t.width-1 && count(cells, isWord) == 0 && !isEmpty(cells) &&
			(!full || (width >= t.width && 2*count(cells, isNumber) > len(cells)))
	}
	first := slices.IndexFunc(t.head, func(line text.Line) bool { return isRow(line, true) })
	if first < 0 {
		first = slices.IndexFunc(t.head, func(line text.Line) bool { return isRow(line, false) })
	}
	if first < 0 {
		return 0, emg.Invalidf("it holds no rows of numbers")
	}
	for first > 0 && isRow(t.head[first-1], false) {
		first--
	}
	if first > 0 && t.isBlankUnits(first) {
		first++
	}
	if cells, _ := t.numericCells(t.head[0]); first == 0 && len(cells) >= 4 && countsOn(cells, 0) {
		t.Warn("line 1 counts the columns, so it is read as their names")
		return 1, nil
	}
	return first, nil
}

// isBlankUnits reports whether a line under a header is a row of units that are all "-". Where later rows have
// dashes too, it is a missing sample like them.
func (t *Table) isBlankUnits(at int) bool {
	hasDash := func(line text.Line) bool {
		cells, _ := t.numericCells(line)
		return slices.ContainsFunc(cells, isDash)
	}
	cells, _ := t.numericCells(t.head[at])
	return count(cells, isNumber) == 0 && hasDash(t.head[at]) && !slices.ContainsFunc(t.head[at+1:], hasDash)
}

func isDash(cell []byte) bool { return string(cell) == "-" }

// dropEmptyColumns removes those that only trailing separators made.
func (t *Table) dropEmptyColumns() {
	for last := len(t.Columns) - 1; last > 0 && t.Columns[last].Name == ""; last-- {
		for _, line := range t.head {
			if cells := split(nil, line.Text, t.separator); last < len(cells) && len(cells[last]) > 0 && !isComment(cells) {
				return
			}
		}
		t.Columns = t.Columns[:last]
	}
}

// findDecimalMark looks for a number that shows the mark beyond doubt. Failing that, a mark is decimal
// unless its column also has bare numbers, as in 987 and 1,234.
func (t *Table) findDecimalMark(rows [][][]byte) {
	var likely byte
	for i, column := range t.Columns {
		marks := map[byte]bool{}
		for _, cells := range rows {
			if column.Numeric && isNumber(cells[i]) {
				mark, certain := markOf(spellings.Replace(string(cells[i])))
				if marks[mark], likely = true, max(likely, mark); certain {
					t.numbers = numbers{mark: mark}
					return
				}
			}
		}
		t.numbers.mayBeGrouped = t.numbers.mayBeGrouped || len(marks) > 1
	}
	if !t.numbers.mayBeGrouped {
		t.numbers.mark = likely
	}
}
