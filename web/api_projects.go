package web

import (
	"net/http"

	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/store"
)

// settingsJSON has nil for a setting that a request leaves alone.
type settingsJSON struct {
	K              *int    `json:"k"`
	ExpertsPerItem *int    `json:"experts_per_item"`
	Instructions   *string `json:"instructions"`
	EndCategories  *string `json:"end_categories"`
}

func (j settingsJSON) applyTo(settings *store.Settings) {
	setIfGiven(&settings.K, j.K)
	setIfGiven(&settings.ExpertsPerItem, j.ExpertsPerItem)
	setIfGiven(&settings.Instructions, j.Instructions)
	setIfGiven(&settings.EndCategories, j.EndCategories)
}

func setIfGiven[T any](setting, given *T) {
	if given != nil {
		*setting = *given
	}
}

type newProjectJSON struct {
	Name     string `json:"name"`
	Taxonomy string `json:"taxonomy"`
	settingsJSON
}

type projectJSON struct {
	newProjectJSON
	Items int `json:"items"`
}

func projectToJSON(p store.Project) projectJSON {
	settings := settingsJSON{&p.K, &p.ExpertsPerItem, &p.Instructions, &p.EndCategories}
	return projectJSON{newProjectJSON{p.Name, p.Taxonomy.Name, settings}, p.Items}
}

func (s *Server) listProjects(r *request) error {
	list, err := s.app.Catalog.Projects(r.ctx())
	if err != nil {
		return err
	}
	return sendPage(r, "projects", list, func(p store.Project) string { return p.Name }, projectToJSON)
}

func (s *Server) getProject(r *request) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, projectToJSON(p))
}

func (s *Server) postProject(r *request) error {
	var body newProjectJSON
	if err := r.decode(&body); err != nil {
		return err
	}
	settings := catalog.DefaultSettings()
	body.applyTo(&settings)
	p, err := s.app.Catalog.CreateProject(r.ctx(), body.Name, body.Taxonomy, settings)
	if err != nil {
		return err
	}
	r.Response().Header().Set("Location", urls.ProjectAPI(p.Name))
	return r.JSON(http.StatusCreated, projectToJSON(p))
}

func (s *Server) patchProject(r *request) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	var body settingsJSON
	if err := r.decode(&body); err != nil {
		return err
	}
	if p, err = s.app.Catalog.ChangeSettings(r.ctx(), p, body.applyTo); err != nil {
		return err
	}
	return r.JSON(http.StatusOK, projectToJSON(p))
}
