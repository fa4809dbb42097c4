package ingest_test

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
)

func inspect(t *testing.T, path string, options ingest.Options) (ingest.Inspection, error) {
	input, err := ingest.OpenPath(path)
	emgtest.Check(t, err)
	defer input.Close()
	return ingest.Inspect(t.Context(), input, options)
}

func TestEveryPublicFileMatchesAnIndependentReader(t *testing.T) {
	root := emgtest.Data(t, ".")
	var peers map[string][]struct{ Rate, Samples, RMS float64 }
	labtest.Python(t, "mne", &peers, "testdata/peers.py", root)
	var opened, compared, refused int
	emgtest.Check(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(name, ".md") {
			return err
		}
		got, err := inspect(t, filepath.Join(root, name), ingest.Options{})
		if strings.Contains(name, "Hypnogram") || strings.HasSuffix(name, "-events.csv") {
			refused++
			emgtest.Refused(t, err, formats.ErrNoSignal)
			return nil
		} else if opened++; err != nil || len(got.Channels) < len(peers[name]) {
			t.Errorf("%s: %d channels, %v", name, len(got.Channels), err)
			return nil
		}
		compared += min(1, len(peers[name]))
		for c, want := range peers[name] {
			channel := got.Channels[c]
			if float64(channel.Samples) != want.Samples || math.Abs(channel.RMS-want.RMS) > 1e-9*want.RMS ||
				(want.Rate > 0 && (channel.RateHz == nil || math.Abs(*channel.RateHz-want.Rate) > 1e-9)) {
				t.Errorf("%s, %s: %d samples, RMS %.12g; want %+v", name, channel.Name, channel.Samples, channel.RMS, want)
			}
		}
		return nil
	}))
	if t.Logf("%d opened, %d of them compared, %d refused", opened, compared, refused); compared != len(peers) {
		t.Errorf("compared %d of %d files", compared, len(peers))
	}
}

func TestMarkersKeepTheirTimesAndNamesAreNotStored(t *testing.T) {
	l := labtest.Open(t)
	for name, want := range map[string]string{
		// As MNE reads it.
		"edf/test_utf8.edf": "1.557 XLSpike",
		// Stored as 3.59 s after frame 1, in a trial cropped to begin at frame 705 of 200 a second.
		"c3d/Qualisys.c3d": "0.070 LHS",
	} {
		events, err := labtest.Store(t, l).Events(t.Context(), labtest.Import(t, l, emgtest.Data(t, "formats/"+name), ingest.Options{}))
		emgtest.Check(t, err)
		var got string
		for _, event := range events {
			got += fmt.Sprintf("%.3f %s\n", event.Time, event.Text)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s has the events\n%swithout %s", name, got, want)
		}
	}
	for _, name := range []string{"edf/short_psg.edf", "noraxon/MR4_wide_semicolon_EXCERPT.csv", "vicon/abridged_data.csv"} {
		labtest.Import(t, l, emgtest.Data(t, "formats/"+name), ingest.Options{})
	}
	for _, file := range []string{"sinew.db", "sinew.db-wal"} {
		stored, err := os.ReadFile(filepath.Join(l.Folder(), file))
		emgtest.Check(t, err)
		for _, private := range []string{"20-JAN-1998", "Female_33yr", "MyoMetrics", "Angelica"} {
			if strings.Contains(string(stored), private) {
				t.Errorf("%s holds %s", file, private)
			}
		}
	}
}

func TestNoraxonsFileForEachMuscleMakesOneRecording(t *testing.T) {
	files := map[string]string{"x-events.csv": "\"type\",\"units\"\n\"events\",\"%\"\n\n\"Begin\",0.0\n"}
	for i, muscle := range []string{"BICEPS_RT", "TRICEPS_RT"} {
		files["x-"+muscle+".csv"] = "type,name,frequency,count,units\nsignal,,1000,5000,uV\n\ntime,value\n"
		for n := range 5000 {
			files["x-"+muscle+".csv"] += fmt.Sprintf("%.3f,%d\n", float64(n)/1000, i+2)
		}
	}
	for _, path := range []string{folder(t, files), archive(t, files)} {
		got, err := inspect(t, path, ingest.Options{})
		emgtest.Check(t, err)
		if c := got.Channels; len(c) != 2 || c[1].Name != "TRICEPS RT" || c[1].Samples != 5000 || c[0].RMS != 2 || c[1].RMS != 3 {
			t.Errorf("read %+v", got)
		}
	}
}

