package reading_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sinew/decoding"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/edit"
	"sinew/lab/labtest"
	"sinew/lab/report"
	"sinew/lab/review"
	"sinew/lab/rig"
	"sinew/lab/run"
	"sinew/lab/training"
)

const montage = `montage: {muscles: [Biceps, Triceps, Other], rate: 500, joints: [elbow_flexion], joint_rate: 50}`

// shortLab has two short protocols: max tests Biceps and then Triceps, and curls has two movements.
func shortLab(t testing.TB) *lab.Lab {
	l := labtest.Open(t)
	labtest.AddProtocol(t, l, `{name: max, `+montage+`, repetitions: 2, rest: {between_trials: 1.5, between_groups: 1.5},
		phases: [{name: hold, duration: 1.5}], movements: [
		{name: pull, muscle: Biceps, effort: 1, pose: {elbow_flexion: 60}},
		{name: push, muscle: Triceps, effort: 1, pose: {elbow_flexion: -60}}]}`)
	labtest.AddProtocol(t, l, `{name: curls, `+montage+`, repetitions: 3, grouping: rounds,
		rest: {between_trials: 0, between_groups: 0},
		phases: [{name: relax, duration: 1.5, train: true}, {name: hold, duration: 1.5, train: true}],
		movements: [{name: curl, pose: {elbow_flexion: 60}}, {name: straighten, pose: {elbow_flexion: -60}}]}`)
	return l
}

// record runs a protocol on any number of sources.
func record(t testing.TB, l *lab.Lab, protocol string, spec rig.Spec) int64 {
	t.Helper()
	setup := run.Setup{Spec: spec, Subject: "S1", Unattended: true}
	setup.Speed = 1000
	p, err := l.Library.Get(t.Context(), protocol)
	emgtest.Check(t, err)
	setup.Protocol = p
	r, err := l.Runner.Start(t.Context(), setup)
	emgtest.Check(t, err)
	<-r.Done()
	emgtest.Check(t, r.Err())
	return r.Session
}

func detail(t testing.TB, l *lab.Lab, id int64) review.Detail {
	t.Helper()
	d, err := l.Review.Detail(t.Context(), id)
	emgtest.Check(t, err)
	return d
}

func measures(t testing.TB, l *lab.Lab, id int64) *report.Measures {
	t.Helper()
	m, err := l.Reporter.Measures(t.Context(), id)
	emgtest.Check(t, err)
	return m
}

// column returns the position of a measure of one thing, or -1.
func column(m *report.Measures, key, of string) int {
	for i, c := range m.Columns {
		if m.Keys[i] == key && c.Of == of {
			return i
		}
	}
	return -1
}

func lda(t testing.TB, l *lab.Lab, request training.Request) training.Summary {
	t.Helper()
	request.Recipe = decoding.Recipe{Model: "lda", Features: "htd", Smooth: "none"}
	return labtest.Train(t, l, request)
}

func isStale(t testing.TB, l *lab.Lab, model int64) bool {
	t.Helper()
	saved, err := l.Trainer.Model(t.Context(), model)
	emgtest.Check(t, err)
	return saved.Stale
}

func markBad(t testing.TB, l *lab.Lab, id int64, channel int) int {
	t.Helper()
	return labtest.Edit(t, l, id, edit.Request{Action: "channel", Channel: fmt.Sprint("0:", channel), Bad: true})
}

func onsets(d review.Detail) (times []float64) {
	for _, trial := range d.Attempts {
		times = append(times, trial.Onset)
	}
	return times
}

// wantWarning checks that one of the warnings holds all the words.
func wantWarning(t testing.TB, warnings []string, words ...string) {
	t.Helper()
	lacks := func(warning string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(warning, word) })
	}
	if !slices.ContainsFunc(warnings, func(warning string) bool { return !lacks(warning) }) {
		t.Errorf("no warning says %q: %q", words, warnings)
	}
}

func wantNoWarning(t testing.TB, warnings []string) {
	t.Helper()
	if len(warnings) > 0 {
		t.Errorf("there are warnings: %q", warnings)
	}
}
