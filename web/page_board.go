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
	page := r.projectsShell(p.Name, p.Name)
	return r.render(http.StatusOK, templates.Board(page, views.Board{
		Project: p, Counts: counts, Rows: board.Rows, Next: board.Next,
		Query: query, DefaultLimit: defaultPageSize, Earlier: r.QueryParams()["earlier"],
	}))
}
