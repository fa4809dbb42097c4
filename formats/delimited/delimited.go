// Package delimited reads any table of text with a row for each sample: CSV and its relatives.
// A time column gives the rate and the gaps, and a label column gives the trials.
package delimited

import (
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/formats/text"
)

// Format takes any text, so it is tried last.
var Format = formats.Format{Name: "delimited", Detect: text.Is, Open: open}

var (
	unitInBrackets = regexp.MustCompile(`^(.*?)\s*[(\[]([^()\[\]]+)[)\]]$`)
	unitAsSuffix   = regexp.MustCompile(`(?i)^(.+?)[ _,/]+([muµμ]?V|deg|rad|[muµμ]?s|sec)$`)
	timeName       = regexp.MustCompile(`(?i)^(t|x|times?|time[ _]?stamps?|seconds|zeit|temps|tiempo|tempo|时间)$`)
	labelName      = regexp.MustCompile(`(?i)^(labels?|class|movement|gesture|stimulus|restimulus)$`)
)

type reader struct {
	table   *table.Table
	stream  emg.Stream
	columns []int // of the channels
	clock   *timeColumn
	labels  *labelColumn

	row     []float64
	next    int64   // the index of the row to come
	reach   []int64 // by channel: where its last value ends
	pending bool    // the row is read, but belongs after a gap
}

func open(file io.Reader) (formats.Reader, error) {
	t, err := table.Open(file)
	if err != nil {
		return nil, err
	}
	r := &reader{table: t, stream: emg.Stream{Name: "Signals"}, row: make([]float64, len(t.Columns))}
	for i, column := range t.Columns {
		name, unit := splitUnit(column)
		isTime := column.Numeric && timeName.MatchString(name) && (!strings.EqualFold(name, "x") || unit == "s")
		switch {
		case isTime && r.clock != nil:
			return nil, emg.Invalidf("columns %d and %d both hold times; save the channels that share a rate as one table", r.clock.column+1, i+1)
		case isTime:
			r.clock = newTimeColumn(t, i, unit)
		case labelName.MatchString(name) && r.labels == nil:
			r.labels = &labelColumn{column: i, counts: map[string]int{}, spellings: formats.Spellings{}}
		case !column.Numeric:
			t.Warn("columns of text, such as column %d, are left out", i+1)
		default:
			channel := formats.NewChannel(name, unit)
			if i == 0 && len(t.Columns) > 1 && name == "" && onlyRises(t.Preview(i)) {
				t.Warn("column 1 only ever rises, so it is read as a time or a counter, not as EMG")
				channel.Kind = emg.KindOther
			}
			r.columns, r.stream.Channels = append(r.columns, i), append(r.stream.Channels, channel)
		}
	}
	if len(r.columns) == 0 {
		return nil, emg.Invalidf("it has no column of samples")
	}
	formats.NameApart(r.stream.Channels)
	r.reach = make([]int64, len(r.columns))
	return r, nil
}

// splitUnit takes the unit out of a name such as "Biceps (mV)" or "biceps_uV".
func splitUnit(column table.Column) (name, unit string) {
	for _, pattern := range []*regexp.Regexp{unitInBrackets, unitAsSuffix} {
		if m := pattern.FindStringSubmatch(column.Name); m != nil {
			if unit, known := formats.Unit(m[2]); known {
				return m[1], unit
			}
		}
	}
	unit, _ = formats.Unit(column.Unit)
	return column.Name, unit
}

func onlyRises(values []float64) bool {
	return len(values) >= 20 && slices.IsSorted(values) && values[0] < values[len(values)/2] && values[len(values)/2] < values[len(values)-1]
}

func (r *reader) Next() (int, emg.Block, error) {
	block := emg.Block{First: r.next, Channels: len(r.columns), Values: make([]float64, 0, formats.BlockValues+len(r.columns))}
	for len(block.Values) < formats.BlockValues {
		if !r.pending {
			skipped, err := r.readRow()
			if errors.Is(err, io.EOF) && block.Len() > 0 {
				break
			} else if err != nil {
				return 0, block, err
			}
			if r.next += skipped; skipped > 0 {
				r.pending = true
				break
			}
		}
		for c, column := range r.columns {
			if block.Values = append(block.Values, r.row[column]); !math.IsNaN(r.row[column]) {
				r.reach[c] = r.next + 1
			}
		}
		if r.labels != nil {
			if err := r.labels.add(r.table, r.row, r.next); err != nil {
				return 0, block, err
			}
		}
		r.next, r.pending = r.next+1, false
	}
	return 0, block, nil
}

// readRow reads the next row, and returns how many samples the time column says are missing before it.
func (r *reader) readRow() (skipped int64, err error) {
	for {
		if err := r.table.Next(r.row); err != nil || r.clock == nil || !r.clock.even() {
			return 0, err
		}
		// Where times say what is missing, a row of empty cells is only a blank row.
		if !r.table.Empty() {
			return r.clock.advance(r.row[r.clock.column], r.table.Line())
		}
	}
}

func (r *reader) Contents() formats.Contents {
	for c, channel := range r.stream.Channels {
		if r.reach[c] > 0 && r.reach[c] < r.next*9/10 && channel.Kind != emg.KindOther {
			r.table.Warn("%s stops after %d of %d rows; if it has a lower rate than the other columns, it is not aligned with them", channel.Name, r.reach[c], r.next)
		}
	}
	contents := formats.Contents{Streams: []emg.Stream{r.stream}, Warnings: r.table.Warnings}
	if r.clock != nil {
		contents.Streams[0].RateHz = r.clock.rateHz()
	}
	if r.labels != nil {
		contents.Trials = r.labels.trials()
	}
	return contents
}
