package ingest

import (
	"archive/zip"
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

// Limits on one import.
const (
	MaxBytes = formats.MaxBytes // after unzipping
	MaxFiles = 10_000
)

// Input is the files of one import. Close it when done.
type Input struct {
	Name  string
	files []formats.File
	notes []string // on files that were left out
	zip   *zip.ReadCloser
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
		return openFiles([]string{location}, []string{filepath.Base(location)}, filepath.Dir(location))
	}
	var locations, names []string
	err = fs.WalkDir(os.DirFS(location), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !isClutter(name) {
			locations, names = append(locations, filepath.Join(location, name)), append(names, name)
		}
		if len(names) > MaxFiles {
			return fs.SkipAll
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	input, err := openFiles(locations, names, location)
	if err == nil {
		input.Name = info.Name()
	}
	return input, err
}

// OpenFiles lists files on disk under the names that their owner knows them by. A zip by itself stands for its contents.
func OpenFiles(locations, names []string) (*Input, error) {
	return openFiles(locations, names, "")
}

// openFiles looks for companions on disk if it is given the folder that the names are relative to.
func openFiles(locations, names []string, root string) (*Input, error) {
	input := &Input{}
	for i, location := range locations {
		info, err := os.Stat(location)
		if err != nil {
			return nil, err
		} else if !info.Mode().IsRegular() {
			return nil, emg.Invalidf("%s is not an ordinary file", names[i])
		}
		input.files = append(input.files, fileOnDisk(location, names[i], info.Size()))
	}
	if len(names) > 0 {
		input.Name, _, _ = strings.Cut(names[0], "/")
	}
	if len(locations) == 1 {
		if err := input.unzip(locations[0]); err != nil {
			return nil, errors.Join(err, input.Close())
		}
	}
	input.files = slices.DeleteFunc(input.files, func(f formats.File) bool { return len(input.files) > 1 && isClutter(f.Name) })
	if err := input.findRecordings(root); err != nil {
		return nil, errors.Join(err, input.Close())
	}
	return input, nil
}

func (in *Input) unzip(location string) (err error) {
	archive := in.files[0]
	if head, err := readHead(archive); err != nil || !strings.HasPrefix(string(head), "PK\x03\x04") {
		return err
	}
	if in.zip, err = zip.OpenReader(location); err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return emg.Invalidf("%s is a damaged zip: %w", archive.Name, err)
	}
	in.files = nil
	var total float64
	for _, entry := range in.zip.File {
		if !entry.FileInfo().IsDir() {
			// The zip reader fails an entry that outgrows its stated size, so the limits hold.
			total += float64(entry.UncompressedSize64)
			in.files = append(in.files, formats.File{Name: strings.ReplaceAll(entry.Name, `\`, "/"), Size: int64(min(entry.UncompressedSize64, MaxBytes+1)), Open: entry.Open})
		}
	}
	if err := formats.CheckExpansion(archive.Size, total); err != nil {
		return emg.Invalidf("%s %w", archive.Name, err)
	}
	if slices.ContainsFunc(in.files, func(f formats.File) bool { return f.Name == "[Content_Types].xml" }) {
		in.files = []formats.File{archive} // a workbook is a zip too
	}
	return nil
}

func (in *Input) checkLimits() error {
	switch {
	case len(in.files) == 0:
		return emg.Invalidf("there are no files to import")
	case len(in.files) > MaxFiles:
		return emg.Invalidf("one import takes at most %d files", MaxFiles)
	case totalSize(in.files) > MaxBytes:
		return emg.Invalidf("one import takes at most %d GB", MaxBytes>>30)
	}
	return nil
}

func totalSize(files []formats.File) (total int64) {
	for _, file := range files {
		total += file.Size
	}
	return total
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
func (in *Input) Close() error {
	if in.zip == nil {
		return nil
	}
	return in.zip.Close()
}
