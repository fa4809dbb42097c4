package storage

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// summedTables are all of a session's that its results depend on, but for chunks and tiles, which are checked one
// by one.
var summedTables = []struct{ name, holds string }{
	{"sessions", "description"},
	{"subject", "subject"},
	{"mains", "description"},
	{"streams", "channels and clocks"},
	{"gaps", "gaps"},
	{"damage", "gaps"},
	{"takes", "takes"},
	{"cues", "cues"},
	{"events", "events"},
	{"trials", "labels"},
	{"labels", "labels"},
	{"conditions", "conditions"},
	{"detections", "labels"},
	{"redetections", "labels"},
	{"faults", "signal faults"},
	{"cycles", "cycles"},
	{"edits", "edits"},
	{"signed_reports", "signed report"},
	{"results", "online result"},
	{"decisions", "online decisions"},
}

// sums holds, by table, the sum of the checksums of a session's rows. A sum also shows a row that has gone.
type sums map[string]uint32

// ownRow stands in for two of the tables. The subject is apart because a bundle may be imported under another.
var ownRow = map[string]string{
	"sessions": `SELECT id AS session, started, imported, simulated, sources, protocol_name, protocol, seed
		FROM sessions`,
	"subject": "SELECT id AS session, subject FROM sessions",
}

// sumOf leaves the session's number out, because a bundle changes it.
func sumOf(ctx context.Context, tx *sql.Tx, session int64, table string) (sum uint32, err error) {
	if query, isOwn := ownRow[table]; isOwn {
		table = "(" + query + ")"
	}
	var text []byte
	err = eachRow(ctx, tx, func(r row) error {
		*r.cell("session") = nil
		text = text[:0]
		for _, value := range r.values {
			text = fmt.Appendf(text, "%v\x00", value)
		}
		sum += uint32(checksum(text))
		return nil
	}, "SELECT * FROM "+table+" WHERE session = ?", session)
	return sum, err
}

var errSumsDamaged = errors.New("the checksums are damaged")

// storedSums returns nil for a session that has none yet.
func storedSums(ctx context.Context, tx *sql.Tx, session int64) (stored sums, err error) {
	var text []byte
	err = tx.QueryRowContext(ctx, "SELECT sums FROM checksums WHERE session = ?", session).Scan(&text)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return nil, nil
	case err == nil && json.Unmarshal(text, &stored) != nil:
		return nil, errSumsDamaged
	}
	return stored, err
}

// seal gives a session that has ended its checksums. One from a bundle keeps those that it came with.
func (s *Store) seal(ctx context.Context, session int64) error {
	return s.transact(ctx, func(tx *sql.Tx) (err error) {
		all := sums{}
		for _, table := range summedTables {
			all[table.name], err = sumOf(ctx, tx, session, table.name)
			if err != nil {
				return err
			}
		}
		_, err = tx.ExecContext(ctx, `INSERT INTO checksums (session, sums)
			SELECT id, ? FROM sessions WHERE id = ? AND state IN (?, ?)
			ON CONFLICT DO UPDATE SET sums = json_set(sums, '$.subject', ?)`,
			asJSON{all}, session, Complete, Interrupted, all["subject"])
		return err
	})
}

// sealAll catches up with what an earlier release or a crash left without checksums. It never keeps a folder from
// opening: what fails, as on a full disk, is tried again the next time.
func (s *Store) sealAll(ctx context.Context) {
	sessions, _ := collect(ctx, s, whole[int64], `SELECT id FROM sessions
		WHERE state IN (?, ?) AND id NOT IN (SELECT session FROM checksums)`, Complete, Interrupted)
	for _, id := range sessions {
		_ = s.seal(ctx, id)
	}
	models, _ := collect(ctx, s, whole[int64], "SELECT id FROM models WHERE checksum IS NULL")
	for _, id := range models {
		if m, err := s.Model(ctx, id); err == nil {
			_ = s.change(ctx, nil, "UPDATE models SET checksum = ? WHERE id = ? AND checksum IS NULL", m.checksum(), id)
		}
	}
}

// amend is transact for a write to these tables of a session that may have ended. Its checksums move by what the write
// changed and are not worked out afresh, so earlier damage still shows.
func (s *Store) amend(ctx context.Context, session int64, tables []string, write func(*sql.Tx) error) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		stored, err := storedSums(ctx, tx, session)
		if err != nil && !errors.Is(err, errSumsDamaged) {
			return err
		}
		if stored == nil {
			return write(tx)
		}
		for _, table := range tables {
			before, err := sumOf(ctx, tx, session, table)
			if err != nil {
				return err
			}
			if _, summed := stored[table]; !summed {
				stored[table] = before
			}
			stored[table] -= before
		}
		if err := write(tx); err != nil {
			return err
		}
		for _, table := range tables {
			after, err := sumOf(ctx, tx, session, table)
			if err != nil {
				return err
			}
			stored[table] += after
		}
		_, err = tx.ExecContext(ctx, "UPDATE checksums SET sums = ? WHERE session = ?", asJSON{stored}, session)
		return err
	})
}

// amendWith is amend for statements that write to one table.
func (s *Store) amendWith(ctx context.Context, session int64, table string, statements ...statement) error {
	return s.amend(ctx, session, []string{table}, func(tx *sql.Tx) error { return execute(ctx, tx, statements...) })
}

// Damaged names those parts of a session, other than its samples, that are no longer as they were stored.
func (s *Store) Damaged(ctx context.Context, session int64) (parts []string, err error) {
	tx, err := s.readers.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	defer func() { _ = tx.Rollback() }() // it only read
	stored, err := storedSums(ctx, tx, session)
	if errors.Is(err, errSumsDamaged) || isDamage(err) {
		return []string{"checksums"}, nil
	}
	if stored == nil {
		return nil, err
	}
	for _, table := range summedTables {
		want, summed := stored[table.name]
		if !summed { // the table is newer than the session
			continue
		}
		sum, err := sumOf(ctx, tx, session, table.name)
		if err != nil && !isDamage(err) {
			return nil, err
		}
		if sum != want && !slices.Contains(parts, table.holds) {
			parts = append(parts, table.holds)
		}
	}
	return parts, nil
}
