package ingest

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/formats/text"
)

const maxEventsBytes, maxEventLength = 32 << 20, 1000

// eventsFile is a second file, which says what happened when in a recording.
type eventsFile struct {
	formats.File
	events   []formats.Event // with their times as written
	seconds  float64         // in the unit of those times; 0 if the file names none
	warnings []string
}

// AddEvents reads a table with the columns time and event, whose rows become the markers of the input's one recording.
// The name is the one that its owner knows it by.
func (in *Input) AddEvents(location, name string) error {
	_, err := os.Stat(location)
	if errors.Is(err, fs.ErrNotExist) {
		return emg.NotFoundf("there is no file of events %s", location)
	}
	file := &eventsFile{File: fileAt(location, name)}
	if err := file.read(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	in.events = file
	// It often lies in the recording's folder.
	in.papers = slices.DeleteFunc(in.papers, func(paper string) bool { return path.Base(paper) == path.Base(name) })
	others := slices.DeleteFunc(slices.Clone(in.files), func(f formats.File) bool {
		return path.Base(f.Name) == path.Base(name) && f.Size == file.Size
	})
	if len(others) == 0 {
		return emg.Invalidf("%s cannot be both the recording and its events", name)
	}
	in.files = others
	return nil
}

var (
	timeHeading  = regexp.MustCompile(`(?i)^[#% ]*(time|onset)s?(?:[ _]*[(\[]?(s|sec|seconds|ms|min)[)\]]?)?$`)
	eventHeading = regexp.MustCompile(`(?i)^[#% ]*(events?|labels?|markers?|trial_type)$`)
	secondsIn    = map[string]float64{"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "min": 60}

	errNoHeadings = emg.Invalidf("a file of events is text, and needs a header with the columns time and event")
)

// eventsHeader is the headings, and any row of units under them.
type eventsHeader struct {
	headings    table.Row
	time, event int // columns
	unit        string
}

// take is offered each line in turn. It returns the number of columns once the line is an event's.
func (h *eventsHeader) take(line table.Row) int {
	if h.headings == nil {
		h.time, h.event = columnOf(line, "time", timeHeading), columnOf(line, "event", eventHeading)
		if h.time >= 0 && h.event >= 0 {
			h.headings, h.unit = line, strings.ToLower(timeHeading.FindStringSubmatch(line[h.time])[2])
		}
		return 0
	}
	unit := strings.ToLower(strings.Trim(line.Cell(h.time), "()[]"))
	if secondsIn[unit] > 0 {
		h.unit = unit
		return 0
	}
	if unit == "-" && strings.Trim(line.Cell(h.event), "-") == "" {
		return 0
	}
	return len(h.headings)
}

// columnOf prefers the heading itself to the others that may stand for it.
func columnOf(headings table.Row, own string, others *regexp.Regexp) int {
	if at := headings.Find(own); at >= 0 {
		return at
	}
	return slices.IndexFunc(headings, others.MatchString)
}

func (f *eventsFile) read() error {
	if f.Size > maxEventsBytes {
		return emg.Invalidf("a file of events has at most %d MB", maxEventsBytes>>20)
	}
	contents, err := f.Open()
	if err != nil {
		return err
	}
	defer contents.Close()
	var h eventsHeader
	t, _, err := table.OpenExport(text.NewLines(contents), func(_ []table.Row, line table.Row) int {
		return h.take(line)
	})
	switch {
	case h.headings == nil:
		return errNoHeadings
	case err != nil:
		return emg.Invalidf("it has a header but no events under it")
	}
	f.seconds = secondsIn[h.unit]
	return f.readRows(t, h)
}

func (f *eventsFile) readRows(t *table.Table, h eventsHeader) error {
	t.Ragged = true
	t.Aside = func(line text.Line) bool { return len(bytes.Trim(line.Text, "\t,;| ")) == 0 }
	for i, heading := range h.headings {
		t.Columns[i].Numeric = i == h.time
		if i != h.time && i != h.event && heading != "" {
			t.Warn("columns other than time and event, such as %.40q, are left out", heading)
		}
	}
	row := make([]float64, len(t.Columns))
	for {
		err := t.Next(row)
		if errors.Is(err, io.EOF) {
			f.warnings = t.Warnings
			return nil
		}
		if err != nil {
			return err
		}
		if t.Empty() {
			continue
		}
		event := formats.Event{Time: row[h.time], Text: strings.TrimSpace(text.String(t.Text(h.event)))}
		switch {
		case !(math.Abs(event.Time) < 1e19):
			return emg.Invalidf("line %d has no usable time", t.Line())
		case len(event.Text) > maxEventLength:
			return emg.Invalidf("line %d: an event has at most %d characters", t.Line(), maxEventLength)
		case len(f.events) == formats.MaxEvents:
			return emg.Invalidf("it has more than %d events, which is the limit", formats.MaxEvents)
		case event.Text == "":
			t.Warn("rows without an event, such as line %d, are left out", t.Line())
		default:
			f.events = append(f.events, event)
		}
	}
}

// checkEvents refuses events that could belong to any of several recordings.
func checkEvents(events *eventsFile, recordings int) error {
	if events != nil && recordings > 1 {
		return emg.Invalidf("%s can go with one recording, and there are several; choose that recording alone",
			events.Name)
	}
	return nil
}

// placeEvents moves events from the recording's own time axis onto its clock.
func (r *merger) placeEvents(f *eventsFile, axis formats.Axis, clock emg.Clock, length int64) ([]formats.Event, error) {
	unit := cmp.Or(axis.Seconds, 1)
	if axis.Seconds == 0 && axis.Step > 0 {
		unit = 1 / (axis.Step * clock.RateHz)
	}
	origin, scale := axis.Start*unit, cmp.Or(f.seconds, unit)
	place := func(origin float64) (placed []formats.Event, outside int) {
		for _, event := range f.events {
			event.Time = event.Time*scale - origin
			placed = append(placed, event)
			if at := clock.Position(event.Time); at < -0.5 || at > float64(length)+0.5 {
				outside++
			}
		}
		return placed, outside
	}
	for _, warning := range f.warnings {
		r.warn("%s: %s", f.Name, warning)
	}
	if len(f.events) == 0 {
		return nil, emg.Invalidf("%s holds no events", f.Name)
	}
	if f.seconds == 0 && math.Abs(unit-1) > 0.01 {
		r.warn("%s names no unit, so its times are taken to be in the recording's, of %.3g s", f.Name, unit)
	}
	events, outside := place(origin)
	runs := fmt.Sprintf("which runs from %.10g to %.10g s", origin+clock.Time(0), origin+clock.Time(length))
	if outside == len(events) {
		events, outside = place(0)
		if outside > 0 {
			return nil, emg.Invalidf("no event of %s lies within the recording, %s; the first is at %.10g s",
				f.Name, runs, events[0].Time)
		}
		r.warn("no event of %s lies on the recording's own time axis, %s, so they are timed from its start",
			f.Name, runs)
	}
	if outside > 0 {
		r.warn("%d of the %d events of %s lie outside the recording, %s", outside, len(events), f.Name, runs)
	}
	return events, nil
}
