// Package store keeps taxoweb's data in one SQLite file, with one writer and many readers.
// A method that writes returns only after its commit is on disk. The store checks what the schema
// can check; the rules about scores and roles live in the services that call it.
//
// It exports only what the rest of taxoweb calls; other programs should use the HTTP API.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	_ "modernc.org/sqlite" // registers the driver
)

// Store is an open database. It is safe for concurrent use, also beside other processes.
type Store struct {
	path    string
	file    os.FileInfo // the one that was opened at path
	writer  *writer
	readers *pool
	cache   *cache
	finders finders
}

// Open opens the database at path, creating or migrating it as needed.
// It refuses, and leaves untouched, a database written by a newer release.
func Open(ctx context.Context, path string) (*Store, error) {
	s, err := open(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("database %s: %w", path, explain(err))
	}
	return s, nil
}

func open(ctx context.Context, path string) (*Store, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := migrate(ctx, path); err != nil {
		return nil, err
	}
	file, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	writeDB, err := connect(path, writeOptions, 1)
	if err != nil {
		return nil, err
	}
	readDB, err := connect(path, readOptions, max(4, 2*runtime.GOMAXPROCS(0)))
	if err != nil {
		return nil, errors.Join(err, writeDB.Close())
	}
	w, err := startWriter(ctx, writeDB)
	if err != nil {
		return nil, errors.Join(err, readDB.Close(), writeDB.Close())
	}
	s := &Store{path: path, file: file, writer: w, readers: newPool(readDB), cache: newCache()}
	if err := s.Refresh(ctx); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Pragmas go in the DSN, since a PRAGMA statement would reach only one pooled connection.
// Without fullfsync, a sync on macOS stops at the drive's cache.
const (
	readOptions  = "mode=ro&_pragma=busy_timeout(5000)"
	writeOptions = "_pragma=busy_timeout(5000)&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=fullfsync(1)" +
		"&_pragma=foreign_keys(1)&_pragma=cache_size(-16000)&_pragma=journal_size_limit(67108864)&_txlock=immediate"
)

func connect(path, options string, connections int) (*sql.DB, error) {
	// A Windows path gains the leading slash that a file URI needs.
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	// Without _error_rc, the driver says "out of memory" of a file that it cannot open.
	address.RawQuery = options + "&_error_rc=1"
	db, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	return db, nil
}

// Close finishes the writes under way and closes the file.
func (s *Store) Close() error {
	// The writer goes last: the last connection to close folds the log into the main file.
	return errors.Join(s.readers.db.Close(), s.writer.close())
}

// PublicURL returns the address that the server last recorded, or "" if it has never run.
func (s *Store) PublicURL(ctx context.Context) (string, error) {
	return one(ctx, s.readers, scalar[string], `SELECT public_url FROM instance`)
}

// SetPublicURL records the server's address, for the links that commands print.
func (s *Store) SetPublicURL(ctx context.Context, address string) error {
	return s.writer.do(ctx, func(tx *tx) error {
		return tx.exec(`UPDATE instance SET public_url = ?`, address)
	})
}
