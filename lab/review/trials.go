package review

import (
	"context"

	"sinew/emg"
	"sinew/lab/internal/reading"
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
	Bounds  emg.Layer             `json:"bounds"` // where the onset and offset first came from
	Phases  []Phase               `json:"phases"`
	Layers  map[emg.Layer][]Phase `json:"layers"`
	Outcome emg.Outcome           `json:"outcome"`
	Reason  string                `json:"reason,omitempty"` // why it was rejected or merged
	Flags   []emg.Flag            `json:"flags"`

	Conditions map[string]string `json:"conditions"` // by name; never nil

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
	session, err := reading.Open(ctx, r.store, id)
	if err != nil {
		return nil, err
	}
	if all {
		return trialsOf(session, session.Segments), nil
	}
	return trialsOf(session, session.Complete()), nil
}

func trialsOf(session *reading.Reading, segments []reading.Segment) []Trial {
	clock, trials := session.Reference().Clock, []Trial{}
	for _, s := range segments {
		best := s.Best()
		active := interval(clock, best.Active())
		trial := Trial{
			Number: s.Number, Movement: s.Movement, Repetition: s.Repetition, Interval: interval(clock, s.Span),
			Onset: active.Start, Offset: active.End, Layer: best.Layer(), Bounds: s.Bounds, Layers: map[emg.Layer][]Phase{},
			Outcome: s.Outcome, Reason: s.Reason, Flags: s.Flags, Doubtful: s.Doubtful, Conditions: s.Conditions,
		}
		for _, l := range s.Labels {
			phase := Phase{l.Phase, l.Movement, l.Trained, interval(clock, l.Span)}
			trial.Layers[l.Layer] = append(trial.Layers[l.Layer], phase)
		}
		trial.Phases = trial.Layers[trial.Layer]
		trials = append(trials, trial)
	}
	return trials
}
