package storage

import (
	"bytes"
	"context"

	"sinew/emg"
)

// Model is a saved decoder. Its summary and results are JSON that only their author interprets.
type Model struct {
	ID      int64
	Created Time
	Summary []byte
	Results []byte // not loaded in lists
	File    []byte // not loaded in lists
}

func (m Model) checksum() int64 {
	return checksum(bytes.Join([][]byte{m.Summary, m.Results, m.File}, []byte{0}))
}

// AddModel saves a model and returns its ID.
func (s *Store) AddModel(ctx context.Context, m Model) (id int64, err error) {
	const insert = "INSERT INTO models (created, summary, results, file, checksum) VALUES (?, ?, ?, ?, ?) RETURNING id"
	added := s.writer.QueryRowContext(ctx, insert, now(), string(m.Summary), string(m.Results), m.File, m.checksum())
	err = added.Scan(&id)
	return id, err
}

// Models lists the models, oldest first.
func (s *Store) Models(ctx context.Context) ([]Model, error) {
	return collect(ctx, s, func(m *Model) []any { return []any{&m.ID, &m.Created, &m.Summary} },
		"SELECT id, created, summary FROM models ORDER BY id")
}

// Model returns a whole model. It refuses one that is no longer as it was saved.
func (s *Store) Model(ctx context.Context, id int64) (Model, error) {
	var saved *int64
	fields := func(m *Model) []any { return []any{&m.ID, &m.Created, &m.Summary, &m.Results, &m.File, &saved} }
	m, err := one(ctx, s, noModel(id), fields,
		"SELECT id, created, summary, results, file, checksum FROM models WHERE id = ?", id)
	if err == nil && saved != nil && *saved != m.checksum() {
		err = emg.Conflictf("model %d is damaged; train it again, or restore a backup into a new folder", id)
	}
	return m, err
}

// DeleteModel removes a model.
func (s *Store) DeleteModel(ctx context.Context, id int64) error {
	return s.change(ctx, noModel(id), "DELETE FROM models WHERE id = ?", id)
}

func noModel(id int64) error { return emg.NotFoundf("there is no model %d", id) }
