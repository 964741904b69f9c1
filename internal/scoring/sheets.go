package scoring

import (
	"context"

	"github.com/taxoweb/taxoweb/internal/ranking"
	"github.com/taxoweb/taxoweb/store"
)

// Sheet is one person's work on an item.
type Sheet struct {
	UserID int64
	Status store.Status
	Note   string // what the expert said in flagging the item
	// Scores are in millionths, by category. The map must not be changed.
	Scores map[int]int32

	stored map[store.Key]int32
}

// Sheets returns the sheets behind the view: everyone's for the consensus, else at most one.
func (v *View) Sheets() []Sheet {
	sheets := make([]Sheet, len(v.sheets))
	for i, sheet := range v.sheets {
		sheets[i] = sheetOf(sheet, v.scores[i])
	}
	return sheets
}

// LeftOut returns the sheets that an admin has left out of the consensus. Other perspectives have none.
func (v *View) LeftOut() []Sheet {
	sheets := make([]Sheet, len(v.leftOut))
	for i, sheet := range v.leftOut {
		sheets[i] = sheetOf(sheet, scoresOf(v.Edition, sheet))
	}
	return sheets
}

func sheetOf(sheet store.Sheet, byCategory scores) Sheet {
	return Sheet{UserID: sheet.UserID, Status: sheet.Status, Note: sheet.Note, Scores: byCategory, stored: sheet.Scores}
}

// Own returns the sheet of a view from the Own perspective, or an empty one.
func (v *View) Own() Sheet {
	if sheets := v.Sheets(); len(sheets) == 1 {
		return sheets[0]
	}
	return Sheet{Status: store.Working}
}

// Scores returns the person's scores by category id.
func (s *Service) Scores(ctx context.Context, target Target) (map[string]float64, error) {
	byID := map[string]float64{}
	err := s.with(ctx, target.Project, target.Item, func(it subject) error {
		for category, score := range scoresOf(it.edition, it.current.Load().sheet(target.User.ID)) {
			byID[it.edition.Taxonomy.ID(category)] = ranking.Value(score)
		}
		return nil
	})
	return byID, err
}
