package report

import (
	"context"
	"slices"

	"sinew/storage"
)

// Trend is one movement's measure of one thing, session after session.
type Trend struct {
	Movement string `json:"movement"`
	Column
	Key    string  `json:"key"` // of the measure
	Points []Point `json:"points"`
}

// Point is a mean and standard deviation over one session's trials.
type Point struct {
	Session storage.Session `json:"-"`
	ID      int64           `json:"session"`
	Mean    Number          `json:"mean"`
	SD      Number          `json:"sd"`
}

// Trends follows every measure through a subject's finished sessions, oldest first.
func (r *Reporter) Trends(ctx context.Context, subject string) ([]Trend, error) {
	if _, err := r.store.Subject(ctx, subject); err != nil {
		return nil, err
	}
	sessions, err := r.store.Sessions(ctx)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(sessions, func(a, b storage.Session) int { return a.Started.Compare(b.Started.Time) })
	type key struct {
		movement string
		Column
	}
	trends, positions := []Trend{}, map[key]int{}
	for _, session := range sessions {
		if session.Subject != subject || session.State == storage.Recording {
			continue
		}
		m, err := r.Measures(ctx, session.ID)
		if err != nil {
			return nil, err
		}
		for _, movement := range m.Movements {
			for i, column := range m.Columns {
				k := key{movement.Movement, column}
				if !movement.Means[i].Known() {
					continue
				} else if _, seen := positions[k]; !seen {
					positions[k] = len(trends)
					trends = append(trends, Trend{Movement: k.movement, Column: column, Key: m.Keys[i]})
				}
				trend := &trends[positions[k]]
				trend.Points = append(trend.Points, Point{session, session.ID, movement.Means[i], movement.SDs[i]})
			}
		}
	}
	return trends, nil
}
