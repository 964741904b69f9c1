package store

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"sync"
	"testing"
	"time"
)

var noon = time.Date(2026, 1, 2, 12, 0, 0, 0, time.UTC)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openAt(t testing.TB, path string) *Store {
	t.Helper()
	s, err := Open(t.Context(), path)
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

// withProject returns a store that has the project "shop".
func withProject(t testing.TB, path string) (*Store, Project) {
	t.Helper()
	s, ctx := openAt(t, path), t.Context()
	check(t, s.AddTaxonomyVersion(ctx, Taxonomy{Name: "t", Number: 1, Size: 1}, []Category{{Key: 1, ID: "1", Name: "Toys"}}))
	stored, err := s.Taxonomy(ctx, "t")
	check(t, err)
	check(t, s.AddProject(ctx, "shop", stored.ID, Settings{K: 5, ExpertsPerItem: 1, EndCategories: EndLeaves}, noon))
	p, err := s.Project(ctx, "shop")
	check(t, err)
	return s, p
}

func products(count int, title string) []Product {
	list := make([]Product, count)
	for i := range list {
		list[i] = Product{ID: fmt.Sprint(i), Title: title}
	}
	return list
}

func replace(_, given Product) Product { return given }

func TestTheWriterIsDurable(t *testing.T) {
	s := openAt(t, filepath.Join(t.TempDir(), "odd name?#%41.db"))
	for pragma, want := range map[string]string{"journal_mode": "wal", "synchronous": "2", "fullfsync": "1", "foreign_keys": "1"} {
		var got string
		check(t, s.writer.do(t.Context(), func(tx *tx) (err error) {
			got, err = one(t.Context(), tx, scalar[string], "PRAGMA "+pragma)
			return err
		}))
		if got != want {
			t.Errorf("%s is %s, want %s", pragma, got, want)
		}
	}
}

func TestSeveralMayCreateTheFileAtOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new.db")
	var openers sync.WaitGroup
	for range 4 {
		openers.Go(func() {
			s, err := Open(t.Context(), path)
			if err == nil {
				err = s.Close()
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	openers.Wait()
}

func TestARefusedWriteSparesTheRestOfItsGroup(t *testing.T) {
	s := openAt(t, filepath.Join(t.TempDir(), "test.db"))
	var group []*write
	for _, name := range []string{"a", "b", "A", "c"} {
		group = append(group, &write{done: make(chan error, 1), run: func(tx *tx) error {
			_, err := addUser(tx, name, Expert, noon)
			return err
		}})
	}
	s.writer.commitGroup(group)
	for i, job := range group {
		if err := <-job.done; (err != nil) != (i == 2) {
			t.Errorf("write %d: %v", i, err)
		}
	}
	users, err := s.Users(t.Context())
	check(t, err)
	if len(users) != 3 {
		t.Fatalf("stored %v", users)
	}
}

func TestAnInterruptedImportLeavesNoTrace(t *testing.T) {
	s, p := withProject(t, filepath.Join(t.TempDir(), "test.db"))
	wantItems := func(count int, title string) {
		t.Helper()
		items, err := s.Board(t.Context(), p.ID, BoardQuery{Limit: 10_000})
		check(t, err)
		if len(items) != count || items[0].Title != title {
			t.Fatalf("%d items, the first %+v; want %d, %q", len(items), items[0], count, title)
		}
	}
	_, err := s.ImportItems(t.Context(), p.ID, products(10, "old"), replace, func(int) {})
	check(t, err)

	ctx, cancel := context.WithCancel(t.Context())
	_, err = s.ImportItems(ctx, p.ID, products(3*importChunk, "half"), replace, func(done int) {
		wantItems(10, "old")
		if done > importChunk {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("error %v", err)
	}
	wantItems(10, "old")

	added, err := s.ImportItems(t.Context(), p.ID, products(20, "new")[5:], replace, func(int) {})
	check(t, err)
	if added != 10 {
		t.Fatalf("added %d", added)
	}
	wantItems(20, "old")
}

func TestStepsAreAppendedInOrderAndNeverChanged(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.db")
	s, p := withProject(t, path)
	ctx := t.Context()
	_, err := s.ImportItems(ctx, p.ID, products(1, "toy"), replace, func(int) {})
	check(t, err)
	user, err := s.AddUser(ctx, "expert-1", Expert, noon)
	check(t, err)
	step := Step{Revision: 1, UserID: user.ID, Kind: "score", Changes: []Change{{1, NoScore, 400_000}}, CreatedAt: noon}
	sheet := Sheet{UserID: user.ID, Scores: map[Key]int32{1: 400_000}, Status: Working}
	check(t, s.SaveStep(ctx, p, 1, step, sheet))
	if err := s.SaveStep(ctx, p, 1, step, sheet); !errors.Is(err, ErrStale) {
		t.Fatalf("the same revision again: %v", err)
	}
	check(t, s.SetEndMarks(ctx, p.Taxonomy.ID, map[Key]bool{1: true}, nil))
	step.Revision++
	if err := s.SaveStep(ctx, p, 1, step, sheet); !errors.Is(err, ErrStale) {
		t.Fatalf("a step checked against an older taxonomy: %v", err)
	}
	if s.writer.do(ctx, func(tx *tx) error { return tx.exec(`DELETE FROM steps`) }) == nil {
		t.Fatal("the history could be deleted")
	}

	other := openAt(t, path)
	sheets, err := other.Sheets(ctx, 1)
	check(t, err)
	stored, err := other.Step(ctx, 1, 1)
	check(t, err)
	if !maps.Equal(sheets[0].Scores, sheet.Scores) || stored.Changes[0] != step.Changes[0] || !stored.CreatedAt.Equal(noon) {
		t.Fatalf("read back %+v and %+v", sheets, stored)
	}
}

func TestAnotherProcessIsNoticedAsSoonAsItHasWritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.db")
	server, p := withProject(t, path)
	command := openAt(t, path)
	for k := 6; k < 20; k++ {
		changed := server.Changed()
		check(t, command.ChangeSettings(t.Context(), p.ID, func(s *Settings) error {
			s.K = k
			return server.RefreshIfTouched(t.Context()) // a request just before the commit
		}))
		check(t, server.RefreshIfTouched(t.Context()))
		if p, _ = server.Project(t.Context(), "shop"); p.K != k {
			t.Fatalf("k is %d, want %d", p.K, k)
		}
		<-changed
	}
}
