package store

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	check(t, err)
	return content
}

// restored returns the path of a backup that has the project "shop".
func restored(t *testing.T) string {
	t.Helper()
	live, backup := filepath.Join(t.TempDir(), "live.db"), filepath.Join(t.TempDir(), "backup.db")
	withProject(t, live)
	check(t, Backup(t.Context(), live, backup))
	return backup
}

// crashedIn returns a copy of a database and its rollback journal, taken while a statement is uncommitted.
func crashedIn(t *testing.T, path, statement string) string {
	t.Helper()
	// Without syncs, the journal counts from its first write.
	db, err := connect(path, "_pragma=synchronous(OFF)", 1)
	check(t, err)
	tx, err := db.BeginTx(t.Context(), nil)
	check(t, err)
	_, err = tx.ExecContext(t.Context(), statement)
	check(t, err)
	journal := contentOf(t, path+"-journal")
	check(t, errors.Join(tx.Commit(), db.Close()))

	crashed := filepath.Join(t.TempDir(), "crashed.db")
	check(t, errors.Join(os.WriteFile(crashed, contentOf(t, path), 0o600), os.WriteFile(crashed+"-journal", journal, 0o600)))
	return crashed
}

func TestAJournalLeftByACrashIsRolledBack(t *testing.T) {
	_, err := openAt(t, crashedIn(t, restored(t), `UPDATE projects SET name = 'other'`)).Project(t.Context(), "shop")
	check(t, err)
	withProject(t, crashedIn(t, filepath.Join(t.TempDir(), "new.db"), `PRAGMA user_version = 0`))
}

func TestAnotherProgramsJournalIsLeftAlone(t *testing.T) {
	path := crashedIn(t, filepath.Join(t.TempDir(), "notes.db"), `CREATE TABLE notes (text)`)
	file, journal := contentOf(t, path), contentOf(t, path+"-journal")
	if _, err := Open(t.Context(), path); !errors.Is(err, errOtherProgram) {
		t.Errorf("got %v", err)
	}
	if !bytes.Equal(file, contentOf(t, path)) || !bytes.Equal(journal, contentOf(t, path+"-journal")) {
		t.Error("the files have changed")
	}
}

func TestALogWithoutItsDatabaseIsKept(t *testing.T) {
	live, path := filepath.Join(t.TempDir(), "live.db"), filepath.Join(t.TempDir(), "moved.db")
	withProject(t, live)
	check(t, os.WriteFile(path+"-wal", contentOf(t, live+"-wal"), 0o600))
	_, err := Open(t.Context(), path)
	for _, err := range []error{err, Backup(t.Context(), path, path+".copy")} {
		if err == nil || !strings.Contains(err.Error(), "moved.db-wal is there") {
			t.Fatalf("got %v", err)
		}
	}
	check(t, os.WriteFile(path, contentOf(t, live), 0o600))
	_, err = openAt(t, path).Project(t.Context(), "shop")
	check(t, err)
}

func TestOpenSaysWhatToMend(t *testing.T) {
	cut, blocked := restored(t), filepath.Join(t.TempDir(), "link.db")
	check(t, errors.Join(os.Truncate(cut, 8192), os.Symlink(filepath.Join(t.TempDir(), "gone", "a.db"), blocked)))
	for path, want := range map[string]string{cut: "restore it from a backup", blocked: "their folder"} {
		if _, err := Open(t.Context(), path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
