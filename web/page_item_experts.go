package web

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/ranking"
	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/store"
)

// expertNames returns the names of the sheets' authors, by user id.
func (s *Server) expertNames(ctx context.Context, sheets []scoring.Sheet) (map[int64]string, error) {
	names := make(map[int64]string, len(sheets))
	for _, sheet := range sheets {
		user, err := s.app.Auth.User(ctx, sheet.UserID)
		if err != nil {
			return nil, err
		}
		names[user.ID] = user.Name
		if user.Removed {
			names[user.ID] += " (removed)"
		}
	}
	return names, nil
}

func expertSheets(edition *catalog.Edition, names map[int64]string, sheets []scoring.Sheet) []views.ExpertSheet {
	var shown []views.ExpertSheet
	for _, sheet := range sheets {
		expert := views.ExpertSheet{UserID: sheet.UserID, Name: names[sheet.UserID], Status: sheet.Status, Note: sheet.Note}
		outOfOrder := sheet.OutOfOrder(edition)
		highestFirst := func(a, b int) int { return cmp.Or(cmp.Compare(sheet.Scores[b], sheet.Scores[a]), cmp.Compare(a, b)) }
		for _, category := range slices.SortedFunc(maps.Keys(sheet.Scores), highestFirst) {
			list := &expert.Favoured
			if sheet.Scores[category] == 0 && !outOfOrder[category] {
				list = &expert.RuledOut
			}
			listScore(list, views.GivenScore{Category: edition.Label(category), Score: sheet.Scores[category], OutOfOrder: outOfOrder[category]})
		}
		retired := sheet.Retired(edition)
		for _, key := range slices.Sorted(maps.Keys(retired)) {
			list := &expert.Favoured
			if retired[key] == 0 {
				list = &expert.RuledOut
			}
			listScore(list, views.GivenScore{Category: edition.LabelOfKey(key), Score: retired[key]})
		}
		if sheet.Status != store.Working || len(sheet.Scores)+len(retired) > 0 {
			shown = append(shown, expert)
		}
	}
	return shown
}

func listScore(list *views.ScoreList, given views.GivenScore) {
	if list.Total++; list.Total <= maxListedScores {
		list.First = append(list.First, given)
	}
}

// expertClashes returns the widest clashes, and how many it left out.
func expertClashes(edition *catalog.Edition, names map[int64]string, clashes []scoring.Clash) (shown []views.ExpertClash, more int) {
	given := func(o scoring.Opinion) views.GivenScore {
		return views.GivenScore{By: names[o.UserID], Category: edition.Label(o.Category), Score: o.Score}
	}
	for _, clash := range clashes[:min(len(clashes), maxListedClashes)] {
		shown = append(shown, views.ExpertClash{High: given(clash.High), Low: given(clash.Low)})
	}
	return shown, len(clashes) - len(shown)
}

// pooledScores returns the start of each of the first pools, and how many pools it left out.
func pooledScores(v *scoring.View) (shown []views.Pool, more int) {
	sheets := v.Sheets()
	for _, categories := range v.Pools[:min(len(v.Pools), maxListedPools)] {
		pool := views.Pool{Value: v.Tracker.Values()[categories[0]], More: max(0, len(categories)-maxListedPools)}
		for _, category := range categories[:len(categories)-pool.More] {
			member := views.PooledScore{Category: v.Edition.Label(category)}
			for _, sheet := range sheets {
				if score, scored := sheet.Scores[category]; scored {
					member.Mean += ranking.Value(score)
					member.Scores++
				}
			}
			member.Mean /= float64(member.Scores)
			pool.Members = append(pool.Members, member)
		}
		shown = append(shown, pool)
	}
	return shown, len(v.Pools) - len(shown)
}
