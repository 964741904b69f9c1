package web

import (
	"net/http"

	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/store"
)

func (s *Server) nextItem(r *request) (store.Project, string, error) {
	p, err := s.project(r)
	if err != nil {
		return p, "", err
	}
	next, err := s.app.Scoring.Next(r.ctx(), r.user, p)
	return p, next, err
}

func (s *Server) postDone(r *request) error {
	var body resendable
	return s.leaveItem(r, &body, func() error { return s.app.Scoring.Finish(r.ctx(), body.target(r)) })
}

func (s *Server) postSkip(r *request) error {
	var body resendable
	return s.leaveItem(r, &body, func() error { return s.app.Scoring.Skip(r.ctx(), body.target(r)) })
}

func (s *Server) postFlag(r *request) error {
	var body struct {
		Note string `json:"note"`
		resendable
	}
	return s.leaveItem(r, &body, func() error { return s.app.Scoring.Flag(r.ctx(), body.target(r), body.Note) })
}

// leaveItem reads the request into body, commits the change of status, and answers with that status and the next item.
func (s *Server) leaveItem(r *request, body any, leave func() error) error {
	if err := r.decode(body); err != nil {
		return err
	}
	if err := leave(); err != nil {
		return err
	}
	var status store.Status
	err := s.app.Scoring.Read(r.ctx(), r.target(), scoring.Own, func(v *scoring.View) error {
		status = v.Own().Status
		return nil
	})
	if err != nil {
		return err
	}
	_, next, err := s.nextItem(r)
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, map[string]any{"status": status, "next": orNull(next)})
}

func (s *Server) answerNext(r *request) error {
	_, next, err := s.nextItem(r)
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, map[string]*string{"next": orNull(next)})
}

func (s *Server) scoreNextPage(r *request) error {
	p, next, err := s.nextItem(r)
	if err != nil {
		return err
	}
	if next == "" {
		return s.nothingToScorePage(r, p)
	}
	return r.seeOther(urls.ScoreItem(r.param("project"), next))
}
