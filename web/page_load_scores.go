package web

import (
	"context"
	"fmt"
	"io"
	"net/http"

	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/web/templates"
)

func (s *Server) loadScoresPage(r *request) error {
	return s.showLoadScores(r, http.StatusOK, views.LoadScores{})
}

func (s *Server) showLoadScores(r *request, status int, view views.LoadScores) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	view.Project = p.Name
	return r.render(status, templates.LoadScores(r.projectsShell("Load scores · "+p.Name, p.Name), view))
}

func (s *Server) submitScoreTable(r *request) error {
	report, fileName, err := readUpload(r, func(_ context.Context, file io.Reader) (scoring.LoadReport, error) {
		return s.loadScores(r, file)
	})
	view := views.LoadScores{NewExperts: report.NewExperts, Warnings: report.Warnings}
	if err == nil {
		view.Done = fmt.Sprintf("%s: %s for %s from %s. %s added, %s replaced, %s unchanged.", fileName,
			views.Count(report.Scores, "score", "scores"), views.Count(report.Items, "item", "items"),
			views.Count(report.Experts, "expert", "experts"),
			views.Number(report.Added), views.Number(report.Replaced), views.Number(report.Unchanged))
	}
	status, err := explainIn(&view.Outcome, err)
	if err != nil {
		return err
	}
	return s.showLoadScores(r, status, view)
}
