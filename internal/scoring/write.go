package scoring

import (
	"context"
	"errors"
	"maps"
	"runtime"
	"slices"

	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/ranking"
	"github.com/taxoweb/taxoweb/store"
)

// The kinds of step in the history. One that only changes a sheet's status is named after the new status.
const (
	stepScore   = "score"
	stepRuleOut = "rule_out"
	stepUndo    = "undo"
)

const maxRequestID = 100

// Target says who acts on which item.
type Target struct {
	User    store.User
	Project string
	Item    string
	// RequestID, if set, names a write. A repeat of the person's latest on this item is not applied again.
	RequestID string
}

// Patch is a change to one person's scores.
type Patch struct {
	Scores         map[string]*float64 `json:"scores"` // by category id; nil clears
	RuleOutRest    bool                `json:"rule_out_rest"`
	ClearConflicts bool                `json:"clear_conflicts"`
}

// Outcome says what a committed change did.
type Outcome struct {
	Changed int     `json:"changed"`
	Cleared []Score `json:"cleared"`
}

// Apply changes the person's scores, all or none, as one step, and returns after the commit.
// A change that breaks the order is a fault.Conflict that wraps an *OrderError.
func (s *Service) Apply(ctx context.Context, target Target, patch Patch) (Outcome, error) {
	outcome := Outcome{Cleared: []Score{}}
	err := s.write(ctx, target, func(it subject, sheet *store.Sheet) (store.Step, error) {
		after := scoresOf(it.edition, *sheet)
		set, err := setScores(it, after, patch.Scores)
		if err != nil {
			return store.Step{}, err
		}
		if outcome.Cleared, err = enforceOrder(it.edition, after, set, patch.ClearConflicts); err != nil {
			return store.Step{}, fault.New(fault.Conflict, "%w", err)
		}
		step := store.Step{Kind: stepScore}
		if patch.RuleOutRest {
			step.Kind = stepRuleOut
			ruleOutRest(it.edition.Taxonomy, after)
		}
		step.Changes = changesTo(it.edition, *sheet, after)
		if outcome.Changed = len(step.Changes); outcome.Changed > 0 {
			sheet.UndoStep = it.current.Load().revision + 1
		}
		return step, nil
	})
	return outcome, err
}

// setScores applies a request's scores to s, and returns the categories that it gave a score.
func setScores(it subject, s scores, requested map[string]*float64) (map[int]bool, error) {
	set := make(map[int]bool, len(requested))
	for _, id := range slices.Sorted(maps.Keys(requested)) {
		category, ok := it.edition.Taxonomy.Index(id)
		if !ok {
			return nil, fault.New(fault.Invalid, "%s has no category with the id %q.", it.project.Taxonomy.Name, id)
		}
		if requested[id] == nil {
			delete(s, category)
			continue
		}
		score, err := ranking.Millionths(*requested[id])
		if err != nil {
			return nil, fault.New(fault.Invalid, "%s (%s): %w.", it.edition.Taxonomy.Name(category), id, err)
		}
		s[category], set[category] = score, true
	}
	return set, nil
}

// changesTo returns what turns a sheet's scores into after. Those of retired categories stay.
func changesTo(edition *catalog.Edition, sheet store.Sheet, after scores) []store.Change {
	var changes []store.Change
	others := len(sheet.Scores)
	for category, score := range after {
		old, had := sheet.Scores[edition.Key(category)]
		if had {
			others--
		} else {
			old = store.NoScore
		}
		if old != score {
			changes = append(changes, store.Change{Key: edition.Key(category), Before: old, After: score})
		}
	}
	if others > 0 {
		for key, old := range sheet.Scores {
			category, live := edition.Index(key)
			if _, kept := after[category]; live && !kept {
				changes = append(changes, store.Change{Key: key, Before: old, After: store.NoScore})
			}
		}
	}
	slices.SortFunc(changes, func(a, b store.Change) int { return int(a.Key - b.Key) })
	return changes
}

