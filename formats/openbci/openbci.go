// Package openbci reads the text that the OpenBCI GUI records. Its time stamps are times of arrival,
// so the rate comes from the header and the gaps from the sample counter.
package openbci

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/internal/dialect"
	"sinew/formats/table"
	"sinew/formats/text"
	"sinew/internal/stamps"
)

var (
	signature    = regexp.MustCompile(`(?im)^"?%OpenBCI Raw E[EX]G Data`)
	channelsLine = regexp.MustCompile(`(?i)number of channels = (\d+)`)
	rateLine     = regexp.MustCompile(`(?i)sample rate = ([\d.,]+) ?Hz`)
	auxiliary    = regexp.MustCompile(`(?i)^(accel|digital|analog) channel`)
)

// Format is recognised by its first line.
var Format = formats.Format{Name: "openbci", Detect: func(head []byte) bool { return signature.MatchString(dialect.Start(head)) }, Open: open}

type reader struct {
	table.Blocks
	stream  emg.Stream
	counter *table.Counter // nil if the board does not count steadily
	marker  int            // column, or -1
	events  []formats.Event
	started time.Time
}

// isRow rules out the row of zeros that some versions write in place of the columns' names.
func isRow(line table.Row) bool {
	return len(line) > 2 && line.StartsWithNumber() && slices.ContainsFunc(line, func(cell string) bool { return table.Number(cell) != 0 })
}

func open(file io.Reader) (formats.Reader, error) {
	t, above, err := table.OpenExport(text.NewLines(file), func(above []table.Row, line table.Row) int {
		if len(above) > 0 && isRow(line) {
			return len(line)
		}
		return 0
	})
	if err != nil {
		return nil, err
	}
	stated := func(line *regexp.Regexp) float64 {
		if m := line.FindStringSubmatch(strings.Join(t.Preamble, "\n")); m != nil {
			return table.Number(m[1])
		}
		return 0
	}
	count, names := stated(channelsLine), above[len(above)-1]
	numbers := numberedColumns(t)
	if count == 0 {
		count = channelsAmong(numbers-1, stated(rateLine))
	}
	if count < 1 || count >= float64(len(t.Columns)) || stated(rateLine) == 0 {
		return nil, emg.Invalidf("its header does not give a rate and a number of channels that fit its %d columns", len(t.Columns))
	}
	r := &reader{stream: emg.Stream{Name: "Signals", RateHz: stated(rateLine)}, marker: names.Find("marker channel"), counter: counterOf(t)}
	r.Table, r.Place, r.started = t, r.place, firstArrival(t, numbers)
	if stated(channelsLine) == 0 {
		t.Ragged, t.Remarks = true, true // the oldest versions write the accelerometer only when it has a new value
	}
	for i := 1; i < len(t.Columns); i++ {
		channel, past := emg.Channel{Name: names.Cell(i), Kind: emg.KindOther, Unit: formats.Counts}, i-int(count)-1
		mayBeAccel := !names.Is(0, "sample index") || strings.HasPrefix(strings.ToLower(channel.Name), "accel")
		switch {
		case past < 0:
			channel = formats.NewChannel(fmt.Sprint("EXG Channel ", i-1), "µV")
		case past < 3 && mayBeAccel && i < numbers:
			channel = formats.NewChannel(fmt.Sprint("Accel Channel ", past), "g")
		case !auxiliary.MatchString(channel.Name):
			t.Columns[i].Numeric = i == r.marker
			continue
		}
		r.Columns, r.stream.Channels = append(r.Columns, i), append(r.stream.Channels, channel)
	}
	if !names.Is(0, "sample index") && numbers > len(r.Columns)+1 {
		t.Warn("its columns have no names, so those after the accelerometer were left out")
	}
	return r, nil
}

// numberedColumns counts those before the times of arrival, which are text or Unix times.
func numberedColumns(t *table.Table) int {
	for i := range t.Columns {
		cell := t.FirstText(i)
		if bytes.ContainsRune(cell, ':') || stamps.UnixSeconds(table.Number(string(cell))) > 0 {
			return i
		}
	}
	return len(t.Columns)
}

// firstArrival returns the first Unix time in the columns from one on, or zero.
func firstArrival(t *table.Table, from int) time.Time {
	for i := from; i < len(t.Columns); i++ {
		stamp := table.Number(string(t.FirstText(i)))
		if unit := stamps.UnixSeconds(stamp); unit > 0 {
			return time.Unix(int64(stamp*unit), 0)
		}
	}
	return time.Time{}
}

// channelsAmong is for the files of 2016 and before, which do not say how many of their columns are EXG.
func channelsAmong(columns int, rateHz float64) float64 {
	const ganglionHz = 200
	switch {
	case columns >= 16:
		return 16
	case columns >= 8 && rateHz != ganglionHz:
		return 8
	}
	return 4
}

func counterOf(t *table.Table) *table.Counter {
	counter := dialect.CytonCounter(t)
	if counter != nil && !strings.Contains(strings.ToLower(strings.Join(t.Preamble, "")), "ganglion") {
		return counter
	}
	t.Warn("its sample counter is not one that shows lost samples, so none are marked")
	return nil
}

func (r *reader) place(row []float64, next int64) (at int64, err error) {
	if at = next; r.Table.Empty() {
		return -1, nil
	} else if r.counter != nil {
		at, err = r.counter.Place(row, next)
	}
	if r.marker >= 0 && r.marker < len(row) && math.Abs(row[r.marker]) > 0 && len(r.events) <= formats.MaxEvents {
		r.events = append(r.events, formats.Event{Time: float64(at) / r.stream.RateHz, Text: fmt.Sprint("Marker ", row[r.marker])})
	}
	return at, err
}

func (r *reader) Contents() formats.Contents {
	return formats.Contents{Streams: []emg.Stream{r.stream}, Events: r.events, Warnings: r.Table.Warnings, Started: r.started}
}
