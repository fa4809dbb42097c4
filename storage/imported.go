package storage

import (
	"context"
	"time"
)

// SetStarted dates the session by its files, in place of the moment of the import.
func (w *Writer) SetStarted(started time.Time) {
	w.queue("UPDATE sessions SET started = ?2 WHERE id = ?1", started.UTC().Format(time.RFC3339))
}

// AddImportedFile records that the session came from a file with this digest.
func (w *Writer) AddImportedFile(digest string) {
	w.queue("INSERT OR IGNORE INTO imported_files (session, digest) VALUES (?, ?)", digest)
}

// ImportedAs returns the latest session that came from a file with this digest, or 0.
func (s *Store) ImportedAs(ctx context.Context, digest string) (int64, error) {
	return one(ctx, s, nil, whole[int64], "SELECT session FROM imported_files WHERE digest = ? ORDER BY session DESC", digest)
}
