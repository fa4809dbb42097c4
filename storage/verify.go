package storage

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sinew/emg"
)

// Verification is what reading a whole data folder found.
type Verification struct {
	OK       bool     `json:"ok"`
	Sessions int      `json:"sessions"`
	Chunks   int      `json:"chunks"`
	Damage   []Damage `json:"damage"`   // found now or before
	Problems []string `json:"problems"` // with anything but samples
}

// Damage is a stretch of a stream that was stored and cannot be read back. Times are seconds.
type Damage struct {
	Session int64   `json:"session"`
	Subject string  `json:"subject"`
	Stream  string  `json:"stream"`
	Start   float64 `json:"start"`
	End     float64 `json:"end"`
	Samples int64   `json:"samples"`
}

// Verify reads every chunk, and has SQLite check the rest. What is damaged becomes a gap, so that the rest can be read;
// its bytes stay as they are. A session that is being recorded is checked as far as it has got, and not changed.
func (s *Store) Verify(ctx context.Context, progress func(done float64)) (Verification, error) {
	const chunksShare = 0.8
	v := Verification{Damage: []Damage{}, Problems: []string{}}
	ids, err := collect(ctx, s, whole[int64], "SELECT id FROM sessions WHERE state != ? ORDER BY id", importing)
	v.note("the list of sessions cannot be read", err)
	var sessions []Session
	var done, total int64
	for _, id := range ids {
		if session, err := s.Session(ctx, id); err == nil {
			sessions = append(sessions, session)
			for _, stream := range session.Streams {
				total += stream.Length * int64(len(stream.Channels))
			}
		} else if !errors.Is(err, emg.ErrNotFound) {
			v.note(fmt.Sprintf("session %d cannot be read", id), err)
		}
	}
	v.Sessions = len(sessions)
	for _, session := range sessions {
		for position, stream := range session.Streams {
			check := streamCheck{store: s, session: session, position: position, found: &v, advance: func(values int) {
				done += int64(values)
				progress(chunksShare * float64(done) / float64(total))
			}}
			v.note(fmt.Sprintf("session %d, %s, could not be checked to the end", session.ID, stream.Name), check.run(ctx))
		}
	}
	s.verifyChecksums(ctx, ids, &v)
	faults, err := collect(ctx, s, whole[string], "SELECT integrity_check FROM pragma_integrity_check WHERE integrity_check != 'ok' LIMIT 5")
	if len(faults) > 0 {
		err = errors.New(strings.Join(strings.Fields(strings.Join(faults, "; ")), " "))
	}
	v.note("the database file is damaged", err)
	v.OK = len(v.Damage) == 0 && len(v.Problems) == 0
	return v, ctx.Err()
}

// verifyChecksums checks the models, and all that the sessions hold besides samples.
func (s *Store) verifyChecksums(ctx context.Context, sessions []int64, v *Verification) {
	for _, id := range sessions {
		parts, err := s.Damaged(ctx, id)
		v.note(fmt.Sprintf("the checksums of session %d could not be compared", id), err)
		if len(parts) > 0 {
			v.Problems = append(v.Problems, fmt.Sprintf(
				"session %d has damage to its %s; restore a backup into a new folder", id, strings.Join(parts, " and ")))
		}
	}
	models, err := collect(ctx, s, whole[int64], "SELECT id FROM models ORDER BY id")
	v.note("the list of models cannot be read", err)
	for _, id := range models {
		if _, err := s.Model(ctx, id); !errors.Is(err, emg.ErrNotFound) {
			v.note(fmt.Sprintf("model %d cannot be used", id), err)
		}
	}
}

func (v *Verification) note(what string, err error) {
	if err != nil {
		v.Problems = append(v.Problems, fmt.Sprintf("%s: %.300s", what, err))
	}
}

// streamCheck verifies one stream.
type streamCheck struct {
	store    *Store
	session  Session
	position int
	found    *Verification
	advance  func(values int)

	holes      []hole
	wrongTiles int
}

// hole is a span that no sound chunk covers.
type hole struct {
	emg.Span
	hasChunk bool // an unsound one
}

func (c *streamCheck) run(ctx context.Context) error {
	stream := c.session.Streams[c.position]
	if err := c.readChunks(ctx); err != nil {
		return err
	}
	gaps, err := c.store.Gaps(ctx, c.session.ID, c.position, -1)
	if err != nil {
		return err
	}
	type loss struct {
		emg.Span
		samples int64
	}
	known, err := collect(ctx, c.store, func(l *loss) []any { return []any{&l.Start, &l.End, &l.samples} },
		"SELECT start, end, samples FROM damage WHERE session = ? AND stream = ?", c.session.ID, c.position)
	if err != nil {
		return err
	}
	damaged := false
	for _, h := range c.holes {
		fresh := h.Len() - covered(gaps, h.Span)
		lost, marked := fresh, false
		for _, l := range known {
			if h.Contains(l.Span) {
				lost, marked = lost+l.samples, l.Span == h.Span
			}
		}
		if lost == 0 && !h.hasChunk {
			continue
		}
		c.found.Damage = append(c.found.Damage, Damage{
			c.session.ID, c.session.Subject, stream.Name, stream.Clock.Time(h.Start), stream.Clock.Time(h.End), lost,
		})
		if damaged = true; !marked && c.session.State != Recording {
			c.found.note(fmt.Sprintf("the damage to session %d could not be made a gap", c.session.ID), c.mark(ctx, h.Span, lost))
		}
	}
	if c.wrongTiles > 0 && !damaged {
		c.found.Problems = append(c.found.Problems, fmt.Sprintf(
			"the overview of session %d, %s, was damaged; its samples are whole, and it has been drawn again", c.session.ID, stream.Name))
	}
	return nil
}

