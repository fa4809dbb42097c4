package reading_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/edit"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/report"
	"sinew/lab/study"
	"sinew/lab/training"
	"sinew/storage"
)

// noiseWithBursts writes 26 s of three channels. Two work from 2 to 4 s of every 6.5. The third is a loose lead, which
// jumps 0.6 s before each of those, and once more by itself at 18.2 s.
func noiseWithBursts(t *testing.T, labels ...string) string {
	var file strings.Builder
	file.WriteString(strings.Join(append([]string{"emg a", "emg b", "emg lead"}, labels...), ",") + "\n")
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 26_000 {
		within, muscle, lead := i%6500, 1.0, 1.0
		if within >= 2000 && within < 4000 {
			muscle = 10
		}
		if (within >= 1400 && within < 4000) || (i >= 18_200 && i < 19_600) {
			lead = 20
		}
		fmt.Fprintf(&file, "%.3f,%.3f,%.3f", muscle*random.NormFloat64(), muscle*random.NormFloat64(), lead*random.NormFloat64())
		if len(labels) > 0 {
			file.WriteString(map[bool]string{true: ",grip", false: ","}[within >= 1800 && within < 3800])
		}
		file.WriteString("\n")
	}
	path := filepath.Join(t.TempDir(), "bursts.csv")
	emgtest.Check(t, os.WriteFile(path, []byte(file.String()), 0o600))
	return path
}

func wantOnsets(t *testing.T, got []float64, first float64) {
	t.Helper()
	for i, onset := range got {
		if want := first + 6.5*float64(i); math.Abs(onset-want) > 0.02 {
			t.Errorf("onset %d is at %g s, want %g", i+1, onset, want)
		}
	}
}

func TestMarkingAChannelBadDetectsAgainWithoutIt(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Import(t, l, noiseWithBursts(t, "label"), ingest.Options{RateHz: 1000})
	before := onsets(detail(t, l, id))
	wantOnsets(t, before[:2], 1.4)
	labtest.Edit(t, l, id, edit.Request{Action: "relabel", Trial: 2, Movement: "pinch"})
	labtest.Edit(t, l, id, edit.Request{Action: "move", Trial: 4, From: before[3], To: 21.25})

	revision := markBad(t, l, id, 2)
	d := detail(t, l, id)
	wantOnsets(t, onsets(d)[:3], 2)
	if renamed := d.Attempts[1]; renamed.Movement != "pinch" || renamed.Bounds != emg.LayerDetected {
		t.Errorf("the relabelled trial is %s with %s bounds", renamed.Movement, renamed.Bounds)
	}
	if moved := d.Attempts[3]; moved.Onset != 21.25 || moved.Bounds != emg.LayerEdited {
		t.Errorf("the onset that a person placed is at %g, %s", moved.Onset, moved.Bounds)
	}

	labtest.Edit(t, l, id, edit.Request{Action: "undo", Undo: revision})
	if after := onsets(detail(t, l, id)); !slices.Equal(after[:3], before[:3]) {
		t.Errorf("after the undo the onsets are %v, and were %v", after, before)
	}
}

func TestTrialsThatAreFoundAgainKeepTheirNumbers(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Import(t, l, noiseWithBursts(t), ingest.Options{RateHz: 1000})
	if found := detail(t, l, id).Trials; found != 5 {
		t.Fatalf("%d trials were found, want the four bursts and the lead's jump", found)
	}
	labtest.Edit(t, l, id, edit.Request{Action: "reject", Trial: 5, Text: "coughed"})
	markBad(t, l, id, 2)
	var outcomes []string
	for _, trial := range detail(t, l, id).Attempts {
		outcomes = append(outcomes, fmt.Sprint(trial.Number, " ", trial.Outcome))
	}
	if want := []string{"1 complete", "2 complete", "3 complete", "4 no longer found", "5 rejected"}; !slices.Equal(outcomes, want) {
		t.Errorf("got %q, want %q", outcomes, want)
	}
	wantOnsets(t, onsets(detail(t, l, id))[:3], 2)
}

