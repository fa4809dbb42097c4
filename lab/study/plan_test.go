package study

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"sinew/decoding"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/internal/reading"
	"sinew/lab/study/fold"
	"sinew/storage"
)

// madeUp has each movement's trials in a random order, or no trials if it has no movements.
func madeUp(t *rapid.T, id int64, subject string, movements int) *source {
	r := &decoding.Recording{Session: id, EMG: emg.Stream{RateHz: 100}}
	for movement := range movements {
		for repetition := range rapid.IntRange(3, 8).Draw(t, "repetitions") {
			r.Trials = append(r.Trials, emg.Trial{Movement: fmt.Sprint(movement), Repetition: repetition + 1})
		}
	}
	r.Trials = rapid.Permutation(r.Trials).Draw(t, "order")
	for i := range r.Trials {
		r.Trials[i].Span = emg.Span{End: 90}.Shift(int64(100 * i))
	}
	r.Takes = []emg.Take{{Span: emg.Span{End: 5000}}}
	return &source{Lesson: reading.Lesson{Recording: r}, subject: subject, hash: fmt.Sprint(subject, id), pieces: piecesOf(r)}
}

func overlap(a, b fold.Part) bool {
	return a.Recording == b.Recording && (a.Spans == nil || b.Spans == nil || slices.ContainsFunc(a.Spans, func(x emg.Span) bool {
		return slices.ContainsFunc(b.Spans, func(y emg.Span) bool { return x.Intersect(y).Len() > 0 })
	}))
}

func TestNoScenarioTestsOnWhatItLearnt(t *testing.T) {
	emgtest.Check(t, flag.Set("rapid.seed", "1"))
	rapid.Check(t, func(t *rapid.T) {
		var sources []*source
		movements := rapid.IntRange(0, 3).Draw(t, "movements")
		for i, subject := range []string{"A", "A", "B", "C"} {
			sources = append(sources, madeUp(t, int64(i+1), subject, movements))
		}
		d := Design{
			Decoders: []Decoder{{}}, Folds: rapid.IntRange(2, 9).Draw(t, "folds"), Calibrations: 5, TrainRepetitions: []int{1, 3}, TestRepetitions: []int{2},
		}
		for _, scenario := range Scenarios() {
			d.Scenarios = append(d.Scenarios, scenario.Name)
		}
		folds, err := layOut(d, sources)
		if err != nil {
			t.Fatal(err)
		}
		timesTested := make([]int, len(sources[0].pieces))
		for _, f := range folds {
			for _, e := range f.entries {
				test := f.Tests[e.Test]
				scenario, _ := findScenario(e.Scenario)
				for _, train := range f.Train {
					if sameSubject := train.Recording[0] == test.Recording[0]; overlap(train, test.Part) || sameSubject == (scenario.reach == everyone) {
						t.Fatalf("%s trains on %v and tests on %v", e.Scenario, train, test.Part)
					}
				}
				if scenario.tuned != (test.Tune != nil) || scenario.tuned && overlap(*test.Tune, test.Part) {
					t.Fatalf("%s fine-tunes on %v and tests on %v", e.Scenario, test.Tune, test.Part)
				}
				for i, p := range sources[0].pieces {
					if e.Scenario == withinSession && overlap(test.Part, fold.Part{Recording: sources[0].hash, Spans: []emg.Span{p.Span}}) {
						timesTested[i]++
					}
				}
			}
		}
		if slices.Min(timesTested) != 1 || slices.Max(timesTested) != 1 {
			t.Fatalf("cross-validation tests the trials %v times", timesTested)
		}
	})
}

func identityOf(t *testing.T, store *storage.Store, samples emg.Block) *reading.Identity {
	stream := emg.Stream{RateHz: 1000, Channels: slices.Repeat([]emg.Channel{{Kind: emg.KindEMG}}, samples.Channels)}
	w, err := store.Begin(t.Context(), storage.NewSession{Subject: "S1", Streams: []emg.Stream{stream}})
	emgtest.Check(t, err)
	samples.First = 0
	w.Append(0, samples)
	emgtest.Check(t, w.Finish(t.Context(), storage.Complete))
	identity, err := reading.Identify(t.Context(), store, w.ID)
	emgtest.Check(t, err)
	return identity
}

func TestCopiesAreFoundHoweverTheyWereCut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	noise := func(samples int, size float64) emg.Block {
		block := emg.Block{Channels: 3, Values: make([]float64, 3*samples)}
		for i := range block.Values {
			block.Values[i] = math.Round(size * random.NormFloat64())
		}
		return block
	}
	joined := func(a, b emg.Block) emg.Block {
		return emg.Block{Channels: 3, Values: slices.Concat(a.Values, b.Values)}
	}
	original, quiet, other := noise(20_000, 100), noise(20_000, 0.2), noise(5000, 100)
	for name, c := range map[string]struct {
		a, b  emg.Block
		pair  [2]int64
		share float64
	}{
		"the same":                        {original, original, [2]int64{1, 2}, 1},
		"cropped, with channels switched": {original, original.Slice(emg.Span{Start: 777, End: 9000}).Select([]int{2, 0}), [2]int64{1, 2}, 1},
		"one trial of four":               {original, joined(noise(15_000, 100), original.Slice(emg.Span{End: 5000})), [2]int64{1, 2}, 0.25},
		"a trial twice in a session":      {original, joined(other, other), [2]int64{2, 2}, 0.5},
		"two channels of one electrode":   {a: original, b: other.Select([]int{0, 0})},
		"two nearly silent":               {a: quiet, b: noise(20_000, 0.2)},
	} {
		store, err := storage.Open(t.Context(), t.TempDir())
		emgtest.Check(t, err)
		sources := []*source{{subject: "A"}, {subject: "B"}}
		identities := []*reading.Identity{identityOf(t, store, c.a), identityOf(t, store, c.b)}
		emgtest.Check(t, store.Close())
		found, err := duplicatesAmong(t.Context(), Design{Scenarios: []string{withinSession}}, sources, identities)
		emgtest.Check(t, err)
		if len(found) != int(math.Ceil(c.share)) || len(found) > 0 && (found[0].Sessions != c.pair || !found[0].Leaks || math.Abs(found[0].Share-c.share) > 0.08) {
			t.Errorf("%s: found %#v", name, found)
		}
	}
}

func TestTheTimeLeftGoesByEachDecodersOwnPace(t *testing.T) {
	var tr tracker
	tr.follow(map[string]*task{"fast": {work: 1}, "fast, larger": {work: 3}, "slow": {decoder: 1, work: 1}, "slow again": {decoder: 1, work: 1}})
	start := time.Now()
	if p := tr.progress(start); p.Remaining != nil {
		t.Errorf("%g s are left before anything is known", *p.Remaining)
	}
	tr.end("fast", 2)
	tr.advance("slow", 0, start)
	tr.advance("slow", 0.25, start.Add(25*time.Second))
	if p := tr.progress(start.Add(25 * time.Second)); *p.Remaining != 6+75+100 || p.Stage != "1 of 4 folds done" {
		t.Errorf("%s, with %g s left", p.Stage, *p.Remaining)
	}
}
