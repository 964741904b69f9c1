package web

import (
	"cmp"
	"net/http"
	"net/url"

	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/taxonomy"
	"github.com/taxoweb/taxoweb/web/templates"
)

const shownSuggestions = 5

// suggestedRow comes with the page, so that an item and its suggestions appear together.
type suggestedRow struct {
	categoryRow
	Reason string `json:"reason"`
}

func (s *Server) scoringPage(r *request) error {
	p, item, err := s.item(r)
	if err != nil {
		return err
	}
	previous, err := s.app.Scoring.Previous(r.ctx(), r.user, p, item)
	if err != nil {
		return err
	}
	suggestions, err := s.app.Suggest.For(r.ctx(), p, item, shownSuggestions)
	if err != nil {
		return err
	}
	var own scoring.Sheet
	var disorder, cameWith string
	suggested := []suggestedRow{}
	err = s.app.Scoring.Read(r.ctx(), r.target(), scoring.Own, func(v *scoring.View) error {
		cameWith = pathOrText(v.Edition.Taxonomy, item.Category)
		if own = v.Own(); p.Taxonomy.Number > 1 {
			disorder = v.OwnDisorder()
		}
		if v.Project.Taxonomy.Number != p.Taxonomy.Number {
			return nil // the suggestions are places in the version before
		}
		for _, suggestion := range suggestions {
			suggested = append(suggested, suggestedRow{categoryRowOf(v, suggestion.Category, true), suggestion.Reason})
		}
		return nil
	})
	if err != nil {
		return err
	}
	title := cmp.Or(item.Title, item.ID)
	page := r.page(title)
	page.Section, page.FullScreen = views.SectionProjects, true
	page.Styles, page.Scripts = []string{"scoring.css", "scoring-queue.css"}, []string{"scoring/main.js"}
	page.Crumbs = []views.Crumb{{Label: p.Name}}
	if r.user.Role.Analyses() {
		page.Crumbs[0].URL = urls.Project(p.Name)
	}
	return r.render(http.StatusOK, templates.Scoring(page, views.ScoringItem{
		Project: p.Name, Instructions: p.Instructions, UserID: r.user.ID,
		ID: item.ID, Title: title, Description: item.Description, Category: cameWith,
		Link: httpOnly(item.Link), Image: httpOnly(item.Image), Disorder: disorder,
		Status: own.Status, Note: own.Note, Previous: previous, Suggested: suggested,
	}))
}

// pathOrText spells out a feed's category, which is often a bare id, if the taxonomy has it.
func pathOrText(t *taxonomy.Taxonomy, text string) string {
	if category, err := t.Resolve(text); err == nil {
		return t.Path(category)
	}
	return text
}

// httpOnly returns an address from a feed if it is http or https, and otherwise "".
func httpOnly(address string) string {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Host == "" || parsed.Scheme != "http" && parsed.Scheme != "https" {
		return ""
	}
	return address
}
