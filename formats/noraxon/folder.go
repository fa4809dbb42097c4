package noraxon

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/formats/text"
	"sinew/internal/dates"
)

// maxCompanionBytes limits a file of events or of details.
const maxCompanionBytes = 4 << 20

var isDetails, isEvents = ofType(`parameter_values`, ``), ofType(`events`, `units`)

// IsSummary recognises the files of an export folder that are no recording: details of the subject and the record,
// events, and figures for each period or over a normalised cycle.
func IsSummary(head []byte) bool {
	if !mentionsType(head) {
		return false
	}
	if !Signal.Detect(head) {
		return isDetails(head) || isEvents(head)
	}
	unit := strings.ToLower(topValue(table.Rows(head), "time_units"))
	return slices.Contains([]string{"periods", "period", "%", "hz"}, unit)
}

// Gather finds the events and the date that an export folder keeps beside the file of each channel.
func Gather(file formats.File, head []byte, around formats.Folder) *formats.Set {
	if !Signal.Detect(head) || IsSummary(head) {
		return nil
	}
	set := &formats.Set{Format: Signal, Name: file.Name, Samples: []formats.File{file}}
	events, hasEvents := eventsOf(file.Name, around)
	details, hasDetails := around.Find(path.Join(path.Dir(file.Name), "Record_info.csv"))
	if !hasEvents && !hasDetails {
		return nil
	}
	set.Members = []string{events.Name, details.Name}
	begins := table.Number(topValue(table.Rows(head), "begin_time"))
	set.Open = func(files formats.Opener) (formats.Reader, error) {
		signal, err := files.Read(file, Signal)
		r := &accompanied{Reader: signal}
		if err == nil && hasEvents {
			r.events, err = readEvents(events, begins)
		}
		if err == nil && hasDetails {
			r.started, err = readDate(details)
		}
		return r, err
	}
	return set
}

// eventsOf finds Curves-Walking-events.csv for Curves-Walking-BICEPS.csv. A muscle's name may have hyphens too.
func eventsOf(name string, around formats.Folder) (formats.File, bool) {
	folder, stem := path.Split(name)
	for strings.Contains(stem, "-") {
		stem = stem[:strings.LastIndex(stem, "-")]
		file, found := around.Find(folder + stem + "-events" + path.Ext(name))
		if found {
			return file, true
		}
	}
	return formats.File{}, false
}

// topValue returns what stands under a key at the top of a file.
func topValue(rows []table.Row, key string) string {
	if len(rows) < 2 {
		return ""
	}
	return rows[1].Cell(rows[0].Find(key))
}

// readEvents takes the times for seconds whatever the file calls them, because MR writes % above seconds.
func readEvents(file formats.File, begins float64) (events []formats.Event, err error) {
	data, err := formats.ReadSmall(file, maxCompanionBytes)
	if err != nil {
		return nil, err
	}
	if !isEvents(data[:min(len(data), formats.HeadBytes)]) {
		return nil, emg.Invalidf("beside it, %s does not begin as Noraxon's events do", path.Base(file.Name))
	}
	rows := table.Rows(data)
	header := slices.IndexFunc(rows, func(row table.Row) bool { return row.Find("events") >= 0 })
	isTime := func(cell string) bool { return table.Row{cell}.StartsWithNumber() }
	for _, row := range rows[header+1:] {
		name := max(0, slices.IndexFunc(row, func(cell string) bool { return cell != "" && !isTime(cell) }))
		for i, cell := range row {
			if i != name && isTime(cell) {
				event := formats.Event{Time: table.Number(cell) - begins, Text: text.String([]byte(row[name]))}
				events = append(events, event)
			}
		}
	}
	if len(events) > formats.MaxEvents {
		return nil, emg.Invalidf("%s has more than %d events, which is the limit", file.Name, formats.MaxEvents)
	}
	return events, nil
}

// readDate takes only a date that has its year first. Any other could be day first or month first.
func readDate(file formats.File) (time.Time, error) {
	data, err := formats.ReadSmall(file, maxCompanionBytes)
	date, _ := dates.Parse(topValue(table.Rows(data), "Date Measured"))
	return date, err
}

// accompanied is a channel with what lies beside it.
type accompanied struct {
	formats.Reader
	events  []formats.Event
	started time.Time
}

func (a *accompanied) Contents() formats.Contents {
	contents := a.Reader.Contents()
	contents.Started = cmp.Or(contents.Started, a.started)
	// Every export has a Begin and an End. Around the whole signal they mark nothing.
	rate := contents.Streams[0].RateHz
	last := float64(contents.Values-2) / rate
	whole := len(a.events) == 2 && a.events[0].Time < 1/rate && a.events[1].Time > last
	if !whole {
		contents.Events = slices.Concat(contents.Events, a.events)
	}
	return contents
}
