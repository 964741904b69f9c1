package web

import (
	"encoding/json"
	"net/http"

	"github.com/taxoweb/taxoweb/internal/scoring"
)

// perspective lets an admin, who sees the consensus by default, ask for their own ranking.
func (r *request) perspective() scoring.Perspective {
	if r.QueryParam("own") == "1" {
		return scoring.Own
	}
	return scoring.ByRole
}

func (s *Server) getTop(r *request) error {
	if r.QueryParam("semantics") != "" || r.QueryParam("density") != "" {
		return s.asAnalysis(s.getAnalysedTop)(r)
	}
	k, err := r.k()
	if err != nil {
		return err
	}
	doc, err := s.app.Scoring.Top(r.ctx(), r.target(), r.perspective(), k)
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, doc)
}

func (s *Server) getScores(r *request) error {
	scores, err := s.app.Scoring.Scores(r.ctx(), r.target())
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, map[string]any{"scores": scores})
}

// resendable is the part of a body that makes sending it twice safe.
type resendable struct {
	RequestID string `json:"request_id"`
}

func (b resendable) target(r *request) scoring.Target {
	target := r.target()
	target.RequestID = b.RequestID
	return target
}

func (s *Server) patchScores(r *request) error {
	var body struct {
		scoring.Patch
		resendable
	}
	return s.changeScores(r, &body, func() (scoring.Outcome, error) {
		return s.app.Scoring.Apply(r.ctx(), body.target(r), body.Patch)
	})
}

func (s *Server) postUndo(r *request) error {
	var body resendable
	return s.changeScores(r, &body, func() (scoring.Outcome, error) {
		return s.app.Scoring.Undo(r.ctx(), body.target(r))
	})
}

// changeScores reads the request into body, commits the change, and answers with the caller's own ranking.
func (s *Server) changeScores(r *request, body any, change func() (scoring.Outcome, error)) error {
	k, err := r.k()
	if err != nil {
		return err
	}
	if err := r.decode(body); err != nil {
		return err
	}
	var answer struct {
		scoring.Outcome
		Scores map[string]float64 `json:"scores,omitzero"`
	}
	if answer.Outcome, err = change(); err != nil {
		return err
	}
	s.metrics.scores.Add(float64(answer.Changed))
	top, err := s.app.Scoring.TopAtHand(r.ctx(), r.target(), k)
	if err != nil {
		return err
	}
	if r.QueryParam("with") == "scores" {
		if answer.Scores, err = s.app.Scoring.Scores(r.ctx(), r.target()); err != nil {
			return err
		}
	}
	rest, err := json.Marshal(answer)
	if err != nil {
		return err
	}
	// The ranking is encoded once, for this answer and the sockets, so the two objects are joined as text.
	rest[0] = ','
	if err := r.JSONBlob(http.StatusOK, top[:len(top)-1]); err != nil {
		return err
	}
	_, err = r.Response().Write(append(rest, '\n'))
	return err
}
