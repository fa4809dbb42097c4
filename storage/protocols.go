package storage

import (
	"context"
	"database/sql"

	"sinew/emg"
)

// Protocols returns the text of the lab's own protocols, in order of name.
func (s *Store) Protocols(ctx context.Context) ([]string, error) {
	return collect(ctx, s, whole[string], "SELECT source FROM protocols ORDER BY name")
}

// Protocol returns the text of one of the lab's own protocols.
func (s *Store) Protocol(ctx context.Context, name string) (string, error) {
	return one(ctx, s, noProtocol(name), whole[string], "SELECT source FROM protocols WHERE name = ?", name)
}

// SaveProtocol stores a protocol in place of the one named replaces, or as a new one if that is empty.
// It never overwrites any other.
func (s *Store) SaveProtocol(ctx context.Context, name, source, replaces string) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, "DELETE FROM protocols WHERE name = ?", replaces); err != nil {
			return err
		}
		result, err := tx.ExecContext(ctx, "INSERT OR IGNORE INTO protocols (name, source) VALUES (?, ?)", name, source)
		if err != nil {
			return err
		}
		if n, err := result.RowsAffected(); err != nil || n > 0 {
			return err
		}
		return emg.Conflictf("there is already a protocol named %s; change the name: line, or delete the other", name)
	})
}

// DeleteProtocol removes a protocol. Sessions that ran it keep their copy.
func (s *Store) DeleteProtocol(ctx context.Context, name string) error {
	return s.change(ctx, noProtocol(name), "DELETE FROM protocols WHERE name = ?", name)
}

func noProtocol(name string) error { return emg.NotFoundf("there is no protocol %q", name) }

// PutMedia stores a picture or clip under a name made from its contents. It is never removed,
// because a session's copy of its protocol may refer to it.
func (s *Store) PutMedia(ctx context.Context, name string, data []byte) error {
	_, err := s.writer.ExecContext(ctx, "INSERT OR IGNORE INTO media (name, data) VALUES (?, ?)", name, data)
	return err
}

// Media returns a picture or clip.
func (s *Store) Media(ctx context.Context, name string) ([]byte, error) {
	return one(ctx, s, emg.NotFoundf("there is no picture or clip %q", name), whole[[]byte], "SELECT data FROM media WHERE name = ?", name)
}
