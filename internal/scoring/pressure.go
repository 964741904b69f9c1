package scoring

import (
	"sync/atomic"
	"time"
)

const (
	// queueing is the number of saves under way from which the server counts as behind.
	queueing = 32
	// remembered is about how many saves the usual length of the queue is averaged over.
	remembered = 1024
	// lull is how long the queue must stay empty for its past to be forgotten.
	lull = 100 * time.Millisecond

	delayPerSave = 8 * time.Millisecond
	longestDelay = time.Second
)

// pressure follows how many saves are under way.
type pressure struct {
	now     atomic.Int64
	usual   atomic.Int64 // a moving average of now, times remembered
	emptied atomic.Int64 // when now last fell to 0, in Unix milliseconds
}

func (p *pressure) enter() {
	now := p.now.Add(1)
	if now == 1 && time.Now().UnixMilli()-p.emptied.Load() > lull.Milliseconds() {
		p.usual.Store(0)
	}
	p.usual.Add(now - p.usual.Load()/remembered)
}

func (p *pressure) leave() {
	if p.now.Add(-1) == 0 {
		p.emptied.Store(time.Now().UnixMilli())
	}
}

// alone reports whether the caller's is the only save, so that a core is likely to be idle.
func (p *pressure) alone() bool { return p.now.Load() == 1 }

// delay is 0 unless the queue is long, and has been for a while: a burst clears sooner than a delay would end.
func (p *pressure) delay() time.Duration {
	waiting := min(p.now.Load(), p.usual.Load()/remembered) - queueing
	return min(time.Duration(max(waiting, 0))*delayPerSave, longestDelay)
}

// PushDelay is how long a watcher should let changes gather before it reads. It is 0 unless the server
// is behind with its saves: then they come first, and watchers skip revisions.
func (s *Service) PushDelay() time.Duration { return s.saves.delay() }
