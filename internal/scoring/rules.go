package scoring

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/ranking"
	"github.com/taxoweb/taxoweb/store"
	"github.com/taxoweb/taxoweb/taxonomy"
)

// scores are one expert's, in millionths, by category.
type scores = map[int]int32

// scoresOf leaves out retired categories, whose scores are kept but no longer count.
func scoresOf(edition *catalog.Edition, sheet store.Sheet) scores {
	live := make(scores, len(sheet.Scores))
	for key, score := range sheet.Scores {
		if category, ok := edition.Index(key); ok {
			live[category] = score
		}
	}
	return live
}

func valuesOf(s scores) map[int]float64 {
	values := make(map[int]float64, len(s))
	for category, score := range s {
		values[category] = ranking.Value(score)
	}
	return values
}

func positives(s scores) []int {
	var positive []int
	for category, score := range s {
		if score > 0 {
			positive = append(positive, category)
		}
	}
	slices.Sort(positive)
	return positive
}

// breach is a category that scores above one of its ancestors.
type breach struct{ lower, upper int }

func breaches(t *taxonomy.Taxonomy, s scores) []breach { return breachesBy(t, s, positives(s)) }

// breachesBy returns the breaches in which one of some categories is the lower.
func breachesBy(t *taxonomy.Taxonomy, s scores, lowers []int) []breach {
	var found []breach
	for _, lower := range lowers {
		for _, upper := range t.Ancestors(lower) {
			if score, scored := s[upper]; scored && score < s[lower] {
				found = append(found, breach{lower, upper})
			}
		}
	}
	return found
}

// ruleOutRest gives 0 to each unscored category that is top-level or a child of a category with
// a positive score strictly below it, unless it has a positive score below it itself.
func ruleOutRest(t *taxonomy.Taxonomy, s scores) {
	above := t.Ancestors(positives(s)...)
	spared := make(map[int]bool, len(above))
	for _, category := range above {
		spared[category] = true
	}
	ruleOut := func(siblings []int) {
		for _, category := range siblings {
			if _, scored := s[category]; !scored && !spared[category] {
				s[category] = 0
			}
		}
	}
	ruleOut(t.Roots())
	for _, category := range above {
		ruleOut(t.Children(category))
	}
}

// Score is a score with the category that it belongs to.
type Score struct {
	catalog.Label
	Score float64 `json:"score"`
}

func labelled(edition *catalog.Edition, s scores, categories []int) []Score {
	list := make([]Score, len(categories))
	for i, category := range categories {
		list[i] = Score{edition.Label(category), ranking.Value(s[category])}
	}
	return list
}

// OrderError is a change refused because it would put a category above one of its ancestors.
type OrderError struct {
	Reason    string
	Conflicts []Score
}

func (e *OrderError) Error() string { return e.Reason }

// enforceOrder checks the scores that were just set against all of s. With clearConflicts it
// removes from s the earlier scores in their way, and returns those. Breaches among earlier scores
// come from a new version of the taxonomy, and do not block other work.
func enforceOrder(edition *catalog.Edition, s scores, set map[int]bool, clearConflicts bool) ([]Score, error) {
	t := edition.Taxonomy
	lowers := slices.Sorted(maps.Keys(set))
	if slices.ContainsFunc(lowers, func(category int) bool { return len(t.Children(category)) > 0 }) {
		lowers = positives(s)
	}
	all := breachesBy(t, s, lowers)
	// The widest breach explains the refusal best.
	slices.SortStableFunc(all, func(a, b breach) int { return cmp.Compare(s[b.lower]-s[b.upper], s[a.lower]-s[a.upper]) })

	var inTheWay []int
	var reason string
	for _, b := range all {
		lower, upper := t.Name(b.lower), t.Name(b.upper)
		switch {
		case set[b.lower] && set[b.upper]:
			return nil, &OrderError{
				Reason: fmt.Sprintf("%s (%s) can't be above %s (%s).",
					lower, ranking.FormatScore(s[b.lower]), upper, ranking.FormatScore(s[b.upper])),
				Conflicts: labelled(edition, s, []int{b.upper, b.lower}),
			}
		case set[b.lower]:
			inTheWay = append(inTheWay, b.upper)
			if reason == "" {
				reason = fmt.Sprintf("%s can't be above %s, which you scored %s.", lower, upper, ranking.FormatScore(s[b.upper]))
			}
		case set[b.upper]:
			inTheWay = append(inTheWay, b.lower)
			if reason == "" {
				reason = fmt.Sprintf("%s can't be below %s, which you scored %s.", upper, lower, ranking.FormatScore(s[b.lower]))
			}
		}
	}
	slices.Sort(inTheWay)
	inTheWay = slices.Compact(inTheWay)
	conflicts := labelled(edition, s, inTheWay)
	if len(conflicts) > 0 && !clearConflicts {
		return nil, &OrderError{Reason: reason, Conflicts: conflicts}
	}
	for _, category := range inTheWay {
		delete(s, category)
	}
	return conflicts, nil
}
