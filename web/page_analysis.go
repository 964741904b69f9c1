package web

import (
	"net/http"
	"slices"

	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/web/templates"
)

// The item page fetches these fragments after it has loaded, so that it never waits for them.

const maxOfferedCategories = 8

func (s *Server) analysis(r *request, from scoring.Perspective) (*scoring.Analysis, error) {
	k, err := r.k()
	if err != nil {
		return nil, err
	}
	return s.app.Scoring.Analyse(r.ctx(), r.target(), from, k)
}

// inPlace turns a refusal that trying again will not cure into a message, to be shown in place of the answer.
func inPlace(err error) (message string, other error) {
	if fault.CodeOf(err) == fault.Invalid {
		return fault.MessageOf(err), nil
	}
	return "", err
}

// densityCategory returns the category that the query names by id or full path, or else the default.
func densityCategory(r *request, a *scoring.Analysis) (int, error) {
	if named := r.QueryParam("density"); named != "" {
		category, err := a.Edition.Taxonomy.Resolve(named)
		if err != nil {
			return 0, fault.New(fault.Invalid, "There is no density to show: %w.", err)
		}
		return category, nil
	}
	category, ok := a.BestUnknown()
	if !ok {
		return 0, fault.New(fault.Invalid, "The taxonomy has no end categories. Search for a category to plot.")
	}
	return category, nil
}

func (s *Server) densityFragment(r *request) error {
	a, err := s.analysis(r, scoring.Consensus)
	if err != nil {
		return err
	}
	var view views.Density
	category, err := densityCategory(r, a)
	if err == nil {
		view.Category = a.Edition.Label(category)
		view.Density, view.Estimate, err = a.Density(r.ctx(), category)
	}
	if view.Refusal, err = inPlace(err); err != nil {
		return err
	}
	return r.render(http.StatusOK, templates.DensityFragment(view))
}

func (s *Server) semanticsFragment(r *request) error {
	a, err := s.analysis(r, scoring.Consensus)
	if err != nil {
		return err
	}
	rows := make([]views.SemanticsRow, len(allSemantics))
	for i, semantics := range allSemantics {
		rows[i].Semantics = semantics
		rows[i].Ranking, err = a.Rank(r.ctx(), semantics)
		if rows[i].Refusal, err = inPlace(err); err != nil {
			return err
		}
	}
	return r.render(http.StatusOK, templates.SemanticsFragment(rows))
}

// matchesFragment offers the categories that match q, the one with that id or path first.
func (s *Server) matchesFragment(r *request) error {
	query := r.QueryParam("q")
	a, err := s.analysis(r, scoring.Consensus)
	if err != nil {
		return err
	}
	matches, total := a.Edition.Taxonomy.Search(query, maxOfferedCategories)
	view := views.Matches{More: total - len(matches)}
	if named, err := a.Edition.Taxonomy.Resolve(query); err == nil {
		matches = slices.Insert(slices.DeleteFunc(matches, func(match int) bool { return match == named }), 0, named)
	}
	for _, match := range matches {
		view.Categories = append(view.Categories, a.Edition.Label(match))
	}
	return r.render(http.StatusOK, templates.MatchesFragment(view))
}
