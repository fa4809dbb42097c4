package storage

import (
	"context"
	"database/sql"
	"encoding/json"
	"math"

	"sinew/emg"
)

// Detection is what the signals say of one trial.
type Detection struct {
	Trial   int
	Flags   []emg.Flag
	Profile []float64 // NaN for a channel that was left out

	// Only for storing: the labels of the detected layer, and the trial itself if detection found it.
	Labels []emg.Label
	Found  *emg.Trial
}

// Searched is the number of the detection that says a session without cues has been searched for repetitions.
const Searched = 0

// profile is stored with null for NaN.
type profile []float64

func (p profile) MarshalJSON() ([]byte, error) {
	var values []*float64
	for i, value := range p {
		values = append(values, &p[i])
		if math.IsNaN(value) {
			values[i] = nil
		}
	}
	return json.Marshal(values)
}

func (p *profile) UnmarshalJSON(text []byte) error {
	var values []*float64
	err := json.Unmarshal(text, &values)
	*p = nil
	for _, value := range values {
		if value == nil {
			value = new(math.NaN())
		}
		*p = append(*p, *value)
	}
	return err
}

// Detections returns the first that were stored, by trial. A Snapshot has those in force.
func (s *Store) Detections(ctx context.Context, session int64) (map[int]Detection, error) {
	fields := func(d *Detection) []any { return []any{&d.Trial, asJSON{&d.Flags}, asJSON{(*profile)(&d.Profile)}} }
	all, err := collect(ctx, s, fields, "SELECT trial, flags, profile FROM detections WHERE session = ?", session)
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
	return s.amend(ctx, session, []string{"detections", "trials", "labels"}, func(tx *sql.Tx) error {
		const insert = "INSERT OR IGNORE INTO detections (session, trial, flags, profile) VALUES (?, ?, ?, ?)"
		for _, d := range detections {
			result, err := tx.ExecContext(ctx, insert, session, d.Trial, asJSON{d.Flags}, asJSON{profile(d.Profile)})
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

// redetected is a Detection as it is stored in a redetection.
type redetected struct {
	Trial   int         `json:"trial"`
	Flags   []emg.Flag  `json:"flags,omitempty"`
	Profile profile     `json:"profile,omitempty"`
	Labels  []emg.Label `json:"labels,omitempty"`
	Found   *emg.Trial  `json:"found,omitempty"`
}

// AddRedetection stores the detections of every trial, for use from a revision on. The first to be stored stand.
func (s *Store) AddRedetection(ctx context.Context, session int64, revision int, detections []Detection) error {
	stored := make([]redetected, len(detections))
	for i, d := range detections {
		stored[i] = redetected{d.Trial, d.Flags, d.Profile, d.Labels, d.Found}
	}
	const insert = "INSERT OR IGNORE INTO redetections (session, revision, detections) VALUES (?, ?, ?)"
	return s.amendWith(ctx, session, "redetections", statement{insert, []any{session, revision, asJSON{stored}}})
}

// latestRedetection returns the newest up to a revision, and its own revision, which is 0 if there is none.
func (s *Store) latestRedetection(ctx context.Context, session int64, limit int) (int, []Detection, error) {
	type row struct {
		revision int
		stored   []redetected
	}
	latest, err := one(ctx, s, nil, func(r *row) []any { return []any{&r.revision, asJSON{&r.stored}} }, `
		SELECT revision, detections FROM redetections WHERE session = ? AND revision <= ?
		ORDER BY revision DESC LIMIT 1`, session, limit)
	detections := make([]Detection, len(latest.stored))
	for i, d := range latest.stored {
		detections[i] = Detection{d.Trial, d.Flags, d.Profile, d.Labels, d.Found}
	}
	return latest.revision, detections, err
}
