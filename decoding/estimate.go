package decoding

import (
	"context"
	"math/rand/v2"
	"runtime"
	"time"

	"sinew/emg"
)

// workload is the size of a training, as far as it can be told without reading samples.
type workload struct {
	task                              // without examples
	examples, values, outputs float64 // values are those of one example
}

// Estimate guesses the seconds that Run will take, to within a small factor. It times the front end and any network on
// this machine, and reads no samples.
func (t *Training) Estimate(ctx context.Context) (float64, error) {
	recipe := t.candidates[0]
	m := &Model{Recipe: recipe, Input: t.recordings[0].EMG, Ignored: t.ignored}
	front, err := m.newFrontEnd()
	if err != nil {
		return 0, err
	}
	learner, err := findLearner(recipe.Model)
	if err != nil {
		return 0, err
	}
	perWindow, values := timeFrontEnd(front, len(m.Input.Channels))
	windows, examples, outputs := t.count(front, recipe.Target)
	fitting, err := learner.seconds(ctx, workload{task{recipe: recipe, muscles: m.channelNames()}, examples, float64(values), outputs})
	const reading = 2 // the store takes about as long as the front end
	seconds := reading*perWindow*windows/float64(runtime.NumCPU()) + fitting
	switch {
	case t.asked.Model == automatic:
		seconds *= 2
	case learner.Network:
		seconds += float64(recipe.Search) * fitting * 0.75 * float64(searchEpochs(recipe)) / float64(recipe.Epochs)
	default:
		seconds += float64(recipe.Search) * fitting * 2
	}
	return seconds, err
}

// timeFrontEnd returns the seconds that a window takes, and how many values it gives.
func timeFrontEnd(front *frontEnd, channels int) (seconds float64, values int) {
	const windows = 4
	block, random := emg.MissingBlock(emg.Span{End: int64(front.window + windows*front.step)}, channels), rand.New(rand.NewPCG(1, 1))
	for i := range block.Values {
		block.Values[i] = random.NormFloat64()
	}
	var first time.Time
	front.push(block, func(f frame) {
		if values = len(f.x); first.IsZero() {
			first = time.Now()
		}
	})
	return time.Since(first).Seconds() / windows, values
}

// count returns about how many windows there are, how many will train, and the classes or joints.
func (t *Training) count(front *frontEnd, target Target) (windows, examples, outputs float64) {
	classes := map[string]bool{}
	for _, r := range t.recordings {
		usable := r.length()
		if len(r.Trials) > 0 {
			usable = 0
		}
		for _, trial := range r.Trials {
			trained := int64(0)
			for _, label := range trial.Labels {
				if label.Trained && trial.Outcome == emg.Complete {
					trained, classes[label.Class()] = trained+label.Span.Len(), true
				}
			}
			usable += max(0, trained-int64(front.window))
		}
		share, repetitions := 1.0, float64(max(2, r.mostRepetitions()))
		switch {
		case r.Session == t.split.Session:
			share = 0
		case t.split.Repetitions > 0:
			share = min(1, float64(t.split.Repetitions)/repetitions)
		case t.split.ByRepetition:
			share = min(0.8, 1-1/repetitions)
		case t.split.Fraction > 0:
			share = t.split.Fraction
		}
		windows, examples = windows+float64(r.length())/float64(front.step), examples+share*float64(usable)/float64(front.step)
	}
	if target == Kinematics {
		return windows, max(1, examples), float64(len(t.recordings[0].Joints))
	}
	return windows, max(1, examples), float64(max(2, len(classes)))
}

// nanoseconds makes an estimate out of a formula that was fitted on two cores.
func nanoseconds(formula func(n, d, k float64) float64) func(context.Context, workload) (float64, error) {
	return func(_ context.Context, w workload) (float64, error) {
		return 1e-9 * formula(w.examples, w.values, w.outputs), nil
	}
}
