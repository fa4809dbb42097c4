package storage

import "context"

// AddImportedFile records that the session came from a file with this digest.
func (w *Writer) AddImportedFile(digest string) {
	w.queue("INSERT OR IGNORE INTO imported_files (session, digest) VALUES (?, ?)", digest)
}

// ImportedAs returns the latest session that came from a file with this digest, or 0.
func (s *Store) ImportedAs(ctx context.Context, digest string) (int64, error) {
	return one(ctx, s, nil, whole[int64], "SELECT session FROM imported_files WHERE digest = ? ORDER BY session DESC", digest)
}
