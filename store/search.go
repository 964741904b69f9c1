package store

import (
	"context"
	"database/sql"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/taxoweb/taxoweb/internal/textfile"
)

// keptFinders is how many projects' finders stay in memory.
const keptFinders = 4

// finder holds what a project's items can be searched by. Only imports change that, so it is read once after each.
// Scanning it is many times quicker than a scan in SQL, and an index of trigrams would slow every import.
type finder struct {
	projectID, lastImport int64
	read                  func() ([]findable, error)
}

type findable struct {
	row   int64
	text  string // id, title and group, folded
	group string
}

// finders are the most recently used first.
type finders struct {
	mu     sync.Mutex
	recent []*finder
}

func (s *Store) findables(ctx context.Context, projectID int64) ([]findable, error) {
	number, err := one(ctx, s.readers, scalar[int64], `SELECT `+lastImport, projectID)
	if err != nil {
		return nil, err
	}
	f := s.finders.use(&finder{projectID, number, sync.OnceValues(func() ([]findable, error) {
		// Other searches may be waiting for it too.
		return all(context.WithoutCancel(ctx), s.readers, scanFindable,
			`SELECT i.id, i.shop_id || ' ' || d.title || ' ' || d.group_id, d.group_id FROM items i`+joinDetails+`WHERE i.project_id = ?1 ORDER BY i.id`, projectID)
	})})
	items, err := f.read()
	if err != nil {
		s.finders.forget(f)
	}
	return items, err
}

func scanFindable(rows *sql.Rows) (f findable, err error) {
	err = rows.Scan(&f.row, &f.text, &f.group)
	f.text = textfile.Fold(f.text)
	return f, err
}

// use returns the project's finder, which is fresh unless one as new is kept.
func (k *finders) use(fresh *finder) *finder {
	k.mu.Lock()
	defer k.mu.Unlock()
	if at := slices.IndexFunc(k.recent, func(f *finder) bool { return f.projectID == fresh.projectID }); at >= 0 {
		if k.recent[at].lastImport >= fresh.lastImport {
			fresh = k.recent[at]
		}
		k.recent = slices.Delete(k.recent, at, at+1)
	}
	k.recent = append([]*finder{fresh}, k.recent[:min(len(k.recent), keptFinders-1)]...)
	return fresh
}

func (k *finders) forget(failed *finder) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.recent = slices.DeleteFunc(k.recent, func(f *finder) bool { return f == failed })
}

// find returns, in order, the rows of the items that hold every word of search and, if a group is given, are in it.
func (s *Store) find(ctx context.Context, projectID int64, search, group string) ([]int64, error) {
	words := strings.Fields(textfile.Fold(search))
	if len(words) == 0 && strings.TrimSpace(search) != "" {
		return nil, nil // only characters that searches ignore
	}
	items, err := s.findables(ctx, projectID)
	var rows []int64
	for _, item := range items {
		if (group == "" || item.group == group) && !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(item.text, word) }) {
			rows = append(rows, item.row)
		}
	}
	return rows, err
}

// rowList writes rows for json_each.
func rowList(rows []int64) string {
	text := []byte{'['}
	for i, row := range rows {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendInt(text, row, 10)
	}
	return string(append(text, ']'))
}
