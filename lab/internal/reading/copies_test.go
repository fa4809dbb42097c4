package reading_test

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/export"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/live"
	"sinew/lab/online"
	"sinew/lab/rig"
	"sinew/lab/study"
	"sinew/lab/training"
)

// copyOf exports a session and imports the file.
func copyOf(t *testing.T, l *lab.Lab, id int64, format, extension string) int64 {
	t.Helper()
	plan, err := l.Exporter.Plan(t.Context(), export.Request{Sessions: []int64{id}, Format: format})
	emgtest.Check(t, err)
	files, err := plan.Save(filepath.Join(t.TempDir(), "copy"+extension), false)
	emgtest.Check(t, err)
	return labtest.Import(t, l, files[0], ingest.Options{})
}

func TestACopyDoesNotPassForUnseenData(t *testing.T) {
	for format, extension := range map[string]string{"bdf": ".bdf", "edf": ".edf", "bundle": ".sinew"} {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			l := shortLab(t)
			original := labtest.Record(t, l, "curls", "sim:")
			copied := copyOf(t, l, original, format, extension)
			model := lda(t, l, training.Request{Sessions: []int64{original}, Split: fmt.Sprint("session:", copied)})
			wantWarning(t, model.Warnings, "copies of samples that it learnt from", "session 2 are also in session 1")
			if !model.Flattered() || model.SeenShare < 0.9 {
				t.Errorf("%.2f of the test windows count as seen", model.SeenShare)
			}
		})
	}
}

func TestOnlyTheWindowsThatTrainedCountAsSeen(t *testing.T) {
	l := shortLab(t)
	original, other := labtest.Record(t, l, "curls", "sim:"), labtest.Record(t, l, "curls", "sim:?day=1")
	copied := copyOf(t, l, original, "bundle", ".sinew")

	fair := lda(t, l, training.Request{Sessions: []int64{original}, Split: fmt.Sprint("session:", other)})
	wantNoWarning(t, fair.Warnings)

	// Both hold out the same repetition.
	twice := lda(t, l, training.Request{Sessions: []int64{original, copied}})
	wantWarning(t, twice.Warnings, "count twice")
	if twice.Flattered() {
		t.Errorf("%.2f of the test windows count as seen", twice.SeenShare)
	}

	calibrated := labtest.Train(t, l, training.Request{Sessions: []int64{copied}, From: fair.ID})
	wantWarning(t, calibrated.Warnings, "session 3 are also in session 1")
}

func TestAStudyRefusesARequantisedCopy(t *testing.T) {
	l := shortLab(t)
	copyOf(t, l, labtest.Record(t, l, "curls", "sim:"), "edf", ".edf")
	design, err := study.Read(strings.NewReader("{decoders: [lda], scenarios: [across-sessions]}"))
	emgtest.Check(t, err)
	id, err := l.Studies.Start(t.Context(), design)
	emgtest.Check(t, err)
	emgtest.Check(t, l.Studies.Wait(t.Context(), id))
	s, err := l.Studies.Get(t.Context(), id)
	emgtest.Check(t, err)
	wantWarning(t, s.Notes, "Session 1 of S1 and session 2 of S1", "inflates scores")
	if s.Folds.Done > 0 {
		t.Errorf("%d folds were trained", s.Folds.Done)
	}
}

// cuedTest runs a test to its end.
func cuedTest(t *testing.T, l *lab.Lab, model int64, protocol string, sources ...string) (online.Result, online.CuedDetails) {
	t.Helper()
	test, err := l.Online.StartCued(t.Context(), online.CuedRequest{
		Spec: rig.Spec{Sources: sources, Speed: 1000}, Choice: live.Choice{Model: model}, Subject: "S1", Protocol: protocol,
	})
	emgtest.Check(t, err)
	<-test.Done()
	emgtest.Check(t, test.Err())
	result, err := l.Online.Result(t.Context(), test.Run.Session)
	emgtest.Check(t, err)
	var details online.CuedDetails
	emgtest.Check(t, json.Unmarshal(result.Details, &details))
	return result, details
}

func TestAnOnlineTestSaysWhatFlattersIt(t *testing.T) {
	l := shortLab(t)
	original := labtest.Record(t, l, "curls", "sim:")
	copied := copyOf(t, l, original, "bdf", ".bdf")
	model := lda(t, l, training.Request{Sessions: []int64{original}, Split: "trial:0.6"})
	reloaded, err := l.Trainer.Model(t.Context(), model.ID)
	emgtest.Check(t, err)
	wantWarning(t, reloaded.Warnings, "ends of the very trials")

	result, details := cuedTest(t, l, model.ID, "", fmt.Sprint("replay:", copied))
	wantWarning(t, details.Notes, "a copy of what the model learnt from")
	table, err := l.Online.Table(t.Context(), result.Session, "figures")
	emgtest.Check(t, err)
	for _, mark := range []string{"online_is_flattered", "offline_is_flattered"} {
		if !strings.Contains(fmt.Sprint(table), mark) {
			t.Errorf("the figures lack %s: %v", mark, table)
		}
	}
	_, details = cuedTest(t, l, model.ID, "curls", "sim:?day=1")
	if notes := strings.Join(details.Notes, " "); strings.Contains(notes, "copy") {
		t.Errorf("another day is taken for a copy: %s", notes)
	}
	if trials := detail(t, l, result.Session).Attempts; len(trials) > 0 && trials[0].Outcome == emg.Complete {
		t.Errorf("the replay has trials called %q", trials[0].Movement)
	}
}
