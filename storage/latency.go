package storage

import (
	"context"
	"database/sql"
	"math"

	"sinew/emg"
)

// SetLatency changes how late a stream's samples are taken to have come, which moves them against the cues and the
// other streams. Trials and cued labels count samples of the reference stream, so they are moved to stay with their cues.
func (s *Store) SetLatency(ctx context.Context, session Session, position int, seconds float64) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		var before float64
		if err := tx.QueryRowContext(ctx, "SELECT latency FROM streams WHERE session = ? AND position = ?", session.ID, position).Scan(&before); err != nil {
			return err
		}
		changes := []statement{{
			"UPDATE streams SET clock_offset = clock_offset + latency - ?1, latency = ?1 WHERE session = ?2 AND position = ?3",
			[]any{seconds, session.ID, position},
		}}
		if stream := session.Streams[position]; position == emg.Reference(session.Layout()) && session.ProtocolName != "" {
			// Each latency is rounded by itself, so that edit after edit does not creep.
			shift := int64(math.Round(seconds*stream.Clock.RateHz) - math.Round(before*stream.Clock.RateHz))
			const move = " SET start = min(?2, max(0, start + ?1)), end = min(?2, max(0, end + ?1)) WHERE session = ?3"
			changes = append(changes,
				statement{"UPDATE trials" + move, []any{shift, stream.Length, session.ID}},
				statement{"UPDATE labels" + move + " AND layer = ?4", []any{shift, stream.Length, session.ID, emg.LayerCued}})
		}
		return execute(ctx, tx, changes...)
	})
}
