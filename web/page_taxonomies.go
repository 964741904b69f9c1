package web

import (
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/store"
	"github.com/taxoweb/taxoweb/taxonomy"
	"github.com/taxoweb/taxoweb/web/templates"
)

const categoriesPerPage = 100

// taxonomiesShell is the shell of a page that lies under the list of taxonomies.
func (r *request) taxonomiesShell(title string) views.Page {
	page := r.page(title)
	page.Section = views.SectionTaxonomies
	page.Crumbs = []views.Crumb{{Label: "Taxonomies", URL: urls.Taxonomies}, {Label: title}}
	return page
}

func taxonomyRow(t store.Taxonomy) views.TaxonomyRow {
	return views.TaxonomyRow{Name: t.Name, Version: t.Version(), Categories: t.Size, Imported: t.ImportedAt}
}

func (s *Server) taxonomyRows(r *request) ([]views.TaxonomyRow, error) {
	list, err := s.app.Catalog.Taxonomies(r.ctx())
	rows := make([]views.TaxonomyRow, len(list))
	for i, t := range list {
		rows[i] = taxonomyRow(t)
	}
	return rows, err
}

func (s *Server) taxonomiesPage(r *request) error {
	rows, err := s.taxonomyRows(r)
	if err != nil {
		return err
	}
	page := r.page("Taxonomies")
	page.Section = views.SectionTaxonomies
	return r.render(http.StatusOK, templates.Taxonomies(page, rows))
}

func (s *Server) taxonomyPage(r *request) error {
	var outcome views.Outcome
	if r.QueryParams().Has("imported") {
		outcome.Done = "The taxonomy is stored. Check its end categories below, or start a project with it."
	}
	return s.showTaxonomy(r, http.StatusOK, outcome)
}

// submitEnds stores only the ticks that changed, so that it undoes no other admin's marks.
func (s *Server) submitEnds(r *request) error {
	form, err := r.postedFields()
	if err != nil {
		return err
	}
	changes := map[string]bool{}
	for _, id := range form["was_end"] {
		changes[id] = false
	}
	for _, id := range form["end"] {
		if _, was := changes[id]; was {
			delete(changes, id)
		} else {
			changes[id] = true
		}
	}
	if len(changes) == 0 {
		return s.showTaxonomy(r, http.StatusOK, views.Outcome{Done: "No tick was changed, so there is nothing to save."})
	}
	var outcome views.Outcome
	if err = s.app.Catalog.MarkEnds(r.ctx(), r.param("taxonomy"), changes); err == nil {
		outcome.Done = "Saved " + views.Count(len(changes), "change", "changes") + "."
	}
	status, err := explainIn(&outcome, err)
	if err != nil {
		return err
	}
	return s.showTaxonomy(r, status, outcome)
}

func (s *Server) showTaxonomy(r *request, status int, outcome views.Outcome) error {
	t, err := s.app.Catalog.Taxonomy(r.ctx(), r.param("taxonomy"))
	if err != nil {
		return err
	}
	edition, err := s.app.Catalog.TaxonomyEdition(r.ctx(), t)
	if err != nil {
		return err
	}
	number, err := r.intQuery("page", 1, 1, math.MaxInt32/categoriesPerPage)
	if err != nil {
		return err
	}
	at := listing{taxonomy: t.Name, under: r.QueryParam("under"), query: strings.TrimSpace(r.QueryParam("q")), page: number}
	view, err := at.view(edition)
	if err != nil {
		return err
	}
	view.Outcome, view.TaxonomyRow = outcome, taxonomyRow(t)
	return r.render(status, templates.Taxonomy(r.taxonomiesShell(t.Name), view))
}

// listing is a page of a taxonomy's categories: those that match query, or else the children of under, or else the top level.
type listing struct {
	taxonomy, under, query string
	page                   int // from 1
}

func (l listing) url(page int) string {
	values := url.Values{}
	if l.query != "" {
		values.Set("q", l.query)
	} else if l.under != "" {
		values.Set("under", l.under)
	}
	if page > 1 {
		values.Set("page", strconv.Itoa(page))
	}
	if len(values) == 0 {
		return urls.Taxonomy(l.taxonomy)
	}
	return urls.Taxonomy(l.taxonomy) + "?" + values.Encode()
}

func (l listing) levelURL(id string) string { return listing{taxonomy: l.taxonomy, under: id}.url(1) }

// categories returns the listing's categories at least to the end of its page, their total, and the way there.
func (l listing) categories(t *taxonomy.Taxonomy) (found []int, total int, trail []views.Crumb, err error) {
	trail = []views.Crumb{{Label: "Top level", URL: l.levelURL("")}}
	switch {
	case l.query != "":
		found, total = t.Search(l.query, l.page*categoriesPerPage)
		return found, total, append(trail, views.Crumb{Label: "Search results"}), nil
	case l.under != "":
		parent, ok := t.Index(l.under)
		if !ok {
			return nil, 0, nil, fault.New(fault.NotFound, "%s has no category with the id %q.", l.taxonomy, l.under)
		}
		for _, step := range t.Trail(parent) {
			trail = append(trail, views.Crumb{Label: t.Name(step), URL: l.levelURL(t.ID(step))})
		}
		found = t.Children(parent)
	default:
		found = t.Roots()
	}
	trail[len(trail)-1].URL = ""
	return found, len(found), trail, nil
}

func (l listing) view(edition *catalog.Edition) (views.Taxonomy, error) {
	t := edition.Taxonomy
	found, total, trail, err := l.categories(t)
	if err != nil {
		return views.Taxonomy{}, err
	}
	lastPage := (total-1)/categoriesPerPage + 1
	page := min(l.page, lastPage)
	view := views.Taxonomy{
		Ends: countEnds(t, edition.End), Query: l.query, Trail: trail, Total: total, First: (page - 1) * categoriesPerPage, URL: l.url(page),
	}
	if page > 1 {
		view.Previous = l.url(page - 1)
	}
	if page < lastPage {
		view.Next = l.url(page + 1)
	}
	for _, category := range found[view.First:min(total, page*categoriesPerPage)] {
		row := views.CategoryRow{ID: t.ID(category), Name: t.Name(category), Children: len(t.Children(category)), End: edition.End(category)}
		row.Parents = severalParents(t, category)
		if row.Children > 0 {
			row.URL = l.levelURL(row.ID)
		}
		if l.query != "" {
			row.Path = t.Path(category)
		}
		view.Rows = append(view.Rows, row)
	}
	return view, nil
}

func countEnds(t *taxonomy.Taxonomy, isEnd func(category int) bool) int {
	ends := 0
	for category := range t.Len() {
		if isEnd(category) {
			ends++
		}
	}
	return ends
}
