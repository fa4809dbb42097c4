package numpy

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats/readertest"
)

func npy(descr, shape, data string) []byte {
	dictionary := fmt.Sprintf("{'descr': %s, 'fortran_order': False, 'shape': (%s), }\n", descr, shape)
	start := binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(dictionary)))
	return append(start, dictionary+data...)
}

func npz(tb testing.TB, members ...[]byte) []byte {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for i, member := range members {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: []string{"emg.npy", "names.npy"}[i]})
		emgtest.Check(tb, err)
		_, err = w.Write(member)
		emgtest.Check(tb, err)
	}
	emgtest.Check(tb, archive.Close())
	return file.Bytes()
}

var (
	samples = npy("'|i1'", "3, 2", "abcdef")
	pickle  = npy("'|O'", "3,", "\x80\x03cos\nsystem\n")
)

func TestAgainstNumPy(t *testing.T) {
	folder := t.TempDir()
	var files map[string]struct {
		Values []float64
		Stream string
	}
	emgtest.RunPython(t, "numpy", &files, "testdata/write.py", folder)
	for name, want := range files {
		t.Run(name, func(t *testing.T) {
			file, err := os.ReadFile(filepath.Join(folder, name))
			emgtest.Check(t, err)
			format := NPY("")
			if strings.HasSuffix(name, ".npz") {
				format = NPZ("")
			}
			got := readertest.MustRead(t, format, file)
			if !slices.Equal(got.Values[0], want.Values) || fmt.Sprint(got.Streams[0]) != want.Stream {
				t.Errorf("read %v %v, want %+v", got.Streams, got.Values, want)
			}
			readertest.Noted(t, got.Warnings)
		})
	}
}

func TestWhatCannotBeReadSaysWhy(t *testing.T) {
	for want, file := range map[string][]byte{
		"pickled Python objects":           pickle,
		"which Sinew never reads":          npy("[('a', '<f8'), ('b', '|O')]", "3,", ""),
		"complex numbers":                  npy("'<c8'", "1,", "12345678"),
		"arrays or tables in its columns":  npy("[('a', '<f8', (2,))]", "3,", ""),
		"promises 6 bytes, and it holds 5": samples[:len(samples)-1],
		"cut short":                        npy("'<f8'", "99999999999, 99999999999", ""),
		"the limit is 65536":               []byte(magic + "\x02\x00\xff\xff\xff\x7f"),
		"header cannot be read":            npy("'<f8'", "-1,", ""),
	} {
		_, err := readertest.Read(t, NPY(""), file)
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
}

func TestAPickleInAnArchiveIsLeftOut(t *testing.T) {
	got := readertest.MustRead(t, NPZ(""), npz(t, samples, pickle))
	readertest.Noted(t, got.Warnings, "names (pickled Python objects")
}

func TestADamagedArchiveIsRefused(t *testing.T) {
	_, err := readertest.Read(t, NPZ(""), bytes.Replace(npz(t, samples), []byte("abcdef"), []byte("abcdeg"), 1))
	emgtest.Refused(t, err, emg.ErrInvalid, "does not unpack")

	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	_, err = archive.CreateRaw(&zip.FileHeader{Name: "emg.npy", Method: zip.Deflate, UncompressedSize64: 1 << 30})
	emgtest.Check(t, errors.Join(err, archive.Close()))
	_, err = readertest.Read(t, NPZ(""), bomb.Bytes())
	emgtest.Refused(t, err, emg.ErrInvalid, "more than 200 times")
}

func FuzzNPY(f *testing.F) {
	table := npy("[('data', '>i2'), ('t', '<f2'), ('', '|V1'), ('s', '<U1')]", "2,", strings.Repeat("abc", 6))
	readertest.Fuzz(f, NPY(""), samples, pickle, table, npy("'|u1'", "2, 3, 2", "abcdefghijkl"))
}

func FuzzNPZ(f *testing.F) { readertest.Fuzz(f, NPZ(""), npz(f, samples, npy("'|S1'", "2,", "AB"))) }
