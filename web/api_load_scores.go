package web

import (
	"context"
	"io"
	"net/http"

	"github.com/taxoweb/taxoweb/internal/scoring"
)

func (s *Server) postScoreTable(r *request) error {
	report, err := readPosted(r, func(_ context.Context, file io.Reader) (scoring.LoadReport, error) {
		return s.loadScores(r, file)
	})
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, report)
}

func (s *Server) loadScores(r *request, file io.Reader) (scoring.LoadReport, error) {
	p, err := s.project(r)
	if err != nil {
		return scoring.LoadReport{}, err
	}
	report, err := s.app.Scoring.LoadScores(r.ctx(), p, file, r.user.Name)
	if err == nil {
		s.app.Log.Info("scores imported", "project", p.Name, "scores", report.Scores)
	}
	return report, err
}
