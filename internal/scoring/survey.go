package scoring

import (
	"context"
	"slices"

	"github.com/taxoweb/taxoweb/engine"
	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/store"
)

// Survey computes the consensus of one item after another, apart from the cache and the background work,
// which it would flood. It takes no lock, and is for one goroutine.
type Survey struct {
	Project store.Project
	Edition *catalog.Edition
	LeftOut map[int64]bool // by user id

	// blank is the refined state with no scores. An item keeps the classes of it that its scores do not touch.
	blank *engine.State
}

// View returns the consensus of an item's sheets. Its numbers are exact or sampled, never guessed.
// An item that has no scores has no ranking: its view is good for Summary alone.
func (s *Survey) View(ctx context.Context, item store.Item, sheets []store.Sheet) (*View, error) {
	sheets = slices.DeleteFunc(slices.Clone(sheets), func(sheet store.Sheet) bool { return s.LeftOut[sheet.UserID] })
	now := &snapshot{row: item.Row, revision: item.Revision, sheets: sheets, decision: item.Decision, review: item.Review}
	v := &View{Project: s.Project, Edition: s.Edition, lens: &lens{}, snapshot: now, sheets: sheets}
	scored := false
	for _, sheet := range sheets {
		own := scoresOf(s.Edition, sheet)
		v.scores, scored = append(v.scores, own), scored || len(own) > 0
		now.revision = max(now.revision, sheet.ScoredAt) // the sheets were read after the item
	}
	v.Revision = now.revision + s.Project.Basis
	if !scored {
		return v, nil
	}
	if s.blank == nil {
		blank := s.Edition.Order.NewState()
		if err := s.refine(ctx, blank); err != nil {
			return nil, err
		}
		s.blank = blank
	}
	v.Tracker = s.Edition.NewTracker()
	v.Tracker.State = s.blank.Clone()
	if err := v.agree(); err != nil {
		return nil, err
	}
	return v, s.refine(ctx, v.Tracker.State)
}

func (s *Survey) refine(ctx context.Context, state *engine.State) error {
	if state.MaxError() == 0 {
		return nil
	}
	return s.Edition.Named(state.Refine(ctx, analysisOptions))
}
