package exported

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/edf"
	"sinew/internal/formats/sets"
)

// GatherEDF knows an export as EDF or BDF: a file for each stream, and perhaps a manifest.
func GatherEDF(file formats.File, head []byte, around formats.Folder) *formats.Set {
	if parts := manifestName.FindStringSubmatch(file.Name); parts != nil {
		file, _ = around.Find(parts[1] + "." + parts[2])
		if file.Open == nil {
			return nil
		}
		head = headOf(file)
	}
	if !edf.IsOwn(head) {
		return nil
	}
	main, found := around.Find(stemOf(file.Name) + path.Ext(file.Name))
	if !found {
		main = file
	}
	format := edf.EDF
	if edf.BDF.Detect(head) {
		format = edf.BDF
	}
	set := setOf(format.Name, streamFiles(main, around))
	var manifest *Manifest
	var err error
	sidecar, found := around.Find(ManifestName(main.Name))
	if found {
		err = sets.ReadJSON(sidecar, &manifest)
		set.Members, set.Subject = append(set.Members, sidecar.Name), manifest.Code()
	}
	set.Open = func(files formats.Opener) (formats.Reader, error) {
		if err != nil {
			return nil, err
		}
		return openEDFs(set.Samples, manifest, files)
	}
	return set
}

func openEDFs(streams []formats.File, manifest *Manifest, files formats.Opener) (formats.Reader, error) {
	if err := manifest.Check(); err != nil {
		return nil, err
	}
	var parts []sets.Part
	for i, file := range streams {
		part, err := openEDF(file, files)
		if err != nil && i > 0 {
			err = sets.Beside(file.Name, err)
		}
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return sets.Amend(sets.Join(parts), manifest.restoreEDF), nil
}

func (m *Manifest) restoreEDF(c *formats.Contents) {
	if m != nil && !slices.Equal(edf.Labels(m.Streams[0].Channels), c.Streams[0].Names()) {
		c.Warnings = append(c.Warnings, "the description beside it is of other channels, and was not used")
		m = nil
	}
	bad, restored := m.Restore(c)
	if restored {
		c.Remarks = bad
	}
	c.Events = slices.DeleteFunc(slices.Clone(c.Events), func(event formats.Event) bool {
		name, isBad := strings.CutPrefix(event.Text, BadNote)
		if isBad && !restored {
			c.Warnings = append(c.Warnings, fmt.Sprintf(
				"%s was marked bad, but its header's short names do not tell which channel that is; mark it in review",
				name))
		}
		return isBad
	})
}

func openEDF(file formats.File, files formats.Opener) (sets.Part, error) {
	whole, err := files.Whole(file)
	if err != nil {
		return sets.Part{}, err
	}
	start, err := edf.OwnStart(whole)
	if err != nil {
		return sets.Part{}, err
	}
	reader, err := edf.EDF.OpenAt(whole) // which reads BDF too
	return sets.Part{Name: file.Name, Start: start, Reader: sets.Amend(reader, func(c *formats.Contents) {
		ReadNotes(c)
		c.Trials = asDetected(c.Trials)
	})}, err
}

// asDetected keeps detection from moving labels that are already the best that the session had.
func asDetected(trials []emg.Trial) []emg.Trial {
	trials = slices.Clone(trials)
	for i, trial := range trials {
		if trial.Outcome != emg.Complete {
			continue
		}
		trials[i].Labels = slices.Clone(trial.Labels)
		for l := range trial.Labels {
			trials[i].Labels[l].Layer = emg.LayerDetected
		}
	}
	return sets.Settled(trials)
}
