// Package delsys reads the text that Delsys's EMGworks and Trigno Discover export.
// Each column runs down at its own rate, so the slower ones end early.
package delsys

import (
	"cmp"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/formats/text"
	"sinew/internal/stamps"
)

// The two programs' exports.
var (
	EMGworks = format("delsys-emgworks", `(?im)^"?(label: .*sampling frequency:|x ?\[s\].*x ?\[s\])`, openEMGworks)
	Discover = format("delsys-discover", `(?im)^"?application:.*trigno discover`, openDiscover)
)

func format(name, signature string, open func(io.Reader) (formats.Reader, error)) formats.Format {
	pattern := regexp.MustCompile(signature)
	return formats.Format{Name: name, Detect: func(head []byte) bool { return pattern.MatchString(text.Decode(head)) }, Open: open}
}

// column is a channel and where it stands.
type column struct {
	emg.Channel
	index int
	clock emg.Clock
}

// newColumn goes by the name, because the sensors' other inputs are in volts too.
func newColumn(index int, name, unit string, clock emg.Clock) column {
	c := column{formats.NewChannel(name, unit), index, clock}
	if c.Kind == emg.KindEMG && !strings.Contains(strings.ToUpper(name[strings.LastIndex(name, ":")+1:]), "EMG") {
		c.Kind = emg.KindOther
	}
	return c
}

type reader struct {
	table.Blocks
	stream   emg.Stream
	promised int64 // rows
	started  time.Time
}

func newReader(t *table.Table, columns []column, promised int64) (formats.Reader, error) {
	if len(columns) == 0 {
		return nil, emg.Invalidf("it has no column with a sampling rate")
	}
	// Channels that share a clock come together, in the order in which the clocks first appear.
	order := map[emg.Clock]int{}
	for i, c := range slices.Backward(columns) {
		order[c.clock] = i
	}
	slices.SortStableFunc(columns, func(a, b column) int { return order[a.clock] - order[b.clock] })
	r := &reader{stream: emg.Stream{Name: "Signals"}, promised: promised}
	r.Table, t.Ragged = t, true
	if dated := dateLine.FindStringSubmatch(strings.Join(t.Preamble, "\n")); dated != nil {
		r.started = t.Date(dated[1])
	}
	for i := range t.Columns {
		t.Columns[i].Numeric = false
	}
	var clocks []emg.Clock
	for _, c := range columns {
		t.Columns[c.index].Numeric = true
		r.Columns, r.stream.Channels, clocks = append(r.Columns, c.index), append(r.stream.Channels, c.Channel), append(clocks, c.clock)
	}
	formats.NameApart(r.stream.Channels)
	return formats.SplitByRate(r, clocks), nil
}

func (r *reader) Contents() formats.Contents {
	r.Table.WarnOfLength(r.promised, r.Len())
	return formats.Contents{Streams: []emg.Stream{r.stream}, Warnings: r.Table.Warnings, Started: r.started}
}

var (
	timeColumn = regexp.MustCompile(`(?i)^x ?\[s\]|time series`)
	labelLine  = regexp.MustCompile(`(?i)label: (.*) sampling frequency: (\S+) number of points: (\d+) (?:x )?start: (\S+) unit: (.*?) domain unit`)
	dateLine   = regexp.MustCompile(`(?im)^"?date/time:[",;|\t ]*([^",;|\t\n]+)`)
	rateCell   = regexp.MustCompile(`(?i)^(\S+) ?Hz$`)
	inBrackets = regexp.MustCompile(`^(.*?) *\((.*)\)$`)
)

func isHeadings(row table.Row) bool { return timeColumn.MatchString(row[0]) }

func openEMGworks(file io.Reader) (formats.Reader, error) {
	t, above, err := table.OpenExport(text.NewLines(file), func(above []table.Row, line table.Row) int {
		if at := slices.IndexFunc(above, isHeadings); at >= 0 && line.StartsWithNumber() {
			return len(above[at])
		}
		return 0
	})
	if err != nil {
		return nil, err
	}
	labels := labelLine.FindAllStringSubmatch(strings.Join(t.Preamble, "\n"), -1)
	var columns []column
	var clock emg.Clock
	var promised int64
	for i, heading := range above[slices.IndexFunc(above, isHeadings)] {
		name, unit := formats.SplitUnit(heading)
		switch {
		case timeColumn.MatchString(heading):
			clock = clockOf(t.Preview(i))
			continue
		case len(columns) < len(labels):
			label := labels[len(columns)]
			unit, promised = cmp.Or(unit, label[5]), max(promised, int64(min(1e15, table.Number(label[3]))))
			clock = emg.Clock{Offset: table.Number(label[4]), RateHz: table.Number(label[2])}
		}
		if !(clock.RateHz > 0) {
			return nil, emg.Invalidf("neither its header nor its times give a rate for column %d", i+1)
		}
		columns = append(columns, newColumn(i, name, unit, clock))
	}
	if len(labels) > 0 && len(labels) != len(columns) {
		return nil, emg.Invalidf("its header describes %d channels, but its rows have %d", len(labels), len(columns))
	}
	return newReader(t, columns, promised)
}

// clockOf is for an export without its header.
func clockOf(times []float64) emg.Clock {
	if len(times) < 2 || slices.ContainsFunc(times, func(time float64) bool { return math.Abs(time) > 1e12 }) {
		return emg.Clock{}
	}
	column := stamps.NewColumn(0, len(times)+1)
	for _, time := range times {
		column.Add(time)
	}
	column.Finish()
	return emg.Clock{Offset: times[0], RateHz: column.Fit().RateHz(1)}
}

// ratesRow finds the row of rates, which has the sensors, their modes and the channels above it.
func ratesRow(above []table.Row) int {
	return slices.IndexFunc(above, func(row table.Row) bool { return slices.ContainsFunc(row, rateCell.MatchString) })
}

func openDiscover(file io.Reader) (formats.Reader, error) {
	t, above, err := table.OpenExport(text.NewLines(file), func(above []table.Row, line table.Row) int {
		// Later versions add a row of periods, such as 0.000465 s.
		if at := ratesRow(above); at >= 3 && !strings.HasSuffix(strings.ToLower(line[len(line)-1]), " s") {
			return len(above[at-1])
		}
		return 0
	})
	if err != nil {
		return nil, err
	}
	at := ratesRow(above)
	sensors, headings, rates := above[at-3], above[at-1], above[at]
	var columns []column
	var sensor string
	for i, heading := range headings {
		sensor = cmp.Or(inBrackets.ReplaceAllString(sensors.Cell(i), "$1"), sensor)
		name, unit := heading, ""
		if m := inBrackets.FindStringSubmatch(heading); m != nil {
			name, unit = m[1], m[2]
		}
		rate := table.Number(rateCell.ReplaceAllString(rates.Cell(i), "$1"))
		if timeColumn.MatchString(heading) {
			continue
		} else if rate <= 0 {
			t.Warn("channels with no steady rate, such as %s, were left out", name)
			continue
		}
		columns = append(columns, newColumn(i, sensor+": "+name, unit, emg.Clock{RateHz: rate}))
	}
	return newReader(t, columns, 0)
}
