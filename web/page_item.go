package web

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/taxoweb/taxoweb/engine"
	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/store"
	"github.com/taxoweb/taxoweb/web/templates"
)

// The page is sent again after every score, so its lists are bounded.
const (
	maxListedScores    = 100
	maxListedClashes   = 6
	maxListedPools     = 6
	maxListedDecisions = 20
)

func (s *Server) itemPage(r *request) error {
	p, item, err := s.item(r)
	if err != nil {
		return err
	}
	k, err := r.k()
	if err != nil {
		return err
	}
	view := views.Item{Project: p, Product: item.Product, PlotChosen: r.QueryParam("density") != ""}
	view.Product.Link, view.Product.Image = httpOnly(item.Link), httpOnly(item.Image)
	var (
		edition         *catalog.Edition
		sheets, leftOut []scoring.Sheet
		clashes         []scoring.Clash
		state           *engine.State
		update          engine.Update
		elapsed         time.Duration
	)
	err = s.app.Scoring.ReadSampled(r.ctx(), r.target(), scoring.Consensus, func(v *scoring.View) error {
		view.Ranking, view.Summary = v.Rank(k), v.Summary()
		state, update, elapsed = v.Tracker.State.Clone(), v.Tracker.Update, v.Tracker.Elapsed
		edition, sheets, leftOut, clashes = v.Edition, v.Sheets(), v.LeftOut(), v.Clashes()
		view.Wanted, view.Gold, view.Carried = v.Wanted(), v.Review().Gold(), v.Carried(view.Summary.Leader)
		view.Pools, view.MorePools = pooledScores(v)
		return nil
	})
	if err != nil {
		return err
	}
	names, err := s.expertNames(r.ctx(), slices.Concat(sheets, leftOut))
	if err != nil {
		return err
	}
	if view.History, view.MoreHistory, err = s.decisionHistory(r); err != nil {
		return err
	}
	if leader, ok := edition.Index(view.Summary.Leader); ok {
		view.Leader = edition.Label(leader)
	}
	view.Decomposition = views.DecompositionOf(state.Classes(), update, elapsed, edition.Label)
	view.Sheets, view.LeftOut = expertSheets(edition, names, sheets), expertSheets(edition, names, leftOut)
	view.Clashes, view.MoreClashes = expertClashes(edition, names, clashes)
	view.Product.Category = pathOrText(edition.Taxonomy, item.Category)

	page := r.page(cmp.Or(item.Title, item.ID))
	page.Crumbs = []views.Crumb{
		{Label: "Projects", URL: urls.Home}, {Label: p.Name, URL: urls.Project(p.Name)}, {Label: item.ID},
	}
	return r.render(http.StatusOK, templates.Item(page, view))
}

// decisionHistory returns the item's latest decisions, newest first, and how many it left out.
func (s *Server) decisionHistory(r *request) (shown []views.PastDecision, more int, err error) {
	history, err := s.decisions(r)
	more = max(0, len(history)-maxListedDecisions)
	for _, d := range slices.Backward(history[more:]) {
		shown = append(shown, views.PastDecision{Categories: d.Labels, SentBack: d.SentBack, By: d.By, At: d.At})
	}
	return shown, more, err
}

// nextToDecidePage leads to the next item that waits for an analyst, or else to the board.
func (s *Server) nextToDecidePage(r *request) error {
	p, item, err := s.item(r)
	if err != nil {
		return err
	}
	next, err := s.app.Scoring.NextToDecide(r.ctx(), p, item, store.State(r.QueryParam("from")))
	if err != nil {
		return err
	}
	if next == "" {
		return r.seeOther(urls.Project(p.Name))
	}
	return r.seeOther(urls.Item(p.Name, next))
}
