package training

import (
	"context"
	"slices"

	"sinew/decoding"
	"sinew/emg"
)

// Estimate is how long a training is likely to take.
type Estimate struct {
	Seconds float64 `json:"seconds"`
}

// Estimate answers for a request without starting it.
func (t *Trainer) Estimate(ctx context.Context, request Request) (Estimate, error) {
	split, err := decoding.ParseSplit(request.Split)
	if err != nil {
		return Estimate{}, err
	} else if len(request.Sessions) == 0 {
		return Estimate{}, emg.Invalidf("choose at least one session to train on")
	}
	ids := slices.Clone(request.Sessions)
	if split.Repetitions = request.Repetitions; split.Session != 0 {
		ids = append(ids, split.Session)
	}
	slices.Sort(ids)
	var recordings []*decoding.Recording
	for _, id := range slices.Compact(ids) {
		session, err := t.store.Session(ctx, id)
		if err != nil {
			return Estimate{}, err
		}
		recording, err := t.recordingOf(ctx, session)
		if err != nil {
			return Estimate{}, err
		}
		recordings = append(recordings, recording)
	}
	planner := decoding.Plan
	if request.From != 0 {
		start, err := t.Model(ctx, request.From)
		if err != nil {
			return Estimate{}, err
		}
		planner = start.Model.PlanCalibration
	}
	plan, err := planner(request.Recipe, recordings, split)
	if err != nil {
		return Estimate{}, err
	}
	seconds, err := plan.Estimate(ctx)
	return Estimate{seconds}, err
}
