package web

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"

	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/store"
	"github.com/taxoweb/taxoweb/web/templates"
)

// projectsShell is the shell of a page that lies under the list of projects.
func (r *request) projectsShell(title, crumb string) views.Page {
	page := r.page(title)
	page.Section = views.SectionProjects
	page.Crumbs = []views.Crumb{{Label: "Projects", URL: urls.Home}, {Label: crumb}}
	return page
}

func (s *Server) newProjectPage(r *request) error {
	return s.showNewProject(r, http.StatusOK, views.NewProject{Taxonomy: r.QueryParam("taxonomy")})
}

func (s *Server) showNewProject(r *request, status int, view views.NewProject) (err error) {
	view.ExpertsPerItem = cmp.Or(view.ExpertsPerItem, strconv.Itoa(catalog.DefaultSettings().ExpertsPerItem))
	if view.Taxonomies, err = s.taxonomyRows(r); err != nil {
		return err
	}
	// The choice is for good, and the first by name is usually the demo's.
	if view.Taxonomy == "" && len(view.Taxonomies) > 0 {
		view.Taxonomy = slices.MaxFunc(view.Taxonomies, func(a, b views.TaxonomyRow) int { return a.Imported.Compare(b.Imported) }).Name
	}
	return r.render(status, templates.NewProject(r.projectsShell("New project", "New project"), view))
}

func (s *Server) submitNewProject(r *request) error {
	form, err := r.postedFields()
	if err != nil {
		return err
	}
	view := views.NewProject{Name: form.Get("name"), Taxonomy: form.Get("taxonomy"), ExpertsPerItem: typedText(form, "experts_per_item")}
	settings := catalog.DefaultSettings()
	if view.ExpertsPerItem != "" {
		settings.ExpertsPerItem, _ = strconv.Atoi(view.ExpertsPerItem) // what is no number is refused as 0
	}
	p, err := s.app.Catalog.CreateProject(r.ctx(), view.Name, view.Taxonomy, settings)
	if err == nil {
		return r.seeOther(urls.AddItems(p.Name))
	}
	status, err := explainIn(&view.Outcome, err)
	if err != nil {
		return err
	}
	return s.showNewProject(r, status, view)
}

func (s *Server) settingsPage(r *request) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	return showSettings(r, http.StatusOK, p, views.Settings{
		K: strconv.Itoa(p.K), ExpertsPerItem: strconv.Itoa(p.ExpertsPerItem), Instructions: p.Instructions, EndCategories: p.EndCategories,
	})
}

func showSettings(r *request, status int, p store.Project, view views.Settings) error {
	view.Project, view.Taxonomy = p.Name, p.Taxonomy.Name
	return r.render(status, templates.Settings(r.projectsShell("Settings · "+p.Name, p.Name), view))
}

func (s *Server) submitSettings(r *request) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	form, err := r.postedFields()
	if err != nil {
		return err
	}
	view := views.Settings{
		K: typedText(form, "k"), ExpertsPerItem: typedText(form, "experts_per_item"),
		Instructions: typedText(form, "instructions"), EndCategories: form.Get("end_categories"),
	}
	_, err = s.app.Catalog.ChangeSettings(r.ctx(), p, func(settings *store.Settings) {
		// What is no number becomes 0, and is refused with the allowed range.
		settings.K, _ = strconv.Atoi(view.K)
		settings.ExpertsPerItem, _ = strconv.Atoi(view.ExpertsPerItem)
		settings.Instructions, settings.EndCategories = view.Instructions, view.EndCategories
	})
	if err == nil {
		view.Done = "The settings are saved."
	}
	status, err := explainIn(&view.Outcome, err)
	if err != nil {
		return err
	}
	return showSettings(r, status, p, view)
}
