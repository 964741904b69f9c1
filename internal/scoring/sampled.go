package scoring

import (
	"context"
	"time"
)

// firstPassPatience is how long a reader waits for sampled numbers before making do with a guess.
const firstPassPatience = 500 * time.Millisecond

// restart gives the lens the refinement that its new state needs, if any.
func (l *lens) restart(it subject) {
	var next *refinement
	switch tracker := l.view.Tracker; {
	case tracker.State.MaxError() == 0:
	case len(tracker.Values()) == 0:
		next = it.blanks.of(it)
	default:
		next = newRefinement(tracker.State, false)
	}
	l.refinement.Swap(next).abandon()
	l.stage = nil
}

// adoptStage takes over what the background has found since the last read.
func (l *lens) adoptStage() {
	if r := l.refinement.Load(); r != nil && r.stage.Load() != l.stage {
		l.stage, l.view.ranked = r.stage.Load(), ranked{}
		l.view.Tracker.State = l.stage.state.Clone()
	}
}

func (l *lens) passesLeft() int {
	if l.stage == nil {
		return noPass
	}
	return l.stage.passesLeft
}

// abandonRefinements ends the work that a change to the person's sheet has made useless.
func (item *cachedItem) abandonRefinements(userID int64) {
	for _, whose := range []int64{userID, everyone} {
		if l, ok := item.lenses.Load(whose); ok {
			l.(*lens).refinement.Load().abandon()
		}
	}
}

// askNextPass has the view refined further, and returns a function that waits for that, to be called outside the lens.
func (s *Service) askNextPass(it subject, whose int64, v *View) (wait func(context.Context)) {
	r, seen := v.lens.refinement.Load(), v.lens.stage
	if v.lens.passesLeft() == noPass {
		return nil
	}
	s.ask(r, seen, reader{it.key, whose})
	return func(ctx context.Context) { r.wait(ctx, seen) }
}

// lookSampled is look, but first waits a short while for a guess to be replaced.
func (s *Service) lookSampled(ctx context.Context, it subject, whose int64, fn func(*View) error) error {
	var patience context.Context
	for {
		var wait func(context.Context)
		err := it.look(whose, func(v *View) error {
			next := s.askNextPass(it, whose, v)
			if v.lens.passesLeft() < firstPass || patience != nil && patience.Err() != nil {
				return fn(v)
			}
			wait = next
			return nil
		})
		if wait == nil {
			return err
		}
		if patience == nil {
			var stop context.CancelFunc
			patience, stop = context.WithTimeout(ctx, firstPassPatience)
			defer stop()
		}
		wait(patience)
	}
}

// keepSamplingBoard sees provisional summaries through one kind of pass. It takes one item at a time,
// so that a whole project's worth holds no memory and leaves room for the people who are waiting.
func (s *Service) keepSamplingBoard(ctx context.Context, pass int) {
	provisional := s.provisional[pass]
	for {
		select {
		case <-ctx.Done():
			return
		case <-provisional.wake:
		}
		for _, key := range provisional.take() {
			err := s.with(ctx, key.project, key.id, func(it subject) error { return s.sampleSummary(ctx, it, pass) })
			if ctx.Err() != nil {
				return
			}
			if err != nil {
				s.log.Error("refine the board", "error", err)
				s.outdated.add(key)
			}
		}
	}
}

func (s *Service) sampleSummary(ctx context.Context, it subject, pass int) error {
	for ctx.Err() == nil {
		var wait func(context.Context)
		err := it.look(everyone, func(v *View) error {
			if v.lens.passesLeft() >= pass && v.Summary().Provisional {
				wait = s.askNextPass(it, everyone, v)
			}
			return nil
		})
		if err != nil {
			return err
		}
		if wait == nil {
			break
		}
		snapshot := it.current.Load()
		if wait(ctx); it.current.Load() != snapshot {
			return nil // the newer score comes round again, after the other items
		}
	}
	// Now, while the item cannot leave the cache.
	s.outdated.add(it.key)
	return s.Flush(ctx)
}
