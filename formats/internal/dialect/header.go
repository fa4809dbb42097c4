package dialect

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sinew/formats/table"
)

// header is what stands above the samples, as cells and as whole lines. Keys may be in any case.
type header struct {
	rows  []table.Row
	lines []string
}

// keyOf returns the key that a row starts with, in small letters and without its : or =.
func keyOf(row table.Row) string { return strings.ToLower(strings.TrimRight(row.Cell(0), ":= ")) }

// row returns the last row that starts with a key, key and all, or nothing.
func (h header) row(key string) table.Row {
	for _, row := range slices.Backward(h.rows) {
		if keyOf(row) == key {
			return row
		}
	}
	return nil
}

// values returns the cells after a key.
func (h header) values(key string) table.Row {
	row := h.row(key)
	return row[min(1, len(row)):]
}

// text returns the rest of the line after "key:", "key=" or "key:=", wherever in a line that stands.
func (h header) text(key string) string {
	statement := regexp.MustCompile(`(?i)(?:^|[\t,;|])[#% "]*` + regexp.QuoteMeta(key) + ` *[:=]+[\s,;|"]*(.*)`)
	for _, line := range h.lines {
		m := statement.FindStringSubmatch(line)
		if m != nil {
			return strings.TrimRight(m[1], "\t,;|\" ")
		}
	}
	return ""
}

const numberPattern = `\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?`

var quantityPattern = regexp.MustCompile(`^\s*(` + numberPattern + `)?\s*(.*?)\s*$`)

// quantity splits text such as "2.000 mV". The number is 0 if there is none.
func quantity(text string) (number float64, unit string) {
	m := quantityPattern.FindStringSubmatch(text)
	if m == nil {
		return 0, ""
	}
	return table.Number(m[1]), m[2]
}

func (h header) number(key string) float64 {
	number, _ := quantity(h.text(key))
	return number
}

func (h header) count(key string) int64 { return int64(min(1e15, h.number(key))) }

// rateOf returns the rate of a period in seconds, or 0. Its last digits would be the noise of binary fractions.
func rateOf(period float64) float64 {
	if !(period > 0) {
		return 0
	}
	return table.Number(strconv.FormatFloat(1/period, 'g', 12, 64))
}

// under is for a table whose rows start below a row of names with that key.
func under(key string) columnsFunc {
	return func(above []table.Row, _ table.Row) int {
		if len(above) == 0 || keyOf(above[len(above)-1]) != key {
			return 0
		}
		return len(above[len(above)-1])
	}
}
