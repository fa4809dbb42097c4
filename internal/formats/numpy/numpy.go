// Package numpy reads NumPy's .npy files, and the zips of them that are called .npz. It never reads a pickle.
package numpy

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/arrays"
)

const (
	magic     = "\x93NUMPY"
	extension = ".npy"

	// maxDirectoryBytes limits the list of an archive's members, which is held in memory.
	maxDirectoryBytes = 16 << 20
)

// NPY reads one array. Of a table with named columns, it reads the one that is named, or else all.
func NPY(column string) formats.Format {
	return arrays.Format("npy", column, func(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }, listNPY)
}

// NPZ reads the named array, or else the likeliest.
func NPZ(array string) formats.Format { return arrays.Format("npz", array, isNPZ, listNPZ) }

// isNPZ looks at the name of a zip's first member.
func isNPZ(head []byte) bool {
	const nameAt = 30
	if len(head) < nameAt || !bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return false
	}
	end := nameAt + int(head[26]) + int(head[27])<<8
	return bytes.HasSuffix(head[nameAt:min(end, len(head))], []byte(extension))
}

func listNPY(source *io.SectionReader, file *arrays.File) error {
	h, err := readHeader(io.NewSectionReader(source, 0, source.Size()), source.Size())
	if err != nil {
		return err
	} else if h.unread != "" {
		return emg.Invalidf("it holds %s; save the samples as a plain numeric array", h.unread)
	}
	return h.add(file, nil, h.packed(io.NewSectionReader(source, h.bytes, source.Size()-h.bytes)))
}

func listNPZ(source *io.SectionReader, file *arrays.File) error {
	limited := &limitedReader{source, maxDirectoryBytes}
	archive, err := zip.NewReader(limited, source.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return emg.Invalidf("it cannot be read as a zip: %s", err.Error())
	}
	limited.left = 1 << 62
	for _, entry := range archive.File {
		name, isArray := strings.CutSuffix(entry.Name, extension)
		place := arrays.Place(strings.Split(name, "/"))
		if err := file.Visit(place); err != nil {
			return err
		} else if !isArray {
			continue
		}
		m := &member{entry: entry, scratch: &file.Scratch}
		err := m.readHeader()
		if err == nil {
			err = m.add(file, place, m)
		}
		if err != nil {
			return emg.Invalidf("%.80s: %w", name, err)
		}
	}
	return nil
}

type limitedReader struct {
	io.ReaderAt
	left int64
}

func (l *limitedReader) ReadAt(p []byte, offset int64) (int, error) {
	l.left -= int64(len(p))
	if l.left < 0 {
		return 0, emg.Invalidf("its list of members is past the limit of %d MB", maxDirectoryBytes>>20)
	}
	return l.ReaderAt.ReadAt(p, offset)
}

// member is an array in a zip. It is unpacked when it is first read.
type member struct {
	header
	entry    *zip.File
	scratch  *arrays.Scratch
	unpacked arrays.Values
}

func (m *member) size() int64 { return int64(min(m.entry.UncompressedSize64, formats.MaxBytes+1)) }

func (m *member) open() (io.ReadCloser, error) {
	contents, err := m.entry.Open()
	if err != nil {
		return nil, emg.Invalidf("it cannot be unzipped: %s", err.Error())
	}
	return contents, nil
}

func (m *member) readHeader() error {
	if err := m.scratch.Admit(float64(m.size())); err != nil {
		return err
	}
	contents, err := m.open()
	if err != nil {
		return err
	}
	defer contents.Close()
	m.header, err = readHeader(contents, m.size())
	return err
}

// Read implements arrays.Values.
func (m *member) Read(box arrays.Box) ([]byte, error) {
	if m.unpacked == nil {
		contents, err := m.open()
		if err != nil {
			return nil, err
		}
		defer contents.Close()
		whole, err := m.scratch.Keep(contents, m.size())
		if err != nil {
			return nil, err
		}
		// Reading to the end makes the zip check its sum.
		if _, err := io.Copy(io.Discard, contents); err != nil {
			return nil, arrays.DoesNotUnpack(m.size())
		}
		m.unpacked = m.packed(io.NewSectionReader(whole, m.bytes, m.size()-m.bytes))
	}
	return m.unpacked.Read(box)
}