// Undo takes back the person's latest step on the item that is not yet undone. It is itself a step.
func (s *Service) Undo(ctx context.Context, target Target) (Outcome, error) {
	outcome := Outcome{Cleared: []Score{}}
	err := s.write(ctx, target, func(it subject, sheet *store.Sheet) (store.Step, error) {
		if sheet.UndoStep == 0 {
			return store.Step{}, fault.New(fault.Conflict, "There is nothing to undo.")
		}
		undone, err := s.store.Step(ctx, it.current.Load().row, sheet.UndoStep)
		if err != nil {
			return store.Step{}, err
		}
		for i, change := range undone.Changes {
			undone.Changes[i].Before, undone.Changes[i].After = change.After, change.Before
		}
		sheet.UndoStep, outcome.Changed = undone.Follows, len(undone.Changes)
		return store.Step{Kind: stepUndo, Changes: undone.Changes}, nil
	})
	return outcome, err
}

// edit plans a step. It may set the sheet's fields, except its scores, which follow from the step.
type edit func(it subject, sheet *store.Sheet) (store.Step, error)

// write commits an edit of the person's sheet, then tells the watchers.
func (s *Service) write(ctx context.Context, target Target, plan edit) error {
	if !target.User.Role.Scores() {
		return fault.New(fault.Forbidden, "Only experts and admins score.")
	}
	if len(target.RequestID) > maxRequestID {
		return fault.New(fault.Invalid, "request_id may have at most %d bytes.", maxRequestID)
	}
	s.saves.enter()
	defer s.saves.leave()
	return s.writing(ctx, target, func(it subject) error { return s.commit(ctx, it, target, plan) })
}

// writing calls fn as the item's only writer, and again if the project changed under it.
func (s *Service) writing(ctx context.Context, target Target, fn func(subject) error) error {
	const attempts = 5
	for range attempts {
		err := s.with(ctx, target.Project, target.Item, func(it subject) error {
			it.writing.Lock()
			defer it.writing.Unlock()
			err := fn(it)
			if errors.Is(err, store.ErrStale) {
				return errors.Join(err, s.store.Refresh(ctx), s.load(ctx, it))
			}
			return err
		})
		if !errors.Is(err, store.ErrStale) {
			return err
		}
	}
	return fault.New(fault.Unavailable, "Not saved: the project keeps changing. Try again.")
}

func (s *Service) commit(ctx context.Context, it subject, target Target, plan edit) error {
	now := it.current.Load()
	before := now.sheet(target.User.ID)
	if target.RequestID != "" && target.RequestID == before.LastRequest {
		return nil
	}
	sheet := before
	step, err := plan(it, &sheet)
	if err != nil || len(step.Changes) == 0 && sheet.Status == before.Status && sheet.FlaggedAt == before.FlaggedAt {
		return err
	}
	step.Revision, step.UserID, step.Follows, step.CreatedAt = now.revision+1, sheet.UserID, before.UndoStep, s.now()
	sheet.Scores, sheet.LastRequest, sheet.UpdatedAt = changed(before.Scores, step.Changes), target.RequestID, step.CreatedAt
	if len(step.Changes) > 0 {
		sheet.ScoredAt = step.Revision
	}
	next := now.after(sheet)
	alone := s.saves.alone()
	if alone && len(step.Changes) > 0 {
		go it.lookAhead(sheet.UserID, now, next)
	}
	if err := s.store.SaveStep(ctx, it.project, now.row, step, sheet); err != nil {
		return err
	}
	s.publish(it, next, sheet.UserID)
	if alone {
		runtime.Gosched() // the watchers would otherwise wait for the answer to be sent
	}
	return nil
}

// publish makes a committed state the current one, and tells the watchers.
func (s *Service) publish(it subject, committed *snapshot, changedBy int64) {
	it.current.Store(committed)
	it.abandonRefinements(changedBy)
	s.outdated.add(it.key)
	s.itemNews.Publish(it.key, nil)
}

func changed(before map[store.Key]int32, changes []store.Change) map[store.Key]int32 {
	after := maps.Clone(before)
	if after == nil {
		after = make(map[store.Key]int32, len(changes))
	}
	for _, change := range changes {
		if change.After == store.NoScore {
			delete(after, change.Key)
		} else {
			after[change.Key] = change.After
		}
	}
	return after
}
