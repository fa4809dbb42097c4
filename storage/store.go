// Package storage keeps everything in one SQLite file. docs/storage.md describes the format.
package storage

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/gofrs/flock"
	"github.com/pressly/goose/v3"
	_ "modernc.org/sqlite" // the database driver

	"sinew/emg"
)

//go:embed migrations/*.sql
var migrations embed.FS

// Without fullfsync, macOS leaves a commit in the drive's cache. The log grows while a backup or any other long read
// lasts, and its limit gives that room back.
const writerSettings = "_pragma=journal_mode(WAL)&_pragma=journal_size_limit(16777216)&_pragma=synchronous(FULL)&_pragma=fullfsync(1)" +
	"&_pragma=foreign_keys(1)&_txlock=immediate"

// DatabaseName is the file in a data folder that holds everything.
const DatabaseName = "sinew.db"

// Store is an open data folder. Several processes may have the same folder open.
type Store struct {
	folder  string
	writer  *sql.DB
	readers *sql.DB

	// unsettled holds the IDs of crashed recordings that could not be marked, as on a full disk.
	unsettled sync.Map
}

// ErrUnreadable is the cause when a database is too damaged to be opened.
var ErrUnreadable = errors.New("its database is damaged, so restore a backup into a new folder")

// Open opens a data folder, creating or upgrading it as needed.
func Open(ctx context.Context, folder string) (*Store, error) {
	s := &Store{}
	if err := s.open(ctx, folder); err != nil {
		if free, freeErr := Free(folder); isDamage(err) {
			err = fmt.Errorf("%w (%w)", ErrUnreadable, err)
		} else if freeErr == nil && free < 1e5 {
			err = fmt.Errorf("%w; its disk is full, so free some space", err)
		}
		return nil, errors.Join(fmt.Errorf("opening the data folder %s: %w", folder, err), s.Close())
	}
	return s, nil
}

func (s *Store) open(ctx context.Context, folder string) (err error) {
	if s.folder, err = filepath.Abs(folder); err != nil {
		return err
	}
	if err := s.refuseNewer(ctx); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(s.folder, "locks"), 0o700); err != nil {
		return err
	}
	keepPrivate(s.folder)
	s.clearRestoring()
	if s.writer, err = s.connect(writerSettings); err != nil {
		return err
	}
	s.writer.SetMaxOpenConns(1)
	if s.readers, err = s.connect("_pragma=query_only(1)"); err != nil {
		return err
	}
	s.readers.SetMaxIdleConns(4)
	if err := s.migrate(ctx); err != nil {
		return err
	}
	s.sealAll(ctx)
	return s.settleAbandoned(ctx)
}

func (s *Store) path() string { return filepath.Join(s.folder, DatabaseName) }

func (s *Store) address(settings string) string {
	path := "/" + strings.TrimPrefix(filepath.ToSlash(s.path()), "/")
	return (&url.URL{Scheme: "file", Path: path, RawQuery: "_pragma=busy_timeout(10000)&" + settings}).String()
}

func (s *Store) connect(settings string) (*sql.DB, error) {
	return sql.Open("sqlite", s.address(settings))
}

func (s *Store) lock(name string) *flock.Flock {
	return flock.New(filepath.Join(s.folder, "locks", name))
}

// refuseNewer looks without writing: merely opening a database changes its journal mode and folds its log in.
// Whatever else is wrong, opening finds out.
func (s *Store) refuseNewer(ctx context.Context) error {
	settings := "mode=ro"
	if _, err := os.Stat(s.path() + "-wal"); err != nil {
		settings += "&immutable=1" // or SQLite would leave an empty log behind
	}
	db, err := s.connect(settings)
	if err != nil {
		return err
	}
	defer db.Close()
	var format int64
	_ = db.QueryRowContext(ctx, "SELECT max(version_id) FROM goose_db_version").Scan(&format)
	return checkFormat(format)
}

func checkFormat(format int64) error {
	files, err := migrations.ReadDir("migrations")
	if err != nil {
		return err
	}
	latest, err := goose.NumericComponent(files[len(files)-1].Name())
	if err == nil && format > latest {
		return emg.Invalidf("it was written by a newer Sinew (format %d; this one reads up to %d), so upgrade Sinew", format, latest)
	}
	return err
}

func newMigrator(db *sql.DB) (*goose.Provider, error) {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return nil, err
	}
	return goose.NewProvider(goose.DialectSQLite3, db, files)
}

func (s *Store) migrate(ctx context.Context) error {
	// Two commands started together must not both create the tables.
	lock := s.lock("schema")
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()
	provider, err := newMigrator(s.writer)
	if err != nil {
		return err
	}
	format, _, err := provider.GetVersions(ctx)
	if err = cmp.Or(err, checkFormat(format)); err != nil {
		return err
	}
	_, err = provider.Up(ctx)
	return err
}

// Folder returns the data folder's absolute path.
func (s *Store) Folder() string { return s.folder }

// Close closes the database.
func (s *Store) Close() error {
	var err error
	for _, db := range []*sql.DB{s.readers, s.writer} {
		if db != nil {
			err = errors.Join(err, db.Close())
		}
	}
	return err
}

// transact runs write in a transaction, which is committed unless write fails.
func (s *Store) transact(ctx context.Context, write func(*sql.Tx) error) error {
	tx, err := s.writer.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // also after a panic, or the only writing connection would stay taken
	if err := write(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// each calls visit for every row of a query.
func (s *Store) each(ctx context.Context, visit func(*sql.Rows) error, query string, args ...any) error {
	rows, err := s.readers.QueryContext(ctx, query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := visit(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// collect returns a value for every row of a query; fields says where a row's columns go.
func collect[T any](ctx context.Context, s *Store, fields func(*T) []any, query string, args ...any) ([]T, error) {
	all := []T{}
	err := s.each(ctx, func(rows *sql.Rows) error {
		var value T
		err := rows.Scan(fields(&value)...)
		all = append(all, value)
		return err
	}, query, args...)
	return all, err
}

// whole is the fields of a value that is a single column.
func whole[T any](value *T) []any { return []any{value} }

// one is collect for a query that should find a single row. It returns the missing error if there is none.
func one[T any](ctx context.Context, s *Store, missing error, fields func(*T) []any, query string, args ...any) (T, error) {
	var value T
	err := s.readers.QueryRowContext(ctx, query, args...).Scan(fields(&value)...)
	if errors.Is(err, sql.ErrNoRows) {
		err = missing
	}
	return value, err
}

// change runs a statement, and returns the missing error if it changed no row.
func (s *Store) change(ctx context.Context, missing error, query string, args ...any) error {
	result, err := s.writer.ExecContext(ctx, query, args...)
	if err != nil {
		return err
	}
	if n, err := result.RowsAffected(); err != nil || n > 0 {
		return err
	}
	return missing
}

// asJSON stores a value in a text column as JSON; given a pointer, it reads one back.
type asJSON struct{ value any }

func (j asJSON) Value() (driver.Value, error) {
	text, err := json.Marshal(j.value)
	return string(text), err
}

func (j asJSON) Scan(column any) error {
	text, _ := column.(string)
	return json.Unmarshal([]byte(text), j.value)
}
