package scoring

import (
	"fmt"
	"maps"
	"sync"
	"sync/atomic"

	"github.com/taxoweb/taxoweb/internal/consensus"
)

// everyone stands for the consensus where a user id is expected.
const everyone int64 = 0

// lens is the engine's state for one perspective on one item. It catches up when it is read,
// under its own lock, so that computing never holds up a save.
type lens struct {
	mu    sync.Mutex
	view  View
	ahead View // of a change that may not be committed; shown only once its snapshot is the current one
	bytes int

	// Both are nil while the state is exact. A save cancels the refinement without the lock.
	refinement atomic.Pointer[refinement]
	stage      *stage // the one that view shows
}

// look calls fn with a current view of one person's scores, or of everyone's.
func (it subject) look(whose int64, fn func(*View) error) error {
	l, whose, now := it.lockLens(whose)
	defer l.mu.Unlock()
	l.adoptStage() // before a change, which keeps the classes that it does not touch
	if err := l.catchUp(it, whose, now); err != nil {
		return fmt.Errorf("compute item %q: %w", it.key.id, err)
	}
	return fn(&l.view)
}

// lookAhead computes what the person will see after a change, while that is on its way to the disk.
// Whatever goes wrong here goes wrong again for the first reader, who reports it.
func (it subject) lookAhead(person int64, before, after *snapshot) {
	defer func() { _ = recover() }()
	whose := it.shared(person, after)
	l := it.lensOf(whose)
	l.mu.Lock()
	defer l.mu.Unlock()
	if it.current.Load() != before || l.refinement.Load() != nil {
		return
	}
	next, err := l.following(it, whose, after)
	if err != nil {
		return
	}
	if next.Tracker.State.MaxError() == 0 {
		next.EncodedRank(l.view.ranked.k)
	}
	l.ahead = next
}

// shared returns whose lens shows a person's view. While nobody else has a sheet,
// their view is the consensus, and one lens does the work for both.
func (it subject) shared(person int64, s *snapshot) int64 {
	if len(s.sheets) == 0 || len(s.sheets) == 1 && s.sheets[0].UserID == person && !it.leftOut[person] {
		return everyone
	}
	return person
}

func (item *cachedItem) lensOf(whose int64) *lens {
	known, ok := item.lenses.Load(whose)
	if !ok {
		known, _ = item.lenses.LoadOrStore(whose, &lens{})
	}
	return known.(*lens)
}

// lockLens returns the lens for a person and the snapshot that it is to show.
func (it subject) lockLens(person int64) (l *lens, whose int64, now *snapshot) {
	for {
		whose = it.shared(person, it.current.Load())
		l = it.lensOf(whose)
		l.mu.Lock()
		if now = it.current.Load(); whose == person || whose == it.shared(person, now) {
			return l, whose, now
		}
		l.mu.Unlock()
	}
}

func (v *View) shows(it subject, s *snapshot) bool {
	return v.Edition == it.edition && v.snapshot == s && v.Revision == s.revision+it.project.Basis
}

func (l *lens) catchUp(it subject, whose int64, now *snapshot) (err error) {
	if l.view.shows(it, now) && !l.refinement.Load().abandoned() {
		l.view.Project = it.project
		return nil
	}
	next := l.ahead
	if l.ahead = (View{}); next.shows(it, now) {
		next.Project = it.project
	} else if next, err = l.following(it, whose, now); err != nil {
		return err
	}
	sameState := next.Edition == l.view.Edition && l.refinement.Load() != nil && maps.Equal(next.Tracker.Values(), l.view.Tracker.Values())
	l.view = next
	if !sameState || l.refinement.Load().abandoned() {
		l.restart(it)
		l.adoptStage()
	}

	const overhead, perValue = 4096, 128
	bytes := overhead + next.Tracker.State.Footprint() + perValue*len(next.Tracker.Values())
	it.lensBytes.Add(int64(bytes - l.bytes))
	l.bytes = bytes
	return nil
}

// following returns the view of a snapshot. It builds on the lens's own, and leaves that as it is.
func (l *lens) following(it subject, whose int64, s *snapshot) (View, error) {
	next := View{Project: it.project, Edition: it.edition, Revision: s.revision + it.project.Basis, lens: l, snapshot: s}
	if l.view.Edition == it.edition {
		next.Tracker = l.view.Tracker.Clone()
	} else {
		next.Tracker = it.edition.NewTracker()
	}
	for _, sheet := range s.sheets {
		if whose == everyone && !it.leftOut[sheet.UserID] || whose == sheet.UserID {
			next.sheets = append(next.sheets, sheet)
			next.scores = append(next.scores, scoresOf(it.edition, sheet))
		} else if whose == everyone {
			next.leftOut = append(next.leftOut, sheet)
		}
	}
	return next, next.agree()
}

// agree sets the tracker to the consensus of the view's scores.
func (v *View) agree() error {
	// One sheet is its own consensus, unless a new version of the taxonomy has put it out of order.
	if len(v.scores) == 1 && v.Tracker.Set(valuesOf(v.scores[0])) == nil {
		return nil
	}
	agreed := consensus.Of(v.Edition.Taxonomy.Parents, v.scores)
	v.Pools = agreed.Pools
	return v.Tracker.Set(agreed.Values)
}
