package web

import (
	"net/http"

	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/web/templates"
)

func (s *Server) projectsPage(r *request) error {
	projects, err := s.app.Catalog.Projects(r.ctx())
	if err != nil {
		return err
	}
	taxonomies, err := s.app.Catalog.Taxonomies(r.ctx())
	if err != nil {
		return err
	}
	view := views.Projects{HasTaxonomy: len(taxonomies) > 0}
	for _, p := range projects {
		done, err := s.app.Scoring.Progress(r.ctx(), r.user, p)
		if err != nil {
			return err
		}
		view.Projects = append(view.Projects, views.ProjectRow{Name: p.Name, Taxonomy: p.Taxonomy.Name, Items: p.Items, Done: done})
	}
	page := r.page("Projects")
	page.Section = views.SectionProjects
	return r.render(http.StatusOK, templates.Projects(page, view))
}
