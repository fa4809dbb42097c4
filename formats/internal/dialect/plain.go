package dialect

import (
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"sinew/formats/table"
)

// rateStatement matches a whole line such as "# Sampling rate (Hz): 1000" or "fs = 2 kHz".
// A bare "frequency" is left alone, because it is as often a stimulator's or a filter's.
var rateStatement = regexp.MustCompile(`(?i)^[#%/ "]*(?:sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|fs|srate|sfreq)` +
	`[ _(\[]*(k?Hz)?[)\]]?[\s:=,;|"]+(` + numberPattern + `)[\s,;|"]*(k?Hz)?[\s,;|"]*$`)

// Plain opens a table of no known program. The lines above it may state its rate.
func Plain(file io.Reader) (*Layout, error) {
	t, err := table.Open(file)
	if err != nil {
		return nil, err
	}
	l := newLayout(t)
	l.readRate()
	l.leaveOutIndent()
	return l, nil
}

func (l *Layout) readRate() {
	t := l.Table
	for _, line := range t.Preamble {
		m := rateStatement.FindStringSubmatch(line)
		if m == nil {
			continue
		}
		rate := table.Number(m[2])
		if strings.HasPrefix(strings.ToLower(m[1]+m[3]), "k") {
			rate *= 1000
		} else if grouped.MatchString(m[2]) {
			t.Warn("its header's rate, %s, could have a decimal mark or a thousands separator, so it is not used", m[2])
			continue
		}
		if l.RateHz == 0 {
			l.RateHz = rate
		} else if math.Abs(rate/l.RateHz-1) > 0.005 {
			t.Warn("its header says both %g Hz and %g Hz; the first is taken", l.RateHz, rate)
		}
	}
	// Straight above the rows, the statement looks like their names.
	var names []string
	for _, column := range t.Columns {
		names = append(names, column.Name)
	}
	if rateStatement.MatchString(strings.Join(names, " ")) {
		l.describe(0, nil, nil)
	}
}

// grouped matches 2,000 and 2.000, which are no likely way to write two samples a second.
var grouped = regexp.MustCompile(`^\d{1,2}[.,]\d{3}$`)

// leaveOutIndent passes over the columns that only a separator at the start of each line made.
func (l *Layout) leaveOutIndent() {
	t := l.Table
	indent := 0
	for indent+1 < len(t.Columns) && t.Columns[indent] == (table.Column{Numeric: true}) && len(t.Preview(indent)) == 0 {
		l.Roles[indent] = Unused
		indent++
	}
	if indent == 0 {
		return
	}
	l.Visit = func(row []float64) (bool, error) {
		if slices.ContainsFunc(row[:indent], func(v float64) bool { return !math.IsNaN(v) }) {
			t.Warn("the first column starts empty and was left out, though line %d has a value", t.Line())
		}
		return false, nil
	}
}
