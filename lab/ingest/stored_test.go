package ingest_test

import (
	"fmt"
	"testing"

	"sinew/emg/emgtest"
	"sinew/lab/ingest"
	"sinew/lab/internal/reading"
	"sinew/lab/labtest"
)

// imported stores a path in a new lab, and reads it back.
func imported(t *testing.T, path string) *reading.Reading {
	t.Helper()
	l := labtest.Open(t)
	r, err := reading.Open(t.Context(), labtest.Store(t, l), labtest.Import(t, l, path, ingest.Options{}))
	emgtest.Check(t, err)
	return r
}

func markersOf(r *reading.Reading) (markers []string) {
	for _, event := range r.Events {
		if event.Kind == "marker" {
			markers = append(markers, fmt.Sprintf("%.3f %s", event.Time, event.Text))
		}
	}
	return markers
}
