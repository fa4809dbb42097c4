package dialect

import (
	"io"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/internal/stamps"
)

var (
	biopacSignature = signature(`(` + numberPattern + `)"? *(\w+)/sample.*\n+[ "]*(\d+) channels?`)
	biopacChannel   = regexp.MustCompile(`(?i)^CH ?\d+$`)
	biopacCount     = regexp.MustCompile(`(?i)^(\d+( samples)?)?$`)
)

func isBiopacHeading(row table.Row) bool { return biopacChannel.MatchString(row[len(row)-1]) }

// biopacColumns finds the first row under the line "sec, CH1, CH2" and the line of sample counts, if there is one.
func biopacColumns(above []table.Row, line table.Row) int {
	isCounts := func(row table.Row, heading table.Row) bool {
		timed := !biopacChannel.MatchString(heading[0])
		isOther := func(cell string) bool { return !biopacCount.MatchString(cell) }
		return (!timed || row[0] == "") && !slices.ContainsFunc(row, isOther)
	}
	n := len(above)
	switch {
	case n >= 2 && isBiopacHeading(above[n-2]) && isCounts(above[n-1], above[n-2]):
		return len(above[n-2])
	case n >= 1 && isBiopacHeading(above[n-1]) && line.StartsWithNumber() && !isCounts(line, above[n-1]):
		return len(above[n-1])
	}
	return 0
}

// openBiopac reads the text that AcqKnowledge saves, which has a line for each channel's name and one for its unit.
func openBiopac(file io.Reader) (*Layout, error) {
	l, h, err := open(file, biopacColumns)
	if err != nil {
		return nil, err
	}
	heading := len(h.rows) - 1
	if !isBiopacHeading(h.rows[heading]) {
		for _, cell := range h.rows[heading] {
			count, _ := quantity(cell)
			l.Promised = max(l.Promised, int64(min(1e15, count)))
		}
		heading--
	}
	top := strings.Join(h.lines[:heading], "\n") + "\n"
	m := biopacSignature.FindStringSubmatch(top)
	if m == nil {
		return nil, emg.Invalidf("its header does not give the time of a sample and the number of channels")
	}
	l.RateHz = rateOf(table.Number(m[1]) * stamps.Seconds(m[2]))
	timeColumns := slices.IndexFunc(h.rows[heading], biopacChannel.MatchString)
	channels := len(l.Table.Columns) - timeColumns
	if timeColumns > 1 || float64(channels) != table.Number(m[3]) {
		return nil, emg.Invalidf("its header describes %.10s channels, but its rows have %d columns",
			m[3], len(l.Table.Columns))
	}
	_, rest, _ := strings.Cut(top, m[0])
	lines := strings.Split(rest, "\n")
	names, units := biopacNames(lines[1:len(lines)-1], channels)
	l.describe(timeColumns, names, units)
	if timeColumns > 0 {
		l.setTime(0, h.rows[heading][0])
	}
	l.Table.Ragged = true
	return l, nil
}

// biopacNames pairs the lines up, allowing for channels whose line for a unit was blank.
func biopacNames(lines []string, channels int) (names, units table.Row) {
	for i := range lines {
		lines[i] = strings.Trim(lines[i], "\t,;|\" ")
	}
	for len(lines) > 0 && len(names) < channels {
		names, lines = append(names, lines[0]), lines[1:]
		_, known := formats.Unit(table.Row(lines).Cell(0))
		unit := ""
		if known || len(lines) > 2*(channels-len(names)) {
			unit, lines = lines[0], lines[1:]
		}
		units = append(units, unit)
	}
	return names, units
}
