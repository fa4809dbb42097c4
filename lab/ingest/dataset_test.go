package ingest_test

import (
	"context"
	"fmt"
	"hash/crc32"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
)

var byVisit = ingest.Options{RateHz: 100, Pattern: "S{subject}/{session}/R_{repetition}_C_{movement}.csv"}

// trialFiles gives each name a second of two channels' noise at 100 Hz, unlike any other's.
func trialFiles(names ...string) map[string]string {
	files := map[string]string{}
	for _, name := range names {
		random := rand.New(rand.NewPCG(1, uint64(crc32.ChecksumIEEE([]byte(name)))))
		for range 100 {
			files[name] += fmt.Sprintf("%.4f,%.4f\n", random.NormFloat64(), random.NormFloat64())
		}
	}
	return files
}

func inputAt(t *testing.T, path string) *ingest.Input {
	t.Helper()
	input, err := ingest.OpenPath(path)
	emgtest.Check(t, err)
	t.Cleanup(func() { emgtest.Check(t, input.Close()) })
	return input
}

func importAll(t *testing.T, l *lab.Lab, path, subject string, options ingest.Options) ingest.Imported {
	t.Helper()
	imported, err := l.Importer.Import(t.Context(), inputAt(t, path), subject, options)
	emgtest.Check(t, err)
	return imported
}

// wantSessions compares each session, written as its subject and then each trial's movement and repetition.
func wantSessions(t *testing.T, l *lab.Lab, ids []int64, want ...string) {
	t.Helper()
	var got []string
	for _, id := range ids {
		detail, err := l.Review.Detail(t.Context(), id)
		emgtest.Check(t, err)
		line := detail.Subject + ":"
		for _, trial := range detail.Attempts {
			line += fmt.Sprintf(" %s%d", trial.Movement, trial.Repetition)
		}
		got = append(got, line)
	}
	if !slices.Equal(got, want) {
		t.Errorf("the sessions are %q, want %q", got, want)
	}
}

// wantNotes compares warnings with a part of each, in order.
func wantNotes(t *testing.T, warnings []string, parts ...string) {
	t.Helper()
	if !slices.EqualFunc(warnings, parts, strings.Contains) {
		t.Errorf("the warnings are %q, want ones that say %q", warnings, parts)
	}
}

func TestEachVisitOfADataSetBecomesASession(t *testing.T) {
	files := trialFiles(
		"S10/a/R_1_C_fist.csv", "S2/b/R_1_C_fist.csv", "S2/a/R_2_C_fist.csv", "S2/a/R_1_C_open.csv")
	zipOfEach := t.TempDir()
	for _, subject := range []string{"S2", "S10"} {
		own := map[string]string{}
		for name, contents := range files {
			if below, isOwn := strings.CutPrefix(name, subject+"/"); isOwn {
				own[below] = contents
			}
		}
		emgtest.Check(t, os.Rename(archive(t, own), filepath.Join(zipOfEach, subject+".zip")))
	}
	besideItsZip := folder(t, files)
	emgtest.Check(t, os.Rename(archive(t, files), filepath.Join(besideItsZip, "all.zip")))
	for name, path := range map[string]string{
		"a folder": folder(t, files), "a zip": archive(t, files), "a zip for each subject": zipOfEach,
		"a folder that still has its zip": besideItsZip,
	} {
		t.Run(name, func(t *testing.T) {
			l := labtest.Open(t)
			var progress []float64
			options := byVisit
			options.Progress = func(done float64) { progress = append(progress, done) }
			imported := importAll(t, l, path, "", options)
			wantSessions(t, l, imported.Sessions, "2: open1 fist2", "2: fist1", "10: fist1")
			if imported.Files != 4 || len(imported.Failed) > 0 {
				t.Errorf("%d files were stored, and these failed: %v", imported.Files, imported.Failed)
			}
			if !slices.IsSorted(progress) || progress[len(progress)-1] < 0.999 {
				t.Errorf("progress went %v", progress)
			}
		})
	}
}

