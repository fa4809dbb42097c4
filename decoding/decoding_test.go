package decoding

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sinew/decoding/learn"
	"sinew/emg"
	"sinew/emg/emgtest"
)

// synthetic is three movements x five repetitions of 2 s, back to back. Each movement is louder on its own channel,
// the angle follows channel 0's loudness, and 50 samples are missing from the first trial.
func synthetic(session int64) (*Recording, emg.Block) { return syntheticOn(session, 3) }

// syntheticOn repeats the three channels' pattern over that many.
func syntheticOn(session int64, channels int) (*Recording, emg.Block) {
	random := rand.New(rand.NewPCG(uint64(session), 1))
	signal := emg.MissingBlock(emg.Span{End: 30_000}, channels)
	r := &Recording{
		Session: session, Takes: []emg.Take{{Span: signal.Span()}}, Joints: []emg.Channel{{Name: "knee", Unit: "deg"}}, EMG: emg.Stream{RateHz: 1000},
		Scan: func(_ context.Context, span emg.Span, visit func(emg.Block) error) error {
			return visit(signal.Slice(span))
		},
	}
	for c := range channels {
		r.EMG.Channels = append(r.EMG.Channels, emg.Channel{Name: string('a' + rune(c)), Unit: "mV"})
	}
	loudness := func(sample int64, channel int) float64 {
		if int(sample/2000%3) == channel {
			return 5 + 2*math.Sin(float64(sample)/300)
		}
		return 1
	}
	r.Angles = func(context.Context) (AnglesAt, error) {
		return func(sample int64) []float64 { return []float64{30 * loudness(sample, 0)} }, nil
	}
	for i := range signal.Values {
		if sample := int64(i / channels); sample < 700 || sample >= 750 {
			signal.Values[i] = 100 + random.NormFloat64()*loudness(sample, i%channels%3)
		}
	}
	for i := range int64(15) {
		span, movement := emg.Span{Start: 2000 * i, End: 2000 * (i + 1)}, []string{"x", "y", "z"}[i%3]
		r.Trials = append(r.Trials, emg.Trial{Movement: movement, Repetition: int(i/3) + 1, Outcome: emg.Complete, Span: span,
			Labels: []emg.Label{{Phase: emg.PhaseHold, Movement: movement, Trained: true, Span: span}}})
	}
	return r, signal
}

func train(t testing.TB, recipe Recipe, recordings ...*Recording) (*Model, *Results, error) {
	t.Helper()
	plan, err := Plan(recipe, recordings, Split{})
	if err != nil {
		return nil, nil, err
	}
	return plan.Run(t.Context(), func(Update) {})
}

// briefly keeps a network's training to a moment.
var briefly = Recipe{WindowMS: 25, StepMS: 50, Epochs: 6, Batch: 16, LearningRate: 2e-3}

// Every kind of model learns, survives its file, and decides live exactly as it did when it was scored.
func TestEveryLearnerConforms(t *testing.T) {
	recording, signal := synthetic(1)
	for _, learner := range Learners() {
		for _, target := range learner.Targets {
			t.Run(learner.Name+"/"+string(target), func(t *testing.T) {
				t.Parallel()
				smooth := map[Target]string{Movement: "reject:0.5,vote:3", Kinematics: "kalman:1:1"}[target]
				recipe := Recipe{Model: learner.Name, Target: target, Smooth: smooth}
				if learner.Network {
					recipe = recipe.or(briefly)
				}
				if learner.Name == "convlstm" { // by far the most work a window
					recipe.WindowMS, recipe.StepMS = 50, 125
				}
				trained, results, err := train(t, recipe, recording)
				emgtest.Check(t, err)
				if score := results.Accuracy; score != nil && *score < 0.7 || score == nil && *results.R2 < 0.6 {
					t.Errorf("it did not learn: %g", *cmp.Or(score, results.R2))
				}
				file, err := trained.Encode()
				emgtest.Check(t, err)
				model, err := DecodeModel(file)
				emgtest.Check(t, err)
				for _, size := range []int64{1, 37, 30_000} {
					decoder, err := model.NewDecoder()
					emgtest.Check(t, err)
					live := map[int64]Decision{}
					for start := int64(0); start < 30_000; start += size {
						for _, decision := range decoder.Push(signal.Slice(emg.Span{Start: start, End: start + size})) {
							live[decision.Sample] = decision
						}
					}
					for _, test := range results.Tests {
						if !reflect.DeepEqual(live[test.Sample], test.Decision) {
							t.Fatalf("blocks of %d: live %+v, offline %+v", size, live[test.Sample], test.Decision)
						}
					}
				}
			})
		}
	}
}

