package ingest

import (
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"sinew/formats"
)

// folders is a formats.Folder. It holds the files of a zip or an upload, or lists the disk as it is asked.
type folders struct {
	disk     string // the folder that names are relative to, if they are on disk
	listings map[string][]formats.File
	byName   map[string]formats.File
	byLower  map[string]formats.File
}

func foldersOnDisk(root string) *folders {
	f := foldersOf(nil)
	f.disk = root
	return f
}

func foldersOf(files []formats.File) *folders {
	f := &folders{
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
		location := filepath.Join(f.disk, folder, entry.Name())
		info, err := os.Stat(location)
		if err == nil && info.Mode().IsRegular() && !isClutter(entry.Name()) {
			files = append(files, fileOnDisk(location, path.Join(folder, entry.Name()), info.Size()))
		}
	}
	return files
}

func fileOnDisk(location, name string, size int64) formats.File {
	return formats.File{Name: name, Size: size, Open: func() (io.ReadCloser, error) { return os.Open(location) }}
}
