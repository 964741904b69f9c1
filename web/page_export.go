package web

import (
	"net/http"

	"github.com/taxoweb/taxoweb/internal/export"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/web/templates"
)

func (s *Server) exportPage(r *request) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	merchant, err := export.CountMerchant(r.ctx(), s.app, p)
	if err != nil {
		return err
	}
	activity, err := s.app.Store.CountActivity(r.ctx(), p.ID)
	if err != nil {
		return err
	}
	view := views.Export{Project: p, Merchant: merchant, Activity: activity}
	return r.render(http.StatusOK, templates.Export(r.projectsShell("Export · "+p.Name, p.Name), view))
}
