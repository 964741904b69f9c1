package web

import (
	"net/http"
	"time"

	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/store"
	"github.com/taxoweb/taxoweb/web/templates"
)

func (s *Server) ownItems(r *request) (view views.OwnItems, err error) {
	p, err := s.project(r)
	if err != nil {
		return view, err
	}
	limit, err := r.limit()
	if err != nil {
		return view, err
	}
	view = views.OwnItems{Project: p.Name, Later: r.cursor() != ""}
	view.Items, view.Next, err = s.app.Scoring.OwnItems(r.ctx(), r.user, p, r.cursor(), limit)
	return view, err
}

func (s *Server) listOwnItems(r *request) error {
	view, err := s.ownItems(r)
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, map[string]any{"items": view.Items, "next": orNull(view.Next)})
}

func (s *Server) ownItemsPage(r *request) error {
	view, err := s.ownItems(r)
	if err != nil {
		return err
	}
	page := r.page("Your items")
	page.Section = views.SectionProjects
	page.Crumbs = []views.Crumb{
		{Label: "Projects", URL: urls.Home}, {Label: view.Project, URL: urls.Score(view.Project)}, {Label: page.Title},
	}
	return r.render(http.StatusOK, templates.OwnItems(page, view))
}

// getOwnProgress takes the start of "today" from the caller, whose day may not be the server's.
func (s *Server) getOwnProgress(r *request) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	since := time.Now().UTC().Truncate(24 * time.Hour)
	if text := r.QueryParam("since"); text != "" {
		if since, err = time.Parse(time.RFC3339, text); err != nil {
			return fault.New(fault.BadRequest, "since must be a time such as 2026-01-31T00:00:00Z, not %q.", text)
		}
	}
	progress, err := s.app.Scoring.OwnProgress(r.ctx(), r.user, p, since)
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, progress)
}

func (s *Server) nothingToScorePage(r *request, p store.Project) error {
	progress, err := s.app.Scoring.OwnProgress(r.ctx(), r.user, p, time.Now())
	if err != nil {
		return err
	}
	return r.render(http.StatusOK, templates.NothingToScore(r.page("Nothing to score"), p.Name, progress))
}