// covered counts the samples of a span that lie in gaps, which are in order.
func covered(gaps []emg.Span, span emg.Span) (samples int64) {
	first, _ := slices.BinarySearchFunc(gaps, span.Start, func(gap emg.Span, start int64) int { return int(gap.End - start) })
	for i := first; i < len(gaps) && gaps[i].Start < span.End; i++ {
		samples += gaps[i].Intersect(span).Len()
	}
	return samples
}

// readChunks finds the holes. It asks for each chunk by itself, because a broken page ends whatever query meets it.
func (c *streamCheck) readChunks(ctx context.Context) error {
	stream := c.session.Streams[c.position]
	starts, err := collect(ctx, c.store, whole[int64],
		"SELECT start FROM chunks WHERE session = ? AND stream = ? AND start < ? ORDER BY start", c.session.ID, c.position, stream.Length)
	if err != nil {
		return err
	}
	var tileErr error
	tiles := newPyramid(len(stream.Channels), func(tile emg.Peaks) {
		if tileErr == nil && c.session.State != Recording {
			tileErr = c.mendTile(ctx, tile)
		}
	})
	var open hole
	closeAt := func(end int64) {
		if open.End = end; open.Len() > 0 {
			c.holes = append(c.holes, open)
		}
	}
	for _, start := range starts {
		stored, err := one(ctx, c.store, errDamaged, func(k *chunk) []any { return []any{&k.length, &k.checksum, &k.data} },
			"SELECT "+chunkColumns+" FROM chunks WHERE session = ? AND stream = ? AND start = ?", c.session.ID, c.position, start)
		var block emg.Block
		if stored.start = start; err == nil {
			block, err = stored.decode(len(stream.Channels))
		}
		if c.found.Chunks++; isDamage(err) || start < open.Start {
			open.hasChunk = true
			continue
		} else if err != nil {
			return err
		}
		closeAt(start)
		open = hole{Span: emg.Span{Start: block.Span().End}}
		tiles.add(block)
		c.advance(len(block.Values))
	}
	closeAt(stream.Length)
	tiles.advance(stream.Length - 1)
	c.found.note(fmt.Sprintf("the overview of session %d could not be drawn again", c.session.ID), tileErr)
	return nil
}

// mendTile replaces a tile that differs from what the samples give. Tiles have no checksum of their own.
func (c *streamCheck) mendTile(ctx context.Context, tile emg.Peaks) error {
	key, want := []any{c.session.ID, c.position, tile.BinSize, tile.FirstBin}, encodeTile(tile)
	stored, err := one(ctx, c.store, errDamaged, whole[[]byte],
		"SELECT data FROM tiles WHERE session = ? AND stream = ? AND bin_size = ? AND first_bin = ?", key...)
	if bytes.Equal(stored, want) || (err != nil && !isDamage(err)) {
		return err
	}
	c.wrongTiles++
	_, err = c.store.writer.ExecContext(ctx,
		"INSERT OR REPLACE INTO tiles (session, stream, bin_size, first_bin, data) VALUES (?, ?, ?, ?, ?)", append(key, want)...)
	return err
}

// mark makes a gap of a hole, joined with any that it touches, and tells of it among the session's alarms.
func (c *streamCheck) mark(ctx context.Context, span emg.Span, lost int64) error {
	const ours, touching = " WHERE session = ?1 AND stream = ?2 ", "AND start <= ?4 AND end >= ?3"
	stream := c.session.Streams[c.position]
	at := func(span emg.Span, more ...any) []any {
		return append([]any{c.session.ID, c.position, span.Start, span.End}, more...)
	}
	return c.store.amend(ctx, c.session.ID, []string{"gaps", "streams", "damage", "events"}, func(tx *sql.Tx) error {
		var gap emg.Span
		var missing int64
		if err := tx.QueryRowContext(ctx, `SELECT min(?3, coalesce(min(start), ?3)), max(?4, coalesce(max(end), ?4)), coalesce(sum(end - start), 0)
			FROM gaps`+ours+touching, at(span)...).Scan(&gap.Start, &gap.End, &missing); err != nil {
			return err
		}
		start, end := stream.Clock.Time(span.Start), stream.Clock.Time(span.End)
		return execute(ctx, tx,
			statement{"DELETE FROM gaps" + ours + touching, at(span)},
			statement{"INSERT INTO gaps (session, stream, start, end) VALUES (?, ?, ?, ?)", at(gap)},
			statement{"UPDATE streams SET missing = missing + ? WHERE session = ? AND position = ?", []any{gap.Len() - missing, c.session.ID, c.position}},
			statement{"DELETE FROM damage" + ours + "AND start >= ?3 AND end <= ?4", at(span)},
			statement{"INSERT INTO damage (session, stream, start, end, samples) VALUES (?, ?, ?, ?, ?)", at(span, lost)},
			statement{"DELETE FROM tiles" + ours + "AND first_bin * bin_size >= ?3 AND (first_bin + ?5) * bin_size <= ?4", at(span, tileBins)},
			statement{"INSERT INTO events (session, time, kind, text) VALUES (?, ?, 'alarm', ?)", []any{c.session.ID, start, fmt.Sprintf(
				"%s was found damaged on disk from %.2f s to %.2f s, which is now a gap.", stream.Name, start, end)}})
	})
}
