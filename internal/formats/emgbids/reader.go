package emgbids

import (
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/edf"
	"sinew/internal/formats/exported"
	"sinew/internal/formats/sets"
)

func (r *recording) open(files formats.Opener) (formats.Reader, error) {
	label, err := r.labeller()
	if err != nil {
		return nil, err
	}
	var parts []sets.Part
	warnings := slices.Clone(r.warnings)
	for i, f := range r.files {
		if i > 0 && f.Size == 0 {
			warnings = append(warnings, path.Base(f.Name)+" is empty, and was left out")
			continue
		}
		reader, err := f.open(files)
		if err != nil && i > 0 {
			err = sets.Beside(f.Name, err)
		}
		if err != nil {
			return nil, err
		}
		if i == 0 {
			reader = sets.Amend(reader, label)
		}
		start, known := r.startOf(f)
		if !known && i > 0 {
			warnings = append(warnings,
				"nothing says when "+path.Base(f.Name)+" starts, so it is taken to start with the EMG")
		}
		parts = append(parts, sets.Part{Reader: reader, Name: f.Name, Start: start})
	}
	earliest := slices.MinFunc(parts, func(a, b sets.Part) int { return cmp.Compare(a.Start, b.Start) }).Start
	for i := range parts {
		parts[i].Start -= earliest
	}
	return sets.Amend(sets.Join(parts), func(c *formats.Contents) {
		c.Warnings = append(c.Warnings, warnings...)
		r.complete(c, earliest)
	}), nil
}

// startOf returns the seconds by which a file starts after the first, and whether the data set says.
func (r *recording) startOf(f dataFile) (float64, bool) {
	const longestSeconds = 24 * 3600
	seconds := f.acquired.Sub(r.files[0].acquired).Seconds()
	known := !f.acquired.IsZero() && !r.files[0].acquired.IsZero()
	if f.isPhysio() {
		seconds, known = f.number("StartTime"), f.keys["StartTime"] != nil
	}
	if !known || math.Abs(seconds) > longestSeconds {
		return 0, false
	}
	return seconds, true
}

// labeller returns what gives the first file its trials. events.tsv overrules the file's own annotations, which are
// usually a copy of it.
func (r *recording) labeller() (func(*formats.Contents), error) {
	var events sets.Events
	if r.events != nil {
		var err error
		events, err = sets.ReadEvents(*r.events)
		if err != nil {
			return nil, err
		}
	}
	return func(c *formats.Contents) {
		if r.events != nil {
			events.Label(c)
		}
		if r.files[0].isOwn() {
			stated := c.Remarks // channels.tsv has the last word
			exported.ReadNotes(c)
			c.Remarks = stated
		}
	}, nil
}

func (r *recording) complete(c *formats.Contents, earliest float64) {
	first := r.files[0]
	c.Group, c.Side = r.group, r.side
	c.Simulated = first.isOwn() && strings.HasPrefix(key[string](first, "TaskDescription"), "Simulated data")
	if !first.acquired.IsZero() {
		c.Started = first.acquired.Add(time.Duration(earliest * float64(time.Second)))
	}
	if first.label("task") != "" && !first.isOwn() {
		throughout := emg.Span{End: math.MaxInt64}
		c.Conditions = []formats.Condition{{Span: throughout, Name: "task", Value: first.label("task")}}
	}
	r.manifest.Restore(c)
}

func (f dataFile) open(files formats.Opener) (formats.Reader, error) {
	if f.isEMG() {
		reader, err := files.Read(f.File, formats.Format{OpenAt: openEDF})
		return sets.Amend(reader, f.describeEMG), err
	}
	if !(f.rateHz() > 0) || len(f.channels) == 0 {
		return nil, emg.Invalidf("its sidecars must give its SamplingFrequency and its channels, and do not")
	}
	stream := emg.Stream{Name: cmp.Or(f.label("tracksys"), f.label("recording"), f.suffix), RateHz: f.rateHz()}
	for _, row := range f.channels {
		channel := formats.NewChannel(sets.Plain(row.name), row.unit)
		channel.Kind = row.kindOf(channel)
		stream.Channels = append(stream.Channels, channel)
	}
	rows, err := files.Stream(f.File)
	if err == nil && f.isPhysio() {
		rows, err = gunzip(rows, f.Size)
	}
	if err != nil {
		return nil, err
	}
	reader, err := sets.OpenColumns(rows, stream)
	return sets.Amend(reader, func(c *formats.Contents) { c.KindsStated = true }), err
}

