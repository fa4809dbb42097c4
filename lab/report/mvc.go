package report

import (
	"context"
	"slices"

	"sinew/protocols"
	"sinew/storage"
)

// maxima returns each muscle's greatest peak in the subject's session of maximal contractions that is nearest in time.
// Simulated and real sessions never scale each other.
func (r *Reporter) maxima(ctx context.Context, session storage.Session) (int64, map[Column]float64, error) {
	sessions, err := r.store.Sessions(ctx)
	if err != nil {
		return 0, nil, err
	}
	sessions = slices.DeleteFunc(sessions, func(s storage.Session) bool {
		return s.Subject != session.Subject || s.Simulated != session.Simulated || s.ProtocolName == "" || s.Trials == 0
	})
	slices.Reverse(sessions) // of two as near, the later
	slices.SortStableFunc(sessions, func(a, b storage.Session) int {
		return int(a.Started.Sub(session.Started.Time).Abs().Seconds() - b.Started.Sub(session.Started.Time).Abs().Seconds())
	})
	for _, candidate := range sessions {
		source, err := r.store.SessionProtocol(ctx, candidate.ID)
		if err != nil {
			return 0, nil, err
		}
		p, err := protocols.Parse(source)
		if err != nil || !slices.ContainsFunc(p.Movements, func(m protocols.Movement) bool { return m.Muscle != "" && m.Effort == 1 }) {
			continue
		}
		measured, err := r.measure(ctx, candidate, 0, nil)
		if err != nil {
			return 0, nil, err
		}
		maxima := map[Column]float64{}
		for _, trial := range measured.Trials {
			for i, column := range measured.Columns {
				if column.Measure == peakMeasure && trial.Values[i] > 0 {
					maxima[column] = max(maxima[column], float64(trial.Values[i]))
				}
			}
		}
		return candidate.ID, maxima, nil
	}
	return 0, nil, nil
}