func TestNoSplitOrFoldLetsWindowsOverlap(t *testing.T) {
	first, _ := synthetic(1)
	second, _ := synthetic(2)
	overlap := func(a, b *window) bool { return a.recording == b.recording && a.span.Intersect(b.span).Len() > 0 }
	for _, c := range []struct {
		split       Split
		trials      bool
		train, test int
	}{
		// A trial has 36 windows, and the gap takes five from each recording's first.
		{Split{ByRepetition: true}, true, 2 * (12*36 - 5), 2 * 3 * 36},
		{Split{Session: 2}, true, 15*36 - 5, 15*36 - 5},
		// Training ends at 21 s. Testing starts 0.5 s later, when the longest lag has cleared it.
		{Split{Fraction: 0.7}, false, 2 * (416 - 5), 2 * 166},
	} {
		recordings := []*Recording{new(*first), new(*second)}
		if !c.trials {
			recordings[0].Trials, recordings[1].Trials = nil, nil
		}
		plan, err := Plan(Recipe{Model: "ridge"}, recordings, c.split)
		emgtest.Check(t, err)
		data, err := plan.prepare(t.Context(), plan.candidates[0], func(float64) {})
		emgtest.Check(t, err)
		train, test := withRole(data.windows, forTraining), withRole(data.windows, forTesting)
		if len(train) != c.train || len(test) != c.test || len(learn.Folds(data.examples)) != maxFolds {
			t.Errorf("%s: %d and %d windows, want %d and %d", c.split, len(train), len(test), c.train, c.test)
		}
		for i, a := range train {
			if slices.ContainsFunc(test, func(b *window) bool { return overlap(a, b) }) {
				t.Fatalf("%s: training window %v overlaps a test window", c.split, a.span)
			}
			for j, b := range train[:i] {
				if p, q := data.examples[i].Fold, data.examples[j].Fold; p != q && min(p, q) != learn.NoFold && overlap(a, b) {
					t.Fatalf("%s: folds %d and %d overlap", c.split, p, q)
				}
			}
		}
	}
}

func TestTestDataDoesNotShapeTheModel(t *testing.T) {
	var files []string
	for _, gain := range []float64{1, 50} {
		recording, signal := synthetic(1)
		floats.Scale(gain, signal.Slice(emg.Span{Start: 24_000, End: 30_000}).Values)
		model, _, err := train(t, Recipe{}, recording)
		emgtest.Check(t, err)
		file, err := model.Encode()
		emgtest.Check(t, err)
		files = append(files, string(file))
	}
	if files[0] != files[1] {
		t.Error("changing the test repetition changed the model")
	}
}

func TestSmoothers(t *testing.T) {
	v, got := &vote{windows: 3}, []int{}
	for _, class := range []int{0, 1, 0, 1, 1, Rejected, Rejected, 2} {
		d := Decision{Class: class, Probabilities: make([]float64, 3)}
		v.smooth(&d)
		got = append(got, d.Class)
	}
	if want := []int{0, 1, 0, 1, 1, 1, Rejected, Rejected}; !slices.Equal(got, want) {
		t.Errorf("vote gave %v, want %v", got, want)
	}
	k, angles := &kalman{q: 1, r: 2}, []float64{}
	for _, angle := range []float64{0, 10, 6} {
		d := Decision{Angles: []float64{angle}}
		k.smooth(&d)
		angles = append(angles, d.Angles[0])
	}
	if want := []float64{0, 6, 6}; !floats.EqualApprox(angles, want, 1e-12) || math.Abs(k.variance-2.2*2/4.2) > 1e-12 {
		t.Errorf("Kalman gave %v with variance %g, want %v", angles, k.variance, want)
	}
}

