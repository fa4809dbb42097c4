package storage

import (
	"context"
	"database/sql"

	"sinew/emg"
)

// Detection is what the signals say of one trial.
type Detection struct {
	Trial   int
	Flags   []emg.Flag
	Profile []float64

	// Only for storing: the labels of the detected layer, and the trial itself if detection found it.
	Labels []emg.Label
	Found  *emg.Trial
}

// Searched is the number of the detection that says a session without cues has been searched for repetitions.
const Searched = 0

// Detections returns those stored, by trial.
func (s *Store) Detections(ctx context.Context, session int64) (map[int]Detection, error) {
	all, err := collect(ctx, s, func(d *Detection) []any { return []any{&d.Trial, asJSON{&d.Flags}, asJSON{&d.Profile}} },
		"SELECT trial, flags, profile FROM detections WHERE session = ?", session)
	byTrial := map[int]Detection{}
	for _, d := range all {
		byTrial[d.Trial] = d
	}
	return byTrial, err
}

// AddDetections stores them together. One that another process has stored meanwhile is left as it is.
func (s *Store) AddDetections(ctx context.Context, session int64, detections []Detection) error {
	if len(detections) == 0 {
		return nil
	}
	return s.transact(ctx, func(tx *sql.Tx) error {
		for _, d := range detections {
			result, err := tx.ExecContext(ctx, "INSERT OR IGNORE INTO detections (session, trial, flags, profile) VALUES (?, ?, ?, ?)",
				session, d.Trial, asJSON{d.Flags}, asJSON{d.Profile})
			if err != nil {
				return err
			}
			if added, _ := result.RowsAffected(); added == 0 {
				continue
			}
			rows := Writer{ID: session}
			if d.Found != nil {
				rows.AddTrial(*d.Found)
			}
			rows.addLabels(d.Trial, d.Labels)
			if err := execute(ctx, tx, rows.pending...); err != nil {
				return err
			}
		}
		return nil
	})
}
