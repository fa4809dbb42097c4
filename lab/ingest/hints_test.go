package ingest_test

import (
	"fmt"
	"strings"
	"testing"

	"sinew/emg/emgtest"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
)

func TestAColumnLikeLabelsOrTimesNamesItsFlag(t *testing.T) {
	var table string
	for i := range 2000 {
		table += fmt.Sprintf("%.3f,%d,%d\n", float64(i)/1000, i*i%17-8, i/500%3)
	}
	for name, c := range map[string]struct {
		heading string
		channel int
		flag    string
		hinted  bool
	}{
		"a label":               {"time,FCR,Gesture_ID\n", 1, "--label-column", true},
		"a clock":               {"", 0, "--time-column", true},
		"a clock beside a rate": {"fs=1000\na,b,c\n", 0, "--time-column", false},
	} {
		t.Run(name, func(t *testing.T) {
			input := inputAt(t, folder(t, map[string]string{"a.csv": c.heading + table}))
			found, err := ingest.Inspect(t.Context(), input, ingest.Options{})
			emgtest.Check(t, err)
			if reason := found.Channels[c.channel].Reason; strings.Contains(reason, c.flag) != c.hinted {
				t.Errorf("the reason is %q", reason)
			}
		})
	}
}

func TestAnImportCountsItsEventsAndNamesItsSubject(t *testing.T) {
	files := map[string]string{"a.csv": timed("time", 0, 0.01), "events.csv": "time,event\n0.5,on\n1.5,off\n"}
	imported, err := importWithEvents(t, labtest.Open(t), files, ingest.Options{})
	emgtest.Check(t, err)
	if imported.Markers != 2 || imported.Subject != "S1" {
		t.Errorf("imported %+v", imported)
	}
}
