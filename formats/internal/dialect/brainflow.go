package dialect

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"

	"sinew/emg"
	"sinew/formats/table"
	"sinew/internal/stamps"
)

// BrainFlow writes no header. A row has a counter, the board's inputs, the Unix time of arrival, and a marker,
// all with six decimals unless another program has saved it since.
var brainFlowRow = regexp.MustCompile(`^\d+\.0{6}([\t,]-?\d+\.\d{6}){3,}[\t,][123]\d{9}\.\d{6}[\t,]-?\d+\.\d{6}$`)

func isBrainFlow(start string) bool {
	first, _, _ := strings.Cut(start, "\n")
	for _, row := range table.Rows([]byte(first)) {
		if row[len(row)-1] == "" {
			row = row[:len(row)-1]
		}
		counts := row.StartsWithNumber() && table.Number(row[0]) < 256
		if counts && exgByColumns[len(row)] > 0 && stamps.UnixSeconds(table.Number(row[len(row)-2])) == 1 {
			return true
		}
	}
	return brainFlowRow.MatchString(first)
}

// exgByColumns knows the Ganglion, the Cyton, and the Cyton with a Daisy. Three axes of acceleration follow the EXG.
var exgByColumns = map[int]int{15: 4, 24: 8, 32: 16}

func openBrainFlow(file io.Reader) (*Layout, error) {
	l, _, err := open(file, func(_ []table.Row, line table.Row) int { return len(line) })
	if err != nil {
		return nil, err
	}
	t := l.Table
	if len(t.Columns) < 4 {
		return nil, emg.Invalidf("its rows have only %d columns, which no board of BrainFlow's writes", len(t.Columns))
	}
	time, marker := len(t.Columns)-2, len(t.Columns)-1
	l.Roles[0], l.Roles[marker] = Unused, Unused
	l.setTime(time, "s")
	l.Comments = func(row []float64) []string {
		if !(math.Abs(row[marker]) > 0) {
			return nil
		}
		return []string{fmt.Sprint("Marker ", row[marker])}
	}
	exg, known := exgByColumns[len(t.Columns)]
	if !known {
		t.Warn("it is BrainFlow's, from a board that Sinew does not know; check which of its channels are EMG")
		return l, nil
	}
	t.Warn("it has no header, and is read as BrainFlow's layout for an OpenBCI board of %d channels", exg)
	l.describeBoard(exg, "µV")
	for i := 1 + exg; i < time; i++ {
		if axis := i - 1 - exg; axis < 3 {
			t.Columns[i].Name, t.Columns[i].Unit = fmt.Sprint("Accel Channel ", axis), "g"
		} else {
			l.Roles[i] = Unused
		}
	}
	if exg >= 8 {
		l.Counter = CytonCounter(t)
	}
	return l, nil
}
