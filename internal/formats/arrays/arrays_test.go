package arrays

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/formats/readertest"
)

func placeOf(path string) Place { return strings.Split(path, "/") }

func holding(path string, shape []int64, values []float64) Array {
	data, _ := binary.Append(nil, binary.LittleEndian, values)
	number := formats.NumberOf("float64", binary.LittleEndian)
	return Array{Place: placeOf(path), Shape: shape, Number: number, Values: Packed{Whole(shape), 8, InMemory(data)}}
}

func series(count int, value func(i int) float64) (values []float64) {
	for i := range count {
		values = append(values, value(i))
	}
	return values
}

// counting holds 0, 1, 2 and so on, in the order in which they are stored.
func counting(path string, shape ...int64) Array {
	return holding(path, shape, series(int(Count(shape)), func(i int) float64 { return float64(i) }))
}

func numbers(path string, values ...float64) Array {
	return holding(path, []int64{int64(len(values))}, values)
}

func text(path string, texts ...string) Array { return Array{Place: placeOf(path), Text: texts} }

func attribute(a Array) Array {
	a.Attribute = true
	return a
}

func read(t *testing.T, wanted string, arrays ...Array) (readertest.Recording, error) {
	return readertest.Read(t, Format("test", wanted, nil, func(_ *io.SectionReader, file *File) error {
		for _, a := range arrays {
			file.Add(a)
		}
		return nil
	}), nil)
}

func mustRead(t *testing.T, wanted string, arrays ...Array) readertest.Recording {
	t.Helper()
	got, err := read(t, wanted, arrays...)
	emgtest.Check(t, err)
	return got
}

func TestWhichArraysAreRead(t *testing.T) {
	date := numbers("date", 2012, 5, 3, 10, 0, 0)
	for name, c := range map[string]struct {
		arrays         []Array
		wanted         string
		channels, note string
	}{
		"never a date": {[]Array{date, counting("flexor", 50)}, "", "flexor", ""},
		"the longest": {
			[]Array{counting("spectrum", 40, 30), counting("a", 99), counting("b", 99)}, "", "a,b", "spectrum left out"},
		"EMG before a longer one": {
			[]Array{counting("sound", 500), counting("raw_emg", 2, 50)}, "", "raw_emg 1,raw_emg 2", "sound left out"},
		"a usual name before a longer one": {
			[]Array{counting("photocell", 500), counting("data", 50)}, "", "data", "photocell left"},
		"not a list that is named emg": {
			[]Array{counting("setup/emg", 4), counting("x", 5000)}, "", "x", "setup.emg left out"},
		"with what keeps pace": {
			[]Array{counting("kin/glove", 50), counting("emg", 50)}, "", "emg,glove", ""},
		"not with another recording": {
			[]Array{counting("a/emg", 50), counting("b/emg", 50), counting("b/force", 50)},
			"", "emg", "b.emg, b.force left"},
		"a struct for each channel": {[]Array{counting("TA/values", 50), counting("SOL/values", 50)}, "", "TA,SOL", ""},
		"two matrices of one length": {
			[]Array{counting("a", 50, 2), counting("b", 50, 2)}, "", "a 1,a 2,b 1,b 2", "read side by side"},
		"the one asked for, with no other EMG": {
			[]Array{counting("raw", 50), counting("clean", 50), counting("force", 50)}, "Clean", "clean,force", ""},
		"by its path":           {[]Array{counting("a/emg", 50), counting("b/emg", 60, 2)}, "/a/emg", "emg", ""},
		"a small one, if asked": {[]Array{date, counting("emg", 50)}, "date", "date", ""},
		"one element of a list": {[]Array{counting("d/{1}", 50), counting("d/{2}", 50)}, "d{2}", "d", ""},
		"vectors in a list": {
			[]Array{counting("d/{1}", 50), counting("d/{2}", 50)}, "", "d 1,d 2", "read as channels"},
		"vectors that are named": {
			[]Array{counting("d/{1}", 50), counting("d/{2}", 50), text("muscles", "A", "B")}, "", "A,B", ""},
		"names in attributes": {
			[]Array{counting("d", 50, 2), attribute(text("d/channel names", "A, B")),
				counting("e", 50), attribute(text("e/label", "C"))},
			"", "A,B,C", ""},
		"beside what cannot be read": {
			[]Array{counting("emg", 50), {Place: Place{"z"}, Unread: "complex numbers"}}, "", "emg", "z (complex numbers)"},
	} {
		t.Run(name, func(t *testing.T) {
			got := mustRead(t, c.wanted, c.arrays...)
			if channels := strings.Join(got.Streams[0].Names(), ","); channels != c.channels {
				t.Errorf("read %s, want %s", channels, c.channels)
			}
			readertest.Noted(t, got.Warnings, c.note)
		})
	}
}

