package ingest_test

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/formats/edf"
	"sinew/lab/edit"
	"sinew/lab/ingest"
	"sinew/lab/internal/reading"
	"sinew/lab/labtest"
)

// uploaded opens files as the browser sends them: under names that are not those on disk.
func uploaded(t *testing.T, files map[string]string) *ingest.Input {
	names := slices.Sorted(maps.Keys(files))
	var locations []string
	for _, name := range names {
		locations = append(locations, filepath.Join(folder(t, map[string]string{"0": files[name]}), "0"))
	}
	input, err := ingest.OpenFiles(locations, names)
	emgtest.Check(t, err)
	return input
}

func TestCompanionsAreFoundHoweverTheyArrive(t *testing.T) {
	files := map[string]string{"grip_1.hea": "grip_1 1 100 2\ngrip_1.dat 80 1/uV\n", "grip_1.DAT": "\x83\x7d", "grip_1.atr": "\x00\x00"}
	root, l := folder(t, files), labtest.Open(t)
	inputs := map[string]*ingest.Input{"an upload": uploaded(t, files)}
	for name, path := range map[string]string{
		"a folder": root, "a zip": archive(t, files),
		"the header": filepath.Join(root, "grip_1.hea"), "the samples": filepath.Join(root, "grip_1.DAT"),
	} {
		input, err := ingest.OpenPath(path)
		emgtest.Check(t, err)
		defer input.Close()
		inputs[name] = input
	}
	session := labtest.Import(t, l, root, ingest.Options{})
	for name, input := range inputs {
		for _, pattern := range []string{"{movement}_{repetition}.hea", "{movement}_{repetition}.dat"} {
			got, err := l.Importer.Inspect(t.Context(), input, ingest.Options{Pattern: pattern})
			emgtest.Check(t, err)
			if got.Channels[0].RMS != 3 || !slices.Equal(got.Movements, []string{"grip"}) || got.ImportedAs != session {
				t.Errorf("%s, by %s: %+v", name, pattern, got)
			}
		}
	}
	_, err := ingest.Inspect(t.Context(), uploaded(t, map[string]string{"grip_1.hea": files["grip_1.hea"]}), ingest.Options{})
	emgtest.Refused(t, err, emg.ErrInvalid, `"grip_1.dat", which must be beside it`)
}

func edfOf(t *testing.T, level float64, names ...string) string {
	signal := formats.Signal{Stream: emg.Stream{RateHz: 100}, Length: 200}
	for _, name := range names {
		signal.Channels = append(signal.Channels, emg.Channel{Name: name, Kind: emg.KindEMG, Unit: "µV"})
	}
	signal.Scan = func(visit func(emg.Block) error) error {
		return visit(emg.Block{Channels: len(names), Values: slices.Repeat([]float64{level, -level, 0, 1}, 50*len(names))})
	}
	var file bytes.Buffer
	emgtest.Check(t, edf.WriteEDF(&file, signal, "X"))
	return file.String()
}

func bidsStudy(t *testing.T) map[string]string {
	const first, second = "sub-01/ses-1/emg/sub-01_ses-1_task-", "sub-02/emg/sub-02_task-"
	return map[string]string{
		"dataset_description.json": "{}", "README": "A study.",
		"participants.tsv":       "participant_id\tname\tbirth_date\tgroup\tside\nsub-01\tSurname\t1970-02-03\tstroke\tleft\n",
		"channels.tsv":           "name\ttype\tunits\tstatus\ttarget_muscle\nA\tEMG\tuV\tgood\tSoleus\nB\tEMG\tuV\tbad\tn/a\n",
		"task-grip_events.tsv":   "onset\tduration\ttrial_type\n0.5\t1\tfist\n",
		"task-walk_channels.tsv": "name\ttype\tunits\nC\tEMG\tuV\n",

		"sub-01/ses-1/sub-01_ses-1_scans.tsv": "filename\tacq_time\nemg/sub-01_ses-1_task-grip_run-1_emg.edf\t2024-03-01T10:00:00Z\n",
		first + "grip_run-1_emg.edf":          edfOf(t, 2, "A", "B"),
		first + "grip_run-2_emg.edf":          edfOf(t, 3, "A", "B"),
		first + "walk_emg.edf":                edfOf(t, 4, "C"),
		second + "grip_emg.edf":               edfOf(t, 5, "A", "B"),
		second + "rest_emg.edf":               edfOf(t, 6, "A", "B")[:900],
		second + "lost_emg.json":              "{}",

		"sub-01/ses-1/eeg/sub-01_ses-1_task-grip_eeg.edf":       edfOf(t, 7, "Cz"),
		"derivatives/clean/sub-02/emg/sub-02_task-grip_emg.edf": edfOf(t, 8, "A", "B"),
	}
}

