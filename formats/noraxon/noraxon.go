// Package noraxon reads the text that Noraxon's myoRESEARCH (MR3 and MR4) exports.
package noraxon

import (
	"io"
	"math"
	"regexp"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/formats/text"
)

// An export is one file with a column for each channel, or a file for each channel and another of events.
var (
	Record = formats.Format{Name: "noraxon", Detect: ofType(`record|events`), Open: open}
	Signal = formats.Format{Name: "noraxon", Detect: ofType(`signal`), Open: open, SideBySide: true}
)

// ofType recognises the line of keys that opens the file, and the line of values under it.
func ofType(types string) func([]byte) bool {
	opening := regexp.MustCompile(`(?im)^[ "]*type[ "]*[,;\t|].*\b(frequency|units)\b.*\n[\s,;|"]*(` + types + `)[ "]*[,;\t|]`)
	return func(head []byte) bool { return opening.MatchString(text.Decode(head)) }
}

type reader struct {
	table.Blocks
	stream   emg.Stream
	promised int64
	notes    []int // columns of text
	events   []formats.Event

	previous float64 // time
}

func open(file io.Reader) (formats.Reader, error) {
	t, above, err := table.OpenExport(text.NewLines(file), func(above []table.Row, _ table.Row) int {
		if n := len(above); n >= 3 && strings.HasPrefix(strings.ToLower(above[n-1][0]), "time") {
			return len(above[n-1])
		}
		return 0
	})
	// Only these keys are looked up; others hold the subject's name and date of birth.
	value := func(key string) string {
		for i := 1; i < len(above); i++ {
			if above[i-1].Is(0, "type") {
				return above[i].Cell(above[i-1].Find(key))
			}
		}
		return ""
	}
	if strings.EqualFold(value("type"), "events") {
		return nil, formats.ErrNoSignal
	} else if err != nil {
		return nil, err
	}
	r := &reader{stream: emg.Stream{Name: "Signals", RateHz: table.Number(value("frequency"))}, promised: int64(min(1e15, table.Number(value("count"))))}
	r.Table, r.Place = t, r.place
	if !(r.stream.RateHz > 0) {
		return nil, emg.Invalidf("its header has no frequency")
	}
	header := above[len(above)-1]
	for i := 1; i < len(header); i++ {
		name, unit := formats.SplitUnit(header[i])
		switch {
		case header.Is(i, "activity"), header.Is(i, "activities"), header.Is(i, "marker"), header.Is(i, "markers"):
			t.Columns[i].Numeric, r.notes = false, append(r.notes, i)
			continue
		case header.Is(i, "value"):
			name, unit = value("name"), value("units")
		case unit == "":
			unit = value("units")
		}
		r.Columns, r.stream.Channels = append(r.Columns, i), append(r.stream.Channels, formats.NewChannel(name, unit))
	}
	if len(r.Columns) == 0 {
		return nil, formats.ErrNoSignal
	}
	return r, nil
}

// place trusts the header's rate, since the times are rounded, and takes only the gaps from them.
func (r *reader) place(row []float64, next int64) (int64, error) {
	if r.Table.Empty() {
		return -1, nil
	}
	step := (row[0] - r.previous) * r.stream.RateHz
	if r.previous = row[0]; next > 0 && !(step >= 0 && step < formats.MaxGap) {
		return 0, emg.Invalidf("line %d: its time does not follow from the line before", r.Table.Line())
	} else if next > 0 && step > 1.5 {
		next += int64(math.Round(step)) - 1
	}
	for _, column := range r.notes {
		if note := r.Table.Text(column); len(note) > 0 && len(r.events) <= formats.MaxEvents {
			r.events = append(r.events, formats.Event{Time: float64(next) / r.stream.RateHz, Text: text.String(note)})
		}
	}
	return next, nil
}

func (r *reader) Contents() formats.Contents {
	r.Table.WarnOfLength(r.promised, r.Len())
	return formats.Contents{Streams: []emg.Stream{r.stream}, Events: r.events, Warnings: r.Table.Warnings, Values: r.promised * int64(len(r.Columns))}
}