func TestRefusals(t *testing.T) {
	two := []Array{counting("a/emg", 50), counting("b/emg", 50), text("who", "S1")}
	for want, c := range map[string]struct {
		arrays []Array
		wanted string
	}{
		"under 32 rows: date, map":            {[]Array{counting("date", 6), counting("map", 13, 5)}, ""},
		"only x (more than three dimensions)": {[]Array{counting("x", 40, 2, 2, 2)}, ""},
		`no array "eeg", only a.emg, b.emg`:   {two, "eeg"},
		`"emg" could be any of a.emg, b.emg`:  {two, "emg"},
		"as samples: it holds text":           {two, "who"},
		"more values than any file can hold":  {[]Array{holding("x", []int64{1 << 56, 2, 300}, nil)}, ""},
		"more than 1024 channels":             {[]Array{counting("x", 1025, 1025)}, ""},
	} {
		_, err := read(t, c.wanted, c.arrays...)
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
}

func TestWhichRateIsTaken(t *testing.T) {
	times := func(path string, step float64) Array {
		return numbers(path, series(500, func(i int) float64 { return step * float64(i) })...)
	}
	for name, c := range map[string]struct {
		beside []Array
		want   float64
		note   string
	}{
		"any spelling":   {[]Array{numbers("SamplingFrequency", 2048)}, 2048, ""},
		"a text":         {[]Array{text("sample rate", "2000 Hz")}, 2000, ""},
		"Ninapro's":      {[]Array{numbers("frequency", 200)}, 200, ""},
		"two that agree": {[]Array{numbers("frequency", 200), numbers("sF", 200)}, 200, ""},
		"plain before vague": {
			[]Array{numbers("s/frequency", 30), numbers("fs", 2000)}, 2000, "fs says 2000 Hz and s.frequency says 30"},
		"two plain ones": {
			[]Array{numbers("fs", 1000), numbers("srate", 500)}, 500, "srate says 500 Hz and fs says 1000"},
		"named for it":       {[]Array{numbers("fs", 100), numbers("fs_emg", 2000)}, 2000, ""},
		"the nearest":        {[]Array{numbers("fs", 100), attribute(numbers("s/emg/fs", 2000))}, 2000, ""},
		"in a header":        {[]Array{numbers("header/Fs", 1500)}, 1500, ""},
		"not another's":      {[]Array{numbers("imu/fs", 100), counting("imu/acc", 60)}, 0, "imu.acc left out"},
		"a period":           {[]Array{numbers("isi", 0.5), text("isi_units", "ms")}, 2000, ""},
		"no unit to it":      {[]Array{numbers("dt", 0.5)}, 0, ""},
		"times":              {[]Array{times("t", 0.001)}, 1000, ""},
		"times in ms":        {[]Array{times("time_ms", 2)}, 500, ""},
		"times with no unit": {[]Array{times("time", 2)}, 0, "have no unit"},
		"times that differ": {
			[]Array{times("time", 0.001), numbers("fs", 500)}, 500, "fs says 500 Hz and time says 1000"},
		"times that stand": {[]Array{times("time", 0)}, 0, "do not rise"},
	} {
		t.Run(name, func(t *testing.T) {
			got := mustRead(t, "", append(c.beside, counting("s/emg", 500))...)
			if stream := got.Streams[0]; stream.RateHz != c.want || len(stream.Channels) != 1 {
				t.Errorf("read %v, want one channel at %g Hz", stream, c.want)
			}
			readertest.Noted(t, got.Warnings, c.note)
		})
	}
}

func TestAPauseInTheTimesIsAGapAndMovesTheTrials(t *testing.T) {
	times := series(600, func(i int) float64 { return float64(i+i/300*50) / 1000 })
	labels := series(600, func(i int) float64 { return float64(i / 400) })
	got := mustRead(t, "", counting("X", 600, 2), numbers("time", times...), numbers("y", labels...))
	values := got.Values[0]
	if len(values) != 1300 || values[599] != 599 || !math.IsNaN(values[600]) || values[700] != 600 {
		t.Errorf("read %v", values)
	}
	if len(got.Trials) != 1 || got.Trials[0].Active() != (emg.Span{Start: 450, End: 650}) {
		t.Errorf("the trials are %+v", got.Trials)
	}
}

func TestATextForEachSampleGivesTrials(t *testing.T) {
	labels := slices.Concat(slices.Repeat([]string{"fist"}, 30), []string{""}, slices.Repeat([]string{"open"}, 9))
	got := mustRead(t, "", counting("emg", 40), text("label", labels...))
	want := []emg.Trial{
		formats.HeldTrial("fist", 1, emg.Span{End: 30}), formats.HeldTrial("open", 1, emg.Span{Start: 31, End: 40}),
	}
	if fmt.Sprint(got.Trials) != fmt.Sprint(want) {
		t.Errorf("the trials are %+v", got.Trials)
	}
}

func TestThreeDimensions(t *testing.T) {
	reversed := func(a Array) Array {
		a.Reversed = true
		return a
	}
	// The steps are those in the stored values to the next sample, channel and take.
	for name, c := range map[string]struct {
		arrays []Array
		steps  [3]float64
		trials int
	}{
		"takes, channels, samples":          {[]Array{counting("x", 3, 2, 40)}, [3]float64{1, 40, 80}, 0},
		"takes, samples, channels":          {[]Array{counting("x", 3, 40, 2)}, [3]float64{2, 1, 80}, 0},
		"samples, channels, takes":          {[]Array{counting("x", 40, 2, 3)}, [3]float64{6, 3, 1}, 0},
		"MATLAB's channels, samples, takes": {[]Array{reversed(counting("x", 3, 40, 2))}, [3]float64{2, 1, 80}, 0},
		"MATLAB's takes, channels, samples": {[]Array{reversed(counting("x", 40, 2, 3))}, [3]float64{6, 3, 1}, 0},
		"names show the channels": {
			[]Array{counting("x", 2, 3, 40), text("names", "A", "B")}, [3]float64{1, 120, 40}, 0},
		"labels show the takes": {
			[]Array{counting("x", 2, 3, 40), numbers("y", 0, 1, 0)}, [3]float64{1, 120, 40}, 3},
		"more windows than samples": {[]Array{counting("x", 50, 40, 2)}, [3]float64{2, 1, 80}, 0},
		"labels show more takes than rows": {
			[]Array{reversed(counting("x", 50, 2, 40)), counting("y", 50)}, [3]float64{1, 40, 80}, 50},
		"an axis of one makes no difference": {[]Array{counting("x", 3, 1, 2, 40)}, [3]float64{1, 40, 80}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			got := mustRead(t, "", c.arrays...)
			want := series(int(c.arrays[0].count()), func(i int) float64 {
				return float64(i/2%40)*c.steps[0] + float64(i%2)*c.steps[1] + float64(i/80)*c.steps[2]
			})
			if !slices.Equal(got.Values[0], want) || len(got.Trials) != c.trials {
				t.Errorf("read %d trials, and %v", len(got.Trials), got.Values)
			}
			readertest.Noted(t, got.Warnings, "takes of 2 channels and 40 samples")
		})
	}
}

