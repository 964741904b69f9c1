// Package scoring is the one way that a score goes: check the order, commit, recompute, push.
// The pages, the API and the commands all call it, and have no rules of their own.
package scoring

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/taxoweb/taxoweb/engine"
	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/hub"
	"github.com/taxoweb/taxoweb/store"
)

// Service is safe for concurrent use. The database is the truth; what the service holds is a cache.
type Service struct {
	store   *store.Store
	catalog *catalog.Service
	now     func() time.Time
	log     *slog.Logger

	// Refine does the passes of background refinement. It may be replaced before the service is used.
	Refine      RefineFunc
	passes      map[int]*passQueue
	provisional map[int]*backlog // the items whose summary awaits a pass
	blanks      blanks

	askers   [1024]sync.Mutex // by user id, so that two tabs are not handed two items
	saves    pressure
	items    *itemCache
	outdated *backlog
	analyses turns
	itemNews hub.Hub[itemKey, struct{}]
	rowNews  hub.Hub[int64, Row]
}

// New returns a service that reads the time from now.
func New(db *store.Store, cat *catalog.Service, now func() time.Time, log *slog.Logger) *Service {
	s := &Service{store: db, catalog: cat, now: now, log: log, items: newItemCache(cacheBudget), outdated: newBacklog(), analyses: newTurns()}
	s.Refine = (*engine.State).Refine
	s.passes = map[int]*passQueue{firstPass: newPassQueue(s.awaited), finalPass: newPassQueue(s.awaited)}
	s.provisional = map[int]*backlog{firstPass: newBacklog(), finalPass: newBacklog()}
	return s
}

// Run does a server's background work until ctx ends.
func (s *Service) Run(ctx context.Context) {
	var workers sync.WaitGroup
	workers.Go(func() { s.keepBoardCurrent(ctx) })
	workers.Go(func() { s.followProjects(ctx) })
	workers.Go(func() { s.keepRefining(ctx) })
	for pass := range s.provisional {
		workers.Go(func() { s.keepSamplingBoard(ctx, pass) })
	}
	workers.Wait()
}

// WatchItem wakes after every change to an item's scores, and after every pass that a reader asked for.
func (s *Service) WatchItem(p store.Project, id string) *hub.Subscription[struct{}] {
	return s.itemNews.Subscribe(itemKey{p.Name, id})
}

// WatchProject collects the rows of the board that change, by item id.
func (s *Service) WatchProject(p store.Project) *hub.Subscription[Row] {
	return s.rowNews.Subscribe(p.ID)
}

// subject is an item in its project, as one request sees it.
type subject struct {
	*cachedItem
	project store.Project
	edition *catalog.Edition
	blanks  *blanks
	leftOut map[int64]bool // by user id
}

// with calls fn with the item loaded and kept in the cache.
func (s *Service) with(ctx context.Context, project, id string, fn func(subject) error) error {
	p, err := s.catalog.Project(ctx, project)
	if err != nil {
		return err
	}
	edition, err := s.catalog.Edition(ctx, p)
	if err != nil {
		return err
	}
	leftOut, err := s.store.LeftOut(ctx, p.ID) // after the project, so that it is no older than its basis
	if err != nil {
		return err
	}
	item := s.items.acquire(itemKey{project, id})
	defer s.items.release(item)

	it := subject{item, p, edition, &s.blanks, leftOut}
	if !it.loaded() {
		item.writing.Lock()
		if !it.loaded() {
			err = s.load(ctx, it)
		}
		item.writing.Unlock()
	}
	if err != nil {
		return err
	}
	return fn(it)
}

func (it subject) loaded() bool {
	now := it.current.Load()
	return now != nil && now.bulkWrites >= it.project.BulkWrites
}

// load reads the item from the database. The caller holds it.writing.
func (s *Service) load(ctx context.Context, it subject) error {
	item, err := s.catalog.Item(ctx, it.project, it.key.id)
	if err != nil {
		return err
	}
	loaded := &snapshot{row: item.Row, revision: item.Revision, decision: item.Decision, review: item.Review, bulkWrites: it.project.BulkWrites}
	if item.Revision > 0 {
		if loaded.sheets, err = s.store.Sheets(ctx, item.Row); err != nil {
			return err
		}
	}
	it.current.Store(loaded)
	return nil
}
