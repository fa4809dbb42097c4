package report

import (
	"context"
	"errors"
	"math"
	"slices"

	"sinew/emg"
	"sinew/internal/side"
	"sinew/lab/review"
	"sinew/storage"
)

// Visit returns as much of a session's report as can be set beside another's: its subject, measures and cycles.
func (r *Reporter) Visit(ctx context.Context, id int64) (visit Report, err error) {
	visit.Detail, err = review.New(r.store).Detail(ctx, id)
	if err != nil {
		return visit, err
	}
	if visit.Detail.State == storage.Recording {
		return visit, emg.Conflictf("session %d is still being recorded", id)
	}
	var subjectErr, cyclesErr error
	visit.Subject, subjectErr = r.store.Subject(ctx, visit.Detail.Subject)
	visit.Measures, err = r.Measures(ctx, id)
	if err == nil {
		visit.Cycles, cyclesErr = r.Cycles(ctx, id)
	}
	return visit, errors.Join(subjectErr, err, cyclesErr)
}

// Course is a curve with what it runs over: a profile over the cycle, or a mean over a movement's trials.
type Course struct {
	Curve
	Over     Over
	Movement string
	Side     side.Side
	FootOff  Number // in percent
}

// Courses lists the curves that have any values: the profiles, and then those of the movements.
func (r Report) Courses() (all []Course) {
	if r.Cycles != nil {
		for _, p := range r.Cycles.Profiles {
			if p.Cycles > 0 {
				curve := Curve{p.Channel, p.Unit, p.Mean, p.SD}
				all = append(all, Course{curve, OverCycles, cycleName(r.Cycles.Set, p.CyclesOf), p.Side, p.FootOff})
			}
		}
	}
	if len(all) > 0 && r.Measures.Over != OverTrials {
		return all
	}
	over := r.Measures.Over
	if over == "" {
		over = OverTrials
	}
	for _, movement := range r.Measures.Movements {
		for _, curve := range movement.Curves {
			if slices.ContainsFunc(curve.Means, Number.Known) {
				all = append(all, Course{curve, over, movement.Movement, side.None, Number(math.NaN())})
			}
		}
	}
	return all
}

// Trial returns the trial of a number, or the zero trial.
func (r Report) Trial(number int) review.Trial {
	for _, trial := range r.Detail.Attempts {
		if trial.Number == number {
			return trial
		}
	}
	return review.Trial{}
}

// Warnings lists those of every part, each once.
func (r Report) Warnings() (all []string) {
	texts := r.Measures.Warnings
	if r.Cycles != nil {
		texts = slices.Concat(texts, r.Cycles.Warnings)
	}
	if r.Synergies != nil {
		texts = slices.Concat(texts, r.Synergies.Warnings)
	}
	for _, text := range texts {
		if !slices.Contains(all, text) {
			all = append(all, text)
		}
	}
	return all
}
