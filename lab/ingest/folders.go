package ingest

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"sinew/formats"
)

// folders is a formats.Folder. It holds the files that it is given, and lists any other folder on disk as it is asked.
type folders struct {
	disk     string // the folder that names are relative to, if they are on disk
	listings map[string][]formats.File
	byName   map[string]formats.File
	byLower  map[string]formats.File
}

func newFolders(disk string, files []formats.File) *folders {
	f := &folders{
		disk:     disk,
		listings: map[string][]formats.File{},
		byName:   map[string]formats.File{},
		byLower:  map[string]formats.File{},
	}
	f.add(files)
	return f
}

func (f *folders) add(files []formats.File) {
	for _, file := range inNaturalOrder(files) {
		name := path.Clean(file.Name)
		f.listings[path.Dir(name)] = append(f.listings[path.Dir(name)], file)
		f.byName[name] = file
		f.byLower[strings.ToLower(name)] = file
	}
}

func inNaturalOrder(files []formats.File) []formats.File {
	return slices.SortedStableFunc(slices.Values(files), func(a, b formats.File) int {
		return formats.NaturalOrder(a.Name, b.Name)
	})
}

func (f *folders) List(folder string) []formats.File {
	folder = path.Clean(folder)
	_, listed := f.listings[folder]
	if !listed && f.disk != "" {
		f.listings[folder] = nil
		f.add(f.readDisk(folder))
	}
	return f.listings[folder]
}

func (f *folders) Find(name string) (formats.File, bool) {
	name = path.Clean(name)
	f.List(path.Dir(name))
	file, found := f.byName[name]
	if !found {
		file, found = f.byLower[strings.ToLower(name)]
	}
	return file, found
}

func (f *folders) readDisk(folder string) (files []formats.File) {
	entries, _ := os.ReadDir(filepath.Join(f.disk, folder)) // a companion that is needed is then reported missing
	for _, entry := range entries {
		if !entry.IsDir() && !isClutter(entry.Name()) {
			files = append(files, fileAt(filepath.Join(f.disk, folder, entry.Name()), path.Join(folder, entry.Name())))
		}
	}
	return files
}
