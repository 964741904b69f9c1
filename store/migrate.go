package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/pressly/goose/v3"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/taxoweb/taxoweb/migrations"
)

// migrate brings the file at path up to this release's schema.
func migrate(ctx context.Context, path string) error {
	if err := createPrivate(path); err != nil {
		return err
	}
	// Two processes that meet a new file race to set it up; the loser finds the work done next time.
	const attempts = 10
	for attempt := 1; ; attempt++ {
		stored, err := storedVersion(ctx, path)
		if err == nil {
			err = migrateFrom(ctx, path, stored)
		}
		if err == nil || attempt == attempts || !mayBeRace(err) {
			return err
		}
		time.Sleep(time.Duration(attempt) * 20 * time.Millisecond)
	}
}

// createPrivate makes a missing file readable by its owner alone, for it holds password hashes.
// An existing one is never opened here: closing it would drop this process's locks on it.
func createPrivate(path string) error {
	// SQLite deletes a log that it finds beside an empty file. The log is looked at first, since it is made last.
	if log, err := os.Stat(path + "-wal"); err == nil && log.Size() > 0 {
		if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("the file is missing, but %s-wal is there and may hold its latest changes: "+
				"put the two together again, or delete that file to start a new database", path)
		}
	}
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return file.Close()
}

var (
	errNoDatabase   = errors.New("this file is no database, and was left untouched")
	errOtherProgram = errors.New("this SQLite file belongs to another program, and was left untouched")
)

// storedVersion reads the schema's version; a blank file has version 0.
// It refuses every file that this release must not write to, and leaves that file and its log as they are.
func storedVersion(ctx context.Context, path string) (int64, error) {
	const smallestPage = 512
	// SQLite would take a file of one byte for an empty one.
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || 0 < info.Size() && info.Size() < smallestPage) {
		return 0, errNoDatabase
	}
	version, err := readVersion(ctx, path, readOptions)
	if resultCode(err) != sqlite3.SQLITE_READONLY_ROLLBACK {
		return version, err
	}
	// A crash while a new file or a backup was put in WAL mode leaves a journal, which only a writer can roll back.
	// Whether the file is ours is first read past the journal.
	if _, err := readVersion(ctx, path, "immutable=1&"+readOptions); err != nil {
		return 0, err
	}
	return readVersion(ctx, path, "mode=rw&_pragma=busy_timeout(5000)")
}

func readVersion(ctx context.Context, path, options string) (version int64, err error) {
	db, err := connect(path, options, 1)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	// One snapshot for both queries, since another process may be setting the file up.
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return 0, err
	}
	defer func() { _ = tx.Rollback() }() // it wrote nothing

	// Other programs use goose too, so its table proves nothing.
	var versioned, ours, used bool
	err = tx.QueryRowContext(ctx, `SELECT count(*) FILTER (WHERE name = 'goose_db_version') > 0,
		count(*) FILTER (WHERE name = 'taxonomy_versions') > 0,
		count(*) FILTER (WHERE tbl_name NOT IN ('goose_db_version', 'sqlite_sequence')) > 0
			OR (SELECT * FROM pragma_application_id) != 0 OR (SELECT * FROM pragma_user_version) != 0
		FROM sqlite_schema`).Scan(&versioned, &ours, &used)
	if err == nil && versioned {
		err = tx.QueryRowContext(ctx, `SELECT coalesce(max(version_id), 0) FROM goose_db_version`).Scan(&version)
	}
	switch {
	case resultCode(err) == sqlite3.SQLITE_NOTADB:
		return 0, errNoDatabase
	case err != nil || version == 0 && !used:
		return 0, err
	case version == 0 || !ours:
		return 0, errOtherProgram
	case version > migrations.Latest:
		return 0, fmt.Errorf("it was written by a newer release of taxoweb (format %d; this release reads up to %d) "+
			"and was left untouched", version, migrations.Latest)
	}
	return version, nil
}

func migrateFrom(ctx context.Context, path string, stored int64) (err error) {
	db, err := connect(path, writeOptions, 1)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()

	if stored == migrations.Latest {
		return db.PingContext(ctx) // puts a restored backup in WAL mode, which SQLite may refuse in a race
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, db, migrations.Files)
	if err != nil {
		return err
	}
	_, err = provider.Up(ctx)
	return err
}
