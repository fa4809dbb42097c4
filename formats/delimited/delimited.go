// Package delimited reads and writes tables of text with a row for each sample: CSV and its relatives.
// A time column gives the rate and the gaps, and a label column gives the trials.
package delimited

import (
	"cmp"
	"io"
	"regexp"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/internal/dialect"
	"sinew/formats/internal/timecolumn"
	"sinew/formats/table"
	"sinew/formats/text"
)

// Format takes any text, so it is tried last. It knows the time and label columns by their names.
var Format = With("", "")

// With is Format with the time and label columns chosen as in Choices.
func With(timeColumn, labelColumn string) formats.Format {
	return Choices{TimeColumn: timeColumn, LabelColumn: labelColumn}.Plain()
}

// Choices is what the user says of a table.
type Choices struct {
	// A column is chosen by name, by number from 1, or as "none". A blank leaves it to the names.
	TimeColumn, LabelColumn string

	// RateHz spares the warning that the table has none. It is for the caller to apply.
	RateHz float64
}

// Plain returns the format that takes any text.
func (c Choices) Plain() formats.Format {
	return formats.Format{Name: "delimited", Detect: text.Is, Open: c.opener(dialect.Plain)}
}

// Formats returns a format for each program whose tables can be recognised, and last the plain one.
func (c Choices) Formats() (all []formats.Format) {
	for _, d := range dialect.All {
		detect := func(head []byte) bool { return d.Detect(dialect.Start(head)) }
		all = append(all, formats.Format{Name: d.Name, Detect: detect, Open: c.opener(d.Open)})
	}
	return append(all, c.Plain())
}

func (c Choices) opener(open func(io.Reader) (*dialect.Layout, error)) func(io.Reader) (formats.Reader, error) {
	return func(file io.Reader) (formats.Reader, error) {
		layout, err := open(file)
		if err != nil {
			return nil, err
		}
		return c.open(layout)
	}
}

var labelName = regexp.MustCompile(`(?i)^(labels?|class|movement|gesture|stimulus|restimulus)$`)

func (c Choices) open(layout *dialect.Layout) (formats.Reader, error) {
	t := layout.Table
	timeAt, timeErr := c.timeColumn(layout)
	labelAt, err := choose(t, c.LabelColumn)
	if err = cmp.Or(timeErr, err); err != nil {
		return nil, err
	}
	r := &reader{layout: layout, givenHz: c.RateHz, stream: emg.Stream{Name: "Signals", RateHz: layout.RateHz}}
	r.rows.Table, r.rows.Place = t, r.place
	for i, column := range t.Columns {
		name, unit := formats.SplitUnit(column.Name)
		unit, _ = formats.Unit(cmp.Or(unit, column.Unit))
		switch {
		case i == timeAt, layout.Roles[i] == dialect.Unused:
		case i == labelAt || (c.LabelColumn == "" && labelName.MatchString(name) && r.labels == nil):
			// A label may be a word even where the first rows have none.
			t.Columns[i].Numeric = column.Numeric && len(t.Preview(i)) > 0
			r.labels = &labelColumn{column: i, counts: map[string]int{}, spellings: formats.Spellings{}}
		case !column.Numeric || strings.EqualFold(name, phaseHeading):
			t.Columns[i].Numeric = false
			t.Warn("columns of text, such as column %d, are left out", i+1)
		default:
			channel := formats.NewChannel(name, unit)
			channel.Kind = cmp.Or(layout.Kinds[i], channel.Kind)
			r.rows.Columns, r.stream.Channels = append(r.rows.Columns, i), append(r.stream.Channels, channel)
		}
	}
	if len(r.rows.Columns) == 0 {
		return nil, emg.Invalidf("it has no column of samples")
	}
	formats.NameApart(r.stream.Channels)
	r.reach = make([]int64, len(r.rows.Columns))
	if timeAt >= 0 {
		r.clock = timecolumn.NewClock(&r.rows, timecolumn.At(t, timeAt), layout.RateHz)
		r.clock.ReadAhead()
	}
	return r, nil
}

// timeColumn returns the user's, or else the header's, or else the likeliest, or -1.
func (c Choices) timeColumn(layout *dialect.Layout) (int, error) {
	if c.TimeColumn != "" {
		return choose(layout.Table, c.TimeColumn)
	}
	for column, role := range layout.Roles {
		if role == dialect.Time {
			return column, nil
		}
	}
	return timecolumn.Find(layout.Table)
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
