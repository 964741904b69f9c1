package scoring

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/taxoweb/taxoweb/store"
)

const (
	// boardPause lets the changes to an item gather, so that its summary is written once for several.
	boardPause = 200 * time.Millisecond
	// summaryChunk is how many summaries one transaction writes.
	summaryChunk = 100
)

// backlog holds the items whose stored summary is behind. A crash loses it,
// and followProjects then finds those items by their revisions.
type backlog struct {
	draining sync.Mutex
	mu       sync.Mutex
	items    map[itemKey]bool
	wake     chan struct{}
	followed sync.Map // project id → the basis plus bulk writes that its summaries have caught up with
}

func newBacklog() *backlog { return &backlog{items: map[itemKey]bool{}, wake: make(chan struct{}, 1)} }

func (b *backlog) add(keys ...itemKey) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, key := range keys {
		b.items[key] = true
	}
	select {
	case b.wake <- struct{}{}:
	default:
	}
}

func (b *backlog) take() []itemKey {
	b.mu.Lock()
	defer b.mu.Unlock()
	keys := slices.Collect(maps.Keys(b.items))
	clear(b.items)
	return keys
}

// Flush brings the stored summaries up to date with every score acknowledged so far.
func (s *Service) Flush(ctx context.Context) error {
	s.outdated.draining.Lock()
	defer s.outdated.draining.Unlock()
	keys := s.outdated.take()
	err := s.summarize(ctx, keys)
	if err != nil {
		s.outdated.add(keys...)
	}
	return err
}

func (s *Service) keepBoardCurrent(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.outdated.wake:
		}
		pause := boardPause + s.PushDelay()
		if err := s.Flush(ctx); err != nil && ctx.Err() == nil {
			s.log.Error("update the board", "error", err)
			pause = 5 * time.Second
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
}

// followProjects summarizes a project's items again after its taxonomy or settings have changed.
// It polls, since a command in another process may have changed them.
func (s *Service) followProjects(ctx context.Context) {
	poll := time.NewTicker(250 * time.Millisecond)
	defer poll.Stop()
	for {
		changed := s.store.Changed()
		var retry <-chan time.Time
		if err := s.catchUpProjects(ctx); err != nil && ctx.Err() == nil {
			s.log.Error("follow the projects", "error", err)
			retry = time.After(5 * time.Second)
		}
		for waiting := true; waiting; {
			select {
			case <-ctx.Done():
				return
			case <-poll.C:
				_ = s.store.Refresh(ctx) // /healthz does the same, and reports a failure
			case <-changed:
				waiting = false
			case <-retry:
				waiting = false
			}
		}
	}
}

func (s *Service) catchUpProjects(ctx context.Context) error {
	projects, err := s.store.Projects(ctx)
	for _, p := range projects {
		err = errors.Join(err, s.follow(ctx, p))
	}
	return err
}

// follow is CatchUp, at no cost where the project has not changed since.
func (s *Service) follow(ctx context.Context, p store.Project) error {
	if reached, ok := s.outdated.followed.Load(p.ID); ok && reached.(int64) >= p.Basis+p.BulkWrites {
		return nil
	}
	err := s.CatchUp(ctx, p)
	if err == nil {
		s.outdated.followed.Store(p.ID, p.Basis+p.BulkWrites)
	}
	return err
}

// CatchUp summarizes every item of the project whose stored summary is behind.
func (s *Service) CatchUp(ctx context.Context, p store.Project) error {
	ids, err := s.store.OutdatedItems(ctx, p)
	if err != nil {
		return err
	}
	keys := make([]itemKey, len(ids))
	for i, id := range ids {
		keys[i] = itemKey{p.Name, id}
	}
	return s.summarize(ctx, keys)
}

// summarize computes, stores and pushes the summaries of some items.
func (s *Service) summarize(ctx context.Context, keys []itemKey) error {
	for chunk := range slices.Chunk(keys, summaryChunk) {
		summaries := make(map[int64]store.Summary, len(chunk))
		news := map[int64]map[string]Row{}
		provisional := map[int][]itemKey{} // by the pass that they await
		for _, key := range chunk {
			err := s.with(ctx, key.project, key.id, func(it subject) error {
				return it.look(everyone, func(v *View) error {
					summary := v.Summary()
					summaries[v.snapshot.row] = summary
					if pass := v.lens.passesLeft(); summary.Provisional {
						provisional[pass] = append(provisional[pass], key)
					}
					if news[it.project.ID] == nil {
						news[it.project.ID] = map[string]Row{}
					}
					news[it.project.ID][key.id] = rowOf(it.edition, store.Item{Product: store.Product{ID: key.id}, Summary: summary, Decision: v.Decision(), Review: v.Review()})
					return nil
				})
			})
			if err != nil {
				return err
			}
		}
		if err := s.store.SaveSummaries(ctx, summaries); err != nil {
			return err
		}
		for pass, keys := range provisional {
			s.provisional[pass].add(keys...)
		}
		for projectID, rows := range news {
			s.rowNews.Publish(projectID, rows)
		}
	}
	return nil
}
