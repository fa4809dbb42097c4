package edf

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/formats/readertest"
)

func written(tb testing.TB, write func(io.Writer, formats.Signal, string) error, s formats.Signal) []byte {
	var file bytes.Buffer
	emgtest.Check(tb, write(&file, s, "S1"))
	return file.Bytes()
}

// example has three records of ten samples.
func example(tb testing.TB) []byte {
	s := readertest.Signal(emg.Block{Channels: 1, Values: slices.Repeat([]float64{7}, 30)}, 10)
	s.Trials = []emg.Trial{formats.HeldTrial("grip", 1, emg.Span{Start: 2, End: 5})}
	return written(tb, WriteEDF, s)
}

func TestRoundTrip(t *testing.T) {
	readertest.Seeded(t, func(t *testing.T, random *rand.Rand) {
		block, scale := readertest.Noise(random, 20+random.IntN(3000), 1+random.IntN(4)), math.Pow10(random.IntN(16)-7)
		for i := range block.Values {
			block.Values[i] *= scale
		}
		s := readertest.Signal(block, []float64{100, 600.615, 1925.926, 2000}[random.IntN(4)])
		start := random.Int64N(s.Length - 10)
		s.Start, s.Trials = random.Float64()*3, []emg.Trial{formats.HeldTrial("große Faust", 1, emg.Span{Start: start, End: start + 10})}
		format, write, steps := EDF, WriteEDF, float64(1<<16-2)
		if random.IntN(2) == 0 {
			format, write, steps = BDF, WriteBDF, 1<<24-2
		}
		got := readertest.MustRead(t, format, written(t, write, s))
		if len(got.Values[0]) != len(block.Values) || fmt.Sprint(got.Trials) != fmt.Sprint(s.Trials) || !slices.Equal(got.Streams[0].Channels, s.Channels) {
			t.Fatalf("%d values of %d; %+v", len(got.Values[0]), len(block.Values), got.Contents)
		}
		step := (2200*scale + 2e-5) / steps // the header rounds the range outwards
		for i, want := range block.Values {
			if v := got.Values[0][i]; math.IsNaN(v) != math.IsNaN(want) || math.Abs(v-want) > step/2 {
				t.Fatalf("value %d is %g, want %g within %g", i, v, want, step/2)
			}
		}
	})
}

func TestNoRateDriftsASampleInAnHour(t *testing.T) {
	for _, rate := range []float64{1925.926, 600.615, 2000.3556, 2148.1481, 1259.259, 148.1481, 1999.99871, 59.94, 0.5, 4000.01} {
		samples, duration := chooseRecord(rate, int64(rate*3600), 48)
		drift := math.Abs(float64(samples)/number(duration)-rate) * 3600
		if t.Logf("%g Hz: %d samples in %s s, drift %.3f", rate, samples, duration, drift); drift > 0.1 {
			t.Errorf("%g Hz drifts %g samples an hour", rate, drift)
		}
	}
}

func TestAPauseBecomesAGap(t *testing.T) {
	file := strings.NewReplacer("EDF+C", "EDF+D", "+2.0000000", "+4.5000000").Replace(string(example(t)))
	values := readertest.MustRead(t, EDF, []byte(file)).Values[0]
	if len(values) != 55 || values[19] != 7 || !math.IsNaN(values[20]) || !math.IsNaN(values[44]) || values[45] != 7 {
		t.Errorf("read %v", values)
	}
}

func TestAHeaderThatLiesIsRefused(t *testing.T) {
	for want, change := range map[string]struct {
		at   int
		text string
	}{"promises 99999999 records": {236, "99999999"}, `"9999" signals`: {252, "9999"}, "no duration": {244, "0       "}, "at most 16 MB": {256 + 2*216, "99999999"}} {
		file := example(t)
		copy(file[change.at:], change.text)
		_, err := readertest.Read(t, EDF, file)
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
}

func TestAHeaderWithHarmlessFaultsIsRead(t *testing.T) {
	want := readertest.MustRead(t, EDF, example(t))
	for name, change := range map[string]struct {
		at   int
		text string
	}{
		"a blank date and time":       {168, strings.Repeat(" ", 16)},
		"a version padded with zeros": {1, "\x00\x00\x00\x00\x00\x00\x00"},
	} {
		file := example(t)
		copy(file[change.at:], change.text)
		if got := readertest.MustRead(t, EDF, file); !emgtest.Same(got.Values[0], want.Values[0]) {
			t.Errorf("%s: read %v", name, got.Values)
		}
	}
}

func TestASignalWithNoSamplesIsLeftOut(t *testing.T) {
	for label, note := range map[string]string{"EDF Annotations": "", "Spare": "Spare has no samples"} {
		file := fmt.Sprintf("%-184s%-52d%-8d%-8d%-4d", "0", 768, 1, 1, 2)
		low, high := [2]string{"-9", "-9"}, [2]string{"9", "9"}
		for field, width := range fieldWidths {
			pair := [][2]string{{"EMG", label}, {}, {"uV"}, low, high, low, high, {}, {"2", "0"}, {}}[field]
			file += fmt.Sprintf("%-*s%-*s", width, pair[0], width, pair[1])
		}
		got := readertest.MustRead(t, EDF, []byte(file+"\x03\x00\x04\x00"))
		if fmt.Sprint(got.Values) != "[[3 4]]" {
			t.Errorf("%s: read %v", label, got.Values)
		}
		readertest.Noted(t, got.Warnings, note)
	}
}

func TestLongNamesStayApart(t *testing.T) {
	got := Labels([]emg.Channel{{Name: "Flexor digitorum superficialis"}, {Name: "Flexor digitorum profundus"}, {Name: "Épaule"}})
	if want := []string{"Flexor digitorum", "Flexor digi-2", "Epaule"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func FuzzRead(f *testing.F) {
	readertest.Fuzz(f, EDF, example(f), bytes.Replace(example(f), []byte("EDF+C"), []byte("EDF+D"), 1))
}
