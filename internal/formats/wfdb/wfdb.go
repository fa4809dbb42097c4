// Package wfdb reads PhysioNet's records: a header of text, and the data files that it names.
package wfdb

import (
	"path"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

const headerExtension = ".hea"

// Gather knows a record by its header, or by a data file that is named after the header.
func Gather(file formats.File, _ []byte, around formats.Folder) *formats.Set {
	if strings.EqualFold(path.Ext(file.Name), headerExtension) {
		return gather(file, around)
	}
	stem := strings.TrimSuffix(file.Name, path.Ext(file.Name))
	for _, record := range []string{stem, stem[:max(0, strings.LastIndexAny(stem, "_-"))]} {
		header, found := around.Find(record + headerExtension)
		if !found {
			continue
		}
		set := gather(header, around)
		if slices.Contains(set.Members, path.Clean(file.Name)) {
			return set
		}
	}
	return nil
}

func gather(file formats.File, around formats.Folder) *formats.Set {
	// Annotations are in files of the record's name, with an extension of their author's choice.
	owns := path.Clean(strings.TrimSuffix(file.Name, path.Ext(file.Name))) + "."
	set := &formats.Set{Format: formats.Format{Name: "wfdb"}, Name: file.Name, Owns: owns}
	data, err := formats.ReadSmall(file, maxHeaderBytes)
	lines := statements(data)
	// The data files are claimed even if the header is refused, so that pointing at one gives that reason.
	named := map[string]formats.File{}
	for _, line := range lines[min(1, len(lines)):min(len(lines), emg.MaxChannels+1)] {
		name := strings.TrimSpace(line[:strings.IndexAny(line+" ", " \t")])
		_, seen := named[name]
		if seen || strings.ContainsAny(name, `/\`) {
			continue
		}
		samples, found := around.Find(path.Join(path.Dir(file.Name), name))
		if found {
			named[name] = samples
			set.Samples, set.Members = append(set.Samples, samples), append(set.Members, path.Clean(samples.Name))
		}
	}
	if len(set.Samples) == 0 {
		set.Samples = []formats.File{file}
	}
	set.Open = func(files formats.Opener) (formats.Reader, error) {
		if err != nil {
			return nil, err
		}
		h, err := parseHeader(lines)
		if err != nil {
			return nil, err
		}
		return open(h, named, files)
	}
	return set
}
