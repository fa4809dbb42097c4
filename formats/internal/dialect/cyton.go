package dialect

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"sinew/formats/table"
	"sinew/formats/text"
)

// CytonCounter returns the counter in the first column, which goes up in twos when the board has a Daisy.
// It returns nil if the column does not count like that.
func CytonCounter(t *table.Table) *table.Counter {
	counts := t.Preview(0)
	for step := 1.0; step <= 2; step++ {
		steady := 0
		for i := 1; i < len(counts); i++ {
			if math.Mod(counts[i]-counts[i-1]+256, 256) == step {
				steady++
			}
		}
		if 2*steady >= len(counts)-1 {
			return &table.Counter{Table: t, Step: int64(step), Modulus: 256}
		}
	}
	return nil
}

// describeBoard names the inputs that follow the counter, as the OpenBCI GUI does.
func (l *Layout) describeBoard(channels int, unit string) {
	for i := range channels {
		l.Table.Columns[1+i].Name, l.Table.Columns[1+i].Unit = fmt.Sprint("EXG Channel ", i), unit
	}
}

// The Cyton writes hexadecimal to its SD card, and the OpenBCI GUI converts that to µV. Either way a row has a counter
// and 8 or 16 inputs, and some rows have the accelerometer as well.
var (
	cardRow       = regexp.MustCompile(`^[0-9A-F]{2}(,[0-9A-F]{6}){8}((,[0-9A-F]{6}){8})?(,[0-9A-F]{4}){0,3},?$`)
	convertedCard = signature(`%OBCI SD Convert`)

	cardSeparators = strings.NewReplacer("\t", ",", ";", ",", `"`, "")
)

func isCard(start string) bool {
	lines := strings.Split(cardSeparators.Replace(start), "\n")
	hexadecimal, counted := 0, 0
	byCells := map[int]int{}
	for i, line := range lines[:len(lines)-1] {
		counter, _, _ := strings.Cut(line, ",")
		before, _, _ := strings.Cut(lines[max(0, i-1)], ",")
		if cardRow.MatchString(line) {
			hexadecimal++
		}
		if table.Number(counter) == table.Number(before)+1 && table.Number(counter) < 256 {
			counted++
		}
		byCells[strings.Count(strings.TrimRight(line, ", "), ",")]++
	}
	most := func(rows int) bool { return 2*rows > len(lines) }
	ragged := func(inputs int) bool { return most(byCells[inputs]) && byCells[inputs+3] > 1 }
	return most(hexadecimal) || convertedCard.MatchString(start) || (most(counted) && (ragged(8) || ragged(16)))
}

func openCard(file io.Reader) (*Layout, error) {
	var card cardText
	l, _, err := open(rewrite(text.NewLines(file), card.convert), func(_ []table.Row, line table.Row) int {
		switch {
		case !line.StartsWithNumber() || len(line) < 9:
			return 0
		case len(line) < 17:
			return 9
		}
		return 17
	})
	if err != nil {
		return nil, err
	}
	t := l.Table
	t.Remarks = true
	t.Warn("it is read as a recording from the SD card of an OpenBCI Cyton, without its accelerometer")
	l.Roles[0], l.Counter = Unused, CytonCounter(t)
	l.readRate()
	unit := "µV"
	if card.hexadecimal {
		unit = "counts" // the card does not keep the gain
	}
	l.describeBoard(len(t.Columns)-1, unit)
	return l, nil
}

// cardText turns the card's own rows into decimal, and leaves converted ones as they are.
type cardText struct{ hexadecimal bool }

func (c *cardText) convert(to []byte, line text.Line) ([]byte, error) {
	switch {
	case cardRow.Match(line.Text):
		c.hexadecimal = true
	case c.hexadecimal && bytes.HasPrefix(line.Text, []byte("%Total time")):
		return to, io.EOF // what follows is whatever the card held before
	case c.hexadecimal:
		return to, nil // a stamp, or a damaged row, which the counter then shows
	default:
		return append(to, line.Text...), nil
	}
	for cell := range bytes.SplitSeq(line.Text, []byte(",")) {
		value, _ := strconv.ParseInt(string(cell), 16, 32) // the pattern has checked it
		to = append(strconv.AppendInt(to, value<<40>>40, 10), ',')
	}
	return to, nil
}
