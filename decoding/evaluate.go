package decoding

import (
	"cmp"
	"context"
	"slices"

	"sinew/decoding/learn"
	"sinew/decoding/nn"
	"sinew/emg"
)

// Score sums up how a model did on the test windows.
type Score struct {
	Split       string `json:"split"`
	Repetitions int    `json:"repetitions,omitempty"` // of each movement, if training was limited to the first few
	Windows     struct {
		Train int `json:"train"`
		Test  int `json:"test"`
	} `json:"windows"`

	// Accuracy is that of the whole pipeline, and counts a rejected window as wrong.
	Accuracy   *float64 `json:"accuracy,omitempty"`
	Unsmoothed *float64 `json:"unsmoothed_accuracy,omitempty"`
	Rejected   *float64 `json:"rejected,omitempty"`

	// R2 pools the joints: one less the summed squared error over the summed variance.
	R2      *float64  `json:"r2,omitempty"`
	JointR2 []float64 `json:"joint_r2,omitempty"`

	JointScores []JointScore `json:"joint_scores,omitempty"`

	// Uncalibrated is the accuracy or R² that the model it started from has on the same windows.
	Uncalibrated *float64 `json:"uncalibrated,omitempty"`

	Tried         []Tried        `json:"tried,omitempty"`
	Contributions *Contributions `json:"contributions,omitempty"`
}

// Results is a score and what it was computed from.
type Results struct {
	Score
	Confusion [][]int  // windows by true class, then decided class, with the rejected last
	Tests     []Tested // in order
	Curve     []nn.Epoch
	Trained   map[int64][]emg.Span // by session: the samples in training windows
}

// Tested is the decision on one test window.
type Tested struct {
	Decision
	Session    int64
	TrueAngles []float64
}

// evaluate decides on the windows in order, as a live decoder would, and scores the test windows.
func evaluate(ctx context.Context, m *Model, windows []*window) (*Results, error) {
	decoder, err := m.NewDecoder()
	if err != nil {
		return nil, err
	}
	windowsNeeded := needed(windows, len(decoder.smoothers) > 0)
	outputs, err := m.inferAll(ctx, windowsNeeded)
	if err != nil {
		return nil, err
	}
	r, err := decoder.score(windowsNeeded, outputs)
	if err == nil {
		train := withRole(windows, forTraining)
		r.Windows.Train, r.Trained = len(train), spansOf(train)
	}
	return r, err
}

// spansOf joins up windows that are in order, by session.
func spansOf(windows []*window) map[int64][]emg.Span {
	bySession := map[int64][]emg.Span{}
	for _, w := range windows {
		spans := bySession[w.recording.Session]
		if last := len(spans) - 1; last >= 0 && w.span.Start <= spans[last].End {
			spans[last].End = w.span.End
		} else {
			bySession[w.recording.Session] = append(spans, w.span)
		}
	}
	return bySession
}

// Test scores the model on every labelled window of a recording that it has not seen, once under each smoothing.
// An empty smoothing is the model's own.
func (m *Model) Test(ctx context.Context, r *Recording, smoothings []string) ([]*Results, error) {
	windows, err := cutWindows(ctx, m, []*Recording{r}, func(float64) {})
	if err != nil {
		return nil, err
	}
	tested, err := labelled(ctx, windows, m.Recipe.Target)
	if err != nil {
		return nil, err
	} else if len(tested) < 2 {
		return nil, emg.Invalidf("there are %d windows of %g ms to test on; use a shorter window or longer trials", len(tested), m.Recipe.WindowMS)
	}
	for _, w := range tested {
		if w.role = forTesting; m.Recipe.Target == Movement && !slices.Contains(m.Classes, w.class) {
			return nil, emg.Invalidf("movement %q would be tested but had no trials to train on", w.class)
		}
	}
	windows = needed(windows, true)
	outputs, err := m.inferAll(ctx, windows)
	results := make([]*Results, len(smoothings))
	for i := 0; i < len(results) && err == nil; i++ {
		smoothed := *m
		smoothed.Recipe.Smooth = cmp.Or(smoothings[i], m.Recipe.Smooth)
		var decoder *Decoder
		if decoder, err = smoothed.NewDecoder(); err == nil {
			results[i], err = decoder.score(windows, outputs)
		}
	}
	return results, err
}

func (m *Model) inferAll(ctx context.Context, windows []*window) ([][]float64, error) {
	outputs := make([][]float64, len(windows))
	return outputs, learn.Each(ctx, len(outputs), func(i int) error {
		outputs[i] = m.infer(windows[i].frame)
		return nil
	})
}

// score smooths what was inferred for each window, and scores the test windows among them.
func (d *Decoder) score(windows []*window, outputs [][]float64) (*Results, error) {
	m, r := d.model, &Results{}
	for range m.Classes {
		r.Confusion = append(r.Confusion, make([]int, len(m.Classes)+1))
	}
	var right, rightUnsmoothed, rejected float64
	var truth, predicted [][]float64
	for i, w := range windows {
		decision, unsmoothed := d.decide(w.frame, slices.Clone(outputs[i]))
		if w.role != forTesting {
			continue
		}
		r.Tests = append(r.Tests, Tested{decision, w.recording.Session, w.angles})
		if m.Recipe.Target == Kinematics {
			truth, predicted = append(truth, w.angles), append(predicted, decision.Angles)
			continue
		}
		class, column := slices.Index(m.Classes, w.class), decision.Class
		if column == Rejected {
			column = len(m.Classes)
			rejected++
		}
		r.Confusion[class][column]++
		if decision.Class == class {
			right++
		}
		if unsmoothed == class {
			rightUnsmoothed++
		}
	}
	r.Windows.Test = len(r.Tests)
	if n := float64(len(r.Tests)); m.Recipe.Target == Movement {
		r.Accuracy, r.Unsmoothed, r.Rejected = new(right/n), new(rightUnsmoothed/n), new(rejected/n)
		return r, nil
	}
	if !slices.ContainsFunc(truth, func(angles []float64) bool { return !slices.Equal(angles, truth[0]) }) {
		return nil, emg.Invalidf("the angles never change in the test windows, so there is nothing to score")
	}
	pooled, byJoint := rSquared(truth, predicted)
	r.R2, r.JointR2 = &pooled, byJoint
	r.JointScores = jointScores(r.Tests, byJoint, d.front.step, m.Input.RateHz)
	return r, nil
}

// needed returns the test windows and, if there is smoothing, all that lead up to one without a break.
func needed(windows []*window, smoothing bool) []*window {
	var kept []*window
	leadsUp := false
	for _, w := range slices.Backward(windows) {
		if w.role == forTesting || leadsUp {
			kept = append(kept, w)
			leadsUp = smoothing && !w.fresh
		}
	}
	slices.Reverse(kept)
	return kept
}