func TestTheAxesCanBeGiven(t *testing.T) {
	const choice = "x(channels,takes,samples)"
	got := mustRead(t, choice, counting("x", 2, 2, 3))
	if fmt.Sprint(got.Values, got.Takes) != "[[0 6 1 7 2 8 3 9 4 10 5 11]] [3]" || !slices.Contains(got.Parts, choice) {
		t.Errorf("read %+v", got)
	}
	readertest.Noted(t, got.Warnings)
	_, err := read(t, "x(samples,samples,takes)", counting("x", 2, 2, 3))
	emgtest.Refused(t, err, emg.ErrInvalid, "the array is 2 by 2 by 3")
}

func TestInterleavedTakesAcrossSlabs(t *testing.T) {
	a := counting("x", 4, 2, 7)
	buffered := slabs{source: &a, axis: 2, takes: 3}
	for take := range int64(7) {
		box := Box{From: []int64{1, 0, take}, Shape: []int64{3, 2, 1}}
		got, err := buffered.Read(box)
		emgtest.Check(t, err)
		want, err := a.Values.Read(box)
		emgtest.Check(t, err)
		if !slices.Equal(got, want) {
			t.Errorf("take %d is wrong", take)
		}
	}
}

func TestOpenSignalsFindsLostSamplesByItsCounter(t *testing.T) {
	got := mustRead(t, "",
		attribute(text("mac/device", "bitalino_rev")), attribute(numbers("mac/sampling rate", 1000)),
		attribute(text("mac/date", "2017-1-23")), attribute(text("mac/time", "10:28:51.69")),
		counting("mac/digital/digital_1", 40, 1), counting("mac/support/level_10/channel_1/mean", 4, 1),
		counting("mac/raw/channel_1", 40, 1),
		attribute(text("mac/raw/channel_1/label", "A1")), attribute(text("mac/raw/channel_1/sensor", "EMGBITREV")),
		numbers("mac/raw/nSeq", series(40, func(i int) float64 { return float64((i + i/30*3) % 16) })...))
	if fmt.Sprint(got.Streams) != "[{Signals 1000 [{A1 EMGBITREV emg counts} {digital_1 other counts}]}]" {
		t.Errorf("the streams are %v", got.Streams)
	}
	if values := got.Values[0]; len(values) != 86 || !math.IsNaN(values[60]) || values[66] != 30 {
		t.Errorf("the values are %v", values)
	}
	if started := got.Started.Format("2006-01-02 15:04"); started != "2017-01-23 10:28" {
		t.Errorf("it began at %s", started)
	}
	readertest.Noted(t, got.Warnings)
}

