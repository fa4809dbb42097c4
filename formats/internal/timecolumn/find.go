package timecolumn

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats/table"
	"sinew/internal/stamps"
)

// Column is where a table keeps its times.
type Column struct {
	Index   int
	Seconds float64 // in its unit; 0 if the table does not say
	OfDay   bool    // it is text such as 12:00:53.329, perhaps after a date
}

var (
	// A plain name makes a time column whatever it holds. A likely one does if its values rise.
	plainName  = regexp.MustCompile(`(?i)^(t|times?|time[ _]?stamps?|seconds|zeit|temps|tiempo|tempo|时间)$`)
	likelyName = regexp.MustCompile(`(?i)^(\w*[ _]?time([ _]?stamps?)?|time[ _]\w+|elapsed|epoch|ts|x[ _]value|)$`)
	lastWord   = regexp.MustCompile(`^(.*?)[ _,/(\[]*([\pL]+)\.?(\(\))?[)\]]?$`)
	camelCase  = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

// splitUnit takes a unit of time out of a heading such as "Time (min)", "timeMs" or "millis".
func splitUnit(heading string) (name string, seconds float64) {
	for _, spelling := range []string{heading, camelCase.ReplaceAllString(heading, "$1 $2")} {
		m := lastWord.FindStringSubmatch(spelling)
		if m != nil && stamps.Seconds(m[2]) > 0 {
			return strings.TrimSuffix(m[1], " in"), stamps.Seconds(m[2])
		}
	}
	return heading, 0
}

// At describes a column that is known to hold the times.
func At(t *table.Table, index int) Column {
	if !t.Columns[index].Numeric && !math.IsNaN(timeOfDay(t.FirstText(index))) {
		return Column{Index: index, Seconds: 1, OfDay: true}
	}
	_, seconds := splitUnit(t.Columns[index].Name)
	return Column{Index: index, Seconds: cmp.Or(seconds, stamps.Seconds(t.Columns[index].Unit))}
}

// Find returns the column that holds the times by its name or its values, or -1.
func Find(t *table.Table) (int, error) {
	plain, likely := -1, -1
	for i, column := range t.Columns {
		name, _ := splitUnit(column.Name)
		found := At(t, i)
		isPlain := plainName.MatchString(name) || strings.EqualFold(column.Name, "seconds") ||
			(strings.EqualFold(name, "x") && found.Seconds == 1)
		switch {
		case column.Numeric && isPlain && plain >= 0:
			return 0, emg.Invalidf("columns %d and %d both hold times; choose one (--time-column), "+
				"or save the channels that share a rate as one table", plain+1, i+1)
		case column.Numeric && isPlain:
			plain = i
		case likely < 0 && (isPlain || likelyName.MatchString(name)) && holdsTimes(t, found):
			likely = i
		}
	}
	if plain >= 0 {
		return plain, nil
	}
	return likely, nil
}

func holdsTimes(t *table.Table, c Column) bool {
	if c.OfDay || !t.Columns[c.Index].Numeric {
		return c.OfDay
	}
	values := t.Preview(c.Index)
	// With no name, only the size of Unix times tells them from a counter.
	return rises(values) && (t.Columns[c.Index].Name != "" || stamps.UnixSeconds(values[0]) > 0)
}

// rises looks at values far apart, which jitter and bunches cannot reorder.
func rises(values []float64) bool {
	const looks = 8
	if len(values) < 2 {
		return false
	}
	var seen []float64
	for i := range looks + 1 {
		seen = append(seen, values[i*(len(values)-1)/looks])
	}
	return slices.IsSorted(seen) && seen[0] < seen[looks]
}

// timeOfDay returns the seconds since midnight of text that holds hh:mm:ss, with any fraction, or else NaN.
func timeOfDay(cell []byte) float64 {
	colon := bytes.IndexByte(cell, ':')
	if colon < 1 || len(cell) < colon+6 || cell[colon+3] != ':' {
		return math.NaN()
	}
	hours, _ := digitsOf(bytes.TrimLeft(cell[max(0, colon-2):colon], " "))
	minutes, _ := digitsOf(cell[colon+1:])
	seconds, _ := digitsOf(cell[colon+4:])
	rest := cell[colon+6:]
	if len(rest) > 1 && bytes.IndexByte([]byte(".,:"), rest[0]) >= 0 && rest[1]-'0' <= 9 {
		fraction, count := digitsOf(rest[1:])
		seconds += fraction / math.Pow10(count)
	}
	if bytes.HasSuffix(rest, []byte("AM")) {
		hours = math.Mod(hours, 12)
	} else if bytes.HasSuffix(rest, []byte("PM")) {
		hours = math.Mod(hours, 12) + 12
	}
	return 3600*hours + 60*minutes + seconds
}

// digitsOf returns the whole number that some text starts with, or NaN, and how many digits it has.
func digitsOf(text []byte) (number float64, count int) {
	for ; count < len(text) && text[count]-'0' <= 9; count++ {
		number = 10*number + float64(text[count]-'0')
	}
	if count == 0 {
		return math.NaN(), 0
	}
	return number, count
}