func TestColumnsOfDifferentRatesMustBeGivenThem(t *testing.T) {
	l, path := labtest.Open(t), folder(t, map[string]string{"a": strings.Repeat("1\t2\n", 100) + strings.Repeat("3\t\n", 1900)})
	input, err := ingest.OpenPath(path)
	emgtest.Check(t, err)
	_, err = l.Importer.Import(t.Context(), input, "S1", ingest.Options{RateHz: 1000})
	emgtest.Refused(t, err, emg.ErrInvalid, "20 times more slowly", "--rates")
	session, err := labtest.Store(t, l).Session(t.Context(), labtest.Import(t, l, path, ingest.Options{RateHz: 1000, Rates: []float64{0, 50}}))
	emgtest.Check(t, err)
	if s := session.Streams; len(s) != 2 || s[0].Length != 2000 || s[1].Length != 100 || s[1].RateHz != 50 || session.Duration != 2 {
		t.Errorf("stored %+v", session)
	}
}

func TestTheSameFileIsNoticedUnderAnyName(t *testing.T) {
	l := labtest.Open(t)
	labtest.Import(t, l, folder(t, map[string]string{"a": rows}), ingest.Options{RateHz: 1})
	store := func(files map[string]string, again bool) (ingest.Imported, error) {
		input, err := ingest.OpenPath(archive(t, files))
		emgtest.Check(t, err)
		defer input.Close()
		return l.Importer.Import(t.Context(), input, "S2", ingest.Options{RateHz: 1, Again: again})
	}
	_, err := store(map[string]string{"b": rows}, false)
	emgtest.Refused(t, err, emg.ErrConflict, "b was already imported as session 1")
	partly, partlyErr := store(map[string]string{"b": rows, "c": rows + rows}, false)
	_, err = store(map[string]string{"b": rows}, true)
	emgtest.Check(t, errors.Join(partlyErr, err))
	if sessions, err := l.Review.Sessions(t.Context()); err != nil || len(sessions) != 3 || len(partly.Warnings) != 1 {
		t.Errorf("%d sessions, %v; warnings %q", len(sessions), err, partly.Warnings)
	}
}

func TestABinaryFileInAZipGivesTrialsFromItsMarkersAndLeavesNoScratch(t *testing.T) {
	data, err := os.ReadFile(emgtest.Data(t, "formats/c3d/Qualisys.c3d"))
	emgtest.Check(t, err)
	path, scratch := archive(t, map[string]string{"walk 1": string(data), "walk 2": string(data)}), t.TempDir()
	t.Setenv("TMPDIR", scratch)
	got, err := inspect(t, path, ingest.Options{MarkerTrials: true})
	emgtest.Check(t, err)
	if left, _ := os.ReadDir(scratch); got.Trials != 14 || len(got.Movements) != 4 || got.Channels[0].Samples != 6800 || len(left) > 0 {
		t.Errorf("%d trials of %q, %d samples; left %v", got.Trials, got.Movements, got.Channels[0].Samples, left)
	}
}

func TestMatricesOfEveryUsualShapeReadTheSame(t *testing.T) {
	root := t.TempDir()
	labtest.Python(t, "scipy", new(any), "testdata/savemat.py", root)
	got, err := inspect(t, root, ingest.Options{})
	emgtest.Check(t, err)
	if c := got.Channels; got.Files != 8 || len(c) != 2 || c[0].RMS != 3 || c[1].RMS != 4 || c[1].Samples != 400 || *c[1].RateHz != 500 {
		t.Errorf("read %+v", got)
	}
}

func TestAFilePastTheSizeLimitIsRefusedUnread(t *testing.T) {
	path := filepath.Join(folder(t, map[string]string{"a": rows}), "a")
	emgtest.Check(t, os.Truncate(path, ingest.MaxBytes+1))
	_, err := ingest.OpenPath(path)
	emgtest.Refused(t, err, emg.ErrInvalid, "at most 8 GB")
}
