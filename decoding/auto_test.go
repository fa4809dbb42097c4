package decoding

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"sinew/analysis/dsp"
	"sinew/emg"
	"sinew/emg/emgtest"
)

func TestAutoCopesWithEnvelopesArmbandsAndGrids(t *testing.T) {
	envelope := func(signal emg.Block) {
		for i, v := range signal.Values {
			signal.Values[i] = math.Abs(v - 100)
		}
		dsp.NewFilter(dsp.LowPass(4, 4, 1000), 3).Apply(signal.Values)
	}
	dead := func(signal emg.Block) {
		for i := range signal.Len() {
			signal.Row(i)[2] = 0
		}
	}
	for name, c := range map[string]struct {
		channels int
		rateHz   float64
		change   func(emg.Block)
		features []string // one of which it must try
	}{
		"envelope at 100 Hz":  {3, 100, envelope, []string{"envelope"}},
		"envelope at 1000 Hz": {3, 1000, envelope, []string{"envelope"}},
		"armband":             {8, 200, func(emg.Block) {}, []string{"tangent", "bandmav"}},
		"dead channel":        {6, 1000, dead, []string{"tangent", "bandmav"}},
		"grid":                {64, 1000, func(emg.Block) {}, []string{"tangent", "bandmav"}},
	} {
		recording, signal := syntheticOn(1, c.channels)
		recording.EMG.RateHz = c.rateHz
		c.change(signal)
		for _, target := range []Target{Movement, Kinematics} {
			t.Run(name+"/"+string(target), func(t *testing.T) {
				t.Parallel()
				model, r, err := train(t, Recipe{Target: target, WindowMS: 100_000 / c.rateHz, StepMS: 250_000 / c.rateHz}, recording)
				emgtest.Check(t, err)
				suited := slices.ContainsFunc(r.Tried, func(tried Tried) bool { return slices.Contains(c.features, tried.Features) })
				chosen := slices.DeleteFunc(r.Tried, func(tried Tried) bool { return !tried.Chosen })
				if score := *cmp.Or(r.Accuracy, r.R2); !(score > 0.85) || !suited {
					t.Errorf("%+v scores %g", model.Recipe, score)
				}
				if len(chosen) != 2 || chosen[0].Model != model.Recipe.Model || chosen[1].Settings != "smoothing "+model.Recipe.Smooth {
					t.Errorf("it says it chose %+v, and saved %+v", chosen, model.Recipe)
				}
			})
		}
	}
}

func TestAutoKeepsWhatTheUserSet(t *testing.T) {
	recording, _ := synthetic(1)
	model, r, err := train(t, Recipe{Features: "ls4", Shrinkage: ledoitWolf, Smooth: "vote:2", Denoise: "wavelet:2"}, recording)
	emgtest.Check(t, err)
	if got := model.Recipe; len(r.Tried) != 1 || got.Features != "ls4" || got.Shrinkage != ledoitWolf || got.Smooth != "vote:2" || got.Denoise != "wavelet:2" {
		t.Errorf("%+v after trying %+v", got, r.Tried)
	}
}

func TestASearchKeepsItsBestTrialAndWhatTheUserSet(t *testing.T) {
	recording, _ := synthetic(1)
	for _, recipe := range []Recipe{
		{Model: "svm-rbf", WindowMS: 10, Gamma: 3, Search: 6},
		{Model: "pen", WindowMS: 25, Epochs: 3, Batch: 16, Search: 3},
	} {
		model, r, err := train(t, recipe, recording)
		emgtest.Check(t, err)
		open, _ := searchable(recipe)
		best := slices.MaxFunc(r.Tried, func(a, b Tried) int { return cmp.Compare(a.Score, b.Score) })
		if got := model.Recipe; len(r.Tried) != recipe.Search || !best.Chosen || best.Settings != got.Describe(open) || r.Tried[0].Score == r.Tried[1].Score ||
			got.Gamma != recipe.Gamma || got.Batch != recipe.Batch || got.Epochs != recipe.Epochs {
			t.Errorf("%+v after trying %+v", got, r.Tried)
		}
	}
}

// Each decoder, with its default recipe, from a step's samples to the decision on one thread.
// The signal is 12 channels at 2000 Hz, the most of any paper; auto also gets a 64-channel grid.
func BenchmarkDecide(b *testing.B) {
	run := func(name string, recipe Recipe, channels int) {
		b.Run(name, func(b *testing.B) {
			recording, signal := syntheticOn(1, channels)
			recording.EMG.RateHz = 2000
			model, _, err := train(b, recipe, recording)
			emgtest.Check(b, err)
			decoder, err := model.NewDecoder()
			emgtest.Check(b, err)
			signal, decisions := signal.Slice(emg.Span{Start: 1000, End: 30_000}), 0
			for b.Loop() {
				decisions += len(decoder.Push(signal))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(1000*b.Elapsed().Seconds()/float64(decisions), "ms/window")
		})
	}
	for _, learner := range Learners() {
		for _, target := range learner.Targets {
			recipe := Recipe{Model: learner.Name, Target: target}
			if learner.Network {
				recipe.Epochs, recipe.LearningRate = 1, 1e-5
			}
			run(learner.Name+"/"+string(target), recipe, 12)
		}
	}
	run("auto/grid", Recipe{}, 64)
}
