package dialect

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

var (
	labChartSignature = signature(`Interval="? *?([\t,;| ]) *"?[\d.,]+\S* ?[mµu]?s\b`)
	labChartKey       = regexp.MustCompile(`^[ "]*[A-Za-z]+=`)
	commentMark       = regexp.MustCompile(`(?:^|\s)#(?:\*|\d+)(?:\s|$)`) // for all channels, or for one
)

// labChart follows an ADInstruments LabChart export through its blocks, each of which has a header of its own.
type labChart struct {
	*Layout
	first   header
	leading int // columns of times and dates

	pending []table.Row // the header of a block whose rows have not begun
	scales  []float64   // by channel, into the units of the first block
}

func openLabChart(file io.Reader) (*Layout, error) {
	// The rows of one channel may have no separator to show it by.
	start, file := peek(file)
	separator := byte('\t')
	m := labChartSignature.FindStringSubmatch(start)
	if m != nil {
		separator = m[1][0]
	}
	l, h, err := openSeparated(file, separator, func(above []table.Row, line table.Row) int {
		if len(header{rows: above}.values("interval")) == 0 || labChartKey.MatchString(line[0]) {
			return 0
		}
		comment := slices.IndexFunc(line, commentMark.MatchString)
		if comment < 0 {
			return len(line)
		}
		return comment
	})
	if err != nil {
		return nil, err
	}
	t := l.Table
	channels := cmp.Or(max(len(h.values("channeltitle")), len(h.values("range"))), len(t.Columns))
	c := &labChart{Layout: l, first: h, leading: len(t.Columns) - channels}
	if c.leading < 0 {
		return nil, emg.Invalidf("its header describes %d channels, but its rows have %d", channels, len(t.Columns))
	}
	l.RateHz, l.Started = labChartRate(h), excelDate(table.Number(h.values("exceldatetime").Cell(0)))
	l.describe(c.leading, h.values("channeltitle"), labChartUnits(h, channels))
	for i := range c.leading {
		l.leaveOut(i)
	}
	if c.leading > 0 && len(t.Preview(0)) > 0 {
		t.Columns[0].Numeric = true
		l.setTime(0, "s")
	}
	t.Remarks, t.Aside = true, c.readHeaderLine
	l.Visit, l.Comments = c.visit, c.comments
	return l, nil
}

func labChartRate(h header) float64 {
	interval, unit := quantity(strings.Join(h.values("interval"), " "))
	return rateOf(interval * stamps.Seconds(unit))
}

// excelDate reads a count of days, in local time.
func excelDate(days float64) time.Time {
	if !(days > 1 && days < 1e5) {
		return time.Time{}
	}
	whole, part := math.Modf(days)
	return time.Date(1899, time.December, 30+int(whole), 0, 0, int(part*24*60*60), 0, time.Local)
}

// labChartUnits takes the range's unit, unless the channel was converted to one of its own.
func labChartUnits(h header, channels int) table.Row {
	units := make(table.Row, channels)
	for i := range units {
		_, units[i] = quantity(h.values("range").Cell(i))
		own := h.values("unitname").Cell(i)
		converted := strings.Trim(own+h.values("topvalue").Cell(i), "*") != ""
		if converted {
			units[i] = strings.Trim(own, "*")
		}
		units[i], _ = formats.Unit(units[i])
	}
	return units
}

func (c *labChart) readHeaderLine(line text.Line) bool {
	const mostLines = 100
	if !labChartKey.Match(line.Text) {
		return false
	}
	if len(c.pending) < mostLines {
		c.pending = append(c.pending, c.Table.Cells(line))
	}
	return true
}

func (c *labChart) visit(row []float64) (fresh bool, err error) {
	fresh = c.pending != nil
	if fresh {
		err = c.startBlock(header{rows: c.pending})
		c.pending = nil
	}
	for i, scale := range c.scales {
		row[c.leading+i] *= scale
	}
	return fresh, err
}

var volts = map[string]float64{"V": 1, "mV": 1e-3, "µV": 1e-6}

// startBlock holds a block to the first one. A change of range may change a channel's unit.
func (c *labChart) startBlock(h header) error {
	differs := func(what string) error {
		return emg.Invalidf("the block at line %d has %s than the first; export it by itself", c.Table.Line(), what)
	}
	if labChartRate(h) != c.RateHz {
		return differs("another rate")
	}
	if !slices.Equal(h.values("channeltitle"), c.first.values("channeltitle")) {
		return differs("other channels")
	}
	channels := c.Table.Columns[c.leading:]
	c.scales = slices.Repeat([]float64{1}, len(channels))
	for i, unit := range labChartUnits(h, len(channels)) {
		switch want := channels[i].Unit; {
		case unit == want:
		case volts[unit] > 0 && volts[want] > 0:
			c.scales[i] = volts[unit] / volts[want]
		default:
			return differs("other units")
		}
	}
	return nil
}

func (c *labChart) comments([]float64) []string {
	remark := c.Table.Remark()
	if remark == "" {
		return nil
	}
	return commentMark.Split(remark, -1)
}
