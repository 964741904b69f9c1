package scoring

import (
	"math"
	"slices"

	"github.com/taxoweb/taxoweb/engine"
	"github.com/taxoweb/taxoweb/internal/ranking"
	"github.com/taxoweb/taxoweb/store"
)

const (
	// disputedFrom is the gap between two experts from which an item counts as disputed.
	disputedFrom = 0.5
	// closeBelow is the lead under which an item counts as close.
	closeBelow = 0.05
)

// Summary condenses a view of the consensus into the item's line on the board.
func (v *View) Summary() store.Summary {
	summary := v.standing()
	if summary.Flags = v.flags(summary.Leader); summary.Flags != 0 {
		summary.State = store.Flagged
	} else if v.Decision().Made() {
		summary.State = store.Decided
	}
	return summary
}

// standing is what the scores alone say.
func (v *View) standing() store.Summary {
	summary := store.Summary{Revision: v.Revision, State: store.New}
	for _, sheet := range v.scores {
		if len(sheet) > 0 {
			summary.Experts++
		}
	}
	if summary.Experts == 0 {
		return summary
	}
	summary.State = store.Scoring
	if clashes := v.Clashes(); len(clashes) > 0 {
		summary.Disagreement = ranking.Value(clashes[0].Gap())
	}

	state := v.Tracker.State
	top, carried := v.contenders()
	// A leader that nobody has looked at, or that everyone ruled out, is no leader.
	if len(top) > 0 && top[0].Mean > 0 && (top[0].Min > 0 || state.Bounds(top[0].Variable).MaxBy >= 0) {
		summary.Leader, summary.LeaderMean, summary.LeaderError = v.Edition.Key(top[0].Variable), top[0].Mean, top[0].Error
		summary.Margin = top[0].Mean
		if len(top) > 1 {
			summary.Margin -= top[1].Mean
		}
	}
	summary.Provisional = v.provisional(top)
	waiting := v.heard() < v.Wanted()
	switch {
	case waiting && v.Review().ExtraExperts > 0: // the analyst has seen it, and sent it back
	case summary.Disagreement >= disputedFrom:
		summary.State = store.Disputed
	case summary.Leader == 0 || waiting:
	case summary.Margin < closeBelow:
		summary.State = store.Close
	case state.Settled(v.Edition.Ends, append(carried, top[0])):
		summary.State = store.Settled
	}
	// The queue hands it to nobody else, so only an analyst can move it on.
	if summary.State == store.Scoring && v.finished() >= v.Wanted() {
		summary.State = store.Close
	}
	return summary
}

// Wanted is how many experts the item needs.
func (v *View) Wanted() int { return v.Project.ExpertsPerItem + v.Review().ExtraExperts }

// heard counts the experts who have scored the item or flagged it.
func (v *View) heard() (experts int) {
	for _, sheet := range v.sheets {
		if len(sheet.Scores) > 0 || sheet.Status == store.Noted {
			experts++
		}
	}
	return experts
}

// finished counts the experts who are done with the item or have flagged it.
func (v *View) finished() (experts int) {
	for _, sheet := range v.sheets {
		if sheet.Status == store.Done && len(sheet.Scores) > 0 || sheet.Status == store.Noted {
			experts++
		}
	}
	return experts
}

// provisional reports whether the best two rest on a guess, or on a sample too rough to tell if the item is close.
func (v *View) provisional(top []engine.Entry) bool {
	if v.lens.passesLeft() == noPass || len(top) == 0 {
		return false
	}
	first, second := top[0], top[len(top)-1]
	doubt := first.Error + second.Error
	if v.lens.passesLeft() == firstPass {
		return doubt > 0 || first.TooClose || second.TooClose
	}
	return first.TooClose || math.Abs(first.Mean-second.Mean-closeBelow) < doubt
}

// contenders returns the two best end categories, passing over the carried ones: those that rank high only
// because an end category below them was scored. Where inner categories are end categories too, the top
// level would otherwise lead every item. carried lists those that are no rivals of the first contender.
func (v *View) contenders() (top, carried []engine.Entry) {
	state, isCarried := v.Tracker.State, v.carried()
	for _, entry := range state.Top(v.Edition.Ends, len(isCarried)+2) {
		if !isCarried[entry.Variable] {
			top = append(top, entry)
		} else if len(top) == 0 || slices.Contains(v.Edition.Taxonomy.Ancestors(top[0].Variable), entry.Variable) {
			carried = append(carried, entry)
		}
	}
	return top[:min(len(top), 2)], carried
}

func (v *View) carried() map[int]bool {
	state, isCarried := v.Tracker.State, map[int]bool{}
	for category, value := range v.Tracker.Values() {
		if value == 0 || !v.Edition.End(category) {
			continue
		}
		for _, above := range v.Edition.Taxonomy.Ancestors(category) {
			if v.Edition.End(above) && state.Estimate(above).Min <= value {
				isCarried[above] = true
			}
		}
	}
	return isCarried
}

// Carried returns the end categories that rank high only because one below them was scored,
// and for each whether it contains the leader.
func (v *View) Carried(leader store.Key) map[int]bool {
	var above []int
	if category, ok := v.Edition.Index(leader); ok {
		above = v.Edition.Taxonomy.Ancestors(category)
	}
	carried := v.carried()
	for category := range carried {
		carried[category] = slices.Contains(above, category)
	}
	return carried
}
