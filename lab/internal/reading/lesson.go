package reading

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"sinew/decoding"
	"sinew/emg"
	"sinew/formats"
	"sinew/lab/internal/signals"
)

// Inputs are the channels that a decoder is given, and those that it is to predict.
type Inputs struct{ Muscles, Joints signals.Selection }

// Pick returns all EMG and all kinematics, each narrowed to those of the named channels and streams that are its own.
func (r *Reading) Pick(names []string) (Inputs, error) {
	muscles, notMuscles := r.Signals.Muscles.Named(names)
	joints, notJoints := r.Signals.Joints.Named(names)
	for _, name := range notMuscles {
		if slices.Contains(notJoints, name) {
			all := slices.Concat(r.Signals.Muscles.Names(), r.Signals.Joints.Names())
			return Inputs{}, emg.Invalidf("session %d has no channel or stream %.70q; its channels are %.600s",
				r.ID, name, strings.Join(all, ", "))
		}
	}
	return Inputs{muscles, joints}, nil
}

// Fit returns the channels that stand for a model's own.
func (r *Reading) Fit(model *decoding.Model, pick *signals.Pick) Inputs {
	return Inputs{r.Signals.Muscles.Fit(model.Input, pick), r.Signals.Joints.FitJoints(model.Joints)}
}

// Lesson is a session as training sees it.
type Lesson struct {
	*decoding.Recording
	Reading *Reading
	Inputs  Inputs
	Clock   emg.Clock // of its samples
}

// Lesson presents the session to training, with its labels up to a layer. Samples are read only when it asks for them.
//
// Repetitions that were found without cues count only byTrial. Otherwise all is used but what was rejected.
func (r *Reading) Lesson(inputs Inputs, layer emg.Layer, byTrial bool) (Lesson, error) {
	muscles := inputs.Muscles
	if len(muscles.Channels) == 0 {
		return Lesson{}, emg.Invalidf("session %d has no EMG channels", r.ID)
	}
	l := Lesson{
		Recording: &decoding.Recording{Session: r.ID, EMG: muscles.Signal()},
		Reading:   r, Inputs: inputs, Clock: r.Signals.Clock(muscles),
	}
	for _, take := range r.Takes {
		l.Takes = append(l.Takes, emg.Take{Name: take.Name, Span: r.Signals.Recount(take.Span, muscles)})
	}
	// Another stream may begin sooner and end later than the one that takes are counted in.
	l.Takes[0].Span.Start, l.Takes[len(l.Takes)-1].Span.End = 0, r.Streams[muscles.Grid].Length
	trials := formats.Recount(r.Attempts(), r.Reference().Clock, l.Clock)
	var rejected []emg.Trial
	if r.Uncued && !byTrial {
		rejected = slices.DeleteFunc(trials, func(t emg.Trial) bool { return t.Outcome != emg.Rejected })
	} else {
		l.Trials = emg.Tile(trials, layer)
		if len(l.Trials) == 0 && len(trials) > 0 {
			return Lesson{}, emg.Invalidf("session %d has no complete trial left", r.ID)
		}
	}
	for c, dead := range mostlyDead(muscles, r.Duration) {
		if dead || muscles.Channels[c].Bad {
			l.Bad = append(l.Bad, c)
		}
	}
	l.Scan = func(ctx context.Context, span emg.Span, visit func(emg.Block) error) error {
		return r.Signals.Scan(ctx, muscles, span, func(block emg.Block) error {
			for _, trial := range rejected {
				block.Paste(emg.MissingBlock(trial.Span.Intersect(block.Span()), block.Channels))
			}
			r.Signals.Mask(block, muscles, signals.Fault.Empty)
			return visit(block)
		})
	}
	if len(inputs.Joints.Channels) > 0 {
		l.Joints = inputs.Joints.Signal().Channels
		l.Angles = func(ctx context.Context) (decoding.AnglesAt, error) {
			at, err := r.Signals.JointsAt(ctx, inputs.Joints, r.Takes)
			return func(sample int64) []float64 { return at(l.Clock.Time(sample)) }, err
		}
	}
	return l, nil
}

// Warnings says what became of every fault, given the channels that training left out for this session or another.
// A faulty channel that still carries its muscle is kept, since leaving out the hard stretches would flatter the score.
func (l Lesson) Warnings(leftOut []int) []string {
	warnings := slices.Clone(l.Reading.Warnings)
	for c, channel := range l.Inputs.Muscles.Channels {
		faults := channel.FaultsIn(signals.Always)
		var outcome string
		switch {
		case channel.Bad || len(faults) == 0:
			continue
		case slices.Contains(leftOut, c):
			outcome = "The channel is left out."
		case len(channel.Artefacts) > 0:
			outcome = "Windows in which it has an artefact or no signal are left out."
		case slices.ContainsFunc(faults, signals.Fault.Empty):
			outcome = "Windows in which it has no signal are left out."
		default:
			outcome = "It is used all the same; mark it bad in Review to leave it out."
		}
		warnings = append(warnings, fmt.Sprintf("In session %d, %s. %s", l.Session, channel.Describe(faults), outcome))
	}
	return warnings
}

// mostlyDead finds the channels that would cost over a tenth of a session's windows. Time in which all are dead is
// lost anyway, so it counts against none.
func mostlyDead(muscles signals.Selection, seconds float64) []bool {
	const probes, mostLost = 1000, 0.1
	lost := make([]int, len(muscles.Channels))
	for probe := range probes {
		t := seconds * (float64(probe) + 0.5) / probes
		var empty []int
		alive := false
		for c, channel := range muscles.Channels {
			if slices.ContainsFunc(channel.FaultsIn(signals.Interval{Start: t, End: t}), signals.Fault.Empty) {
				empty = append(empty, c)
			} else if !channel.Bad {
				alive = true
			}
		}
		for i := 0; alive && i < len(empty); i++ {
			lost[empty[i]]++
		}
	}
	dead, left := make([]bool, len(lost)), 0
	for c, channel := range muscles.Channels {
		dead[c] = lost[c] > mostLost*probes
		if !dead[c] && !channel.Bad {
			left++
		}
	}
	if left == 0 {
		clear(dead)
	}
	return dead
}
