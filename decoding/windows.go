package decoding

import (
	"context"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"sinew/analysis/features"
	"sinew/decoding/learn"
	"sinew/emg"
	"sinew/internal/scoring"
)

// Recording is a session as training sees it. Spans count samples of its EMG.
type Recording struct {
	Session int64
	EMG     emg.Stream
	Bad     []int // channels of the EMG to leave out
	Takes   []emg.Take
	Trials  []emg.Trial // in order of time

	// Scan calls visit with the EMG of a span, in order. It may be called from several goroutines.
	Scan func(ctx context.Context, span emg.Span, visit func(emg.Block) error) error

	Joints []emg.Channel
	Angles func(ctx context.Context) (AnglesAt, error) // nil without Joints
}

// AnglesAt returns the joints' angles at the moment of an EMG sample, with NaN where they are not known.
type AnglesAt func(sample int64) []float64

func (r *Recording) length() int64 { return r.Takes[len(r.Takes)-1].Span.End }

func (r *Recording) mostRepetitions() (most int) {
	counts := map[string]int{}
	for _, trial := range r.Trials {
		if trial.Outcome == emg.Complete {
			counts[trial.Movement]++
			most = max(most, counts[trial.Movement])
		}
	}
	return most
}

// window is a frame with its place in a recording, its answer, and its part in training.
type window struct {
	frame
	recording *Recording
	trial     *emg.Trial // nil in a recording without trials
	class     string
	angles    []float64
	role      role
}

type role int

const (
	unused role = iota
	forTraining
	forTesting
)

// maxFeatureValues bounds the memory that training takes, at 8 bytes each.
const maxFeatureValues = 1 << 28

// cutWindows pushes every take through the front end, and returns all windows in order.
func cutWindows(ctx context.Context, m *Model, recordings []*Recording, progress func(done float64)) ([]*window, error) {
	var total int64
	var read, values atomic.Int64
	type cutting struct {
		recording *Recording
		take      emg.Span
		windows   []*window
	}
	var cuttings []cutting
	for _, r := range recordings {
		for _, take := range r.Takes {
			cuttings, total = append(cuttings, cutting{recording: r, take: take.Span}), total+take.Span.Len()
		}
	}
	err := learn.Each(ctx, len(cuttings), func(i int) error {
		c := &cuttings[i]
		front, err := m.newFrontEnd()
		if err != nil {
			return err
		}
		front.startTake(c.take.Start)
		return c.recording.Scan(ctx, c.take, func(block emg.Block) error {
			front.push(block, func(f frame) {
				c.windows = append(c.windows, &window{frame: f, recording: c.recording})
				if front.set.Name == features.Raw && front.denoise == nil {
					values.Add(int64(front.step * front.channels))
				} else {
					values.Add(int64(len(f.x)))
				}
			})
			if values.Load() > maxFeatureValues {
				return emg.Invalidf("the windows would take over %d MB: use fewer sessions, a longer step, fewer lags or a smaller feature set", maxFeatureValues>>17)
			}
			progress(float64(read.Add(int64(block.Len()))) / float64(total))
			return ctx.Err()
		})
	})
	var all []*window
	for _, c := range cuttings {
		all = append(all, c.windows...)
	}
	return all, err
}

// labelled returns the windows that have an answer, having filled it in.
func labelled(ctx context.Context, windows []*window, target Target) ([]*window, error) {
	var kept []*window
	var angles AnglesAt
	for i, w := range windows {
		if target == Kinematics && (i == 0 || w.recording != windows[i-1].recording) {
			var err error
			if angles, err = w.recording.Angles(ctx); err != nil {
				return nil, err
			}
		}
		if w.label(angles) {
			kept = append(kept, w)
		}
	}
	return kept, nil
}

// label finds the window's answer, which is the one at its last sample. It reports false for a window that has none:
// one that reaches outside its trial or into a phase that is not trained on, or whose angles are missing.
func (w *window) label(angles AnglesAt) bool {
	if trials := w.recording.Trials; len(trials) > 0 {
		var answered bool
		w.trial, w.class, answered = scoring.Answer(trials, w.span)
		if !answered {
			return false
		}
	}
	if angles != nil {
		w.angles = angles(w.span.End - 1)
		return !floats.HasNaN(w.angles)
	}
	return w.trial != nil
}

func withRole(windows []*window, r role) []*window {
	return slices.DeleteFunc(slices.Clone(windows), func(w *window) bool { return w.role != r })
}
