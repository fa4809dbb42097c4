package training_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"sinew/decoding"
	"sinew/emg/emgtest"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/training"
)

// The 3DC recordings are Côté-Allard et al.'s, and the row is LibEMG's published one.
func Test3DCMatchesThePublishedRow(t *testing.T) {
	t.Parallel()
	l, bandcov := labtest.Open(t), 0.0
	for i, published := range []float64{90.28, 81.30, 78.61, 88.72, 87.15, 84.70} {
		train, test := labtest.Import3DC(t, l, fmt.Sprintf("P%d-train", i+1)), labtest.Import3DC(t, l, fmt.Sprintf("P%d-test", i+1))
		percent := func(features string) float64 {
			return 100 * *labtest.Train(t, l, training.Request{Sessions: []int64{train, test}, Split: fmt.Sprint("session:", test), Recipe: decoding.Recipe{
				Model: "lda", Features: features, WindowMS: 200, StepMS: 100, Filter: "none", Smooth: "none",
			}}).Accuracy
		}
		htd, covariance := percent("htd"), percent("bandcov")
		t.Logf("P%d: htd %.2f%%, bandcov %.2f%%", i+1, htd, covariance)
		if bandcov += covariance / 6; math.Abs(htd-published) > 0.3 {
			t.Errorf("P%d: %.2f%%, published %.2f%%", i+1, htd, published)
		}
	}
	if t.Logf("bandcov mean %.2f%%", bandcov); bandcov < 90.5 {
		t.Error("bandcov's mean is under 90.5%")
	}
}

// The knee recordings are the Universidad Militar Nueva Granada's.
func TestSeatedKneeAngles(t *testing.T) {
	t.Parallel()
	files, _ := filepath.Glob(filepath.Join(emgtest.Data(t, "knee"), "*sen.txt"))
	if len(files) != 12 {
		t.Fatalf("%d seated files, want 12", len(files))
	}
	l := labtest.Open(t)
	var sessions []int64
	for _, file := range files {
		sessions = append(sessions, labtest.Import(t, l, file, ingest.Options{RateHz: 1000}))
	}
	for model, least := range map[string]float64{"kernel-ridge": 0.92, "ridge": 0.86} {
		var scores []float64
		for _, session := range sessions {
			request := training.Request{Sessions: []int64{session}, Split: "time:0.7", Recipe: decoding.Recipe{Model: model}}
			scores = append(scores, *labtest.Train(t, l, request).R2)
		}
		slices.Sort(scores)
		median := (scores[5] + scores[6]) / 2
		if t.Logf("%s: median R² %.3f, from %.3f to %.3f", model, median, scores[0], scores[11]); median < least {
			t.Errorf("%s: the median is under %g", model, least)
		}
	}
}

// From pressing Train, with the default recipe, to a saved model.
func BenchmarkTrain3DC(b *testing.B) {
	l := labtest.Open(b)
	train, test := labtest.Import3DC(b, l, "P1-train"), labtest.Import3DC(b, l, "P1-test")
	for b.Loop() {
		labtest.Train(b, l, training.Request{Sessions: []int64{train, test}, Split: fmt.Sprint("session:", test)})
	}
}
