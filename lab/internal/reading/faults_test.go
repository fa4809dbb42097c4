package reading_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"sinew/lab/edit"
	"sinew/lab/labtest"
	"sinew/lab/report"
	"sinew/lab/training"
)

func TestAFaultFlagsTheTrialsThatItRuinsAndStaysOutOfTheMeans(t *testing.T) {
	for _, c := range []struct {
		fault, flag, training string
	}{
		{"flat", "flat channel", "The channel is left out"},
		{"nan", "gap", "The channel is left out"},
		{"clipped", "clipping", "used all the same"},
		{"mains", "mains hum", "used all the same"},
		{"noisy", "noisy channel", "used all the same"},
		{"weak", "weak channel", "used all the same"},
	} {
		t.Run(c.fault, func(t *testing.T) {
			t.Parallel()
			l := labtest.Open(t)
			id := labtest.Record(t, l, "quick", "sim:?seed=4&faults_from=25&faults="+c.fault+":2")
			d, m := detail(t, l, id), measures(t, l, id)
			rms := column(m, "rms", "EMG 2")
			for i, trial := range d.Attempts {
				// A channel that has gone quiet shows it only at the next movement.
				healthy, ruined := trial.End < 24.5, trial.Onset > 25 && (c.fault != "weak" || trial.Movement != "rest")
				switch {
				case healthy && (trial.Doubtful || !m.Trials[i].Values[rms].Known()):
					t.Errorf("healthy trial %d has flags %v and an RMS of %g", trial.Number, trial.Flags, m.Trials[i].Values[rms])
				case ruined && (!trial.Doubtful || trial.Flags[0].Name != c.flag):
					t.Errorf("ruined trial %d has flags %v", trial.Number, trial.Flags)
				case ruined && m.Trials[i].Values[rms].Known():
					t.Errorf("ruined trial %d has an RMS of %g", trial.Number, m.Trials[i].Values[rms])
				}
			}
			if fist := m.Movements[1]; fist.Counts[rms] != 1 || math.Abs(float64(fist.Means[rms]-m.Trials[1].Values[rms])) > 0 {
				t.Errorf("the mean of %d trials is %g, and the one sound trial has %g", fist.Counts[rms], fist.Means[rms], m.Trials[1].Values[rms])
			}
			wantWarning(t, d.Warnings, "EMG 2")
			wantWarning(t, m.Warnings, "EMG 2", "out of the means")
			model := lda(t, l, training.Request{Sessions: []int64{id}})
			wantWarning(t, model.Warnings, "EMG 2", c.training)
			if leftOut := slices.Equal(model.Ignored, []string{"EMG 2"}); leftOut != strings.Contains(c.training, "left out") {
				t.Errorf("the model ignores %q", model.Ignored)
			}
		})
	}
}

func TestASoundSessionHasNoWarning(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Record(t, l, "quick", "sim:?seed=4")
	wantNoWarning(t, detail(t, l, id).Warnings)
	wantNoWarning(t, measures(t, l, id).Warnings)
	wantNoWarning(t, lda(t, l, training.Request{Sessions: []int64{id}}).Warnings)
}

func TestABriefFaultCostsItsWindowsAndNotItsChannel(t *testing.T) {
	l := labtest.Open(t)
	sound := lda(t, l, training.Request{Sessions: []int64{labtest.Record(t, l, "quick", "sim:?channels=3")}})
	id := labtest.Record(t, l, "quick", "sim:?channels=3&faults=flat:2&faults_from=64.5")
	model := lda(t, l, training.Request{Sessions: []int64{id}})
	wantWarning(t, model.Warnings, "EMG 2 is flat from 64.5 s", "Windows")
	if len(model.Ignored) > 0 || model.Windows.Test >= sound.Windows.Test {
		t.Errorf("it ignores %q and is tested on %d of %d windows", model.Ignored, model.Windows.Test, sound.Windows.Test)
	}
}

func TestAClinicianSettlesAFault(t *testing.T) {
	l := shortLab(t)
	id := labtest.Record(t, l, "curls", "sim:?faults=mains:2&faults_from=12")
	labtest.Edit(t, l, id, edit.Request{Action: "trust", Channel: "0:1", Trusted: true})
	m := measures(t, l, id)
	if count := m.Movements[0].Counts[column(m, "rms", "Triceps")]; count != 3 {
		t.Errorf("with the hum overlooked, %d trials count", count)
	}
	if methods := report.Methods(detail(t, l, id), m); !strings.Contains(methods, "harmless in review: Triceps") {
		t.Errorf("the methods do not own up to it: %s", methods)
	}
	labtest.Edit(t, l, id, edit.Request{Action: "trust", Channel: "0:1"})
	markBad(t, l, id, 1)
	d := detail(t, l, id)
	wantNoWarning(t, d.Warnings)
	for _, trial := range d.Attempts {
		if trial.Doubtful {
			t.Errorf("with the channel marked bad, trial %d has %v", trial.Number, trial.Flags)
		}
	}
}

func TestAChannelThatIsBadInOneSessionIsNotSaidToBeUsedInAnother(t *testing.T) {
	l := shortLab(t)
	humming, other := labtest.Record(t, l, "curls", "sim:?faults=mains:2"), labtest.Record(t, l, "curls", "sim:?day=1")
	markBad(t, l, other, 1)
	wantWarning(t, lda(t, l, training.Request{Sessions: []int64{humming, other}}).Warnings, "Triceps", "The channel is left out")
}
