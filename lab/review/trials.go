package review

import (
	"context"

	"sinew/analysis/segment"
	"sinew/emg"
	"sinew/lab/detect"
	"sinew/storage"
)

// Trial is a trial in seconds. Onset, Offset and Phases come from its best layer, which Layer names.
type Trial struct {
	Number     int    `json:"number"`
	Movement   string `json:"movement"`
	Repetition int    `json:"repetition"`
	Interval
	Onset   float64               `json:"onset"`
	Offset  float64               `json:"offset"`
	Layer   emg.Layer             `json:"layer"`
	Phases  []Phase               `json:"phases"`
	Layers  map[emg.Layer][]Phase `json:"layers"`
	Outcome emg.Outcome           `json:"outcome"`
	Reason  string                `json:"reason,omitempty"` // why it was rejected or merged
	Flags   []emg.Flag            `json:"flags"`

	// Doubtful is true of a complete trial that has flags, until somebody accepts it.
	Doubtful bool `json:"doubtful"`
}

// Phase is a label in seconds.
type Phase struct {
	Phase    emg.Phase `json:"phase"`
	Movement string    `json:"movement"`
	Trained  bool      `json:"trained"`
	Interval
}

// Trials returns a session's complete trials in order of time, and with all those that were set aside too.
// It first runs any detection that is still due.
func (r *Review) Trials(ctx context.Context, id int64, all bool) ([]Trial, error) {
	if err := detect.Session(ctx, r.store, id); err != nil {
		return nil, err
	}
	session, err := r.store.Session(ctx, id)
	if err != nil {
		return nil, err
	}
	history, err := r.store.History(ctx, id)
	if err != nil {
		return nil, err
	}
	return r.trials(ctx, session, history, all)
}

func (r *Review) trials(ctx context.Context, session storage.Session, history storage.History, all bool) ([]Trial, error) {
	recorded, err := r.store.RecordedTrials(ctx, session.ID)
	if err != nil {
		return nil, err
	}
	stored, checked := history.Apply(recorded), history.State().Checked
	flags, err := r.flags(ctx, session, stored)
	clock, trials := session.Reference().Clock, []Trial{}
	for _, t := range stored {
		if !all && t.Outcome != emg.Complete {
			continue
		}
		best := t.Best()
		active := interval(clock, best.Active())
		trial := Trial{
			Number: t.Number, Movement: t.Movement, Repetition: t.Repetition, Interval: interval(clock, t.Span),
			Onset: active.Start, Offset: active.End, Layer: best.Layer(), Layers: map[emg.Layer][]Phase{},
			Outcome: t.Outcome, Reason: t.Reason, Flags: append([]emg.Flag{}, flags[t.Number]...),
			Doubtful: t.Outcome == emg.Complete && len(flags[t.Number]) > 0 && !checked[t.Number],
		}
		for _, l := range t.Labels {
			trial.Layers[l.Layer] = append(trial.Layers[l.Layer], Phase{l.Phase, l.Movement, l.Trained, interval(clock, l.Span)})
		}
		trial.Phases = trial.Layers[trial.Layer]
		trials = append(trials, trial)
	}
	return trials, err
}

// flags gathers, by trial, what the cues, the signals and the other repetitions have against it.
func (r *Review) flags(ctx context.Context, session storage.Session, trials []emg.Trial) (map[int][]emg.Flag, error) {
	cues, err := r.store.Cues(ctx, session.ID)
	if err != nil {
		return nil, err
	}
	detections, err := r.store.Detections(ctx, session.ID)
	flags, byMovement := unshownFlags(session, cues), map[string][]storage.Detection{}
	for _, t := range trials {
		d := detections[t.Number]
		if flags[t.Number] = append(flags[t.Number], d.Flags...); t.Outcome == emg.Complete && d.Profile != nil {
			byMovement[t.Movement] = append(byMovement[t.Movement], d)
		}
	}
	for _, repetitions := range byMovement {
		var profiles [][]float64
		for _, d := range repetitions {
			profiles = append(profiles, d.Profile)
		}
		for i, decibels := range segment.Unlike(profiles) {
			number := repetitions[i].Trial
			flags[number] = append(flags[number], unlikeFlag(decibels))
		}
	}
	return flags, err
}
