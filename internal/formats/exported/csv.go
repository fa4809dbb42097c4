package exported

import (
	"bytes"
	"cmp"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/sets"
)

const eventsSuffix = "_events.csv"

// description is the JSON file of an export as CSV.
type description struct {
	Subject   string       `json:"subject"`
	Simulated bool         `json:"simulated"`
	Streams   []emg.Stream `json:"streams"`
	Bad       [][]string   `json:"bad_channels"` // by stream
	Manifest  *Manifest    `json:"sinew"`
}

// ownHeading and labelled match a table's first line. A spreadsheet may have saved it again, with other separators.
var (
	ownHeading = regexp.MustCompile(`^"?time \(s\)"?([,;\t])`)
	labelled   = regexp.MustCompile(`\)"?[,;\t]"?label"?[,;\t]"?trial phase"?$`)
)

// GatherCSV knows an export as CSV: a table for each stream, a table of events and a description. A table that has
// been parted from the others is known only if it has labels.
func GatherCSV(file formats.File, head []byte, around formats.Folder) *formats.Set {
	extension := strings.ToLower(path.Ext(file.Name))
	if extension != ".csv" && extension != ".json" {
		return nil
	}
	stem := stemOf(file.Name)
	sidecar, isDescribed := around.Find(stem + ".json")
	if !isDescribed && strings.HasSuffix(file.Name, eventsSuffix) {
		stem = strings.TrimSuffix(file.Name, eventsSuffix)
		sidecar, isDescribed = around.Find(stem + ".json")
	}
	main, hasMain := around.Find(stem + ".csv")
	if !isDescribed || !hasMain || !bytes.Contains(headOf(sidecar), []byte(`"emg_filters"`)) {
		return gatherLoneCSV(file, head)
	}
	set := setOf("delimited", streamFiles(main, around))
	events, _ := around.Find(stem + eventsSuffix)
	var d description
	err := sets.ReadJSON(sidecar, &d)
	set.Members, set.Subject = append(set.Members, sidecar.Name, events.Name), d.Subject
	set.Open = func(files formats.Opener) (formats.Reader, error) {
		if err := cmp.Or(err, d.Manifest.Check()); err != nil {
			return nil, err
		}
		return d.open(set.Samples, events, files)
	}
	return set
}

func (d description) open(tables []formats.File, events formats.File, files formats.Opener) (formats.Reader, error) {
	var parts []sets.Part
	var bad []formats.Remark
	channels := 0
	for i, file := range tables {
		at := 0
		if i > 0 {
			at, _ = strconv.Atoi(streamSuffix.FindStringSubmatch(withoutExtension(file.Name))[1])
			at--
		}
		r, err := d.openStream(file, at, files)
		if err != nil && i > 0 {
			err = sets.Beside(file.Name, err)
		}
		if err != nil {
			return nil, err
		}
		for _, channel := range r.stream.Channels {
			if at < len(d.Bad) && slices.Contains(d.Bad[at], channel.Name) {
				bad = append(bad, formats.Remark{Channel: channels, Bad: true})
			}
			channels++
		}
		parts = append(parts, sets.Part{Reader: r, Name: file.Name})
	}
	label, manifest := func(*formats.Contents) {}, d.Manifest
	if events.Open != nil {
		table, err := sets.ReadEvents(events)
		if err != nil {
			return nil, err
		}
		label = table.Label
	} else if manifest != nil {
		label = func(c *formats.Contents) { c.Trials = manifest.Trials }
	}
	return sets.Amend(sets.Join(parts), func(c *formats.Contents) {
		label(c)
		ReadNotes(c)
		manifest.Restore(c)
		c.Remarks, c.Simulated, c.KindsStated = bad, d.Simulated, true
	}), nil
}

func (d description) openStream(file formats.File, at int, files formats.Opener) (*tableReader, error) {
	if at < 0 || at >= len(d.Streams) {
		return nil, emg.Invalidf("the export's description has no stream %d", at+1)
	}
	stated := Stream{Stream: d.Streams[at], Clock: emg.Clock{RateHz: d.Streams[at].RateHz}}
	if stated.isDamaged() {
		return nil, emg.Invalidf("the export's description of stream %d is damaged", at+1)
	}
	r, err := openTable(file, files)
	if err != nil {
		return nil, err
	}
	if !slices.EqualFunc(r.headings, stated.Channels, isHeadingOf) {
		return nil, emg.Invalidf("its columns are no longer those that the export's JSON file describes; " +
			"move that file away to import the table by itself")
	}
	r.stream = stated.Stream
	if d.Manifest != nil && at < len(d.Manifest.Streams) {
		r.promised = d.Manifest.Streams[at].Samples
	}
	return r, nil
}

func isHeadingOf(heading string, c emg.Channel) bool {
	return plainName(heading) == plainName(c.Name+c.Unit)
}

func gatherLoneCSV(file formats.File, head []byte) *formats.Set {
	heading := firstLine(head)
	if !ownHeading.MatchString(heading) || !labelled.MatchString(heading) {
		return nil
	}
	set := setOf("delimited", []formats.File{file})
	set.Visit = "" // nothing says that it is a whole session
	set.Open = func(files formats.Opener) (formats.Reader, error) {
		r, err := openTable(file, files)
		if err != nil {
			return nil, err
		}
		return r, r.describeItself()
	}
	return set
}