func TestALatencyEditIsARevision(t *testing.T) {
	l, ctx := shortLab(t), t.Context()
	id := labtest.Record(t, l, "curls", "sim:")
	model := lda(t, l, training.Request{Sessions: []int64{id}})
	design, err := study.Read(strings.NewReader("decoders: [lda]"))
	emgtest.Check(t, err)
	studied, err := l.Studies.Start(ctx, design)
	emgtest.Check(t, err)
	emgtest.Check(t, l.Studies.Wait(ctx, studied))
	store, before := labtest.Store(t, l), detail(t, l, id)
	recorded, err := store.RecordedTrials(ctx, id)
	emgtest.Check(t, err)

	// The muscles are now taken to have worked 0.6 s sooner, which is before their cues.
	emgtest.Check(t, l.Review.SetLatencyBy(ctx, "AB", id, 0, 0.6))
	d := detail(t, l, id)
	if last := d.History[len(d.History)-1]; last.Action != "latency" || last.Author != "AB" || !strings.Contains(last.Text, "0 ms to 600 ms") {
		t.Errorf("the history ends with %+v", last)
	}
	if first := d.Attempts[0]; !slices.ContainsFunc(first.Flags, func(f emg.Flag) bool { return f.Name == "early start" }) {
		t.Errorf("the first trial was not looked at again: %+v", first)
	}
	if now, _ := store.RecordedTrials(ctx, id); fmt.Sprint(now) != fmt.Sprint(recorded) {
		t.Error("the recorded labels were rewritten")
	}
	if !isStale(t, l, model.ID) {
		t.Error("the model is not stale")
	}
	if s, err := l.Studies.Get(ctx, studied); err != nil || !s.Stale {
		t.Errorf("the study is not stale: %v", err)
	}

	labtest.Edit(t, l, id, edit.Request{Action: "undo", Undo: d.Revision})
	if after := detail(t, l, id); fmt.Sprint(after.Attempts) != fmt.Sprint(before.Attempts) {
		t.Errorf("after the undo the trials are %v, and were %v", after.Attempts, before.Attempts)
	}
	if isStale(t, l, model.ID) {
		t.Error("the model is stale after the undo")
	}
}

func TestARelabelCorrectsNoOnset(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Record(t, l, "quick", "sim:?channels=2")
	labtest.Edit(t, l, id, edit.Request{Action: "relabel", Trial: 1, Movement: "still"}) // rest, which keeps its cues
	labtest.Edit(t, l, id, edit.Request{Action: "relabel", Trial: 2, Movement: "hand-open"})
	m := measures(t, l, id)
	if methods := report.Methods(detail(t, l, id), m); strings.Contains(methods, "corrected") {
		t.Errorf("after a relabel: %s", methods)
	}
	if reaction := m.Trials[0].Values[column(m, "reaction_time", "")]; reaction.Known() {
		t.Errorf("a trial with only its cue's onset has a reaction time of %g s", reaction)
	}
	onset := detail(t, l, id).Attempts[1].Onset
	labtest.Edit(t, l, id, edit.Request{Action: "move", Trial: 2, From: onset, To: onset + 0.05})
	if methods := report.Methods(detail(t, l, id), measures(t, l, id)); !strings.Contains(methods, "corrected labels in 1 ") {
		t.Errorf("after a move: %s", methods)
	}
}

func TestATaskIsNotSearchedForRepetitions(t *testing.T) {
	l, ctx := labtest.Open(t), t.Context()
	store := labtest.Store(t, l)
	bursts, err := store.Session(ctx, labtest.Import(t, l, noiseWithBursts(t), ingest.Options{RateHz: 1000}))
	emgtest.Check(t, err)
	samples, err := store.Read(ctx, bursts, 0, emg.Span{End: bursts.Streams[0].Length})
	emgtest.Check(t, err)
	w, err := store.Begin(ctx, storage.NewSession{Subject: "S1", Streams: bursts.Layout()})
	emgtest.Check(t, err)
	emgtest.Check(t, store.PutResult(ctx, storage.Result{Session: w.ID, Kind: "game"}))
	w.Append(0, samples)
	emgtest.Check(t, w.Finish(ctx, storage.Complete))
	if trials := detail(t, l, w.ID).Attempts; len(trials) > 0 {
		t.Errorf("a game has %d trials, the first called %q", len(trials), trials[0].Movement)
	}
}
