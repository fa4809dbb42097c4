package ingest_test

import (
	"archive/zip"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
)

const rows = "1,2\n3,-4\n"

func folder(t *testing.T, files map[string]string) string {
	t.Helper()
	root := t.TempDir()
	for name, content := range files {
		emgtest.Check(t, os.MkdirAll(filepath.Dir(filepath.Join(root, name)), 0o700))
		emgtest.Check(t, os.WriteFile(filepath.Join(root, name), []byte(content), 0o600))
	}
	return root
}

func archive(t *testing.T, files map[string]string) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "files.zip"))
	emgtest.Check(t, err)
	defer file.Close()
	w := zip.NewWriter(file)
	emgtest.Check(t, w.AddFS(os.DirFS(folder(t, files))))
	emgtest.Check(t, w.Close())
	return file.Name()
}

func TestAPatternMakesEachFileATrial(t *testing.T) {
	files := map[string]string{
		"day/x_10_open_hand.txt": rows, "day/x_2_grip.TXT": rows + rows, "day/x_2_open_hand.txt": "5,6\n7,-8\n",
		"day/README": "words", "day/.DS_Store": "\x00", "__MACOSX/day/x_2_grip.txt": "\x00",
	}
	for _, path := range []string{folder(t, files), archive(t, files)} {
		l := labtest.Open(t)
		detail, err := l.Review.Detail(t.Context(), labtest.Import(t, l, path, ingest.Options{RateHz: 2, Pattern: "x_{repetition}_{movement}.txt"}))
		emgtest.Check(t, err)
		var got []string
		for _, trial := range detail.Attempts {
			got = append(got, fmt.Sprintln(trial.Movement, trial.Repetition, trial.Start, trial.End))
		}
		if want := []string{"grip 2 0 2\n", "open_hand 2 2 3\n", "open_hand 10 3 4\n"}; !slices.Equal(got, want) || len(detail.Takes) != 3 {
			t.Errorf("trials %q in %d takes, want %q", got, len(detail.Takes), want)
		}
		if len(detail.Events) != 2 || !detail.Undated || !strings.Contains(detail.Events[0].Text, "README") {
			t.Errorf("the file that was left out is not named: %+v", detail.Events)
		}
	}
}

func TestARefusedImportNamesItsCauseAndStoresNothing(t *testing.T) {
	l := labtest.Open(t)
	long := strings.Repeat(rows, 400_000) // past the first commit
	for want, c := range map[string]struct {
		path    string
		options ingest.Options
	}{
		"sampling rate":                  {folder(t, map[string]string{"a": rows}), ingest.Options{}},
		"b: line 2, column 2":            {folder(t, map[string]string{"a": long, "b": "1,2\n3,x\n5,6\n"}), ingest.Options{RateHz: 1}},
		"3 channels instead of 2":        {folder(t, map[string]string{"a": rows, "b": "1,2,3\n"}), ingest.Options{RateHz: 1}},
		"not a kind of file":             {folder(t, map[string]string{"a": "\x00\x01\x02\x03\x04"}), ingest.Options{RateHz: 1}},
		`the first is named "a"`:         {folder(t, map[string]string{"a": rows}), ingest.Options{RateHz: 1, Pattern: "{movement}.csv"}},
		"is not a field":                 {folder(t, map[string]string{"a": rows}), ingest.Options{RateHz: 1, Pattern: "{arm position}"}},
		"1 kinds were given":             {folder(t, map[string]string{"a": rows}), ingest.Options{RateHz: 1, Kinds: []string{"emg"}}},
		"no files":                       {folder(t, nil), ingest.Options{}},
		"damaged zip":                    {folder(t, map[string]string{"a": "PK\x03\x04 cut"}), ingest.Options{}},
		"would grow more than 200 times": {archive(t, map[string]string{"a": strings.Repeat(rows, 8<<20)}), ingest.Options{}},
	} {
		input, err := ingest.OpenPath(c.path)
		if err == nil {
			_, err = l.Importer.Import(t.Context(), input, "S1", c.options)
			emgtest.Check(t, input.Close())
		}
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	input, err := ingest.OpenPath(folder(t, map[string]string{"a": long}))
	emgtest.Check(t, err)
	_, err = l.Importer.Import(ctx, input, "S1", ingest.Options{RateHz: 1, Progress: func(done float64) {
		if done > 0.9 {
			cancel()
		}
	}})
	emgtest.Refused(t, err, context.Canceled)
	if sessions, err := l.Review.Sessions(t.Context()); err != nil || len(sessions) > 0 {
		t.Errorf("left behind: %+v, %v", sessions, err)
	}
}

// The figures were computed in Python.
func TestRealFilesAreReadRight(t *testing.T) {
	for name, want := range map[string]struct {
		format   string
		channels int
		samples  int64
		rms      float64 // of the first channel
		last     emg.Kind
	}{
		"knee/1Nmar.txt":                 {"biometrics", 5, 5681, 0.01680029494, emg.KindKinematic},
		"knee/9Asen.txt":                 {"biometrics", 6, 18_706, 0.02970104087, emg.KindOther},
		"wrist/raw_S2WA_10_FLX_1.txt":    {"delimited", 6, 12007, 2031.356894, emg.KindEMG},
		"formats/plain/biceps-elbow.txt": {"delimited", 3, 85260, 234.921398, emg.KindEMG},
	} {
		input, err := ingest.OpenPath(emgtest.Data(t, name))
		emgtest.Check(t, err)
		got, err := ingest.Inspect(t.Context(), input, ingest.Options{})
		emgtest.Check(t, err)
		first := got.Channels[0]
		if got.Format != want.format || len(got.Channels) != want.channels || first.Samples != want.samples ||
			math.Abs(first.RMS/want.rms-1) > 1e-8 || got.Channels[want.channels-1].Kind != want.last {
			t.Errorf("%s: %s, %d channels, %d samples, RMS %.10g; want %+v", name, got.Format, len(got.Channels), first.Samples, first.RMS, want)
		}
	}
}
