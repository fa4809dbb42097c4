package decoding

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sinew/emg"
	"sinew/emg/emgtest"
)

func TestSmapensSmoother(t *testing.T) {
	smoothers, err := newSmoothers(Recipe{Target: Kinematics, Smooth: "mean,exponential"})
	emgtest.Check(t, err)
	var got []float64
	for _, angle := range []float64{4, 8, 12, 16, 20} {
		d := Decision{Angles: []float64{angle}}
		for _, s := range smoothers {
			s.smooth(&d)
		}
		got = append(got, d.Angles[0])
	}
	// The means of four are 4, 6, 8, 10 and 14.
	if want := []float64{4, 5, 6, 7.2, 9.24}; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestJointScores(t *testing.T) {
	var tests []Tested
	for i, sample := range []int64{10, 20, 30, 90} {
		tests = append(tests, Tested{Decision{Sample: sample, Angles: []float64{[]float64{1, 1, 5, 5}[i], 3}}, 1, []float64{2 * float64(i), 7}})
	}
	got := jointScores(tests, []float64{0.8, 0}, 10, 100)
	if s := got[0]; !floats.EqualApprox([]float64{s.CC, s.NRMSE, s.R2, s.Smoothness}, []float64{2 / math.Sqrt(5), 1.0 / 6, 0.8, -5}, 1e-12) || got[1] != (JointScore{}) {
		t.Errorf("got %+v", got)
	}
}

func TestTheRestGateStopsOnlyRest(t *testing.T) {
	recording, signal := synthetic(1)
	if model, _, err := train(t, Recipe{Model: "lda", Gate: restGate}, recording); err != nil || model.Gate != nil {
		t.Fatalf("with no quiet movement: %+v, %v", model, err)
	}
	for i := range signal.Len() {
		if i/2000%3 == 2 {
			signal.Row(i)[2] = 100
		}
	}
	model, r, err := train(t, Recipe{Model: "lda", Gate: restGate, Smooth: none}, recording)
	emgtest.Check(t, err)
	model.predictor = nil
	if output := model.infer(frame{level: 0.5}); !slices.Equal(output, []float64{0, 0, 1}) || *r.Accuracy < 0.98 || model.Gate.Level > 1 {
		t.Errorf("%+v gives %v and scores %g", model.Gate, output, *r.Accuracy)
	}
}

func TestDenoisingCleansACopyOfEachChannel(t *testing.T) {
	steps, err := parseDenoise("baseline")
	emgtest.Check(t, err)
	window := []float64{1, 9, 2, 7, 3, 7, 4, 9}
	got := (&frontEnd{channels: 2, denoise: steps}).denoised(window)
	if !floats.EqualApprox(got, []float64{0, 1, 0, -1, 0, -1, 0, 1}, 1e-12) || window[0] != 1 {
		t.Errorf("got %v from %v", got, window)
	}
}

func TestMCSNetFindsEachMovementsMuscle(t *testing.T) {
	recording, _ := synthetic(1)
	_, r, err := train(t, Recipe{Model: "mcsnet", WindowMS: 72, StepMS: 20, Epochs: 8, LearningRate: 5e-3}, recording)
	emgtest.Check(t, err)
	for class, shares := range r.Contributions.Shares {
		if floats.MaxIdx(shares) != class || math.Abs(floats.Sum(shares)-1) > 1e-9 {
			t.Errorf("movement %d leans on %.2f", class, shares)
		}
	}
}

func TestConvLSTMTransfersToOtherMovements(t *testing.T) {
	single, _ := synthetic(1)
	base, _, err := train(t, Recipe{Model: "convlstm", WindowMS: 100, StepMS: 200, Layers: 1, Epochs: 6, Batch: 8}, single)
	emgtest.Check(t, err)
	// One action chains z, which it knows, to w, which it does not. It has no x.
	composite, _ := synthetic(2)
	singles := composite.Trials
	composite.Trials = nil
	for i := 0; i < len(singles); i += 3 {
		steps := slices.Concat(singles[i+1].Labels, singles[i+2].Labels)
		steps[0].Movement = "w"
		composite.Trials = append(composite.Trials, emg.Trial{
			Movement: "action", Repetition: 1 + i/3, Outcome: emg.Complete, Span: emg.Span{Start: steps[0].Span.Start, End: steps[1].Span.End}, Labels: steps,
		})
	}
	plan, err := base.PlanCalibration(Recipe{Epochs: 3, Smooth: none}, []*Recording{composite}, Split{})
	emgtest.Check(t, err)
	model, r, err := plan.Run(t.Context(), func(Update) {})
	emgtest.Check(t, err)
	if !slices.Equal(model.Classes, []string{"w", "z"}) || r.Windows.Train != 4*20 || *r.Accuracy < 0.85 || *r.Uncalibrated < 0.7 {
		t.Errorf("%v from %+v windows score %g, and %g before", model.Classes, r.Windows, *r.Accuracy, *r.Uncalibrated)
	}
}

func TestEstimatesCountTheWindows(t *testing.T) {
	recording, _ := synthetic(1)
	plan, err := Plan(Recipe{Model: "cnn", Target: Movement}, []*Recording{recording}, Split{})
	emgtest.Check(t, err)
	front, err := newFrontEnd(plan.candidates[0], recording.EMG, nil)
	emgtest.Check(t, err)
	if windows, examples, classes := plan.count(front, Movement); windows != 600 || examples != 12*35 || classes != 3 {
		t.Errorf("%g windows, %g examples, %g classes", windows, examples, classes)
	}
	for _, learner := range Learners() {
		plan, err := Plan(Recipe{Model: learner.Name, WindowMS: 25}, []*Recording{recording}, Split{})
		emgtest.Check(t, err)
		if seconds, err := plan.Estimate(t.Context()); err != nil || !(seconds > 0) {
			t.Errorf("%s: %g s, %v", learner.Name, seconds, err)
		}
	}
}
