package hdf5

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats/readertest"
	"sinew/internal/formats/arrays"
)

// reference is what h5py reads. The sum is over the values as float64.
type reference struct {
	Shape []int64
	Sum   uint32
	Texts []string
}

func contentsOf(tb testing.TB, path ...string) []byte {
	data, err := os.ReadFile(filepath.Join(path...))
	emgtest.Check(tb, err)
	return data
}

// everything returns the data sets and attributes of a file, by their paths.
func everything(t *testing.T, data []byte) map[string]arrays.Array {
	scratch := &arrays.Scratch{PackedBytes: int64(len(data))}
	t.Cleanup(func() { emgtest.Check(t, scratch.Close()) })
	f, err := Open(arrays.InMemory(data), scratch)
	emgtest.Check(t, err)
	found := map[string]arrays.Array{}
	emgtest.Check(t, f.walk(f.Root, nil, map[Address]bool{}, func(_ arrays.Place, held []arrays.Array) error {
		for _, a := range held {
			found[strings.Join(a.Place, "/")] = a
		}
		return nil
	}))
	return found
}

func sumOf(a arrays.Array, data []byte) uint32 {
	var values []byte
	for element := range slices.Chunk(data, a.Number.Size) {
		values = binary.LittleEndian.AppendUint64(values, math.Float64bits(a.Number.Read(element)))
	}
	return crc32.ChecksumIEEE(values)
}

// checkBoxes holds parts of an array to the whole.
func checkBoxes(t *testing.T, path string, a arrays.Array, whole []byte) {
	random := rand.New(rand.NewPCG(1, 1))
	inMemory := arrays.Packed{Box: arrays.Whole(a.Shape), ElementBytes: a.Number.Size, Data: arrays.InMemory(whole)}
	for range 3 {
		var box arrays.Box
		for _, length := range a.Shape {
			from := random.Int64N(length)
			box.From, box.Shape = append(box.From, from), append(box.Shape, 1+random.Int64N(length-from))
		}
		got, err := a.Values.Read(box)
		emgtest.Check(t, err)
		want, err := inMemory.Read(box)
		emgtest.Check(t, err)
		if !bytes.Equal(got, want) {
			t.Errorf("%s: %+v is not that part of the whole", path, box)
		}
	}
}

func compare(t *testing.T, got map[string]arrays.Array, references map[string]reference) {
	for path, want := range references {
		a := got[path]
		isRightKind := (a.Values == nil) == (want.Texts != nil)
		if !isRightKind || !slices.Equal(a.Shape, want.Shape) || !slices.Equal(a.Text, want.Texts) {
			t.Errorf("%s: read %+v, want %+v", path, a, want)
			continue
		} else if want.Texts != nil {
			continue
		}
		whole, err := a.Values.Read(arrays.Whole(a.Shape))
		if err != nil || sumOf(a, whole) != want.Sum {
			t.Errorf("%s: the values are not h5py's; %v", path, err)
			continue
		}
		checkBoxes(t, path, a, whole)
	}
}

func TestAgainstH5py(t *testing.T) {
	folder := t.TempDir()
	var files map[string]map[string]reference
	emgtest.RunPython(t, "h5py", &files, "testdata/write.py", folder)
	total := 0
	for name, references := range files {
		total += len(references)
		t.Run(name, func(t *testing.T) { compare(t, everything(t, contentsOf(t, folder, name)), references) })
	}
	t.Logf("%d data sets and attributes in %d files", total, len(files))

	for name, want := range map[string]string{
		"scale-offset":     "compressed by scale-offset",
		"external":         "kept in other files",
		"virtual":          "a virtual data set",
		"complex":          "complex numbers",
		"vast":             "more than 200 times",
		"countless chunks": "more than 1048576 chunks",
	} {
		t.Run(name, func(t *testing.T) {
			_, err := readertest.Read(t, Format(""), contentsOf(t, folder, name+".h5"))
			emgtest.Refused(t, err, emg.ErrInvalid, want)
		})
	}
}

func TestDamageIsRefused(t *testing.T) {
	file := contentsOf(t, "testdata/earliest.h5")
	f, err := Open(arrays.InMemory(file), &arrays.Scratch{})
	emgtest.Check(t, err)
	root, err := f.Object(f.Root)
	emgtest.Check(t, err)
	flipped := func(name string) []byte {
		at := slices.IndexFunc(root.Links, func(l Link) bool { return l.Name == name })
		object, err := f.Object(root.Links[at].Address)
		emgtest.Check(t, err)
		chunks := object.Data.values.(*chunked)
		emgtest.Check(t, chunks.readIndex())
		changed := slices.Clone(file)
		changed[chunks.stored[0].at+9] ^= 0x10
		return changed
	}
	looped := slices.Clone(file)
	firstMessage := looped[f.Root+16:]
	copy(firstMessage, []byte{messageContinuation, 0, 16, 0})
	binary.LittleEndian.PutUint64(firstMessage[8:], uint64(f.Root+16))
	binary.LittleEndian.PutUint64(firstMessage[16:], 24)

	for name, c := range map[string]struct {
		file []byte
		want string
	}{
		"a cut file":              {file[:len(file)-1], "cut short"},
		"a bit in a gzip chunk":   {flipped("emg"), "does not unpack"},
		"a bit under a checksum":  {flipped("force"), "fails its checksum"},
		"a header that loops":     {looped, "loops"},
		"a superblock yet to be":  {slices.Concat(file[:8], []byte{4}, file[9:]), "superblock of version 4"},
		"a tree without its mark": {bytes.ReplaceAll(file, []byte("TREE"), []byte("tree")), "B-tree cannot be read"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := readertest.Read(t, Format(""), c.file)
			emgtest.Refused(t, err, emg.ErrInvalid, c.want)
		})
	}
}

func FuzzRead(f *testing.F) {
	readertest.Fuzz(f, Format(""), contentsOf(f, "testdata/earliest.h5"), contentsOf(f, "testdata/latest.h5"))
}
