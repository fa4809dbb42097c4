package ingest

import (
	"archive/zip"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

// Limits on the files of one session.
const (
	MaxBytes = formats.MaxBytes // after unzipping
	MaxFiles = 10_000
)

// MaxDataSetFiles limits one import. Its size has no limit, since it is read a session at a time.
const MaxDataSetFiles = 100_000

// Input is the files of one import. Close it when done.
type Input struct {
	Name    string
	root    string // the folder or zip that holds all the files, if one does
	files   []formats.File
	events  *eventsFile
	zips    []*zip.ReadCloser
	papers  []string  // the files that are no recordings
	extras  []string  // what else a data set keeps
	damaged []Failure // zips among other files that could not be listed
}

// OpenPath lists a file, a folder with all that is below it, or a zip.
func OpenPath(location string) (*Input, error) {
	info, err := os.Stat(location)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, emg.NotFoundf("there is no file or folder %s", location)
	} else if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return openUnder("", filepath.Dir(location), []string{location}, []string{filepath.Base(location)})
	}
	whole, err := filepath.Abs(location) // so that "." has a name
	if err != nil {
		return nil, err
	}
	var locations, names []string
	err = fs.WalkDir(os.DirFS(location), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case len(names) > MaxDataSetFiles:
			return fs.SkipAll
		case err != nil:
			return err
		case entry.IsDir() && isClutter(name):
			return fs.SkipDir
		case !entry.IsDir() && !isClutter(name):
			locations, names = append(locations, filepath.Join(location, name)), append(names, name)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return openUnder(filepath.Base(whole), whole, locations, names)
}

// OpenFiles lists files on disk under the names that their owner knows them by. A zip stands for its contents.
// A folder that all the names start with is the root, as if OpenPath had been given it.
func OpenFiles(locations, names []string) (*Input, error) {
	if len(names) == 0 {
		return nil, errNoFiles
	}
	root, _, _ := strings.Cut(names[0], "/")
	below := make([]string, len(names))
	for i, name := range names {
		var inside bool
		below[i], inside = strings.CutPrefix(name, root+"/")
		if !inside {
			return openUnder("", "", locations, names)
		}
	}
	return openUnder(root, "", locations, below)
}

var (
	errNoFiles      = emg.Invalidf("there are no files to import")
	errTooManyFiles = emg.Invalidf("one import takes at most %d files", MaxDataSetFiles)
)

// openUnder also looks for companions on disk, if it is given the folder there that the names are relative to.
func openUnder(root, disk string, locations, names []string) (*Input, error) {
	if len(names) == 0 {
		return nil, errNoFiles
	}
	if len(names) > MaxDataSetFiles {
		return nil, errTooManyFiles
	}
	first, _, _ := strings.Cut(names[0], "/")
	input := &Input{Name: cmp.Or(root, first), root: root}
	for i, location := range locations {
		input.files = append(input.files, fileAt(location, names[i]))
	}
	var err error
	if len(locations) == 1 {
		err = input.unzipOnly(locations[0])
	} else {
		err = input.unzipAmong(locations)
	}
	if len(input.files) > 1 {
		input.files = slices.DeleteFunc(input.files, func(f formats.File) bool { return isClutter(f.Name) })
	}
	if len(input.files) == 0 {
		err = cmp.Or(err, errNoFiles)
	}
	if len(input.files) > MaxDataSetFiles {
		err = errTooManyFiles
	}
	if err == nil {
		err = input.gather(input.surroundings(disk, len(locations)))
	}
	if err != nil {
		return nil, errors.Join(err, input.Close())
	}
	return input, nil
}

// fileAt leaves any fault until the file is opened, so that a broken link does not spoil the folder that it is in.
func fileAt(location, name string) formats.File {
	info, err := os.Stat(location)
	if err == nil && !info.Mode().IsRegular() {
		err = emg.Invalidf("%s is not an ordinary file", name)
	}
	if err != nil {
		return formats.File{Name: name, Open: func() (io.ReadCloser, error) { return nil, err }}
	}
	return formats.File{Name: name, Size: info.Size(), Open: func() (io.ReadCloser, error) { return os.Open(location) }}
}

// isClutter recognises what operating systems leave in folders and zips.
func isClutter(name string) bool {
	return slices.ContainsFunc(strings.Split(name, "/"), func(part string) bool {
		return part == "__MACOSX" || (strings.HasPrefix(part, ".") && part != "." && part != "..")
	}) || slices.Contains([]string{"thumbs.db", "desktop.ini"}, strings.ToLower(path.Base(name)))
}

func readHead(file formats.File) ([]byte, error) {
	r, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(io.LimitReader(r, formats.HeadBytes))
}

// Close releases the files.
func (in *Input) Close() (err error) {
	for _, archive := range in.zips {
		err = errors.Join(err, archive.Close())
	}
	return err
}