func TestWhoseTheSessionsAre(t *testing.T) {
	root := folder(t, trialFiles("S1/a/fist.csv", "S1/b/fist.csv"))
	for name, c := range map[string]struct {
		path, subject, pattern string
		want, notes            []string
	}{
		"a prefix":    {"", "lab-{subject}", "S{subject}/*/{movement}.csv", []string{"lab-1: fist1 fist2"}, nil},
		"both":        {"", "X", "S{subject}/*/{movement}.csv", []string{"1: fist1 fist2"}, []string{"X is not used"}},
		"only visits": {"", "X", "{Session}/{movement}.csv", []string{"X: fist1", "X: fist1"}, nil},
		"the root":    {"S1", "", `{subject}\{session}\{movement}.csv`, []string{"S1: fist1", "S1: fist1"}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			l := labtest.Open(t)
			options := ingest.Options{RateHz: 100, Pattern: c.pattern}
			imported := importAll(t, l, filepath.Join(root, c.path), c.subject, options)
			wantSessions(t, l, imported.Sessions, c.want...)
			wantNotes(t, imported.Warnings, c.notes...)
		})
	}
}

func TestAFileThatFailsCostsNoOther(t *testing.T) {
	files := trialFiles("S1/a/R_1_C_b.csv", "S1/a/R_1_C_c.csv", "S3/a/R_1_C_a.csv", "SJo Bloggs/a/R_1_C_a.csv")
	files["S1/a/R_1_C_a.csv"] = "1,2,3\n4,5,6\n7,8,0\n"
	files["S1/a/R_2_C_a.csv"] = "1,2\n3,x\n5,6\n"
	files["S2/a/R_1_C_a.csv"] = "\x00\x01\x02\x03"
	files["S3/a/R_2_C_a.csv"] = ""
	files["S4.zip"] = "PK\x03\x04 cut"
	root := folder(t, files)
	l := labtest.Open(t)
	imported := importAll(t, l, root, "", byVisit)
	wantSessions(t, l, imported.Sessions, "1: b1 c1", "3: a1")
	var failed []string
	for _, failure := range imported.Failed {
		failed = append(failed, failure.File+": "+failure.Error)
	}
	wantNotes(t, failed,
		"S1/a/R_1_C_a.csv: it does not match S1/a/R_1_C_b.csv", "S1/a/R_2_C_a.csv: line 2, column 2",
		"S2/a/R_1_C_a.csv: it is not a kind of file", "S3/a/R_2_C_a.csv: it ", "S4.zip: S4.zip is a damaged zip",
		`SJo Bloggs/a/R_1_C_a.csv: subject "Jo Bloggs" is not a code`)

	again := importAll(t, l, root, "", byVisit)
	if len(again.Sessions) > 0 || !slices.Equal(again.Failed, imported.Failed) {
		t.Errorf("a second run stored %v, and failed %v", again.Sessions, again.Failed)
	}
}

func TestASecondRunTakesOnlyWhatIsNew(t *testing.T) {
	first := trialFiles("S1/a/R_1_C_fist.csv", "S1/a/R_1_C_open.csv")
	first["S1/a/R_2_C_fist.csv"] = "1,2\n3,x\n5,6\n"
	mended := trialFiles("S1/a/R_2_C_fist.csv")
	for name, c := range map[string]struct {
		changes     map[string]string
		again       bool
		want, notes []string
	}{
		"nothing":       {},
		"a new visit":   {changes: trialFiles("S1/b/R_1_C_fist.csv"), want: []string{"1: fist1"}},
		"a mended file": {changes: mended, want: []string{"1: fist2"}, notes: []string{"the rest are in session 1"}},
		"a visit that has gained a file": {
			changes: trialFiles("S1/a/R_3_C_open.csv"),
			want:    []string{"1: open3"}, notes: []string{"the rest are in session 1"},
		},
		"a file that has changed": {
			changes: map[string]string{"S1/a/R_1_C_open.csv": trialFiles("other")["other"]},
			want:    []string{"1: open1"}, notes: []string{"the rest are in session 1", "R_1_C_open.csv has changed"},
		},
		"a copy under another subject": {
			changes: map[string]string{"S2/a/R_1_C_open.csv": first["S1/a/R_1_C_open.csv"]},
			notes:   []string{"has the same contents as", "files of subject 2 are in session 1, of subject 1"},
		},
		"everything again": {
			changes: mended, again: true,
			want: []string{"1: fist1 open1 fist2"}, notes: []string{"2 of the files were already imported"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := labtest.Open(t)
			importAll(t, l, folder(t, first), "", byVisit)
			second, options := maps.Clone(first), byVisit
			maps.Copy(second, c.changes)
			options.Again = c.again
			imported := importAll(t, l, folder(t, second), "", options)
			wantSessions(t, l, imported.Sessions, c.want...)
			wantNotes(t, imported.Warnings, c.notes...)
		})
	}
}

