package readertest

import (
	"bytes"
	"io"
	"maps"
	"path"
	"slices"

	"sinew/emg"
	"sinew/formats"
)

// Among lets Read and Fuzz try a gatherer. The format that it returns takes its bytes for the file of that name
// among the others, and reads the set that the file belongs to.
func Among(gather formats.Gatherer, name string, others map[string][]byte) formats.Format {
	open := func(r io.Reader) (formats.Reader, error) {
		data, err := io.ReadAll(r)
		if err != nil {
			return nil, err
		}
		files := memory{}
		maps.Copy(files, others)
		files[name] = data
		file, _ := files.Find(name)
		set := gather(file, data[:min(len(data), formats.HeadBytes)], files)
		if set == nil {
			return nil, emg.Invalidf("it belongs to no set")
		}
		return set.Open(files)
	}
	return formats.Format{Detect: func([]byte) bool { return true }, Open: open}
}

// memory is a formats.Folder and a formats.Opener.
type memory map[string][]byte

func (m memory) Find(name string) (formats.File, bool) {
	name = path.Clean(name)
	data, found := m[name]
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
	return formats.File{Name: name, Size: int64(len(data)), Open: open}, found
}

func (m memory) List(folder string) (files []formats.File) {
	for _, name := range slices.SortedFunc(maps.Keys(m), formats.NaturalOrder) {
		if path.Dir(name) == path.Clean(folder) {
			file, _ := m.Find(name)
			files = append(files, file)
		}
	}
	return files
}

func (m memory) Stream(file formats.File) (io.Reader, error) { return m.Whole(file) }

func (m memory) Whole(file formats.File) (*io.SectionReader, error) {
	return io.NewSectionReader(bytes.NewReader(m[file.Name]), 0, file.Size), nil
}

func (m memory) Read(file formats.File, format formats.Format) (formats.Reader, error) {
	whole, _ := m.Whole(file)
	if format.OpenAt != nil {
		return format.OpenAt(whole)
	}
	return format.Open(whole)
}
