package online

import (
	"slices"

	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/storage"
)

// script is what a subject was asked to do, and when they did it. Spans count samples of the reference stream.
type script struct {
	Trials []emg.Trial `json:"trials"` // with the labels of every layer; none if the session had no cues
	Rests  []emg.Span  `json:"rests"`  // between trials
	Uncued bool        `json:"uncued,omitempty"`
}

func scriptOf(session *reading.Reading) *script {
	if session.Uncued && session.ProtocolName == "" {
		return &script{Uncued: true}
	}
	return &script{Trials: session.Attempts(), Rests: plannedRests(session.Cues, session.Events, session.Reference().Clock)}
}

// plannedRests leaves out a rest that the experimenter or an alarm brought about, in which the subject may do anything.
func plannedRests(cues []emg.Cue, events []storage.Event, clock emg.Clock) (rests []emg.Span) {
	for _, cue := range cues {
		brokenInto := slices.ContainsFunc(events, func(e storage.Event) bool {
			return slices.Contains([]string{"pause", "alarm", "redo", "skip"}, e.Kind) && e.Time >= cue.Start && e.Time < cue.End
		})
		if cue.Phase == emg.PhaseRest && !brokenInto {
			rests = append(rests, emg.Span{Start: clock.Index(cue.Start), End: clock.Index(cue.End)})
		}
	}
	return rests
}

// step is one movement of a trial: the whole of it, or a primitive of a composite action.
type step struct {
	movement     string
	cued, actual emg.Span
	hasOnset     bool // the actual span was detected or edited, and is not merely the cue's
}

func stepsOf(trial emg.Trial) []step {
	cued, best := trial.In(emg.LayerCued), trial.Best()
	asked, steps := movementsOf(cued), movementsOf(best)
	for i := range steps {
		steps[i].hasOnset = best.Layer() != emg.LayerCued && reading.HasOnset(trial)
		if len(asked) == len(steps) {
			steps[i].cued = asked[i].cued
		}
	}
	return steps
}

func movementsOf(trial emg.Trial) (steps []step) {
	for _, l := range trial.Labels {
		if l.Phase == emg.PhaseRelax {
			continue
		} else if len(steps) == 0 || steps[len(steps)-1].movement != l.Movement {
			steps = append(steps, step{movement: l.Movement, cued: l.Span, actual: l.Span})
		}
		last := &steps[len(steps)-1]
		last.cued.End, last.actual.End = l.Span.End, l.Span.End
	}
	return steps
}

// whole is from the cue or the onset, whichever is first, to the end of the cue or the offset, whichever is last.
func (s step) whole() emg.Span {
	return emg.Span{Start: min(s.cued.Start, s.actual.Start), End: max(s.cued.End, s.actual.End)}
}
