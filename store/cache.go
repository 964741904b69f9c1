package store

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/taxoweb/taxoweb/internal/fault"
)

// maxCached bounds the cache; past it the cache starts over.
const maxCached = 20_000

// notice is how long one look at the file's time will do. Whoever sets that time waits
// as long before reporting success, so no request that follows the report misses the change.
const notice = 2 * time.Millisecond

// cache holds the rows that every request needs, for as long as the database's epoch stands.
type cache struct {
	mu      sync.RWMutex
	epoch   int64
	rows    map[any]any
	changed chan struct{}

	touched atomic.Int64 // the file's time, in Unix nanoseconds, as of the latest look at it
	opened  time.Time
	trusted atomic.Int64 // until how long after opened that look will do
}

func newCache() *cache {
	return &cache{rows: map[any]any{}, changed: make(chan struct{}), opened: time.Now()}
}

// Refresh notices what other processes have done to people, credentials, taxonomies and projects.
func (s *Store) Refresh(ctx context.Context) error {
	epoch, err := one(ctx, s.readers, scalar[int64], `SELECT epoch FROM instance`)
	if err == nil {
		s.cache.advance(epoch)
	}
	return err
}

// RefreshIfTouched is Refresh for every request. Whoever raises the epoch then sets the file's time, which
// is far cheaper to read. That can fail, or be too coarse, so a server also calls Refresh now and then.
// It fails while the file is not in its place: SQLite would go on writing to it, and those scores would be lost.
func (s *Store) RefreshIfTouched(ctx context.Context) error {
	now := time.Since(s.cache.opened)
	if now < time.Duration(s.cache.trusted.Load()) {
		return nil
	}
	info, err := os.Stat(s.path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !os.SameFile(info, s.file) {
		return fault.New(fault.Unavailable, "The database's file has been moved, replaced or deleted. Put it back, or restart the server.")
	}
	if err != nil {
		return s.Refresh(ctx)
	}
	if touched := info.ModTime().UnixNano(); touched != s.cache.touched.Load() {
		if err := s.Refresh(ctx); err != nil {
			return err
		}
		s.cache.touched.Store(touched)
	}
	s.cache.trusted.Store(int64(now + notice))
	return nil
}

// Changed returns a channel that is closed at the next change to people, credentials, taxonomies
// or projects. Another process's change counts from the Refresh that notices it.
func (s *Store) Changed() <-chan struct{} {
	s.cache.mu.RLock()
	defer s.cache.mu.RUnlock()
	return s.cache.changed
}

// writeCached is for writes to what the cache may hold.
func (s *Store) writeCached(ctx context.Context, fn func(*tx) error) error {
	var epoch int64
	err := s.writer.do(ctx, func(tx *tx) (err error) {
		if err := fn(tx); err != nil {
			return err
		}
		epoch, err = one(ctx, tx, scalar[int64], `UPDATE instance SET epoch = epoch + 1 RETURNING epoch`)
		return err
	})
	if err == nil {
		s.cache.advance(epoch)
		_ = os.Chtimes(s.path, time.Time{}, time.Now()) // for RefreshIfTouched
		time.Sleep(notice)
	}
	return err
}

func (c *cache) advance(epoch int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if epoch > c.epoch {
		c.epoch = epoch
		clear(c.rows)
		close(c.changed)
		c.changed = make(chan struct{})
	}
}

// cached returns the row known under key, or loads it. Failures are not remembered.
func cached[K comparable, T any](c *cache, key K, load func() (T, error)) (T, error) {
	c.mu.RLock()
	known, ok := c.rows[key]
	epoch := c.epoch
	c.mu.RUnlock()
	if ok {
		return known.(T), nil
	}
	row, err := load()
	if err != nil {
		return row, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.rows) >= maxCached {
		clear(c.rows)
	}
	if c.epoch == epoch {
		c.rows[key] = row
	}
	return row, nil
}
