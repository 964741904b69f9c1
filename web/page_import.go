package web

import (
	"cmp"
	"net/http"
	"path"
	"strconv"
	"strings"

	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/download"
	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/taxonomy"
	"github.com/taxoweb/taxoweb/web/templates"
)

// How much of the first two levels a preview shows.
const (
	previewRoots    = 30
	previewChildren = 4
)

func (s *Server) importPage(r *request) error {
	return showImport(r, http.StatusOK, views.Outcome{})
}

func showImport(r *request, status int, outcome views.Outcome) error {
	return r.render(status, templates.Import(r.taxonomiesShell("Import"), views.Import{Outcome: outcome, Name: r.QueryParam("name")}))
}

func (s *Server) submitImport(r *request) error {
	upload, err := s.receiveTaxonomy(r)
	if err == nil {
		upload.owner, upload.name = r.user.ID, strings.TrimSpace(cmp.Or(r.QueryParam("name"), upload.name))
		return r.seeOther(urls.Preview(s.pending.hold(upload)))
	}
	if fault.CodeOf(err) == fault.Unavailable {
		return showImport(r, http.StatusServiceUnavailable, views.Outcome{Refusal: fault.MessageOf(err)})
	}
	var outcome views.Outcome
	status, err := explainIn(&outcome, err)
	if err != nil {
		return err
	}
	return showImport(r, status, outcome)
}

// receiveTaxonomy takes both of the page's forms: a file, or one of Google's locales.
func (s *Server) receiveTaxonomy(r *request) (pendingImport, error) {
	form, err := r.postedFields()
	if err != nil {
		return pendingImport{}, err
	}
	if !form.Has("source") {
		file, fileName, err := readUpload(r, catalog.ReadTaxonomy)
		if err != nil {
			return pendingImport{}, err
		}
		return pendingImport{name: proposedName(fileName, file.Version), fileName: fileName, file: file}, nil
	}
	locale, err := download.GoogleLocale(form.Get("source"))
	if err != nil {
		return pendingImport{}, err
	}
	file, err := s.googleTaxonomy(r.ctx(), form.Get("source"))
	return pendingImport{name: "Google " + locale, fileName: "Google's taxonomy for " + locale, file: file}, err
}

// proposedName leaves the version out, so that the name stays true and the next release's file finds it.
func proposedName(fileName, version string) string {
	name := strings.TrimSuffix(fileName, path.Ext(fileName))
	before, found := strings.CutSuffix(name, version)
	if stem := strings.TrimRight(before, " ._-"); found && version != "" && stem != before && stem != "" {
		return stem
	}
	return name
}

func showPreviewGone(r *request) error {
	return showImport(r, http.StatusNotFound, views.Outcome{
		Refusal: "That preview is over: it was imported or discarded, or it waited too long. If the taxonomy is not in the list, choose its file again.",
	})
}

func (s *Server) previewPage(r *request) error {
	upload, ok := s.pending.find(r.param("upload"), r.user.ID)
	if !ok {
		return showPreviewGone(r)
	}
	return s.showPreview(r, http.StatusOK, upload, views.Outcome{})
}

func (s *Server) showPreview(r *request, status int, upload pendingImport, outcome views.Outcome) error {
	plan, err := s.app.Catalog.PlanImport(r.ctx(), upload.name, upload.file)
	if fault.CodeOf(err) == fault.Invalid {
		// The name is refused when the form is sent.
		plan, err = &catalog.Import{Warnings: upload.file.Warnings}, nil
	}
	if err != nil {
		return err
	}
	file, t := upload.file, upload.file.Taxonomy
	return r.render(status, templates.Preview(r.taxonomiesShell("Preview"), views.Preview{
		Outcome: outcome, URL: urls.Preview(upload.id), Name: upload.name, Changes: plan.Changes, Number: plan.Taxonomy.Number,
		File: upload.fileName, Format: file.Format, Version: file.Version, Warnings: plan.Warnings,
		Categories: t.Len(), Ends: countEnds(t, t.End), TopLevel: len(t.Roots()), Levels: firstLevels(t),
	}))
}

func firstLevels(t *taxonomy.Taxonomy) []views.PreviewBranch {
	roots := t.Roots()
	branches := make([]views.PreviewBranch, min(len(roots), previewRoots))
	for i := range branches {
		children := t.Children(roots[i])
		shown := min(len(children), previewChildren)
		branches[i] = views.PreviewBranch{Name: t.Name(roots[i]), More: len(children) - shown}
		for _, child := range children[:shown] {
			branches[i].Children = append(branches[i].Children, t.Name(child))
		}
	}
	return branches
}

func (s *Server) submitPreview(r *request) error {
	form, err := r.postedFields()
	if err != nil {
		return err
	}
	upload, ok := s.pending.find(r.param("upload"), r.user.ID)
	if !ok {
		return showPreviewGone(r)
	}
	if form.Get("do") == "discard" {
		s.pending.drop(upload.id)
		return r.seeOther(urls.Taxonomies)
	}
	upload.name = typedText(form, "name")
	if err = s.storeUpload(r, upload, form.Get("replaces"), form.Get("number")); err == nil {
		s.pending.drop(upload.id)
		return r.seeOther(urls.Taxonomy(upload.name) + "?imported")
	}
	var outcome views.Outcome
	status, err := explainIn(&outcome, err)
	if err != nil {
		return err
	}
	return s.showPreview(r, status, upload, outcome)
}

// storeUpload makes a new version only of the taxonomy that the admin was told it replaces.
func (s *Server) storeUpload(r *request, upload pendingImport, replaces, number string) error {
	plan, err := s.app.Catalog.PlanImport(r.ctx(), upload.name, upload.file)
	if err != nil {
		return err
	}
	if plan.Taxonomy.Number > 1 && upload.name != replaces {
		return fault.New(fault.Conflict, "Nothing is stored yet. Choose another name, or import again to confirm a new version.")
	}
	if upload.name == replaces && number != "" && number != strconv.Itoa(plan.Taxonomy.Number) {
		return fault.New(fault.Conflict, "Nothing is stored yet: another version was imported meanwhile. Check the changes, and import again.")
	}
	return s.app.Catalog.StoreImport(r.ctx(), plan)
}
