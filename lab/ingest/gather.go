package ingest

import (
	"fmt"
	"path"
	"slices"

	"sinew/emg"
	"sinew/formats"
)

// surroundings returns where the companions of the input's files may be, given how many were listed before unzipping.
func (in *Input) surroundings(disk string, listed int) formats.Folder {
	switch {
	case listed > 1:
		return newFolders(disk, in.files)
	case len(in.zips) > 0 || disk == "":
		return newFolders("", in.files)
	}
	return newFolders(disk, nil)
}

// gather leaves the input with a file for each recording. One stands for each set of companions, and whatever is no
// recording is left out with a note.
func (in *Input) gather(around formats.Folder) error {
	var sets []*formats.Set
	var loose []looseFile
	members := map[string]bool{}
	for _, file := range in.files {
		if members[path.Clean(file.Name)] {
			continue
		}
		head, _ := readHead(file) // reading it as a recording will tell
		set := setOf(file, head, around)
		if set == nil {
			loose = append(loose, in.examine(file, head))
			continue
		}
		if !members[path.Clean(set.Name)] {
			sets = append(sets, set)
		}
		for _, name := range append(set.Members, set.Name, file.Name) {
			members[path.Clean(name)] = true
		}
	}
	loose = slices.DeleteFunc(loose, func(f looseFile) bool { return members[path.Clean(f.Name)] })
	if len(in.files) == 1 && len(sets) == 0 {
		return nil // its reader says best what it is
	}
	sets, loose = in.withoutExtras(sets, loose)
	recordings, papers := sortOut(loose, sets)
	in.files = recordings
	for _, set := range sets {
		in.files = append(in.files, standIn(set))
	}
	if len(in.files) == 0 && len(papers) > 0 {
		return emg.Invalidf("there is no recording among the files, only %s", someOf(papers))
	}
	in.papers = papers
	return nil
}

// withoutExtras leaves out what else a data set keeps, such as its EEG, its derivatives and its annotations.
func (in *Input) withoutExtras(sets []*formats.Set, loose []looseFile) ([]*formats.Set, []looseFile) {
	owners := map[string]string{} // formats, by what they own
	for _, set := range sets {
		if set.Owns != "" {
			owners[set.Owns] = set.Format.Name
		}
	}
	isExtra := func(name, format string) bool {
		owner := ownerOf(name, owners)
		if owner != "" && owner != format {
			in.extras = append(in.extras, name)
		}
		return owner != "" && owner != format
	}
	sets = slices.DeleteFunc(sets, func(s *formats.Set) bool { return isExtra(s.Name, s.Format.Name) })
	loose = slices.DeleteFunc(loose, func(f looseFile) bool { return f.evidence != certain && isExtra(f.Name, "") })
	return sets, loose
}

// ownerOf returns the outermost owner of a file, if it has one.
func ownerOf(name string, owners map[string]string) string {
	owner, name := owners["./"], path.Clean(name)
	for i := 0; i < len(name) && owner == ""; i++ {
		if name[i] == '/' || name[i] == '.' {
			owner = owners[name[:i+1]]
		}
	}
	return owner
}

// notes names the files that were left out.
func (in *Input) notes() []string {
	notes := []string{}
	if len(in.papers) == 1 {
		notes = append(notes, in.papers[0]+" is not a recording, and was left out")
	} else if len(in.papers) > 1 {
		notes = append(notes, fmt.Sprintf("%d files are not recordings, and were left out: %s",
			len(in.papers), someOf(in.papers)))
	}
	if len(in.extras) > 0 {
		notes = append(notes, "the data set's other files were left out: "+someOf(in.extras))
	}
	return notes
}

func setOf(file formats.File, head []byte, around formats.Folder) *formats.Set {
	for _, gatherer := range gatherers {
		set := gatherer(file, head, around)
		if set != nil {
			return set
		}
	}
	return nil
}

// standIn returns the file that stands for a set. Its bytes are those that the recording is known by.
func standIn(set *formats.Set) formats.File {
	file := formats.File{Name: set.Name, Open: set.Samples[0].Open, Set: set}
	for _, part := range set.Samples {
		file.Size += part.Size
	}
	return file
}

// someOf lists the first few files, without their folders.
func someOf(names []string) string {
	const roomBytes = 200
	list := path.Base(names[0])
	for i, name := range names[1:] {
		if len(list)+len(path.Base(name)) > roomBytes {
			return fmt.Sprintf("%s and %d more", list, len(names)-1-i)
		}
		list += ", " + path.Base(name)
	}
	return list
}

// namesOf returns the names that a pattern may know a recording by, such as its header's or its samples'.
func namesOf(file formats.File) []string {
	names := []string{file.Name}
	if file.Set != nil {
		for _, part := range file.Set.Samples {
			names = append(names, part.Name)
		}
	}
	return names
}
