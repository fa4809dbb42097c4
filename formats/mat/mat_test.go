package mat

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/formats/readertest"
)

func written(tb testing.TB, s formats.Signal) []byte {
	file, err := os.Create(filepath.Join(tb.TempDir(), "x.mat"))
	emgtest.Check(tb, err)
	defer file.Close()
	emgtest.Check(tb, Ninapro{Subject: "S1", Movements: []string{"open", "große Faust"}, Signals: []formats.Signal{s}}.Write(file))
	data, err := os.ReadFile(file.Name())
	emgtest.Check(tb, err)
	return data
}

// compressed packs each variable, as -v7 does.
func compressed(file []byte) []byte {
	packed := slices.Clone(file[:headerBytes])
	for rest := file[headerBytes:]; len(rest) > 0; {
		var body bytes.Buffer
		size, w := min(len(rest), 8+int(order.Uint32(rest[4:]))), zlib.NewWriter(&body)
		_, _ = w.Write(rest[:size])
		_ = w.Close()
		packed, rest = append(order.AppendUint32(order.AppendUint32(packed, typeCompressed), uint32(body.Len())), body.Bytes()...), rest[size:]
	}
	return packed
}

func example(tb testing.TB) []byte {
	s := readertest.Signal(readertest.Noise(rand.New(rand.NewPCG(1, 1)), 8, 2), 100)
	s.Trials = []emg.Trial{formats.HeldTrial("open", 1, emg.Span{Start: 2, End: 5})}
	return written(tb, s)
}

func TestRoundTrip(t *testing.T) {
	readertest.Seeded(t, func(t *testing.T, random *rand.Rand) {
		block := readertest.Noise(random, 30+random.IntN(2000), 1+random.IntN(12))
		s, start := readertest.Signal(block, 1+3000*random.Float64()), 1+random.Int64N(15)
		trial := formats.HeldTrial("große Faust", 3, emg.Span{Start: start, End: start + 10})
		edited := trial.Labels[0]
		edited.Layer, edited.Span = emg.LayerEdited, edited.Span.Shift(random.Int64N(5))
		trial.Labels = append(trial.Labels, edited)
		s.Trials = []emg.Trial{trial}
		file := written(t, s)
		if random.IntN(2) == 0 {
			file = compressed(file)
		}
		got := readertest.MustRead(t, Format, file)
		if s.Name = "Signals"; !emgtest.Same(got.Values[0], block.Values) || fmt.Sprint(got.Streams[0]) != fmt.Sprint(s.Stream) {
			t.Fatalf("read %+v", got.Streams)
		}
		if back := got.Trials[0]; back.Repetition != 3 || len(back.Labels) != 4 || back.Labels[1] != trial.Labels[0] || back.Labels[3] != edited {
			t.Errorf("read %+v, want %+v", back, trial)
		}
	})
}

func element5(kind uint32, parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	tag := order.AppendUint32(order.AppendUint32(nil, kind), uint32(len(body)))
	return slices.Concat(tag, body, make([]byte, -len(body)&7))
}

// matrix5 has one column.
func matrix5(class, rows byte, name string, contents ...[]byte) []byte {
	flags, shape := []byte{class, 0, 0, 0, 0, 0, 0, 0}, []byte{rows, 0, 0, 0, 1, 0, 0, 0}
	return element5(typeMatrix, element5(typeUint32, flags), element5(typeInt32, shape),
		element5(typeInt8, []byte(name)), slices.Concat(contents...))
}

func TestAFieldsNameEndsAtItsFirstZero(t *testing.T) {
	file := slices.Concat(example(t)[:headerBytes], matrix5(classStruct, 1, "data",
		element5(typeInt32, []byte{8, 0, 0, 0}), element5(typeInt8, []byte("emg\x00oldsfs\x00\x00left")),
		matrix5(classDouble, 3, "", element5(typeInt8, []byte{1, 2, 3})),
		matrix5(classDouble, 1, "", element5(typeInt8, []byte{100}))))
	if got := readertest.MustRead(t, Format, file); fmt.Sprint(got.Streams, got.Values) != "[{Signals 100 [{emg emg counts}]}] [[1 2 3]]" {
		t.Errorf("read %+v", got)
	}
}

