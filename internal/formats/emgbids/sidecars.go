package emgbids

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/exported"
	"sinew/internal/formats/sets"
)

// recording is a run's files of samples, and what the data set says of them.
type recording struct {
	around  formats.Folder
	folders []string // the levels of the first file
	rooted  bool
	members []string // the sidecars that were used

	files       []dataFile
	events      *formats.File
	manifest    *exported.Manifest
	group, side string
	warnings    []string
}

type dataFile struct {
	entry
	keys     map[string]json.RawMessage
	channels []channel
	acquired time.Time
}

// channel is a row of channels.tsv.
type channel struct {
	name, kind, unit    string
	description, muscle string
	bad                 bool
}

// key reads a value of the JSON sidecars. One that is missing or of another type, such as "n/a", leaves the zero value.
func key[T any](f dataFile, name string) (value T) {
	_ = json.Unmarshal(f.keys[name], &value)
	return value
}

// number also takes one that is written as text.
func (f dataFile) number(name string) float64 {
	value, _ := key[json.Number](f, name).Float64()
	return value
}

func (f dataFile) rateHz() float64 { return f.number("SamplingFrequency") }
func (f dataFile) isOwn() bool     { return f.keys["SinewRevision"] != nil }

// inherited returns the sidecars of one kind that apply to a file, from the most general to the most particular.
func (r *recording) inherited(data entry, suffix, extension string) (files []formats.File) {
	folders, rooted := levels(r.around, path.Dir(data.Name))
	for i, folder := range folders {
		entries := list(r.around, folder, suffix, func(n name) bool {
			// Outside a data set, a folder further up may hold anything.
			isOurs := rooted || i == len(folders)-1 || n.label("sub") != ""
			return isOurs && n.extension == extension && n.appliesTo(data.name)
		})
		slices.SortStableFunc(entries, func(a, b entry) int { return len(a.entities) - len(b.entities) })
		for _, e := range entries {
			files, r.members = append(files, e.File), append(r.members, e.Name)
		}
	}
	return files
}

// nearest returns the table that applies to a file, or nil. Tables replace each other, where JSON files add up.
func (r *recording) nearest(data entry, suffix string) *formats.File {
	files := r.inherited(data, suffix, ".tsv")
	if len(files) == 0 {
		return nil
	}
	return &files[len(files)-1]
}

// describe goes on after a fault, so that all of the recording's files are known for its own.
func (r *recording) describe(entries []entry) (err error) {
	if len(entries) > formats.MaxStreams {
		return emg.Invalidf("it has %d files of samples, and the limit is %d", len(entries), formats.MaxStreams)
	}
	for _, e := range entries {
		f := dataFile{entry: e}
		for _, sidecar := range r.inherited(e, e.suffix, ".json") {
			err = cmp.Or(err, sets.ReadJSON(sidecar, &f.keys))
		}
		if e.isPhysio() {
			f.channels = physioChannels(f)
		} else {
			err = cmp.Or(err, r.readChannels(&f), r.readScan(&f))
			r.events = cmp.Or(r.events, r.eventsOf(e))
		}
		r.files = append(r.files, f)
	}
	if own := r.files[0].keys["Sinew"]; own != nil {
		err = cmp.Or(err, sets.ParseJSON("the key Sinew of its sidecar", own, &r.manifest))
		delete(r.files[0].keys, "Sinew")
	}
	return cmp.Or(err, r.manifest.Check(), r.readParticipant(entries[0].label("sub")))
}

// eventsOf returns only the first file's events, since the others have the same on their own clocks.
func (r *recording) eventsOf(data entry) *formats.File {
	r.inherited(data, "events", ".json")
	events := r.nearest(data, "events")
	if len(r.files) == 0 {
		return events
	}
	if events != nil && r.events == nil && !r.files[0].isOwn() {
		r.warnings = append(r.warnings, path.Base(events.Name)+" is not of the first file of samples, and was left out")
	}
	return nil
}

func (r *recording) readChannels(f *dataFile) error {
	file := r.nearest(f.entry, "channels")
	if file == nil {
		return nil
	}
	t, err := sets.ReadTable(*file, "name")
	if err != nil {
		return err
	}
	if len(t.Rows) > emg.MaxChannels {
		return emg.Invalidf("%s has %d channels, and the limit is %d", t.Name, len(t.Rows), emg.MaxChannels)
	}
	name, kind, unit, status := t.Column("name"), t.Column("type"), t.Column("units"), t.Column("status")
	description, muscle, place := t.Column("description"), t.Column("target_muscle"), t.Column("placement_description")
	for _, row := range t.Rows {
		f.channels = append(f.channels, channel{
			name: name(row), kind: strings.ToUpper(kind(row)), unit: unit(row), description: description(row),
			muscle: strings.Trim(muscle(row)+": "+place(row), ": "), bad: strings.EqualFold(status(row), "bad"),
		})
	}
	return nil
}

func physioChannels(f dataFile) (channels []channel) {
	for _, column := range key[[]string](f, "Columns") {
		about := key[struct{ Units, Unit string }](f, column)
		channels = append(channels, channel{name: column, kind: "MISC", unit: cmp.Or(about.Units, about.Unit)})
	}
	return channels
}

func (r *recording) readScan(f *dataFile) error {
	file := r.nearest(f.entry, "scans")
	if file == nil {
		return nil
	}
	t, err := sets.ReadTable(*file, "filename")
	filename, acquired := t.Column("filename"), t.Column("acq_time")
	for _, row := range t.Rows {
		if path.Base(filename(row)) != path.Base(f.Name) || acquired(row) == "" {
			continue
		}
		f.acquired = parseTime(acquired(row))
		if f.acquired.IsZero() {
			r.warnings = append(r.warnings, fmt.Sprintf("%s gives the time %.40q, which is not as BIDS writes one "+
				"and was not used", t.Name, acquired(row)))
		}
	}
	return err
}

func parseTime(cell string) time.Time {
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", time.DateTime, time.DateOnly} {
		parsed, err := time.ParseInLocation(layout, cell, time.Local)
		if err == nil {
			return parsed
		}
	}
	return time.Time{}
}

// sides has the spellings of the side that is studied. Handedness is something else, and is not taken for it.
var sides = map[string]string{
	"l": "left", "left": "left", "r": "right", "right": "right", "both": "both", "bilateral": "both",
}

// readParticipant takes only what Sinew keeps of a subject. The other columns may hold a name or a date of birth.
func (r *recording) readParticipant(label string) error {
	const maxGroup = 64
	top := r.folders[len(r.folders)-1]
	if r.rooted {
		top = r.folders[0]
	}
	file, found := r.around.Find(path.Join(top, "participants.tsv"))
	if !found {
		return nil
	}
	r.members = append(r.members, file.Name, path.Join(top, "participants.json"))
	t, err := sets.ReadTable(file, "participant_id")
	id := t.Column("participant_id")
	for _, row := range t.Rows {
		if strings.TrimPrefix(id(row), "sub-") != label {
			continue
		}
		r.group = fmt.Sprintf("%.*s", maxGroup, t.Column("group")(row))
		for _, column := range []string{"side", "recorded_side", "tested_side", "affected_side"} {
			r.side = cmp.Or(r.side, sides[strings.ToLower(t.Column(column)(row))])
		}
	}
	return err
}
