package web

import (
	"net/http"
	"strconv"

	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/web/templates"
)

func (s *Server) getExperts(r *request) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	report, err := s.app.Agreement.Report(r.ctx(), p)
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, report)
}

func (s *Server) putExpert(r *request) error {
	var body struct {
		LeftOut *bool `json:"left_out"`
	}
	if err := r.decode(&body); err != nil {
		return err
	}
	if body.LeftOut == nil {
		return fault.New(fault.BadRequest, `The body needs "left_out": true or false.`)
	}
	p, err := s.project(r)
	if err != nil {
		return err
	}
	expert, err := s.app.Scoring.ExpertNamed(r.ctx(), r.param("name"))
	if err != nil {
		return err
	}
	if _, err := s.app.Scoring.SetLeftOut(r.ctx(), r.user, p, expert.ID, *body.LeftOut); err != nil {
		return err
	}
	return r.JSON(http.StatusOK, map[string]any{"name": expert.Name, "left_out": *body.LeftOut})
}

func (s *Server) expertsPage(r *request) error { return s.showExperts(r, "") }

func (s *Server) showExperts(r *request, done string) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	report, err := s.app.Agreement.Report(r.ctx(), p)
	if err != nil {
		return err
	}
	view := views.Experts{Project: p.Name, Done: done, Report: report}
	return r.render(http.StatusOK, templates.Experts(r.projectsShell("Experts · "+p.Name, p.Name), view))
}

// submitExpert goes by id, since a removed person's name may have been taken again.
func (s *Server) submitExpert(r *request) error {
	form, err := r.postedFields()
	if err != nil {
		return err
	}
	id, idErr := strconv.ParseInt(form.Get("expert"), 10, 64)
	leftOut, choiceErr := strconv.ParseBool(form.Get("left_out"))
	if idErr != nil || choiceErr != nil {
		return fault.New(fault.BadRequest, "The form does not say whom to leave out or put back.")
	}
	p, err := s.project(r)
	if err != nil {
		return err
	}
	expert, err := s.app.Scoring.SetLeftOut(r.ctx(), r.user, p, id, leftOut)
	if err != nil {
		return err
	}
	if leftOut {
		return s.showExperts(r, expert.Name+" is left out of the consensus. Their scores are kept.")
	}
	return s.showExperts(r, expert.Name+" counts in the consensus again.")
}
