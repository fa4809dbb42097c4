package table

import (
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/text"
	"sinew/internal/stamps"
)

// findHeader names the columns from the lines above the rows: a header, and perhaps a row of units under it.
func (t *Table) findHeader(above []text.Line) error {
	for at, line := range slices.Backward(above) {
		cells := split(nil, []byte(strings.TrimLeft(text.String(line.Text), "#%/ ")), t.separator)
		numeric, _ := t.numericCells(line)
		filled := count(cells, func(cell []byte) bool { return len(cell) > 0 })
		switch {
		case filled == count(cells, isDash):
			continue
		case count(cells, isWord) == 0 && len(cells) < t.width:
			t.Warn("line %d is cut short and was left out", line.Number)
			continue
		case isSpoiltRow(numeric, t.hasNames(above[:at])):
			word := numeric[slices.IndexFunc(numeric, isWord)]
			return emg.Invalidf("line %d: %.40q %w", line.Number, text.String(word), errNotNumber)
		case 2*filled < t.width || len(cells) < t.width-1 || !isEmpty(cells[min(len(cells), t.width):]) || (filled == 1 && t.width > 1 && len(cells) == 1):
			t.Warn("line %d does not have a name for each column, so it is read as a title", line.Number)
			return nil
		}
		isUnits := 2*count(cells, isUnit) > count(cells, isWord) && line.Number > above[0].Number
		if isUnits && len(cells) == t.width-1 && len(t.Preview(0)) == 0 && t.Columns[0].Numeric {
			cells = slices.Insert(cells, 0, nil) // the rows are indented, and the units are not
		}
		for i, cell := range cells[:min(len(cells), t.width)] {
			if isUnits {
				t.Columns[i].Unit = string(cell)
			} else {
				t.Columns[i].Name = string(cell)
			}
		}
		if !isUnits {
			break
		}
	}
	return nil
}

// isSpoiltRow tells a first row of samples that has a bad cell from a header that has a number among its names.
func isSpoiltRow(cells [][]byte, underNames bool) bool {
	numbers := count(cells, isNumber)
	if numbers == 0 || count(cells, isWord) == 0 || countsOn(cells, 0) || countsOn(cells, 1) {
		return false
	}
	return 2*numbers > len(cells) || (2*numbers == len(cells) && (underNames || isNumber(cells[0])))
}

// hasNames reports whether the last of some lines has a word for each column of numbers.
func (t *Table) hasNames(lines []text.Line) bool {
	if len(lines) == 0 {
		return false
	}
	cells, width := t.numericCells(lines[len(lines)-1])
	return width >= t.width && len(cells) > 0 && count(cells, isWord) == len(cells)
}

func isUnit(cell []byte) bool {
	_, known := formats.Unit(string(cell))
	return known || stamps.Seconds(string(cell)) > 0
}

// countsOn recognises a header that numbers its channels, such as time, 1, 2, 3, or the 0, 1, 2, 3 that pandas writes.
func countsOn(cells [][]byte, from int) bool {
	cells = slices.DeleteFunc(slices.Clone(cells), func(cell []byte) bool { return !isNumber(cell) })
	for i, cell := range cells {
		if string(cell) != strconv.Itoa(from+i) {
			return false
		}
	}
	return len(cells) > 1
}
