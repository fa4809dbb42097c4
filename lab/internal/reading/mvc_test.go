package reading_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/edit"
	"sinew/lab/export"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/report"
	"sinew/lab/rig"
	"sinew/storage"
)

func sources(m *report.Measures) (all []string) {
	for _, r := range m.References {
		all = append(all, fmt.Sprintf("%s %d%v", r.Muscle, r.Session, r.Trials))
	}
	return all
}

func wantSources(t *testing.T, m *report.Measures, want ...string) {
	t.Helper()
	if got := sources(m); !slices.Equal(got, want) {
		t.Errorf("the references are %q, want %q", got, want)
	}
}

func reject(t *testing.T, l *lab.Lab, id int64, trials ...int) {
	t.Helper()
	for _, trial := range trials {
		labtest.Edit(t, l, id, edit.Request{Action: "reject", Trial: trial, Text: "gave up"})
	}
}

func TestEachMuscleIsScaledByTrialsThatTestedIt(t *testing.T) {
	l := shortLab(t)
	labtest.Record(t, l, "max", "sim:")
	id := labtest.Record(t, l, "curls", "sim:")
	whole := measures(t, l, id)
	wantSources(t, whole, "Biceps 1[1 2]", "Triceps 1[3 4]")
	wantWarning(t, whole.Warnings, "no %MVC for Other")
	if column(whole, "rms_mvc", "Other") >= 0 {
		t.Error("a muscle that nothing tested has a %MVC")
	}

	// A nearer session in which only the first trial stands says nothing of Triceps.
	stopped := labtest.Record(t, l, "max", "sim:?day=1")
	reject(t, l, stopped, 2, 3, 4)
	m := measures(t, l, stopped)
	wantSources(t, m, "Biceps 3[1]", "Triceps 1[3 4]")
	wantWarning(t, m.Warnings, "Biceps rests on a single trial of session 3")
}

func TestAFaultyTrialIsNoReference(t *testing.T) {
	l := shortLab(t)
	id := labtest.Record(t, l, "max", "sim:?faults=mains:2&faults_from=11.5")
	wantSources(t, measures(t, l, id), "Biceps 1[1 2]", "Triceps 1[3]")
}

func TestALabsOwnNamesFollowTheMontagesOrder(t *testing.T) {
	l := shortLab(t)
	id := record(t, l, "max", rig.Spec{Sources: []string{"sim:"}, Muscles: []string{"BB", "TB"}})
	m := measures(t, l, id)
	wantSources(t, m, "BB 1[1 2]", "TB 1[3 4]")
	wantWarning(t, m.Warnings, "BB for Biceps and TB for Triceps")
}

func TestASignOffPinsItsMVC(t *testing.T) {
	l, ctx := shortLab(t), t.Context()
	mvc, id := labtest.Record(t, l, "max", "sim:"), labtest.Record(t, l, "curls", "sim:")
	means := func(l *lab.Lab, id int64) string { return fmt.Sprint(measures(t, l, id).Movements) }
	signed := means(l, id)
	labtest.Edit(t, l, id, edit.Request{Action: storage.SignOff, Author: "AB"})
	reject(t, l, mvc, 1, 2)
	labtest.Record(t, l, "max", "sim:?day=1")
	if means(l, id) != signed {
		t.Error("the signed means changed")
	}
	outdated, err := l.Reporter.Outdated(ctx, detail(t, l, id).Session)
	emgtest.Check(t, err)
	wantWarning(t, outdated, "Session 1", "edited since the sign-off")

	plan, err := l.Exporter.Plan(ctx, export.Request{Sessions: []int64{id}, Format: "bundle"})
	emgtest.Check(t, err)
	files, err := plan.Save(filepath.Join(t.TempDir(), "visit.sinew"), false)
	emgtest.Check(t, err)
	elsewhere := labtest.Open(t)
	copied := labtest.Import(t, elsewhere, files[0], ingest.Options{})
	if means(elsewhere, copied) != signed {
		t.Error("the signed means changed in a lab that lacks the MVC")
	}
	wantWarning(t, measures(t, elsewhere, copied).Warnings, "signed in another data folder")

	labtest.Edit(t, l, id, edit.Request{Action: storage.Reopen, Author: "AB", Text: "new MVC"})
	if !slices.Contains(sources(measures(t, l, id)), "Biceps 3[1 2]") {
		t.Errorf("after reopening, the references are %q", sources(measures(t, l, id)))
	}
}

