package storage

import (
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

// AddModel saves a model and returns its ID.
func (s *Store) AddModel(ctx context.Context, m Model) (id int64, err error) {
	err = s.writer.QueryRowContext(ctx, "INSERT INTO models (created, summary, results, file) VALUES (?, ?, ?, ?) RETURNING id",
		now(), string(m.Summary), string(m.Results), m.File).Scan(&id)
	return id, err
}

// Models lists the models, oldest first.
func (s *Store) Models(ctx context.Context) ([]Model, error) {
	return collect(ctx, s, func(m *Model) []any { return []any{&m.ID, &m.Created, &m.Summary} },
		"SELECT id, created, summary FROM models ORDER BY id")
}

// Model returns a whole model.
func (s *Store) Model(ctx context.Context, id int64) (Model, error) {
	return one(ctx, s, noModel(id), func(m *Model) []any { return []any{&m.ID, &m.Created, &m.Summary, &m.Results, &m.File} },
		"SELECT id, created, summary, results, file FROM models WHERE id = ?", id)
}

// DeleteModel removes a model.
func (s *Store) DeleteModel(ctx context.Context, id int64) error {
	return s.change(ctx, noModel(id), "DELETE FROM models WHERE id = ?", id)
}

func noModel(id int64) error { return emg.NotFoundf("there is no model %d", id) }
