package exported

import (
	"path"
	"regexp"
	"strings"

	"sinew/formats"
)

// ManifestName is that of the manifest of an EDF or BDF file. It has the format in it, so that exports in several
// formats can lie in one folder.
func ManifestName(main string) string {
	return withoutExtension(main) + "_" + strings.ToLower(strings.TrimPrefix(path.Ext(main), ".")) + ".json"
}

var manifestName = regexp.MustCompile(`^(.*)_([be]df)\.json$`)

var streamSuffix = regexp.MustCompile(`_stream-(\d{1,2})-[A-Za-z0-9]*$`)

func withoutExtension(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// stemOf returns the name of an export's main file, less its extension, from that of any stream's.
func stemOf(name string) string { return streamSuffix.ReplaceAllString(withoutExtension(name), "") }

// streamFiles returns the main file and those of the other streams, in order.
func streamFiles(main formats.File, around formats.Folder) []formats.File {
	files, stem := []formats.File{main}, path.Base(withoutExtension(main.Name))
	for _, file := range around.List(path.Dir(main.Name)) {
		name := path.Base(file.Name)
		isStream := strings.HasPrefix(name, stem+"_stream-") && stemOf(name) == stem
		if isStream && strings.EqualFold(path.Ext(name), path.Ext(main.Name)) {
			files = append(files, file)
		}
	}
	return files
}

// setOf makes a session of each export, should several be imported together.
func setOf(format string, samples []formats.File) *formats.Set {
	name := samples[0].Name
	set := &formats.Set{Format: formats.Format{Name: format}, Name: name, Samples: samples, Visit: name}
	for _, file := range samples {
		set.Members = append(set.Members, file.Name)
	}
	return set
}

func headOf(file formats.File) []byte {
	file.Size = 0                                         // only its start is wanted
	head, _ := formats.ReadSmall(file, formats.HeadBytes) // reading the rest will tell
	return head
}