func TestABIDSDataSetNeedsNoPatternAndNoSubject(t *testing.T) {
	files := bidsStudy(t)
	for _, path := range []string{folder(t, files), archive(t, files)} {
		l := labtest.Open(t)
		input, err := ingest.OpenPath(path)
		emgtest.Check(t, err)
		defer input.Close()
		result, err := l.Importer.Import(t.Context(), input, "", ingest.Options{})
		emgtest.Check(t, err)
		var got []string
		for _, id := range result.Sessions {
			r, err := reading.Open(t.Context(), labtest.Store(t, l), id)
			emgtest.Check(t, err)
			good := r.Signals.Muscles.Good().Names()
			got = append(got, fmt.Sprint(r.Subject, r.Muscles(), good, len(r.Takes), r.Trials, r.Warnings))
			if id == 1 && (r.Started.Year() != 2024 || r.Segments[1].Conditions["task"] != "grip" ||
				r.Signals.Muscles.Channels[0].Placement != "Soleus") {
				t.Errorf("it began at %v, with %+v and %+v", r.Started, r.Segments[1], r.Signals.Muscles.Channels[0])
			}
		}
		if want := []string{"01[A B] [A] 2 2 []", "01[C] [C] 1 0 []", "02[A B] [A] 1 1 []"}; !slices.Equal(got, want) {
			t.Errorf("sessions %q, want %q", got, want)
		}
		if failed := fmt.Sprint(result.Failed); len(result.Failed) != 2 || !strings.Contains(failed, "lost_emg.json") {
			t.Errorf("failed: %s", failed)
		}
		subject, err := labtest.Store(t, l).Subject(t.Context(), "01")
		if emgtest.Check(t, err); fmt.Sprint(subject) != "{01 left stroke }" {
			t.Errorf("stored %+v", subject)
		}
	}
}

func TestOneFileOfADataSetInheritsAndItsBadChannelCanBeUndone(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Import(t, l, filepath.Join(folder(t, bidsStudy(t)), "sub-02/emg/sub-02_task-grip_emg.edf"), ingest.Options{})
	history, err := labtest.Store(t, l).History(t.Context(), id)
	emgtest.Check(t, err)
	if len(history) != 2 || history[0].Text != "B is bad" {
		t.Fatalf("the history is %+v", history)
	}
	labtest.Edit(t, l, id, edit.Request{Action: "undo", Undo: 1})
	r, err := reading.Open(t.Context(), labtest.Store(t, l), id)
	emgtest.Check(t, err)
	if good := r.Signals.Muscles.Good().Names(); r.Subject != "S1" || len(good) != 2 || r.Trials != 1 {
		t.Errorf("subject %s has the good channels %q and %d trials", r.Subject, good, r.Trials)
	}
}

// The figures are those of independent readers.
func TestPublicRecordingsInSeveralFilesAreReadRight(t *testing.T) {
	for name, want := range map[string]struct {
		channels int
		samples  int64
		rms      float64
	}{
		"formats/wfdb/emg_healthy.dat":    {1, 50_860, 0.0815764},
		"formats/bids/emg_CustomBipolar":  {1, 2000, 0.272113},
		"formats/bids/emg_IndependentMod": {6, 2000, 0.206155},
		"formats/bids/emg_MultiBodyParts": {2, 1000, 0.0348137},
		"clinic/noraxon/mvc.zip":          {3, 75600, 98.9863},
		"clinic/noraxon/walk.zip":         {3, 146960, 58.8265},
		"formats/wfdb/test01_00s.hea":     {4, 4000, 0.212433},
	} {
		got, err := inspect(t, emgtest.Data(t, "../samples/"+name), ingest.Options{})
		emgtest.Check(t, err)
		first := got.Channels[0]
		if len(got.Channels) != want.channels || first.Samples != want.samples || math.Abs(first.RMS/want.rms-1) > 1e-5 {
			t.Errorf("%s: %d channels, %d samples, RMS %.7g; want %+v", name, len(got.Channels), first.Samples, first.RMS, want)
		}
	}
}

func TestACodeFromTheFilesThatIsInUseGetsAWarning(t *testing.T) {
	l := labtest.Open(t)
	study := func(level float64) string {
		return folder(t, map[string]string{
			"sub-01/emg/sub-01_task-grip_emg.edf":  edfOf(t, level, "A"),
			"sub-01/emg/sub-01_task-grip_emg.json": `{"SamplingFrequency": 100}`,
		})
	}
	for i, c := range []struct {
		subject string
		warned  bool
	}{{"", false}, {"", true}, {"01", false}, {"lab-{subject}", false}} {
		root := filepath.Join(t.TempDir(), fmt.Sprint("study", i))
		emgtest.Check(t, os.Rename(study(float64(i+2)), root))
		preview, err := l.Importer.Preview(t.Context(), inputAt(t, root), c.subject, ingest.Options{})
		emgtest.Check(t, err)
		imported := importAll(t, l, root, c.subject, ingest.Options{})
		for _, warnings := range [][]string{preview.Warnings, imported.Warnings} {
			if strings.Contains(fmt.Sprint(warnings), "sessions from elsewhere") != c.warned {
				t.Errorf("import %d, as %q, warns %q", i+1, c.subject, warnings)
			}
		}
	}
}
