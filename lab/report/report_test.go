package report_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg/emgtest"
	"sinew/lab/edit"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/report"
)

func value(t *testing.T, m *report.Measures, values []report.Number, column report.Column) float64 {
	t.Helper()
	i := slices.Index(m.Columns, column)
	if i < 0 {
		t.Fatalf("there is no %v among %v", column, m.Columns)
	}
	return float64(values[i])
}

// testdata/reference.py makes the same signals, and computes these values with SciPy.
func TestMeasuresMatchSciPy(t *testing.T) {
	var file strings.Builder
	file.WriteString("Left biceps (mV),Left triceps (mV),Right biceps (mV),elbow (deg)\n")
	for i := range 4000 {
		s := float64(i) / 1000
		for k := range 3 {
			k := float64(k)
			fmt.Fprint(&file, (1+0.5*math.Sin(s*(k+1)))*(math.Sin(2*math.Pi*(150-10*k-8*s)*s)+0.5*math.Sin(2*math.Pi*61*s+k))*(k+1)*0.1+2, ",")
		}
		fmt.Fprintln(&file, 40*math.Sin(s))
	}
	path, l := filepath.Join(t.TempDir(), "arm.csv"), labtest.Open(t)
	emgtest.Check(t, os.WriteFile(path, []byte(file.String()), 0o600))
	id := labtest.Import(t, l, path, ingest.Options{RateHz: 1000})
	found, err := l.Review.Trials(t.Context(), id, false)
	emgtest.Check(t, err)
	for _, trial := range found {
		labtest.Edit(t, l, id, edit.Request{Action: "reject", Trial: trial.Number, Text: "not wanted"})
	}
	labtest.Edit(t, l, id, edit.Request{Action: "add", Movement: "=curl", From: 1, To: 3.5})
	m, err := l.Reporter.Measures(t.Context(), id)
	emgtest.Check(t, err)
	for column, want := range map[report.Column]float64{
		{Measure: "RMS", Of: "Left biceps", Unit: "µV"}:                          103.8181916,
		{Measure: "Peak", Of: "Left biceps", Unit: "µV"}:                         121.5575244,
		{Measure: "Integrated EMG", Of: "Left biceps", Unit: "µV·s"}:             219.3854151,
		{Measure: "Median frequency", Of: "Left biceps", Unit: "Hz"}:             114,
		{Measure: "Fatigue slope", Of: "Left biceps", Unit: "Hz/s"}:              -16,
		{Measure: "Co-contraction", Of: "Left biceps / Left triceps", Unit: "%"}: 80.37191034,
		{Measure: "Symmetry index", Of: "Right biceps / Left biceps", Unit: "%"}: 80.2354039,
		{Measure: "Range of motion", Of: "elbow", Unit: "deg"}:                   53.993863,
	} {
		if got := value(t, m, m.Trials[0].Values, column); math.Abs(got/want-1) > 1e-7 {
			t.Errorf("%v is %.10g, want %.10g", column, got, want)
		}
	}
	for percent, want := range map[int]float64{0: 111.788528, 37: 117.5484162, 100: 66.07483589} {
		if got := float64(m.Movements[0].Curves[0].Means[percent]); math.Abs(got/want-1) > 1e-7 {
			t.Errorf("the curve at %d%% is %.10g, want %.10g", percent, got, want)
		}
	}
	detail, err := l.Review.Detail(t.Context(), id)
	emgtest.Check(t, err)
	var csv bytes.Buffer
	if err := m.WriteCSV(&csv, detail.Session); err != nil || !strings.Contains(csv.String(), ",'=curl,1,RMS,Left biceps,µV,") {
		t.Errorf("%v\n%.400s", err, &csv)
	}
}

func TestACuedSessionIsMeasuredAgainstItsCuesAndItsMVC(t *testing.T) {
	l := labtest.Open(t)
	labtest.AddProtocol(t, l, `{name: max, montage: {muscles: [Biceps, Triceps]}, rest: {between_trials: 2}, repetitions: 2,
		phases: [{name: hold, duration: 2}], movements: [{name: pull, muscle: Biceps, effort: 1, pose: {elbow_flexion: 60}}]}`)
	labtest.AddProtocol(t, l, `{name: curls, montage: {muscles: [Biceps, Triceps], joints: [elbow_flexion]}, repetitions: 3,
		phases: [{name: relax, duration: 2}, {name: reach, duration: 2}, {name: hold, duration: 2}, {name: return, duration: 2}],
		movements: [{name: curl, pose: {elbow_flexion: 60}}]}`)
	mvc, id := labtest.Record(t, l, "max", "sim:"), labtest.Record(t, l, "curls", "sim:")
	maximal, err := l.Reporter.Measures(t.Context(), mvc)
	emgtest.Check(t, err)
	m, err := l.Reporter.Measures(t.Context(), id)
	emgtest.Check(t, err)
	peak := report.Column{Measure: "Peak", Of: "Biceps", Unit: "µV"}
	maximum := max(value(t, maximal, maximal.Trials[0].Values, peak), value(t, maximal, maximal.Trials[1].Values, peak))
	first, means := m.Trials[0].Values, m.Movements[0].Means
	if got, want := value(t, m, first, report.Column{Measure: "Peak", Of: "Biceps", Unit: "%MVC"}), 100*value(t, m, first, peak)/maximum; math.Abs(got-want) > 1e-9 || m.MVCSession != mvc {
		t.Errorf("%g %%MVC by session %d, want %g", got, m.MVCSession, want)
	}
	// The simulated subject reacts in about 0.25 s, and so trails a 60° reach of 2 s by up to 17°.
	for column, bounds := range map[report.Column][2]float64{
		{Measure: "Reaction time", Unit: "s"}:                          {0.15, 0.4},
		{Measure: "Tracking error", Of: "elbow_flexion", Unit: "deg"}:  {5, 14},
		{Measure: "Range of motion", Of: "elbow_flexion", Unit: "deg"}: {52, 70},
	} {
		if got := value(t, m, means, column); got < bounds[0] || got > bounds[1] {
			t.Errorf("%v is %g, want %v", column, got, bounds)
		}
	}

	labtest.Edit(t, l, id, edit.Request{Action: "channel", Channel: "0:1", Bad: true})
	labtest.Edit(t, l, id, edit.Request{Action: "reject", Trial: 2, Text: "sneezed"})
	labtest.Edit(t, l, id, edit.Request{Action: "details", Details: map[string]string{"spacing": "20 mm", "0:0": "on the belly"}})
	m, err = l.Reporter.Measures(t.Context(), id)
	if err != nil || len(m.Trials) != 2 || slices.ContainsFunc(m.Columns, func(c report.Column) bool { return strings.Contains(c.Of, "Triceps") }) {
		t.Errorf("after the edits: %d trials of %v, %v", len(m.Trials), m.Columns, err)
	}
	detail, err := l.Review.Detail(t.Context(), id)
	emgtest.Check(t, err)
	for _, want := range []string{"simulated", "1000 Hz from Biceps (on the belly) and Triceps", "electrodes: 20 mm", "Amplifier: [not recorded]", "1 rejected", "bad: Triceps", "20–450 Hz", "session 1"} {
		if methods := report.Methods(detail, m); !strings.Contains(methods, want) {
			t.Errorf("the methods do not say %q: %s", want, methods)
		}
	}
	trends, err := l.Reporter.Trends(t.Context(), "S1")
	if err != nil || !slices.ContainsFunc(trends, func(trend report.Trend) bool { return trend.Movement == "curl" && trend.Column == peak }) {
		t.Errorf("trends %v, %v", trends, err)
	}
}
