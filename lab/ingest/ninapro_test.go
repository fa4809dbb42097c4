package ingest_test

import (
	"slices"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
)

// The bounds were read with SciPy.
func TestNinaproLabelsLandInTwoLayers(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Import(t, l, emgtest.Data(t, "ninapro/S1_A1_E1.mat"), ingest.Options{RateHz: 100})
	trials, err := labtest.Store(t, l).Trials(t.Context(), id)
	emgtest.Check(t, err)
	for i := range trials {
		trials[i].Labels = slices.DeleteFunc(trials[i].Labels, func(l emg.Label) bool { return l.Layer == emg.LayerDetected })
	}
	label := func(layer emg.Layer, phase emg.Phase, start, end int64) emg.Label {
		return emg.Label{Layer: layer, Phase: phase, Movement: "E1 movement 1", Trained: true, Span: emg.Span{Start: start, End: end}}
	}
	want := []emg.Label{
		label(emg.LayerCued, emg.PhaseRelax, 849, 1169), label(emg.LayerCued, emg.PhaseHold, 1169, 1685),
		label(emg.LayerEdited, emg.PhaseRelax, 849, 1275), label(emg.LayerEdited, emg.PhaseHold, 1275, 1629),
	}
	if len(trials) != 120 || trials[1].Repetition != 2 || !slices.Equal(trials[1].Labels, want) {
		t.Fatalf("%d trials, the second being %+v", len(trials), trials[1])
	}
	for i, trial := range trials {
		if len(trial.Labels) != 4 || trial.Repetition != i%10+1 || (i > 0 && trial.Span.Start != trials[i-1].Span.End) {
			t.Errorf("trial %+v", trial)
		}
	}
}
