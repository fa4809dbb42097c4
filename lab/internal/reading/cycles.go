package reading

import (
	"context"
	"fmt"
	"slices"

	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/lab/detect"
	"sinew/lab/internal/signals"
	"sinew/storage"
)

// The keys among a history's settings of what was chosen for the cycles. Each holds a plain word.
const (
	CycleSourceKey  = "cycle_source"
	CycleScalingKey = "cycle_scaling"
)

func (r *Reading) findCycles(ctx context.Context, store *storage.Store, snapshot storage.Snapshot) (cycles.Set, error) {
	state := r.History.State()
	edits := cycles.Edits{
		Source:  cycles.Source(state.Settings[CycleSourceKey]),
		Scaling: cycles.Scaling(state.Settings[CycleScalingKey]),
		Marks:   state.Marks,
	}
	insisted := edits.Source == cycles.FromAngle || edits.Source == cycles.FromEMG
	found, err := detect.Cycles(ctx, store, snapshot, r.Takes, r.Events, insisted)
	var seams []float64
	for _, take := range r.Takes[1:] {
		seams = append(seams, r.Interval(take.Span).Start)
	}
	set := cycles.Build(found, edits, seams)
	if err != nil { // the session must still open
		set.Warnings = append(set.Warnings, fmt.Sprintf("Cycles could not be sought: %v. Run sinew verify.", err))
	}
	return set, ctx.Err()
}

// GoesByCycles reports whether the session's cycles are measured in place of its trials.
func (r *Reading) GoesByCycles() bool {
	trials := r.Complete()
	placed := slices.ContainsFunc(trials, func(s Segment) bool { return s.Bounds == emg.LayerEdited })
	// The repetitions that detection finds in a walk are bursts or swings, and never its strides.
	walk := r.Uncued && !placed && (r.Cycles.Gait || r.Cycles.Chosen)
	kept := slices.ContainsFunc(r.Cycles.Cycles, func(c cycles.Cycle) bool { return !c.LeftOut })
	return kept && (walk || len(trials) == 0)
}

const partOfAWalk = "part of a walk"

// excuseWalking clears the doubt about trials whose only flag is a walk, if its strides are measured in their place.
func (r *Reading) excuseWalking() {
	if !r.GoesByCycles() {
		return
	}
	for i, s := range r.Segments {
		if len(s.Flags) == 1 && s.Flags[0].Name == partOfAWalk {
			r.Segments[i].Doubtful = false
		}
	}
}

// walkFlags flags a trial that detection took for a reach, a hold and a return, where the subject was walking.
func (r *Reading) walkFlags(s Segment, found bool) []emg.Flag {
	if !r.Cycles.Gait || !found || s.Bounds == emg.LayerEdited {
		return nil
	}
	during := r.Interval(s.Span)
	// The first and last swings lie outside any whole stride.
	near := func(c cycles.Cycle) bool {
		return during.Overlaps(signals.Interval{Start: c.Start - c.Seconds(), End: c.End + c.Seconds()})
	}
	if !slices.ContainsFunc(r.Cycles.Cycles, near) {
		return nil
	}
	const reason = "the subject was walking, so this is no whole stride; the session's cycles have those"
	return []emg.Flag{{Name: partOfAWalk, Reason: reason}}
}

// BurstsKey names in the history a muscle's on and off times: in a trial, or with 0 in the cycle.
func BurstsKey(channel string, trial int) string {
	if trial == 0 {
		return channel
	}
	return fmt.Sprint(channel, " in trial ", trial)
}
