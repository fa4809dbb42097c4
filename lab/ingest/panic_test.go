package ingest_test

import (
	"strings"
	"testing"

	"sinew/emg/emgtest"
	"sinew/internal/background"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/run"
)

func TestAPanicInAnImportStoresNothingAndSparesTheRecording(t *testing.T) {
	l := labtest.Open(t)
	recording := labtest.Start(t, l, "quick", "sim:?channels=1", 1)
	store := labtest.Store(t, l)
	input, err := ingest.OpenPath(folder(t, map[string]string{"a": strings.Repeat(rows, 100_000)}))
	emgtest.Check(t, err)
	defer input.Close()

	// By then the session has been begun, and its writer is waiting for more.
	panicLate := func(done float64) {
		if done > 0.9 {
			panic("a fault in a reader")
		}
	}
	_, err = l.Importer.Import(t.Context(), input, "S2", ingest.Options{RateHz: 1000, Progress: panicLate})
	emgtest.Refused(t, err, background.ErrPanic, "reading the files", "a fault in a reader")

	subjects, err := store.Subjects(t.Context())
	emgtest.Check(t, err)
	if len(subjects) != 1 {
		t.Errorf("the import left its subject behind: %+v", subjects)
	}
	sessions, err := store.Sessions(t.Context())
	emgtest.Check(t, err)
	if len(sessions) != 1 {
		t.Errorf("the import left its session behind: %+v", sessions)
	}
	emgtest.Check(t, recording.Do("stop", run.Command{}))
	<-recording.Done()
	emgtest.Check(t, recording.Err())
}