func TestWhatCannotBeReadSaysWhy(t *testing.T) {
	changed := func(at int, to ...byte) []byte {
		file := example(t)
		copy(file[at:], to)
		return file
	}
	for want, file := range map[string][]byte{
		"no HDF5 signature":          changed(124, 0, 2),
		"cut short":                  example(t)[:300],
		"claims 2130706440 by 2":     changed(163, 0x7f),
		"more than 200 times":        compressed(changed(135, 0x7f)),
		"does not unpack":            compressed(changed(134, 0x01)),
		"holds no matrix of samples": example(t)[:headerBytes],
	} {
		_, err := readertest.Read(t, Format, file)
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
}

func TestACompressedVariableNeedsEveryByteButNoEnding(t *testing.T) {
	variable := matrix5(classDouble, 3, "emg", element5(typeInt8, []byte{1, 2, 3}))
	pack := func(data []byte, end func(*zlib.Writer) error) []byte {
		var body bytes.Buffer
		w := zlib.NewWriter(&body)
		_, err := w.Write(data)
		emgtest.Check(t, errors.Join(err, end(w)))
		tag := order.AppendUint32(order.AppendUint32(nil, typeCompressed), uint32(body.Len()))
		return slices.Concat(example(t)[:headerBytes], tag, body.Bytes())
	}
	got := readertest.MustRead(t, Format, pack(variable, (*zlib.Writer).Flush))
	if !slices.Equal(got.Values[0], []float64{1, 2, 3}) || len(got.Warnings) > 0 {
		t.Errorf("read %+v", got)
	}
	wrongSum := pack(variable, (*zlib.Writer).Close)
	wrongSum[len(wrongSum)-1]++
	for _, file := range [][]byte{pack(variable[:len(variable)-1], (*zlib.Writer).Flush), wrongSum} {
		_, err := readertest.Read(t, Format, file)
		emgtest.Refused(t, err, emg.ErrInvalid, "does not unpack")
	}
}

// version4 is val, with two channels of three samples, and a rate.
func version4(order binary.AppendByteOrder, machine uint32) (file []byte) {
	add := func(name string, rows, columns uint32, values ...int16) {
		for _, field := range []uint32{machine + 30, rows, columns, 0, uint32(len(name) + 1)} {
			file = order.AppendUint32(file, field)
		}
		file = append(file, name+"\x00"...)
		for _, value := range values {
			file = order.AppendUint16(file, uint16(value))
		}
	}
	add("val", 2, 3, 1, -1, 2, -2, 3, -3)
	add("fs", 1, 1, 360)
	return file
}

func TestVersion4InEitherByteOrder(t *testing.T) {
	for _, file := range [][]byte{version4(binary.LittleEndian, 0), version4(binary.BigEndian, 1000)} {
		got := readertest.MustRead(t, Format, file)
		if !slices.Equal(got.Values[0], []float64{1, -1, 2, -2, 3, -3}) || got.Streams[0].RateHz != 360 {
			t.Errorf("read %+v", got)
		}
		_, err := readertest.Read(t, Format, file[:30])
		emgtest.Refused(t, err, emg.ErrInvalid, "claims 12 bytes, and 6 are left")
	}
}

func TestCellsWithinCellsMeetALimit(t *testing.T) {
	nested := matrix5(classDouble, 1, "", element5(typeInt8, []byte{1}))
	for range 20 {
		nested = matrix5(classCell, 1, "deep", nested)
	}
	_, err := readertest.Read(t, Format, slices.Concat(example(t)[:headerBytes], nested))
	emgtest.Refused(t, err, emg.ErrInvalid, "more than 16 levels deep")
}

func TestALongListOfCellsIsLeftOut(t *testing.T) {
	cells := element5(typeMatrix, element5(typeUint32, []byte{classCell, 0, 0, 0, 0, 0, 0, 0}),
		element5(typeInt32, order.AppendUint32([]byte{1, 0, 0, 0}, 60_000)), element5(typeInt8, []byte("log")),
		bytes.Repeat(element5(typeMatrix), 60_000))
	got := readertest.MustRead(t, Format, slices.Concat(example(t), cells))
	readertest.Noted(t, got.Warnings, "log (a list with too many elements)")
}

func FuzzRead(f *testing.F) {
	samples := matrix5(classDouble, 3, "", element5(typeInt8, []byte{1, 2, 3}))
	cells := slices.Concat(example(f)[:headerBytes], matrix5(classCell, 2, "data", samples, samples))
	seeds := [][]byte{example(f), compressed(example(f)), cells, version4(binary.LittleEndian, 0)}
	for _, name := range []string{"version73.mat", "biopatrec.mat", "labchart.mat"} {
		seed, err := os.ReadFile(filepath.Join("testdata", name))
		emgtest.Check(f, err)
		seeds = append(seeds, seed)
	}
	readertest.Fuzz(f, Format, seeds...)
}