func TestRejectedWindowsCountAsWrong(t *testing.T) {
	recording, _ := synthetic(1)
	_, r, err := train(t, Recipe{Model: "lda", WindowMS: 5, Smooth: "reject:0.9"}, recording)
	emgtest.Check(t, err)
	if *r.Rejected == 0 || *r.Accuracy > 1-*r.Rejected+1e-12 || *r.Unsmoothed <= *r.Accuracy {
		t.Errorf("accuracy %g, unsmoothed %g, rejected %g", *r.Accuracy, *r.Unsmoothed, *r.Rejected)
	}
}

func TestRSquaredPoolsTheJoints(t *testing.T) {
	pooled, byJoint := rSquared([][]float64{{0, 0}, {2, 20}}, [][]float64{{1, 0}, {1, 20}})
	if pooled != 1-2.0/202 || !slices.Equal(byJoint, []float64{0, 1}) {
		t.Errorf("got %g and %v", pooled, byJoint)
	}
}

func TestBadRecipesAreNamed(t *testing.T) {
	recording, _ := synthetic(1)
	for want, recipe := range map[string]Recipe{
		`no kind of model "svm"`:             {Model: "svm"},
		"lda decodes movement":               {Model: "lda", Target: Kinematics},
		`no feature set "x"`:                 {Features: "x"},
		"at least 4":                         {WindowMS: 2},
		"no window of 5000 ms":               {WindowMS: 5000},
		"step must be above 0":               {StepMS: -1},
		"needs a rate above":                 {Filter: "bandpass:20-500"},
		"low edge comes first":               {Filter: "bandpass:200-20"},
		`filter "butter"`:                    {Filter: "butter"},
		"does not suit movement":             {Smooth: "kalman"},
		"confidence below 1":                 {Smooth: "reject:70"},
		"list of milliseconds":               {Lags: "-50"},
		"too short for akfs, which needs 25": {Model: "akfs", WindowMS: 20},
		"neither features nor lags":          {Model: "cnn", Features: "htd"},
		"raw samples are for networks":       {Model: "lda", Features: "raw"},
		"adam or sgd":                        {Model: "cnn", Optimiser: "rmsprop"},
		"training diverged":                  Recipe{Model: "cnn", Optimiser: "sgd", LearningRate: 100}.or(briefly),
		"GB to train":                        {Model: "cnn-rnn", WindowMS: 1900, StepMS: 5, Batch: 4096},
		"lda has no setting cost":            {Model: "lda", Cost: 2},
		"auto has no setting leaf":           {Leaf: 2},
		"gamma must be above 0":              {Model: "svm-rbf", Gamma: -1},
		"from 1 to 3":                        {Model: "convlstm", Layers: 4},
		"a share from 0.01":                  {Model: "lda", Shrinkage: "1.5"},
		`denoising "median"`:                 {Denoise: "median"},
		"for movements, rest":                {Model: "ridge", Gate: "rest"},
		"leaves bayes no setting":            {Model: "bayes", Search: 5},
		"2 to 100 trials":                    {Model: "knn", Search: 101},
		"stft samples are for networks":      {Model: "knn", Features: "stft"},
		"applies to lda":                     {Model: "ridge", Shrinkage: ledoitWolf},
	} {
		_, _, err := train(t, recipe, recording)
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
	recording.Trials = recording.Trials[:4]
	_, _, err := train(t, Recipe{}, recording)
	emgtest.Refused(t, err, emg.ErrInvalid, `"y"`, "no trials to train on")
}

func TestAModelNamesHowASourceDiffers(t *testing.T) {
	recording, _ := synthetic(1)
	model := Model{Input: recording.EMG}
	a, b, c := model.Input.Channels[0], model.Input.Channels[1], model.Input.Channels[2]
	for want, stream := range map[string]emg.Stream{
		"2 channels instead of 3, and a rate of 2000 Hz instead of 1000 Hz": {RateHz: 2000, Channels: []emg.Channel{a, b}},
		"b as channel 1 instead of 2":                                       {RateHz: 1000, Channels: []emg.Channel{b, a, c}},
		"c in µV instead of mV":                                             {RateHz: 1000, Channels: []emg.Channel{a, b, {Name: "c", Unit: "µV"}}},
	} {
		emgtest.Refused(t, model.Accepts(stream), emg.ErrInvalid, want)
	}
	emgtest.Check(t, model.Accepts(emg.Stream{RateHz: 1000.2, Channels: []emg.Channel{a, b, {Name: "C", Unit: "mV"}}}))
}

func TestANewerModelFileIsRefused(t *testing.T) {
	if _, err := DecodeModel([]byte(`{"version": 99, "recipe": 1}`)); err == nil || !strings.Contains(err.Error(), "newer Sinew") {
		t.Errorf("got %v", err)
	}
}

func TestCalibrationAdaptsANetworkToMovedElectrodes(t *testing.T) {
	first, _ := synthetic(1)
	base, _, err := train(t, Recipe{Model: "cnn", Target: Movement}.or(briefly), first)
	emgtest.Check(t, err)
	file, _ := base.Encode()
	moved, signal := synthetic(2)
	for i := range signal.Len() {
		row := signal.Row(i)
		row[0], row[1] = 40*row[1], 40*row[0]
	}
	calibrate := func(recipe Recipe, trials int) (*Results, error) {
		recording := *moved
		recording.Trials = moved.Trials[:trials]
		plan, err := base.PlanCalibration(recipe, []*Recording{&recording}, Split{})
		if err != nil {
			return nil, err
		}
		_, results, err := plan.Run(t.Context(), func(Update) {})
		return results, err
	}
	r, err := calibrate(Recipe{Epochs: 15}, 15)
	emgtest.Check(t, err)
	if r.Windows.Train != 3*40-1 || r.Windows.Test != 12*40 || *r.Accuracy < 0.8 || *r.Uncalibrated > 0.6 {
		t.Errorf("%+v windows score %g, and %g before", r.Windows, *r.Accuracy, *r.Uncalibrated)
	}
	if r, err := calibrate(Recipe{}, 3); err != nil || r.Split != "trial:0.7" {
		t.Errorf("with a single repetition: %+v, %v", r, err)
	}
	if after, _ := base.Encode(); string(after) != string(file) {
		t.Error("calibration changed the network it started from")
	}
	_, err = calibrate(Recipe{}, 2)
	emgtest.Refused(t, err, emg.ErrInvalid, `"z"`, "no trials")
	_, err = calibrate(Recipe{WindowMS: 100}, 15)
	emgtest.Refused(t, err, emg.ErrInvalid, "keeps the network's")
}

func TestABadChannelIsLeftOutLiveToo(t *testing.T) {
	recording, signal := synthetic(1)
	recording.Bad = []int{1}
	for i := range signal.Len() {
		signal.Row(i)[1] = math.NaN()
	}
	model, results, err := train(t, Recipe{Model: "lda"}, recording)
	emgtest.Check(t, err)
	decoder, err := model.NewDecoder()
	emgtest.Check(t, err)
	if decisions := decoder.Push(signal); len(model.Scaler.Means) != 2*4 || *results.Accuracy < 0.9 || len(decisions) < 500 {
		t.Errorf("%d features score %g and give %d decisions", len(model.Scaler.Means), *results.Accuracy, len(decisions))
	}
}
