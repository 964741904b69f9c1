package web

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/store"
	"github.com/taxoweb/taxoweb/web/templates"
)

func (s *Server) boardPage(r *request) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	query, err := r.boardQuery()
	if err != nil {
		return err
	}
	query.Sort, query.Search = cmp.Or(query.Sort, store.ByAttention), strings.TrimSpace(query.Search)
	board, err := s.app.Scoring.Board(r.ctx(), p, query)
	if err != nil {
		return err
	}
	counts, err := s.app.Scoring.Counts(r.ctx(), p)
	if err != nil {
		return err
	}
	notes, err := s.openNotes(r, board.Items)
	if err != nil {
		return err
	}
	page := r.projectsShell(p.Name, p.Name)
	return r.render(http.StatusOK, templates.Board(page, views.Board{
		Project: p, Counts: counts, Rows: board.Rows, Notes: notes, Next: board.Next,
		Query: query, DefaultLimit: defaultPageSize, Earlier: r.QueryParams()["earlier"],
	}))
}

// openNotes gives, by item id, what experts wrote in flags that no analyst has answered.
func (s *Server) openNotes(r *request, items []store.Item) (map[string][]string, error) {
	notes := map[string][]string{}
	for _, item := range items {
		if item.Summary.Flags&store.ExpertNote == 0 {
			continue
		}
		sheets, err := s.app.Store.Sheets(r.ctx(), item.Row)
		if err != nil {
			return nil, err
		}
		for _, sheet := range sheets {
			if sheet.Note != "" && sheet.FlaggedAt > item.Review.Revision {
				notes[item.ID] = append(notes[item.ID], sheet.Note)
			}
		}
	}
	return notes, nil
}
