package dialect

import (
	"bytes"
	"io"
	"math"
	"regexp"

	"sinew/emg"
	"sinew/formats/table"
	"sinew/formats/text"
)

var (
	labVIEWSignature = signature(`LabVIEW Measurement`)
	labVIEWKey       = regexp.MustCompile(`^"?(\*\*\*|[A-Z][A-Za-z_0]+"?([\t,;]|$))`)
)

// openLabVIEW reads a LabVIEW measurement file (.lvm). It has no times, one column of them, or one for each channel,
// and may repeat its header above each segment.
func openLabVIEW(file io.Reader) (*Layout, error) {
	l, h, err := open(file, func(above []table.Row, line table.Row) int {
		columns := under("x_value")(above, line)
		if columns > 0 && above[len(above)-1].Is(columns-1, "comment") {
			return columns - 1
		}
		return columns
	})
	if err != nil {
		return nil, err
	}
	t, names, periods := l.Table, h.row("x_value"), h.row("delta_x")
	period := table.Number(periods.Cell(1))
	l.Started = t.Date(h.values("date").Cell(0) + " " + h.values("time").Cell(0))
	l.describe(0, names, h.row("y_unit_label"))
	for i := range t.Columns {
		if names.Is(i, "x_value") {
			l.leaveOut(i)
		} else if periods.Cell(i) != "" && table.Number(periods.Cell(i)) != period {
			return nil, emg.Invalidf("its channels have different rates; save those of each rate as one file")
		}
	}
	// Where LabVIEW was not told the timing it writes 1. Otherwise the times have more digits of it than Delta_X.
	t.Columns[0].Numeric = true
	switch timed := len(t.Preview(0)) > 0; {
	case timed && period == 1:
		l.setTime(0, "")
	case timed:
		l.setTime(0, "s")
	case period != 1:
		l.RateHz = rateOf(period)
	}
	s := &segments{previous: math.Inf(-1)}
	t.Remarks, t.Aside = true, s.readHeaderLine
	l.Visit, l.Comments = s.visit, func([]float64) []string { return []string{t.Remark()} }
	return l, nil
}

// segments follow on from each other, unless their times start again.
type segments struct {
	begun    bool // since the row before
	previous float64
}

func (s *segments) readHeaderLine(line text.Line) bool {
	if len(bytes.Trim(line.Text, "\t,; ")) == 0 {
		return true
	}
	isHeader := labVIEWKey.Match(line.Text) && !bytes.HasPrefix(line.Text, []byte("NaN"))
	s.begun = s.begun || isHeader
	return isHeader
}

func (s *segments) visit(row []float64) (bool, error) {
	fresh := s.begun && row[0] < s.previous
	s.begun, s.previous = false, row[0]
	return fresh, nil
}
