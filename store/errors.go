package store

import (
	"errors"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/taxoweb/taxoweb/internal/fault"
)

var (
	// ErrNotFound means that no such row exists.
	ErrNotFound = errors.New("store: not found")
	// ErrExists means that the name is taken.
	ErrExists = errors.New("store: already exists")
	// ErrStale means that a write was based on data that has changed since, and was not made.
	ErrStale = errors.New("store: changed meanwhile")
	// ErrLastAdmin means that the change would leave no admin.
	ErrLastAdmin = errors.New("store: last admin")
)

// resultCode returns SQLite's extended result code, whose low byte is the primary one.
func resultCode(err error) int {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		return failure.Code()
	}
	return sqlite3.SQLITE_OK
}

func mayBeRace(err error) bool {
	primary := resultCode(err) & 0xff
	return primary == sqlite3.SQLITE_BUSY || primary == sqlite3.SQLITE_ERROR || primary == sqlite3.SQLITE_CONSTRAINT
}

// explain turns the failures that an operator can mend into words.
func explain(err error) error {
	code := resultCode(err)
	if code == sqlite3.SQLITE_CONSTRAINT_UNIQUE {
		return ErrExists
	}
	switch code & 0xff {
	case sqlite3.SQLITE_FULL:
		return fault.New(fault.Unavailable, "Not saved: the disk that holds the database is full (%w).", err)
	case sqlite3.SQLITE_CORRUPT:
		return fault.New(fault.Unavailable, "Not saved: the database is damaged; restore it from a backup (%w).", err)
	case sqlite3.SQLITE_CANTOPEN:
		return fault.New(fault.Unavailable, "Not saved: the database, or its -wal or -shm file, cannot be opened; "+
			"this user must be able to write to them and to their folder (%w).", err)
	case sqlite3.SQLITE_BUSY:
		return fault.New(fault.Unavailable, "Not saved: another program has the database locked (%w).", err)
	case sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY:
		return fault.New(fault.Unavailable, "Not saved: the database cannot be written; its disk may be full or read-only (%w).", err)
	}
	return err
}
