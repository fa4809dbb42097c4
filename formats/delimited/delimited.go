// Package delimited reads and writes tables of text with a row for each sample: CSV and its relatives.
// A time column gives the rate and the gaps, and a label column gives the trials.
package delimited

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/formats/text"
)

// Format takes any text, so it is tried last. It knows the time and label columns by their names.
var Format = With("", "")

// With is Format with the time and label columns chosen by name, by number from 1, or as "none". A blank leaves it to the names.
func With(timeColumn, labelColumn string) formats.Format {
	return formats.Format{Name: "delimited", Detect: text.Is, Open: func(file io.Reader) (formats.Reader, error) { return open(file, timeColumn, labelColumn) }}
}

var (
	timeName  = regexp.MustCompile(`(?i)^(t|x|times?|time[ _]?stamps?|seconds|zeit|temps|tiempo|tempo|时间)$`)
	labelName = regexp.MustCompile(`(?i)^(labels?|class|movement|gesture|stimulus|restimulus)$`)
)

type reader struct {
	table.Blocks
	stream emg.Stream
	clock  *timeColumn
	labels *labelColumn
	margin int     // empty columns that only leading separators made
	reach  []int64 // by channel: where its last value ends
}

func open(file io.Reader, timeChoice, labelChoice string) (formats.Reader, error) {
	t, err := table.Open(file)
	if err != nil {
		return nil, err
	}
	timeAt, timeErr := choose(t, timeChoice)
	labelAt, err := choose(t, labelChoice)
	if err = cmp.Or(timeErr, err); err != nil {
		return nil, err
	}
	r := &reader{stream: emg.Stream{Name: "Signals"}}
	r.Table, r.Place = t, r.place
	for i, column := range t.Columns {
		name, unit := formats.SplitUnit(column.Name)
		unit, _ = formats.Unit(cmp.Or(unit, column.Unit))
		isTime := i == timeAt || (timeChoice == "" && column.Numeric && timeName.MatchString(name) && (!strings.EqualFold(name, "x") || unit == "s"))
		switch {
		case isTime && r.clock != nil:
			return nil, emg.Invalidf("columns %d and %d both hold times; save the channels that share a rate as one table", r.clock.column+1, i+1)
		case isTime:
			r.clock = newTimeColumn(t, i, unit)
		case i == labelAt || (labelChoice == "" && labelName.MatchString(name) && r.labels == nil):
			// A label may be a word even where the first rows have none.
			t.Columns[i].Numeric = column.Numeric && len(t.Preview(i)) > 0
			r.labels = &labelColumn{column: i, counts: map[string]int{}, spellings: formats.Spellings{}}
		case i == r.margin && i+1 < len(t.Columns) && column.Numeric && column.Name == "" && len(t.Preview(i)) == 0:
			r.margin++
		case !column.Numeric || strings.EqualFold(name, phaseHeading):
			t.Columns[i].Numeric = false
			t.Warn("columns of text, such as column %d, are left out", i+1)
		default:
			channel := formats.NewChannel(name, unit)
			r.Columns, r.stream.Channels = append(r.Columns, i), append(r.stream.Channels, channel)
		}
	}
	if len(r.Columns) == 0 {
		return nil, emg.Invalidf("it has no column of samples")
	}
	formats.NameApart(r.stream.Channels)
	r.reach = make([]int64, len(r.Columns))
	return r, nil
}

// choose returns the column that the user means, or -1.
func choose(t *table.Table, choice string) (int, error) {
	if choice == "" || strings.EqualFold(choice, "none") {
		return -1, nil
	}
	for i, column := range t.Columns {
		if name, _ := formats.SplitUnit(column.Name); strings.EqualFold(choice, name) || strings.EqualFold(choice, column.Name) {
			return i, nil
		}
	}
	if number, err := strconv.Atoi(choice); err == nil && number >= 1 && number <= len(t.Columns) {
		return number - 1, nil
	}
	return 0, emg.Invalidf("it has no column %.40q; give a column's name, or a number from 1 to %d", choice, len(t.Columns))
}

func (r *reader) place(row []float64, next int64) (int64, error) {
	for i, value := range row[:r.margin] {
		if !math.IsNaN(value) {
			r.Table.Warn("column %d starts empty and was left out, but line %d has a value in it", i+1, r.Table.Line())
		}
	}
	if r.clock != nil && r.clock.even() {
		// Where times say what is missing, a row of empty cells is only a blank row.
		if r.Table.Empty() {
			return -1, nil
		}
		skipped, err := r.clock.advance(row[r.clock.column], r.Table.Line())
		if next += skipped; err != nil {
			return 0, err
		}
	}
	if r.labels != nil {
		return next, r.labels.add(r.Table, row, next)
	}
	return next, nil
}

func (r *reader) Next() (int, emg.Block, error) {
	_, block, err := r.Blocks.Next()
	for c := range block.Channels {
		for i := block.Len() - 1; i >= 0; i-- {
			if !math.IsNaN(block.Row(i)[c]) {
				r.reach[c] = block.First + int64(i) + 1
				break
			}
		}
	}
	return 0, block, err
}

func (r *reader) Contents() formats.Contents {
	contents := formats.Contents{Streams: []emg.Stream{r.stream}}
	for c, channel := range r.stream.Channels {
		if r.reach[c] == 0 || r.reach[c] >= r.Len()*9/10 {
			continue
		}
		// Some programs write a slower channel from the top, so that it ends at a whole fraction of the others.
		times := math.Round(float64(r.Len()) / float64(r.reach[c]))
		if times >= 2 && r.reach[c] >= 100 && math.Abs(float64(r.Len())/times-float64(r.reach[c])) <= 1 {
			contents.Doubt = cmp.Or(contents.Doubt, fmt.Sprintf("%s stops after %d of %d rows, as if it were sampled %g times more slowly; "+
				"give each channel's rate (--rates on the command line)", channel.Name, r.reach[c], r.Len(), times))
		} else if channel.Kind != emg.KindOther {
			r.Table.Warn("%s stops after %d of %d rows; if it has a lower rate than the other columns, give each channel's rate", channel.Name, r.reach[c], r.Len())
		}
	}
	if contents.Warnings = r.Table.Warnings; r.clock != nil {
		contents.Streams[0].RateHz = r.clock.rateHz()
	}
	if r.labels != nil {
		contents.Trials = r.labels.trials()
	}
	return contents
}
