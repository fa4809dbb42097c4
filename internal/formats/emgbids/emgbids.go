// Package emgbids reads the recordings of an EMG-BIDS data set, each with the motion and physiology recorded with it.
package emgbids

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

var format = formats.Format{Name: "bids"}

// runKeys are the entities that the files of one run share, whatever they measure.
var runKeys = []string{"sub", "ses", "task", "run"}

// Gather knows a recording by any of its files that names the subject.
func Gather(file formats.File, _ []byte, around formats.Folder) *formats.Set {
	n := nameOf(file.Name)
	if n.label("sub") == "" || isSetAside(around, file.Name) {
		return nil
	}
	data, found := dataOf(entry{file, n}, around)
	if found {
		return gather(data, around)
	}
	if !isOrphan(entry{file, n}, around) {
		return nil
	}
	// Passing this over as a paper would lose a recording in silence.
	return &formats.Set{
		Format: format, Name: file.Name, Samples: []formats.File{file}, Subject: n.label("sub"), Visit: visitOf(n),
		Open: func(formats.Opener) (formats.Reader, error) {
			return nil, emg.Invalidf("it describes a BIDS recording whose _emg.edf or _emg.bdf is not beside it")
		},
	}
}

// isOrphan reports whether a file is a sidecar of EMG that lies with the samples, and has none of any kind.
func isOrphan(file entry, around formats.Folder) bool {
	folder := path.Dir(file.Name)
	_, inEMGFolder := around.Find(path.Join(folder, "../emg", path.Base(file.Name)))
	if file.suffix != "emg" || file.extension != ".json" || !inEMGFolder {
		return false
	}
	described := func(n name) bool { return n.extension != ".json" && file.appliesTo(n) }
	return len(list(around, folder, "emg", described)) == 0
}

// dataOf returns a file of samples from the recording that a file belongs to. It is of EMG, if there is any.
func dataOf(file entry, around formats.Folder) (entry, bool) {
	if file.isEMG() {
		return file, true
	}
	if !slices.Contains([]string{".json", ".tsv", ".tsv.gz"}, file.extension) {
		return entry{}, false
	}
	folder := path.Dir(file.Name)
	described := func(n name) bool { return file.appliesTo(n) && (n.isEMG() || n.isMotion()) }
	candidates := slices.Concat(list(around, folder, "emg", described), list(around, folder, "motion", described))
	if len(candidates) == 0 {
		return entry{}, false
	}
	data := candidates[0]
	if data.isEMG() {
		return data, true
	}
	muscles := ofRun(around, data, "emg", name.isEMG)
	return append(muscles, data)[0], true
}

// ofRun returns a run's files of one kind. They are in that kind's folder, unless all were chosen without folders.
func ofRun(around formats.Folder, data entry, kind string, is func(name) bool) []entry {
	keep := func(n name) bool { return is(n) && n.agrees(data.name, runKeys...) }
	entries := list(around, path.Dir(data.Name), kind, keep)
	if len(entries) == 0 {
		return list(around, path.Join(path.Dir(data.Name), "..", kind), kind, keep)
	}
	return entries
}

func visitOf(n name) string {
	if n.label("ses") == "" {
		return ""
	}
	return "ses-" + n.label("ses")
}

func gather(data entry, around formats.Folder) *formats.Set {
	r := &recording{around: around}
	sameAcquisition := func(n name) bool { return n.agrees(data.name, "acq") }
	entries := slices.Concat(
		ofRun(around, data, "emg", func(n name) bool { return n.isEMG() && sameAcquisition(n) }),
		ofRun(around, data, "motion", func(n name) bool {
			return n.isMotion() && (n.label("acq") == "" || sameAcquisition(n))
		}),
		list(around, path.Dir(data.Name), "physio", func(n name) bool {
			return n.isPhysio() && n.agrees(data.name, runKeys...) && sameAcquisition(n)
		}),
	)
	if len(entries) == 0 {
		entries = []entry{data}
	}
	first := entries[0]
	r.folders, r.rooted = levels(around, path.Dir(first.Name))
	err := r.describe(entries)
	if err == nil && first.isMotion() && r.files[0].keys == nil {
		return nil // a table that only has such a name
	}
	set := &formats.Set{
		Format: format, Name: first.Name, Members: r.members, Layout: r.layout(),
		Subject: cmp.Or(r.manifest.Code(), first.label("sub")), Visit: visitOf(first.name),
		ForeignCode: r.manifest.Code() == "",
	}
	for _, e := range entries {
		set.Samples, set.Members = append(set.Samples, e.File), append(set.Members, e.Name)
	}
	if r.rooted {
		set.Members = append(set.Members, path.Join(r.folders[0], descriptionName))
		set.Owns = r.folders[0] + "/"
		if strings.HasPrefix(set.Owns, "../") {
			set.Owns = "./"
		}
	}
	set.Open = func(files formats.Opener) (formats.Reader, error) {
		if err != nil {
			return nil, err
		}
		return r.open(files)
	}
	return set
}

// layout tells apart the runs of a visit that cannot be takes of one session.
func (r *recording) layout() string {
	var layout strings.Builder
	for _, f := range r.files {
		fmt.Fprintln(&layout, f.label("acq"), f.rateHz())
		for _, channel := range f.channels {
			fmt.Fprintln(&layout, channel.name, channel.kind, channel.unit)
		}
	}
	return layout.String()
}
