package reading

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"sinew/analysis/segment"
	"sinew/emg"
	"sinew/lab/internal/signals"
	"sinew/storage"
)

// Segment is a trial with the labels of every layer, and what is held against it. Segments may overlap: a use that
// needs one label for each sample tiles them.
type Segment struct {
	emg.Trial
	// Bounds is where its onset and offset come from. A trial that was only renamed has edited labels but not edited
	// bounds.
	Bounds   emg.Layer
	Flags    []emg.Flag
	Doubtful bool // it is complete and has flags, and nobody has accepted it

	Conditions map[string]string // by name; never nil
}

// Unanswered reports whether the subject seems not to have moved, and nobody has said otherwise.
func (s Segment) Unanswered() bool {
	return s.Doubtful && slices.ContainsFunc(s.Flags, func(f emg.Flag) bool { return f.Name == "no response" })
}

// Attempts returns the trial of every segment, for the caller to keep.
func (r *Reading) Attempts() []emg.Trial {
	trials := make([]emg.Trial, len(r.Segments))
	for i, s := range r.Segments {
		trials[i] = s.Trial
	}
	return trials
}

// Complete returns the segments that count.
func (r *Reading) Complete() []Segment {
	return slices.DeleteFunc(slices.Clone(r.Segments), func(s Segment) bool { return s.Outcome != emg.Complete })
}

func (r *Reading) segments(snapshot storage.Snapshot, conditions []storage.Condition, signalChecked bool) []Segment {
	unedited := map[int]emg.Trial{}
	for _, trial := range snapshot.Unedited {
		unedited[trial.Number] = trial.Best()
	}
	during := map[int]map[string]string{}
	for _, trial := range snapshot.Attempts {
		span := trial.Best().Active()
		// A trial keeps its conditions wherever its boundaries are moved to.
		if before, recorded := unedited[trial.Number]; recorded {
			span = before.Span
		}
		during[trial.Number] = conditionsDuring(conditions, span)
	}
	unshown, unlike, accepted := r.unshownFlags(), r.unlikeFlags(snapshot, during), r.History.State().Checked
	_, searched := snapshot.Detections[storage.Searched]
	segments := make([]Segment, len(snapshot.Attempts))
	for i, trial := range snapshot.Attempts {
		s, best := Segment{Trial: trial, Conditions: during[trial.Number]}, trial.Best()
		s.Bounds = best.Layer()
		before, recorded := unedited[trial.Number]
		if recorded && before.Active() == best.Active() {
			s.Bounds = before.Layer()
		}
		detected := slices.Clone(snapshot.Detections[trial.Number].Flags)
		if signalChecked { // the check of the whole signal knows better than that of a trial just recorded
			detected = slices.DeleteFunc(detected, signals.FlagsAFault)
		}
		faults := r.Signals.Muscles.Flags(r.Interval(extent(best)))
		s.Flags = onceEach(slices.Concat(r.walkFlags(s, searched), faults, unshown[trial.Number], detected, unlike[trial.Number]))
		s.Doubtful = trial.Outcome == emg.Complete && len(s.Flags) > 0 && !accepted[trial.Number]
		segments[i] = s
	}
	return segments
}

// conditionsDuring returns those that hold in the middle of a span. They are in order, and do not overlap in part.
func conditionsDuring(conditions []storage.Condition, span emg.Span) map[string]string {
	middle, during := span.Start+span.Len()/2, map[string]string{}
	first := sort.Search(len(conditions), func(i int) bool { return conditions[i].Span.End > middle })
	for _, c := range conditions[first:] {
		if c.Span.Start > middle {
			break
		}
		during[c.Name] = c.Value
	}
	return during
}

// extent is a trial's span and its movement, which may run on beyond that.
func extent(trial emg.Trial) emg.Span {
	active := trial.Active()
	return emg.Span{Start: min(trial.Span.Start, active.Start), End: max(trial.Span.End, active.End)}
}

// onceEach keeps the first flag of each name.
func onceEach(flags []emg.Flag) []emg.Flag {
	kept := []emg.Flag{}
	for _, flag := range flags {
		if !slices.ContainsFunc(kept, func(f emg.Flag) bool { return f.Name == flag.Name }) {
			kept = append(kept, flag)
		}
	}
	return kept
}

// IsUnshown reports whether no screen drew a cue that lasted long enough to be drawn.
func IsUnshown(cue emg.Cue) bool {
	const shortestSeconds = 0.05
	return cue.Shown == nil && cue.End-cue.Start >= shortestSeconds
}

// unshownFlags returns, by trial number, a flag for the first of its cues that was never shown.
func (r *Reading) unshownFlags() map[int][]emg.Flag {
	flags := map[int][]emg.Flag{}
	if r.Simulated && !slices.ContainsFunc(r.Cues, func(cue emg.Cue) bool { return cue.Shown != nil }) {
		return flags // a simulated subject needs no screen
	}
	for _, cue := range r.Cues {
		if IsUnshown(cue) && flags[cue.Trial] == nil {
			reason := fmt.Sprintf("no cue screen drew its %s cue, due at %.1f s", cue.Phase, cue.Start)
			flags[cue.Trial] = []emg.Flag{{Name: "cue never shown", Reason: reason}}
		}
	}
	return flags
}

// unlikeFlags compares the repetitions of each movement under the same conditions, in the channels that are sound in
// each.
func (r *Reading) unlikeFlags(snapshot storage.Snapshot, conditions map[int]map[string]string) map[int][]emg.Flag {
	numbers, profiles := map[string][]int{}, map[string][][]float64{}
	for _, trial := range snapshot.Attempts {
		stored := snapshot.Detections[trial.Number].Profile
		if trial.Outcome != emg.Complete || stored == nil {
			continue
		}
		during := r.Interval(extent(trial.Best()))
		profile := make([]float64, len(r.Signals.Muscles.Channels))
		for c, channel := range r.Signals.Muscles.Channels {
			profile[c] = math.NaN()
			if c < len(stored) && channel.Sound(during) { // before format 9, only the first stream had one
				profile[c] = stored[c]
			}
		}
		kind := fmt.Sprintf("%q %q", trial.Movement, conditions[trial.Number])
		numbers[kind] = append(numbers[kind], trial.Number)
		profiles[kind] = append(profiles[kind], profile)
	}
	flags := map[int][]emg.Flag{}
	for kind, own := range profiles {
		for i, decibels := range segment.Unlike(own) {
			reason := fmt.Sprintf("its muscles' powers are %.0f dB from those of the usual repetition", decibels)
			flags[numbers[kind][i]] = []emg.Flag{{Name: "unlike the others", Reason: reason}}
		}
	}
	return flags
}

// HasOnset reports whether a trial's onset was detected or placed, and is not merely its cue's under another layer.
func HasOnset(trial emg.Trial) bool {
	cued := trial.In(emg.LayerCued)
	return cued.Layer() != emg.LayerCued || trial.In(emg.LayerDetected).Layer() == emg.LayerDetected ||
		trial.Best().Active().Start != cued.Active().Start
}
