// Package noraxon reads the text that Noraxon's myoRESEARCH (MR3 and MR4) exports.
package noraxon

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/internal/timecolumn"
	"sinew/formats/table"
	"sinew/formats/text"
)

// An export is one file with a column for each channel, or a file for each channel and another of events.
var (
	Record = formats.Format{Name: "noraxon", Detect: ofType(`record|events`, `frequency|units`), Open: open}
	Signal = formats.Format{Name: "noraxon", Detect: ofType(`signal`, `frequency|units`), Open: open, SideBySide: true}
)

// ofType recognises the line of keys that opens the file, and the line of values under it or under their units.
// The columns may be in any order, and one of the other keys must be among them.
func ofType(types, otherKeys string) func([]byte) bool {
	cell := func(words string) string { return `(?:[^\n]*[,;\t|])?[ "]*(?:` + words + `)[ "]*(?:[,;\t|][^\n]*)?` }
	opening := regexp.MustCompile(`(?im)^(` + cell("type") + `)\n[\s,;|"]*(?:[^\n]*\n[\s,;|"]*)?^` + cell(types) + `$`)
	otherKey := regexp.MustCompile(`(?i)\b(` + otherKeys + `)\b`)
	return func(head []byte) bool {
		if !mentionsType(head) {
			return false // much sooner than the pattern would
		}
		found := opening.FindStringSubmatch(text.Decode(head))
		return found != nil && otherKey.MatchString(found[1])
	}
}

// mentionsType spares most files their decoding. Without their zeros, UTF-16 and UTF-32 spell the word as ASCII does.
func mentionsType(head []byte) bool {
	return bytes.ContainsAny(head, "yY") &&
		bytes.Contains(bytes.ToLower(bytes.ReplaceAll(head, []byte{0}, nil)), []byte("type"))
}

// header is the rows above the samples.
type header struct {
	keys, values, names, units table.Row
	time                       int // column
}

var timeName = regexp.MustCompile(`(?i)^time\b`)

func readHeader(above []table.Row) (h header) {
	const mostRows = 100
	for _, row := range above[:min(len(above), mostRows)] {
		switch {
		case h.keys == nil && row.Find("type") >= 0:
			h.keys = row
		case h.keys == nil:
		case h.values == nil:
			if slices.Contains([]string{"record", "signal", "events"}, strings.ToLower(row.Cell(h.keys.Find("type")))) {
				h.values = row
			}
		case h.names == nil:
			if h.time = slices.IndexFunc(row, timeName.MatchString); h.time >= 0 {
				h.names = row
			}
		default:
			h.units = row
		}
	}
	return h
}

// value is asked only for keys that describe the signal; others hold the subject's name and date of birth.
func (h header) value(key string) string { return h.values.Cell(h.keys.Find(key)) }

// Noraxon writes a unit in brackets after every channel that has one, such as the mG of its accelerometers.
var anyUnit = regexp.MustCompile(`^(.*?) *\(([^()]+)\)$`)

func (h header) channel(column int) emg.Channel {
	name, unit := formats.SplitUnit(h.names[column])
	stated := cmp.Or(strings.Trim(h.units.Cell(column), "-"), h.value("units"))
	if h.names.Is(column, "value") {
		name = h.value("name")
	} else if m := anyUnit.FindStringSubmatch(name); m != nil && unit == "" && stated == "" {
		name, unit = m[1], m[2]
	}
	return formats.NewChannel(name, cmp.Or(unit, stated))
}

type reader struct {
	table.Blocks
	stream   emg.Stream
	promised int64
	time     int   // column
	notes    []int // columns of text
	clock    *timecolumn.Clock
	comments timecolumn.Comments
	started  time.Time
}

func open(file io.Reader) (formats.Reader, error) {
	t, above, err := table.OpenExport(text.NewLines(file), func(above []table.Row, line table.Row) int {
		h := readHeader(above)
		if _, isUnits := formats.Unit(line.Cell(h.time)); isUnits && h.units == nil {
			return 0
		}
		return len(h.names)
	})
	h := readHeader(above)
	if strings.EqualFold(h.value("type"), "events") {
		return nil, formats.ErrNoSignal
	} else if err != nil {
		return nil, err
	}
	r := &reader{stream: emg.Stream{Name: "Signals", RateHz: table.Number(h.value("frequency"))}, promised: int64(min(1e15, table.Number(h.value("count"))))}
	r.Table, r.Place, r.time = t, r.place, h.time
	if !(r.stream.RateHz > 0) {
		return nil, emg.Invalidf("its header has no frequency")
	}
	for i, name := range h.names {
		switch {
		case i == h.time, name == "" && len(t.Preview(i)) == 0:
		case slices.Contains([]string{"activity", "activities", "marker", "markers"}, strings.ToLower(name)):
			t.Columns[i].Numeric, r.notes = false, append(r.notes, i)
		default:
			r.Columns, r.stream.Channels = append(r.Columns, i), append(r.stream.Channels, h.channel(i))
		}
	}
	if len(r.Columns) == 0 {
		return nil, formats.ErrNoSignal
	}
	r.judgeBareColumns()
	r.started = t.Date(h.value("measurement_date"))
	r.clock = timecolumn.NewClock(&r.Blocks, timecolumn.Column{Index: h.time, Seconds: 1}, r.stream.RateHz)
	return r, nil
}

// judgeBareColumns knows that a column with no unit, among others that have one, is a foot contact or the like.
func (r *reader) judgeBareColumns() {
	hasUnits := slices.ContainsFunc(r.stream.Channels, func(c emg.Channel) bool { return c.Unit != formats.Counts })
	for i, c := range r.stream.Channels {
		switch {
		case c.Kind != emg.KindEMG || c.Unit != formats.Counts:
		case hasUnits:
			r.stream.Channels[i].Kind = emg.KindOther
			r.Table.Warn("columns with no unit, such as %.40q, are not taken for EMG", c.Name)
		default:
			r.Table.Warn("its header gives no unit, so it is read as counts")
		}
	}
}

func (r *reader) place(row []float64, next int64) (int64, error) {
	if r.Table.Empty() {
		return -1, nil
	}
	for _, column := range r.notes {
		if len(r.Table.Text(column)) > 0 {
			r.comments.Add(next, text.String(r.Table.Text(column)))
		}
	}
	return next, r.clock.Add(row, next)
}

// Next trusts the header's rate, since the times are rounded, and takes only the gaps from them.
func (r *reader) Next() (int, emg.Block, error) {
	_, block, err := r.clock.Next()
	if errors.Is(err, io.EOF) {
		r.Table.WarnOfLength(r.promised, r.clock.Sample(r.Len()))
	}
	return 0, block, err
}

func (r *reader) Contents() formats.Contents {
	return formats.Contents{
		Streams:  []emg.Stream{r.stream},
		Events:   r.comments.Events(r.clock.Sample, r.stream.RateHz),
		Warnings: slices.Concat(r.Table.Warnings, r.clock.Warnings(0)),
		Started:  r.started,
		Axis:     r.clock.Axis(),
		Values:   r.promised * int64(len(r.Columns)),
	}
}