func TestAnyBoxOfAnArray(t *testing.T) {
	readertest.Seeded(t, func(t *testing.T, random *rand.Rand) {
		shape := []int64{1 + random.Int64N(20), 1 + random.Int64N(20), 1 + random.Int64N(900)}
		random.Shuffle(3, func(i, j int) { shape[i], shape[j] = shape[j], shape[i] })
		var box Box
		for _, length := range shape {
			from := random.Int64N(length)
			box.From, box.Shape = append(box.From, from), append(box.Shape, 1+random.Int64N(length-from))
		}
		a := counting("x", shape...)
		got, err := a.read(box)
		emgtest.Check(t, err)
		want := series(int(Count(box.Shape)), func(n int) float64 {
			i, j, k := int64(n)/box.Shape[2]/box.Shape[1], int64(n)/box.Shape[2]%box.Shape[1], int64(n)%box.Shape[2]
			return float64(((box.From[0]+i)*shape[1]+box.From[1]+j)*shape[2] + box.From[2] + k)
		})
		if !slices.Equal(got, want) {
			t.Errorf("%+v of %v is wrong", box, shape)
		}
	})
}

func TestScratchSpillsToAFileAndRemovesIt(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	var scratch Scratch
	for files, letter := range []string{"a", "b"} {
		kept, err := scratch.Keep(strings.NewReader(strings.Repeat(letter, maxInMemory)), maxInMemory)
		emgtest.Check(t, err)
		last, err := formats.ReadAt(kept, maxInMemory-1, 1)
		emgtest.Check(t, err)
		if found, _ := os.ReadDir(folder); string(last) != letter || len(found) != files {
			t.Errorf("read %q back, with the files %v", last, found)
		}
	}
	emgtest.Check(t, scratch.Close())
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}
