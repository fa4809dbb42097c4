package training_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"sinew/decoding"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/training"
)

// The 3DC recordings are Côté-Allard et al.'s, and the row is LibEMG's published one.
func Test3DCMatchesThePublishedRow(t *testing.T) {
	t.Parallel()
	l, participants := gestureLab(t)
	bandcov := 0.0
	for i, published := range []float64{90.28, 81.30, 78.61, 88.72, 87.15, 84.70} {
		train, test := participants[i].train, participants[i].test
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

// gestureRequests trains on each participant's training set, and tests on their test set.
func gestureRequests(participants []participant) (requests []training.Request) {
	for _, p := range participants {
		split := fmt.Sprint("session:", p.test)
		requests = append(requests, training.Request{Sessions: []int64{p.train, p.test}, Split: split})
	}
	return requests
}

// kneeRequests splits each file of one exercise by time. The recordings are the Universidad Militar Nueva Granada's.
func kneeRequests(tb testing.TB, l *lab.Lab, exercise string) (requests []training.Request) {
	tb.Helper()
	files, _ := filepath.Glob(filepath.Join(emgtest.Data(tb, "knee"), "*"+exercise+".txt"))
	if len(files) != 12 {
		tb.Fatalf("%d files, want 12", len(files))
	}
	for _, file := range files {
		requests = append(requests, training.Request{Sessions: []int64{labtest.Import(tb, l, file, ingest.Options{RateHz: 1000})}, Split: "time:0.7"})
	}
	return requests
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func TestAutoOn3DC(t *testing.T) {
	t.Parallel()
	l, participants := gestureLab(t)
	mean := 0.0
	for i, request := range gestureRequests(participants) {
		request.Recipe = decoding.Recipe{WindowMS: 200, StepMS: 100, Smooth: "none"}
		got := labtest.Train(t, l, request)
		t.Logf("P%d: %.2f%% by %s on %s, in %.1f s", i+1, 100**got.Accuracy, got.Recipe.Model, got.Recipe.Features, got.Seconds)
		mean += 100 * *got.Accuracy / 6
	}
	if t.Logf("mean %.2f%%", mean); mean < 92 {
		t.Error("that is under 92%")
	}
}

func TestSeatedKneeAngles(t *testing.T) {
	t.Parallel()
	l := labtest.Open(t)
	requests := kneeRequests(t, l, "sen")
	for model, least := range map[string]float64{"auto": 0.95, "kernel-ridge": 0.92, "ridge": 0.86} {
		var scores []float64
		for _, request := range requests {
			request.Model = model
			scores = append(scores, *labtest.Train(t, l, request).R2)
		}
		if t.Logf("%s: median R² %.3f, from %.3f to %.3f", model, median(scores), slices.Min(scores), slices.Max(scores)); median(scores) < least {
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
