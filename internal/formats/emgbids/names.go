package emgbids

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"sinew/formats"
)

const descriptionName = "dataset_description.json"

// name is a file's name as BIDS builds it: entities such as task-grip, a suffix such as emg, and an extension.
type name struct {
	entities          []string
	suffix, extension string
}

var wellNamed = regexp.MustCompile(`^((?:[A-Za-z]+-[^_./]+_)*)([A-Za-z]+)(\.[A-Za-z.]+)$`)

// nameOf returns the zero name for a file that BIDS would not name so.
func nameOf(file string) name {
	parts := wellNamed.FindStringSubmatch(path.Base(file))
	if parts == nil {
		return name{}
	}
	entities := strings.FieldsFunc(parts[1], func(r rune) bool { return r == '_' })
	return name{entities, parts[2], strings.ToLower(parts[3])}
}

func (n name) label(key string) string {
	for _, entity := range n.entities {
		if label, found := strings.CutPrefix(entity, key+"-"); found {
			return label
		}
	}
	return ""
}

// appliesTo reports whether a sidecar of this name describes the other file: it has no entity that the other lacks.
func (n name) appliesTo(other name) bool {
	isLacking := func(entity string) bool { return !slices.Contains(other.entities, entity) }
	return !slices.ContainsFunc(n.entities, isLacking)
}

// agrees reports whether two names have the same labels, or none, for all of the keys.
func (n name) agrees(other name, keys ...string) bool {
	return !slices.ContainsFunc(keys, func(key string) bool { return n.label(key) != other.label(key) })
}

func (n name) isEMG() bool {
	return n.suffix == "emg" && (n.extension == ".edf" || n.extension == ".bdf")
}

func (n name) isMotion() bool { return n.suffix == "motion" && n.extension == ".tsv" }
func (n name) isPhysio() bool { return n.suffix == "physio" && n.extension == ".tsv.gz" }

// entry is a file and its name.
type entry struct {
	formats.File
	name
}

// list returns the files of a folder that have the suffix, and whose names pass the test.
func list(around formats.Folder, folder, suffix string, keep func(name) bool) (entries []entry) {
	for _, file := range around.List(folder) {
		if !strings.Contains(file.Name, suffix+".") {
			continue // much sooner than the pattern would
		}
		n := nameOf(file.Name)
		if n.suffix == suffix && keep(n) {
			entries = append(entries, entry{file, n})
		}
	}
	return entries
}

// levels returns the folders whose sidecars apply to the files of one, from the top down, and whether the top is the
// root of a data set.
func levels(around formats.Folder, folder string) (folders []string, rooted bool) {
	const deepest = 4 // the root, the subject, the session and the kind of data
	for range deepest {
		folders = slices.Insert(folders, 0, folder)
		if _, found := around.Find(path.Join(folder, descriptionName)); found {
			return folders, true
		}
		folder = path.Join(folder, "..")
	}
	return folders, false
}

// isSetAside reports whether a file is in one of the folders that a data set keeps beside its raw recordings.
func isSetAside(around formats.Folder, file string) bool {
	for folder := path.Dir(file); folder != path.Dir(folder); folder = path.Dir(folder) {
		if slices.Contains([]string{"derivatives", "sourcedata", "code", "stimuli"}, path.Base(folder)) {
			if _, found := around.Find(path.Join(path.Dir(folder), descriptionName)); found {
				return true
			}
		}
	}
	return false
}