func openEDF(file *io.SectionReader) (formats.Reader, error) {
	head, err := formats.ReadAt(file, 0, min(file.Size(), formats.HeadBytes))
	if err != nil {
		return nil, err
	}
	if !edf.EDF.Detect(head) && !edf.BDF.Detect(head) {
		return nil, emg.Invalidf("it is not an EDF or BDF file; if the data set came through git, " +
			"its samples may not have been fetched")
	}
	return edf.EDF.OpenAt(file)
}

// kindOf goes by the row's type. Where that says little, the channel's unit and name tell an angle.
func (c channel) kindOf(read emg.Channel) emg.Kind {
	switch {
	case c.kind == "EMG":
		return emg.KindEMG
	case c.kind == "JNTANG", c.kind == "MISC" && read.Kind == emg.KindKinematic:
		return emg.KindKinematic
	case c.kind == "":
		return read.Kind
	}
	return emg.KindOther
}

// describeEMG adds channels.tsv to an EDF file. Where the two disagree, the file's own header made its numbers.
func (f dataFile) describeEMG(c *formats.Contents) {
	warn := func(format string, args ...any) { c.Warnings = append(c.Warnings, fmt.Sprintf(format, args...)) }
	before, channels := c.Clock(emg.Reference(c.Streams)), sets.Channels(c.Streams)
	rows, unmatched := f.rowsFor(channels)
	c.KindsStated = c.KindsStated || !slices.ContainsFunc(rows, func(row channel) bool { return row.kind == "" })
	unitsDiffer := false
	for i, row := range rows {
		channel := channels[i]
		unit, _ := formats.Unit(row.unit)
		if channel.Unit == formats.Counts || f.isOwn() {
			channel.Unit = cmp.Or(unit, channel.Unit)
		} else if unit != "" && unit != channel.Unit && !unitsDiffer {
			unitsDiffer = true
			warn("channels.tsv gives %s in %s, and the file's own header in %s, which is taken",
				channel.Name, unit, channel.Unit)
		}
		channel.Kind, channel.Name = row.kindOf(*channel), cmp.Or(row.name, channel.Name)
		if f.isOwn() {
			channel.Name = cmp.Or(sets.Plain(row.description), channel.Name)
		}
		c.Remarks = append(slices.Clip(c.Remarks), formats.Remark{Channel: i, Bad: row.bad, Placement: row.muscle})
	}
	if len(unmatched) > 0 {
		warn("channels.tsv and the file do not both have %.200s", strings.Join(unmatched, ", "))
	}
	agrees := func(s emg.Stream) bool { return math.Abs(s.RateHz/f.rateHz()-1) < 1e-3 }
	if f.rateHz() > 0 && !slices.ContainsFunc(c.Streams, agrees) {
		warn("its sidecar gives %.6g Hz, and its own header %.6g Hz, which is taken", f.rateHz(), before.RateHz)
	}
	c.Trials = formats.Recount(c.Trials, before, c.Clock(emg.Reference(c.Streams)))
}

// rowsFor returns each channel's row, which is blank if it has none, and the names that only one side has.
// An EDF header cuts a name at 16 characters.
func (f dataFile) rowsFor(channels []*emg.Channel) (rows []channel, unmatched []string) {
	left := slices.Clone(f.channels)
	for _, read := range channels {
		at := slices.IndexFunc(left, func(c channel) bool { return c.name == read.Name })
		if at < 0 {
			label, _, _ := strings.Cut(read.Name, " (") // as NameApart numbers it
			at = slices.IndexFunc(left, func(c channel) bool {
				return strings.EqualFold(edf.Labels([]emg.Channel{{Name: c.name}})[0], label)
			})
		}
		if at < 0 {
			rows, unmatched = append(rows, channel{}), append(unmatched, read.Name)
			continue
		}
		rows, left = append(rows, left[at]), slices.Delete(left, at, at+1)
	}
	if len(f.channels) == 0 {
		return rows, nil
	}
	for _, row := range left {
		unmatched = append(unmatched, row.name)
	}
	return rows, unmatched
}

// gunzip unpacks a file, and stops it growing beyond reason.
func gunzip(packed io.Reader, size int64) (io.Reader, error) {
	unpacked, err := gzip.NewReader(packed)
	if err != nil {
		return nil, emg.Invalidf("it is not a gzip file, or is damaged")
	}
	return &bounded{unpacked: unpacked, packed: size}, nil
}

type bounded struct {
	unpacked     io.Reader
	packed, read int64
}

func (b *bounded) Read(p []byte) (int, error) {
	n, err := b.unpacked.Read(p)
	b.read += int64(n)
	if tooLarge := formats.CheckExpansion(b.packed, float64(b.read)); tooLarge != nil {
		return n, emg.Invalidf("it %w", tooLarge)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		// Not wrapped, or an unexpected end could pass for the true one.
		return n, emg.Invalidf("it cannot be unpacked to its end: %s", err.Error())
	}
	return n, err
}