func TestTheSameFileTwice(t *testing.T) {
	const original = "S1/a/x_R_1_C_fist.csv"
	options := ingest.Options{RateHz: 100, Pattern: "S{subject}/{session}/*_R_{repetition}_C_{movement}.csv"}
	for name, c := range map[string]struct {
		copy        string
		notes, want []string
	}{
		"as the same trial":   {"S1/a/y_R_1_C_fist.csv", []string{"was left out"}, []string{"1: fist1"}},
		"as another movement": {"S1/a/x_R_1_C_open.csv", []string{"both are stored"}, []string{"1: fist1 open1"}},
		"in another visit": {
			"S1/b/x_R_1_C_fist.csv", []string{"both are stored", "as session 1"}, []string{"1: fist1", "1: fist1"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := labtest.Open(t)
			files := trialFiles(original)
			files[c.copy] = files[original]
			imported := importAll(t, l, folder(t, files), "", options)
			wantSessions(t, l, imported.Sessions, c.want...)
			wantNotes(t, imported.Warnings, c.notes...)
		})
	}
}

func TestACancelledDataSetKeepsWholeVisitsAndGoesOn(t *testing.T) {
	l := labtest.Open(t)
	root := folder(t, trialFiles("S1/a/R_1_C_a.csv", "S2/a/R_1_C_a.csv", "S2/a/R_1_C_b.csv"))
	ctx, cancel := context.WithCancel(t.Context())
	options := byVisit
	options.Progress = func(done float64) {
		if done > 0.6 {
			cancel()
		}
	}
	_, err := l.Importer.Import(ctx, inputAt(t, root), "", options)
	emgtest.Refused(t, err, context.Canceled, "stopped after session 1")
	wantSessions(t, l, importAll(t, l, root, "", byVisit).Sessions, "2: a1 b1")
}

func TestAPreviewSaysWhatGoesWhereAndStoresNothing(t *testing.T) {
	l := labtest.Open(t)
	options := ingest.Options{RateHz: 100, Pattern: "S{subject}/{arm}_{movement}.csv"}
	importAll(t, l, folder(t, trialFiles("S1/up_fist.csv")), "", options)
	root := folder(t, trialFiles("S1/up_fist.csv", "S1/down_fist.csv", "S2/up_open.csv"))
	preview, err := l.Importer.Preview(t.Context(), inputAt(t, root), "", options)
	emgtest.Check(t, err)
	const want = "[{1  S1/down_fist.csv 2 1 [fist] map[arm:[down up]] [1] 0} " +
		"{2  S2/up_open.csv 1 1 [open] map[arm:[up]] [] 0}]"
	if got := fmt.Sprint(preview.Visits); got != want {
		t.Errorf("the preview is %s, want %s", got, want)
	}
	sessions, err := l.Review.Sessions(t.Context())
	emgtest.Check(t, err)
	if len(sessions) != 1 {
		t.Errorf("there are %d sessions after the preview, want 1", len(sessions))
	}
}

