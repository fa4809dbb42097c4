package storage

import (
	"path/filepath"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
)

// writeFormatOne writes a database as the first release did, with one session of three samples, and returns its path.
func writeFormatOne(t testing.TB) string {
	s := &Store{folder: t.TempDir()}
	db, err := s.connect("")
	emgtest.Check(t, err)
	defer db.Close()
	emgtest.Check(t, migrateTo(t.Context(), db, 1))
	chunk := encodeChunk(emg.Block{Channels: 1, Values: []float64{1, 2, 3}})
	_, err = db.ExecContext(t.Context(), `
		INSERT INTO subjects VALUES ('S1');
		INSERT INTO sessions VALUES (7, 'S1', 'complete', '2026-01-01T00:00:00Z', 1, 0, '[]', '', '', 0);
		INSERT INTO streams VALUES (7, 0, 'EMG', 10, '[{"name": "a", "kind": "emg", "unit": "V"}]', 0, 10, 3, 0);
		INSERT INTO chunks VALUES (7, 0, 0, 3, ?, ?)`, checksum(chunk), chunk)
	emgtest.Check(t, err)
	return filepath.Join(s.folder, "sinew.db")
}

func checkThreeSamples(t *testing.T, s *Store, id int64) {
	t.Helper()
	session, err := s.Session(t.Context(), id)
	emgtest.Check(t, err)
	if block, err := s.Read(t.Context(), session, 0, emg.Span{End: 3}); err != nil || !emgtest.Same(block.Values, []float64{1, 2, 3}) {
		t.Errorf("read %v, %v", block.Values, err)
	}
}

func openFolder(t *testing.T, folder string) *Store {
	s, err := Open(t.Context(), folder)
	emgtest.Check(t, err)
	t.Cleanup(func() { emgtest.Check(t, s.Close()) })
	return s
}

func TestDataFromBeforeFilesWereRememberedOpensWhole(t *testing.T) {
	s := openFolder(t, filepath.Dir(writeFormatOne(t)))
	checkThreeSamples(t, s, 7)
	if id, err := s.ImportedAs(t.Context(), "00"); id != 0 || err != nil {
		t.Errorf("an unknown file is session %d, %v", id, err)
	}
}
