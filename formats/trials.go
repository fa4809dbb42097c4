package formats

import (
	"sinew/emg"
)

// HeldTrial returns a trial in which one movement is held throughout.
func HeldTrial(movement string, repetition int, span emg.Span) emg.Trial {
	return emg.Trial{
		Movement: movement, Repetition: repetition, Outcome: emg.Complete, Span: span,
		Labels: []emg.Label{{Layer: emg.LayerCued, Phase: emg.PhaseHold, Movement: movement, Trained: true, Span: span}},
	}
}

// MapSpans returns the trials with every span changed, less the labels and trials that end up empty.
func MapSpans(trials []emg.Trial, change func(emg.Span) emg.Span) []emg.Trial {
	var changed []emg.Trial
	for _, trial := range trials {
		labels := trial.Labels
		trial.Span, trial.Labels = change(trial.Span), nil
		for _, label := range labels {
			if label.Span = change(label.Span); label.Span.Len() > 0 {
				trial.Labels = append(trial.Labels, label)
			}
		}
		if len(trial.Labels) > 0 {
			changed = append(changed, trial)
		}
	}
	return changed
}

// Recount returns trials that were counted on one clock in samples of another.
func Recount(trials []emg.Trial, from, to emg.Clock) []emg.Trial {
	if from == to || from.RateHz == 0 || to.RateHz == 0 {
		return trials
	}
	return MapSpans(trials, func(s emg.Span) emg.Span {
		return emg.Span{Start: to.Index(from.Time(s.Start)), End: to.Index(from.Time(s.End))}
	})
}
