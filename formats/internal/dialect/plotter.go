package dialect

import (
	"bytes"
	"io"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats/table"
	"sinew/formats/text"
)

// Sketches print "raw:447,env:64" for the Arduino IDE's Serial Plotter. Its Serial Monitor may put the time in front.
const plotterPair = `>?([\pL_][\pL\d_ .()-]*?) *[:=] *(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|nan)`

var (
	pairPattern = regexp.MustCompile(plotterPair)
	plotterLine = regexp.MustCompile(`^(\d\d:\d\d:\d\d\.\d+ -> )?\s*` +
		plotterPair + `([\s,;|]+` + plotterPair + `)*[\s,;|]*$`)
)

// plotterRow returns a line's names and values, or nothing for a line of another kind.
func plotterRow(line []byte) (names []string, values [][]byte) {
	if !plotterLine.Match(line) {
		return nil, nil
	}
	time, rest, timed := bytes.Cut(line, []byte(" -> "))
	if timed {
		names, values, line = []string{"time"}, [][]byte{time}, rest
	}
	for _, m := range pairPattern.FindAllSubmatch(line, -1) {
		names, values = append(names, string(m[1])), append(values, m[2])
	}
	return names, values
}

// plotterNames returns the names that most of the first lines have, if most have the same.
func plotterNames(start string) []string {
	const enough = 50
	lines := strings.FieldsFunc(start, func(r rune) bool { return r == '\n' })
	lines = lines[max(0, len(lines)-enough):]
	counts := map[string]int{}
	for _, line := range lines {
		names, _ := plotterRow([]byte(line))
		key := strings.Join(names, "\n")
		counts[key]++
		if names != nil && counts[key] > max(1, len(lines)/2) {
			return names
		}
	}
	return nil
}

func isPlotter(start string) bool {
	return strings.ContainsAny(start, ":=") && plotterNames(start) != nil
}

func openPlotter(file io.Reader) (*Layout, error) {
	start, file := peek(file)
	p := &plotter{names: plotterNames(start)}
	if p.names == nil {
		return nil, emg.Invalidf("its lines do not have the same names")
	}
	columns := func([]table.Row, table.Row) int { return len(p.names) }
	l, _, err := openSeparated(rewrite(text.NewLines(file), p.convert), '\t', columns)
	if err != nil {
		return nil, err
	}
	t := l.Table
	l.describe(0, p.names, nil)
	t.Columns[0].Numeric = len(t.Preview(0)) > 0
	l.Visit = func([]float64) (bool, error) {
		if p.stray > 0 {
			t.Warn("lines that do not have a value for each name, such as line %d, were left out", p.stray)
			p.stray = 0
		}
		return false, nil
	}
	return l, nil
}

type plotter struct {
	names []string
	stray int // a line that was left out
}

func (p *plotter) convert(to []byte, line text.Line) ([]byte, error) {
	names, values := plotterRow(line.Text)
	if slices.Equal(names, p.names) {
		return append(append(to, bytes.Join(values, []byte("\t"))...), '\t'), nil
	}
	if p.stray == 0 && len(bytes.TrimSpace(line.Text)) > 0 {
		p.stray = line.Number
	}
	return to, nil
}
