package ingest_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
)

// timed is two seconds of a recording at 100 Hz, whose time column starts and steps as given.
func timed(heading string, start, step float64) string {
	table := heading + ",Biceps (mV)\n"
	for i := range 200 {
		table += fmt.Sprintf("%.6f,%d\n", start+float64(i)*step, i*i%17-8)
	}
	return table
}

func inUTF16(text string) string {
	encoded := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = append(encoded, byte(unit), byte(unit>>8))
	}
	return string(encoded)
}

// importWithEvents imports a folder that holds the events too.
func importWithEvents(t *testing.T, l *lab.Lab, files map[string]string, o ingest.Options) (ingest.Imported, error) {
	t.Helper()
	root := folder(t, files)
	input := inputAt(t, root)
	if err := input.AddEvents(filepath.Join(root, "events.csv"), "events.csv"); err != nil {
		return ingest.Imported{}, err
	}
	return l.Importer.Import(t.Context(), input, "S1", o)
}

func exactMarkers(t *testing.T, l *lab.Lab, session int64) (markers []string) {
	t.Helper()
	detail, err := l.Review.Detail(t.Context(), session)
	emgtest.Check(t, err)
	for _, event := range detail.Events {
		if event.Kind == "marker" {
			markers = append(markers, fmt.Sprintf("%.7f %s", event.Time, event.Text))
		}
	}
	return markers
}

func TestEventsAreTimedOnTheRecordingsOwnAxis(t *testing.T) {
	late := timed("time", 10, 0.01)
	const early = "time,event\n0.5034,Fuß auf\n1.25,Fuß ab\n"
	const plain = "time,event\n10.5034,Fuß auf\n11.25,Fuß ab\n"
	for name, c := range map[string]struct {
		recording, events string
		rate              float64
		notes             []string
	}{
		"a late start":   {recording: late, events: plain},
		"no time column": {recording: trialFiles("a")["a"] + trialFiles("b")["b"], rate: 100, events: early},
		"UTF-16":         {recording: late, events: inUTF16(strings.ReplaceAll(plain, ",", "\t"))},
		"German Excel": {
			recording: late, events: "Gait\r\nEvent;Time (s)\r\nFu\xdf ab;11,25\r\n;\r\nFu\xdf auf;10,5034",
		},
		"a row of units": {recording: late, events: "time,event\n[ms],-\n10503.4,Fuß auf\n11250,Fuß ab\n"},
		"their own unit": {recording: late, events: "time (ms),event\n10503.4,\"Fuß auf\"\n11250,Fuß ab\n"},
		"the recording's unit": {
			recording: timed("time (ms)", 500, 10), events: "time,event\n1003.4,Fuß auf\n1750,Fuß ab\n",
			notes: []string{"names no unit"},
		},
		"a unit that only the rate shows": {
			recording: timed("time", 500, 10), rate: 100, events: "time,event\n1003.4,Fuß auf\n1750,Fuß ab\n",
			notes: []string{"names no unit"},
		},
		"timed from the start after all": {
			recording: late, events: early, notes: []string{"timed from its start"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := labtest.Open(t)
			files := map[string]string{"emg.csv": c.recording, "events.csv": c.events}
			imported, err := importWithEvents(t, l, files, ingest.Options{RateHz: c.rate})
			emgtest.Check(t, err)
			want := []string{"0.5034000 Fuß auf", "1.2500000 Fuß ab"}
			if got := exactMarkers(t, l, imported.Session); !slices.Equal(got, want) {
				t.Errorf("the markers are %q, want %q", got, want)
			}
			wantNotes(t, imported.Warnings, c.notes...)
		})
	}
}

func TestEventsCanBecomeTrialsAndAllAreKept(t *testing.T) {
	l := labtest.Open(t)
	files := map[string]string{
		"emg.csv": timed("time", 10, 0.01), "events.csv": "time,event\n10.5,1\n11,rest\n11.5,1\n13,end\n",
	}
	imported, err := importWithEvents(t, l, files, ingest.Options{MarkerTrials: true})
	emgtest.Check(t, err)
	wantSessions(t, l, imported.Sessions, "S1: 11 rest1 12")
	wantNotes(t, imported.Warnings,
		"1 of the 4 events of events.csv lie outside the recording, which runs from 10 to 12 s")
	if markers := exactMarkers(t, l, imported.Session); len(markers) != 4 {
		t.Errorf("the markers are %q, want four", markers)
	}
}

func TestEventsThatCannotBeUsedAreRefused(t *testing.T) {
	l := labtest.Open(t)
	for want, files := range map[string]map[string]string{
		"the columns time and event":    {"events.csv": "1,a\n2,b\n"},
		"no events under it":            {"events.csv": "time,event\n"},
		`line 3, column 1: "soon"`:      {"events.csv": "time,event\n1,a\nsoon,b\n2,c\n"},
		"line 3 has no usable time":     {"events.csv": "time,event\n1,a\n,b\n2,c\n"},
		"0 to 2 s; the first is at 500": {"events.csv": "time,event\n500,a\n"},
		"more than 100000 events":       {"events.csv": "time,event\n" + strings.Repeat("1,a\n", 100_001)},
		"can go with one recording":     {"events.csv": "time,event\n1,a\n", "b.csv": timed("time", 2, 0.01)},
	} {
		files["a.csv"] = timed("time", 0, 0.01)
		_, err := importWithEvents(t, l, files, ingest.Options{})
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
}

func FuzzEvents(f *testing.F) {
	f.Add("time,event\n0.5,a\n1,b\n")
	f.Add("title\nEvent;Time (ms);side\n\"a;b\";500,5;left\n;;\n")
	f.Fuzz(func(t *testing.T, events string) {
		root := folder(t, map[string]string{"emg.csv": timed("time", 0, 0.01), "events.csv": events})
		input := inputAt(t, filepath.Join(root, "emg.csv"))
		err := input.AddEvents(filepath.Join(root, "events.csv"), "events.csv")
		if err == nil {
			_, err = ingest.Inspect(t.Context(), input, ingest.Options{MarkerTrials: true})
		}
		if err != nil {
			emgtest.Refused(t, err, emg.ErrInvalid)
		}
	})
}
