package formats

import (
	"cmp"
	"slices"

	"sinew/emg"
)

var phaseOrder = []emg.Phase{emg.PhaseRelax, emg.PhasePrepare, emg.PhaseReach, emg.PhaseHold, emg.PhaseReturn}

// PhaseLabel returns a cued label, and whether the phase is one that trials have.
func PhaseLabel(movement string, phase emg.Phase, span emg.Span) (emg.Label, bool) {
	trained := phase == emg.PhaseHold || phase == emg.PhaseRelax
	label := emg.Label{Layer: emg.LayerCued, Phase: phase, Movement: movement, Trained: trained, Span: span}
	return label, slices.Contains(phaseOrder, phase)
}

// TrialsOfPhases makes a trial of each run of one movement's labels that touch and whose phases advance, with the
// relaxing that follows. The labels are in order of time. Repetitions are left to CountRepetitions.
func TrialsOfPhases(labels []emg.Label) (trials []emg.Trial) {
	latest := map[string]int{} // by movement, since a movement may run on into the next trial
	var follows []int          // by trial: the one of its movement that ends where it starts, or -1
	for _, label := range labels {
		at, seen := latest[label.Movement]
		if !seen || trials[at].Span.End != label.Span.Start {
			at = -1
		}
		if at >= 0 && slices.Index(phaseOrder, label.Phase) > slices.Index(phaseOrder, lastPhase(trials[at])) {
			extend(&trials[at], label)
			continue
		}
		latest[label.Movement] = len(trials)
		follows = append(follows, at)
		trials = append(trials, emg.Trial{
			Movement: label.Movement, Outcome: emg.Complete, Span: label.Span, Labels: []emg.Label{label},
		})
	}
	for i, trial := range trials {
		before := follows[i]
		onlyRelaxes := lastPhase(trial) == emg.PhaseRelax
		if onlyRelaxes && before >= 0 && len(trials[before].Labels) > 0 && lastPhase(trials[before]) != emg.PhaseRelax {
			extend(&trials[before], trial.Labels[0])
			trials[i].Labels = nil
		}
	}
	return slices.DeleteFunc(trials, func(t emg.Trial) bool { return t.Labels == nil })
}

func lastPhase(trial emg.Trial) emg.Phase { return trial.Labels[len(trial.Labels)-1].Phase }

func extend(trial *emg.Trial, label emg.Label) {
	trial.Labels = append(trial.Labels, label)
	trial.Span.End = label.Span.End
}

// CountRepetitions puts trials in order of time and numbers those of each movement. One that was done again shares
// its number with the next.
func CountRepetitions(trials []emg.Trial) {
	slices.SortStableFunc(trials, func(a, b emg.Trial) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	counts := map[string]int{}
	for i, trial := range trials {
		trials[i].Repetition = counts[trial.Movement] + 1
		if trial.Outcome != emg.Redone {
			counts[trial.Movement]++
		}
	}
}
