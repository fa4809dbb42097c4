package training_test

import (
	"fmt"
	"os"
	"sync"
	"testing"

	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/labtest"
)

// participant is one person's two sessions of the 3DC data set.
type participant struct{ train, test int64 }

// gestures is a data folder of all six participants, imported by the first test that needs it.
var gestures struct {
	mu           sync.Mutex
	folder       string
	participants []participant // nil until all are imported
}

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "sinew-3dc-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder)
	gestures.folder = folder
	m.Run()
}

// gestureLab returns a lab of the test's own that holds the 3DC data set.
func gestureLab(tb testing.TB) (*lab.Lab, []participant) {
	tb.Helper()
	gestures.mu.Lock()
	defer gestures.mu.Unlock()
	if gestures.participants == nil {
		gestures.participants = importGestures(tb, gestures.folder)
	}
	folder := tb.TempDir()
	emgtest.Check(tb, os.CopyFS(folder, os.DirFS(gestures.folder)))
	l, err := lab.Open(tb.Context(), folder)
	emgtest.Check(tb, err)
	tb.Cleanup(func() { emgtest.Check(tb, l.Close()) })
	return l, gestures.participants
}

func importGestures(tb testing.TB, folder string) (participants []participant) {
	tb.Helper()
	l, err := lab.Open(tb.Context(), folder)
	emgtest.Check(tb, err)
	defer func() { emgtest.Check(tb, l.Close()) }()
	for i := range 6 {
		participants = append(participants, participant{
			train: labtest.Import3DC(tb, l, fmt.Sprintf("P%d-train", i+1)),
			test:  labtest.Import3DC(tb, l, fmt.Sprintf("P%d-test", i+1)),
		})
	}
	return participants
}
