// Package vicon reads the CSV that Vicon Nexus exports: sections of devices and of model outputs, each at its own rate.
package vicon

import (
	"cmp"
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

const titles = `[ "]*(devices|model outputs|joints|segments|trajectories|events)[,;\t| "]*`

var (
	title   = regexp.MustCompile(`(?i)^` + titles + `$`)
	opening = regexp.MustCompile(`(?im)^` + titles + `\n[\s,;|"]*[\d.,]+[,;\t| "]*\n(?s:.*)\b(sub frame|time \(s\))`)
)

// Format looks through the whole file for its sections before it reads any.
var Format = formats.Format{Name: "vicon", Detect: func(head []byte) bool { return opening.MatchString(text.Decode(head)) }, OpenAt: open}

type reader struct {
	file     *io.SectionReader
	contents formats.Contents
	sections []*section
	next     int
}

type section struct {
	table.Blocks
	frame, subFrame float64 // of the row before
	perFrame        float64 // rows; 0 until a frame has ended
}

// heading is where a section starts.
type heading struct {
	title string
	lines emg.Span
}

func open(file *io.SectionReader) (formats.Reader, error) {
	r := &reader{file: file}
	headings, err := r.findHeadings()
	if err != nil {
		return nil, err
	}
	for _, h := range headings {
		switch h.title {
		case "trajectories", "segments":
			r.contents.Warnings = append(r.contents.Warnings, "its "+h.title+" are positions, and were left out")
		case "events":
			r.readEvents(h)
		default:
			err = r.openSection(h)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(r.sections) == 0 {
		return nil, emg.Invalidf("it has no devices and no joint angles; export those from Nexus too")
	}
	r.timeEvents()
	return r, nil
}

func (r *reader) lines() *text.Lines {
	return text.NewLines(io.NewSectionReader(r.file, 0, r.file.Size()))
}

func (r *reader) findHeadings() (headings []heading, err error) {
	for lines := r.lines(); len(headings) <= 16; {
		line, err := lines.Next()
		if errors.Is(err, io.EOF) {
			return headings, nil
		} else if err != nil {
			return nil, err
		}
		if number := int64(line.Number); len(line.Text) > 1 && line.Text[1]-'+' > '9'-'+' && title.Match(line.Text) {
			headings = append(headings, heading{strings.ToLower(string(title.FindSubmatch(line.Text)[1])), emg.Span{Start: number + 1, End: number + 1}})
		} else if len(headings) > 0 {
			headings[len(headings)-1].lines.End = number + 1
		}
	}
	return nil, emg.Invalidf("it has more sections than one trial has; export each trial as its own file")
}

func (r *reader) openSection(h heading) error {
	t, above, err := table.OpenExport(r.lines().Within(h.lines), func(above []table.Row, line table.Row) int {
		if at := headerRow(above); at >= 1 && line[0] != "" {
			return len(above[at])
		}
		return 0
	})
	if err != nil {
		return emg.Invalidf("its %s: %w", h.title, err)
	}
	at := headerRow(above)
	groups, names, units := above[at-1], above[at], slices.Concat(above[at+1:]...)
	s := &section{}
	s.Table, s.Place, t.Ragged = t, s.place, true
	stream := emg.Stream{Name: strings.ToUpper(h.title[:1]) + h.title[1:], RateHz: table.Number(strings.TrimRight(above[0][0], ","))}
	var group string
	var descriptions []string
	for i := 2; i < len(names); i++ {
		group = cmp.Or(groups.Cell(i), group)
		channel := formats.NewChannel(names[i], units.Cell(i))
		if h.title != "devices" {
			channel.Name = formats.WithoutSubject(group) + " " + names[i]
		} else if names.Find(names[i]) < i || names[i+1:].Find(names[i]) >= 0 || table.Number(names[i]) > 0 {
			channel.Name = strings.TrimPrefix(group, "Imported ") + " " + names[i]
		}
		if h.title == "devices" || channel.Kind == emg.KindKinematic {
			s.Columns, stream.Channels, descriptions = append(s.Columns, i), append(stream.Channels, channel), append(descriptions, group+names[i])
		} else {
			r.warnOnce("among its " + h.title + ", those that are not angles were left out")
		}
	}
	if len(s.Columns) > 0 {
		formats.TrustEMGNames(stream.Channels, descriptions)
		formats.NameApart(stream.Channels)
		r.sections, r.contents.Streams = append(r.sections, s), append(r.contents.Streams, stream)
		r.contents.Values += h.lines.Len() * int64(len(s.Columns))
	}
	return nil
}

func headerRow(above []table.Row) int {
	return slices.IndexFunc(above, func(row table.Row) bool { return row.Is(0, "frame") && row.Is(1, "sub frame") })
}

func (r *reader) warnOnce(warning string) {
	if !slices.Contains(r.contents.Warnings, warning) {
		r.contents.Warnings = append(r.contents.Warnings, warning)
	}
}

// readEvents takes the whole section for a header, and leaves out the column that names the subject.
func (r *reader) readEvents(h heading) {
	_, rows, _ := table.OpenExport(r.lines().Within(h.lines), func([]table.Row, table.Row) int { return 0 })
	for i := 2; i < len(rows); i++ {
		cell := func(name string) string { return rows[i].Cell(rows[1].Find(name)) }
		r.contents.Events = append(r.contents.Events, formats.Event{Time: table.Number(cell("time (s)")), Text: strings.TrimSpace(cell("context") + " " + cell("name"))})
	}
}

// timeEvents allows for a cropped trial, whose events are still timed from frame 1.
func (r *reader) timeEvents() {
	t := r.sections[0].Table
	frames, subFrames := t.Preview(0), t.Preview(1)
	if len(frames) == 0 || len(subFrames) == 0 || r.contents.Streams[0].RateHz <= 0 {
		return
	}
	r.contents.Axis.Start = (frames[0] - 1) * (slices.Max(subFrames) + 1) / r.contents.Streams[0].RateHz
	for i := range r.contents.Events {
		r.contents.Events[i].Time -= r.contents.Axis.Start
	}
}

func (s *section) place(row []float64, next int64) (int64, error) {
	if s.Table.Empty() {
		return -1, nil
	} else if next > 0 && row[0] > s.frame && s.perFrame == 0 {
		s.perFrame = s.subFrame + 1
	}
	step := (row[0]-s.frame)*s.perFrame + row[1] - s.subFrame
	if s.frame, s.subFrame = row[0], row[1]; next == 0 {
		return 0, nil
	} else if !(step >= 1 && step < formats.MaxGap) {
		return 0, emg.Invalidf("line %d: its frame does not follow from the line before", s.Table.Line())
	}
	return next + int64(math.Round(step)) - 1, nil
}

func (r *reader) Next() (int, emg.Block, error) {
	for ; r.next < len(r.sections); r.next++ {
		if _, block, err := r.sections[r.next].Next(); !errors.Is(err, io.EOF) {
			return r.next, block, err
		}
		r.contents.Warnings = append(r.contents.Warnings, r.sections[r.next].Table.Warnings...)
	}
	return 0, emg.Block{}, io.EOF
}

func (r *reader) Contents() formats.Contents { return r.contents }
