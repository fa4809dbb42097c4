package training

import (
	"context"

	"sinew/decoding"
	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/storage"
)

// Recording presents a session to training: all its EMG and kinematics, and its labels up to a layer. Samples are read
// only when training asks for them. It also returns the labels' revision.
//
// Repetitions that were found without cues count only byTrial. Otherwise all is used but what was rejected.
func (t *Trainer) Recording(
	ctx context.Context, session storage.Session, layer emg.Layer, byTrial bool,
) (*decoding.Recording, int, error) {
	r, err := reading.Open(ctx, t.store, session.ID)
	if err != nil {
		return nil, 0, err
	}
	lesson, err := r.Lesson(reading.Inputs{Muscles: r.Signals.Muscles, Joints: r.Signals.Joints}, layer, byTrial)
	return lesson.Recording, r.Revision, err
}

// labelsChanged reports whether any of a model's sessions is labelled differently now, or gone.
func (t *Trainer) labelsChanged(ctx context.Context, model Summary) (bool, error) {
	for _, id := range model.Sessions {
		if changed, err := reading.Changed(ctx, t.store, id, model.Revisions[id]); changed || err != nil {
			return true, err
		}
	}
	return false, nil
}