func TestADataSetThatCannotStartIsRefused(t *testing.T) {
	l := labtest.Open(t)
	root := folder(t, trialFiles("S1/a/R_1_C_a.csv", "S2/a/R_1_C_a.csv"))
	for want, options := range map[string]ingest.Options{
		"sampling rate":             {Pattern: byVisit.Pattern},
		"subject's code is missing": {RateHz: 1, Pattern: "{session}/*.csv"},
		"no file matches":           {RateHz: 1, Pattern: "S{subject}/{subject}/*.csv"},
		"is not a field":            {RateHz: 1, Pattern: "S{subject/*.csv"},
		"at most 1000 characters":   {RateHz: 1, Pattern: strings.Repeat("*", 1001)},
	} {
		_, err := l.Importer.Import(t.Context(), inputAt(t, root), "", options)
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
}

func TestLimitsHoldForASessionAndForADataSet(t *testing.T) {
	location := filepath.Join(folder(t, map[string]string{"a": rows}), "a")
	listed := func(count int) (*ingest.Input, error) {
		names := make([]string, count)
		for i := range names {
			names[i] = fmt.Sprintf("S%d/%d.csv", i%100, i)
		}
		return ingest.OpenFiles(slices.Repeat([]string{location}, count), names)
	}
	_, err := listed(ingest.MaxDataSetFiles + 1)
	emgtest.Refused(t, err, emg.ErrInvalid, "at most 100000 files")
	input, err := listed(ingest.MaxFiles + 1)
	emgtest.Check(t, err)
	_, err = ingest.Inspect(t.Context(), input, ingest.Options{})
	emgtest.Refused(t, err, emg.ErrInvalid, "one session takes at most 10000 files")
}

func TestCodesThatAnotherDataSetUsesAreNoted(t *testing.T) {
	l := labtest.Open(t)
	root := folder(t, trialFiles("one/S1/a/R_1_C_a.csv", "two/S1/a/R_1_C_a.csv", "later/one/S1/b/R_1_C_a.csv"))
	wantNotes(t, importAll(t, l, filepath.Join(root, "one"), "", byVisit).Warnings)
	wantNotes(t, importAll(t, l, filepath.Join(root, "later/one"), "", byVisit).Warnings)
	wantNotes(t, importAll(t, l, filepath.Join(root, "two"), "", byVisit).Warnings, "under the same codes (1)")
}

func TestNamesThatSayMoreThanThePatternAreNoted(t *testing.T) {
	for name, c := range map[string]struct {
		pattern, first, second, note string
	}{
		"numbered folders":   {"{movement}.csv", "subject1/a.csv", "subject2/b.csv", "subject1 and subject2 look like"},
		"lettered folders":   {"", "raw/P01/a.csv", "raw/P02/b.csv", "P01 and P02 look like"},
		"in the files' name": {"", "S1_E1.csv", "S2_E1.csv", "S1 and S2 look like"},
		"men and women":      {"", "Female0/a.csv", "Male0/b.csv", "Female0 and Male0 look like"},
		"taken for visits":   {"{session}/*", "sub-01/a.csv", "sub-02/a.csv", "sub-01 and sub-02 look like"},
		"as a condition":     {"{patient}/*", "ab/a.csv", "cd/a.csv", "{patient} is only a condition"},
		"initials":           {"{movement}.csv", "ab/fist.csv", "cd/fist.csv", "folders ab and cd hold"},
		"a misnamed field":   {"{gesture}.csv", "a.csv", "b.csv", "{gesture} is only a condition"},
		"one person":         {"", "S1/a.csv", "S01/b.csv", ""},
		"positions":          {"", "S14-p1/a.csv", "S14-p2/b.csv", ""},
		"days":               {"", "day1/a.csv", "day2/a.csv", ""},
		"a folder a class":   {"{movement}/{repetition}.csv", "fist/1.csv", "open/1.csv", ""},
		"visits that differ": {"{session}/*/*", "mvc/x/a.csv", "walk/y/a.csv", ""},
		"sessions called S":  {"{session}/*", "S1/a.csv", "S2/a.csv", ""},
	} {
		t.Run(name, func(t *testing.T) {
			input := inputAt(t, folder(t, trialFiles(c.first, c.second)))
			found, err := ingest.Inspect(t.Context(), input, ingest.Options{RateHz: 100, Pattern: c.pattern})
			emgtest.Check(t, err)
			if c.note == "" {
				wantNotes(t, found.Warnings)
			} else {
				wantNotes(t, found.Warnings, c.note)
			}
		})
	}
}

func TestAPreviewListsTheFilesThatItFoundToFail(t *testing.T) {
	const bad = "S1/a/R_1_C_open.csv"
	files := trialFiles("S1/a/R_1_C_fist.csv", bad, "S2/a/R_1_C_fist.csv")
	files[bad] += "1,oops\n1,2\n"
	preview, err := labtest.Open(t).Importer.Preview(t.Context(), inputAt(t, folder(t, files)), "", byVisit)
	emgtest.Check(t, err)
	if len(preview.Failed) != 1 || preview.Failed[0].File != bad || !strings.Contains(preview.Failed[0].Error, "oops") {
		t.Errorf("the failures are %v", preview.Failed)
	}
	if first := preview.Visits[0]; first.Files != 2 || first.NewFiles != 1 {
		t.Errorf("the first visit is %+v, want one of two files new", first)
	}
}
