package storage

import (
	"context"

	"sinew/emg"
)

// Presets are values of one kind that a lab keeps by name. They belong to no session, and so travel in no bundle.
type Presets[T any] struct {
	store *Store
	kind  string
}

// Preset is a value and its name.
type Preset[T any] struct {
	Name  string
	Value T
}

// PresetsOf returns the presets of a kind. The kind is stored and is a noun in errors, so it never changes.
func PresetsOf[T any](store *Store, kind string) Presets[T] { return Presets[T]{store, kind} }

// List returns them all, in order of name.
func (p Presets[T]) List(ctx context.Context) ([]Preset[T], error) {
	fields := func(preset *Preset[T]) []any { return []any{&preset.Name, asJSON{&preset.Value}} }
	return collect(ctx, p.store, fields, "SELECT name, value FROM presets WHERE kind = ? ORDER BY name", p.kind)
}

// Get returns the value of a name, or an error that is emg.ErrNotFound.
func (p Presets[T]) Get(ctx context.Context, name string) (T, error) {
	fields := func(value *T) []any { return []any{asJSON{value}} }
	const query = "SELECT value FROM presets WHERE kind = ? AND name = ?"
	return one(ctx, p.store, p.missing(name), fields, query, p.kind, name)
}

// Put stores a value, in place of any that had the name.
func (p Presets[T]) Put(ctx context.Context, name string, value T) error {
	const query = "INSERT OR REPLACE INTO presets (kind, name, value) VALUES (?, ?, ?)"
	_, err := p.store.writer.ExecContext(ctx, query, p.kind, name, asJSON{value})
	return err
}

// Delete forgets a name.
func (p Presets[T]) Delete(ctx context.Context, name string) error {
	return p.store.change(ctx, p.missing(name), "DELETE FROM presets WHERE kind = ? AND name = ?", p.kind, name)
}

func (p Presets[T]) missing(name string) error {
	return emg.NotFoundf("there is no %s named %q", p.kind, name)
}