func TestADoubtfulMVCIsNamedInTheReportThatUsesIt(t *testing.T) {
	t.Run("a weak electrode that two movements cannot expose", func(t *testing.T) {
		l := shortLab(t)
		labtest.Record(t, l, "max", "sim:?faults=weak:1")
		wantWarning(t, measures(t, l, labtest.Record(t, l, "curls", "sim:")).Warnings, "far over the MVC in Biceps")
	})
	t.Run("an overlooked fault", func(t *testing.T) {
		l := shortLab(t)
		mvc := labtest.Record(t, l, "max", "sim:?faults=clipped:1")
		labtest.Edit(t, l, mvc, edit.Request{Action: "trust", Channel: "0:0", Trusted: true})
		wantWarning(t, measures(t, l, labtest.Record(t, l, "curls", "sim:")).Warnings, "overlooked: Biceps", "session 1")
	})
	t.Run("another amplifier", func(t *testing.T) {
		l := shortLab(t)
		labtest.Record(t, l, "max", "sim:")
		wantWarning(t, measures(t, l, labtest.Record(t, l, "curls", "sim:?rate=800")).Warnings, "another rate")
	})
}

func TestEachAmplifierIsScaledByItsOwnMVC(t *testing.T) {
	l := shortLab(t)
	peaks := func(protocol string, sources ...string) map[string]float64 {
		byMuscle := map[string]float64{}
		for _, r := range measures(t, l, record(t, l, protocol, rig.Spec{Sources: sources})).References {
			byMuscle[r.Muscle] = r.Peak
		}
		return byMuscle
	}
	const second = "Biceps (Simulated EMG 2)"
	own := peaks("max", twoSources...)
	if own["Biceps"] == 0 || own[second] == 0 || own["Biceps"] == own[second] {
		t.Fatalf("the MVC's own references are %v", own)
	}
	if alone := peaks("curls", twoSources[1]); alone["Biceps"] != own[second] {
		t.Errorf("the second amplifier alone has %v, want %g", alone, own[second])
	}
	if swapped := peaks("curls", twoSources[1], twoSources[0]); swapped["Biceps"] != own[second] || swapped[second] != own["Biceps"] {
		t.Errorf("in the other order they have %v, and had %v", swapped, own)
	}
}

func TestASignOffIsRefusedIfItsMVCMovedMeanwhile(t *testing.T) {
	l := shortLab(t)
	mvc, id := labtest.Record(t, l, "max", "sim:"), labtest.Record(t, l, "curls", "sim:")
	seen, err := l.Reporter.MVCState(t.Context(), detail(t, l, id).Session)
	emgtest.Check(t, err)
	reject(t, l, mvc, 1)
	_, err = l.Editor.Apply(t.Context(), id, edit.Request{Action: storage.SignOff, Author: "AB", MVC: seen})
	emgtest.Refused(t, err, emg.ErrConflict, "MVC session", "while you were looking")
}

func TestASignedReportStillKnowsAnMVCWhoseDateWasCorrected(t *testing.T) {
	l := shortLab(t)
	maximal := labtest.Record(t, l, "max", "sim:")
	id := labtest.Record(t, l, "curls", "sim:")
	labtest.Edit(t, l, id, edit.Request{Action: storage.SignOff, Author: "AB"})
	signed := measures(t, l, id).Warnings
	labtest.Edit(t, l, maximal, edit.Request{Action: "date", Date: "2021-03-25"})
	if after := measures(t, l, id).Warnings; !slices.Equal(after, signed) {
		t.Errorf("the warnings went from %q to %q", signed, after)
	}
}
