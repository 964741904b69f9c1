package web

import (
	"bytes"
	"cmp"
	"context"
	"net/http"
	"strconv"

	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/names"
	"github.com/taxoweb/taxoweb/store"
	"github.com/taxoweb/taxoweb/taxonomy"
)

type taxonomyJSON struct {
	Name       string `json:"name"`
	Version    string `json:"version"`
	Number     int    `json:"number"`
	Format     string `json:"format"`
	Categories int    `json:"categories"`
}

func taxonomyToJSON(t store.Taxonomy) taxonomyJSON {
	return taxonomyJSON{Name: t.Name, Version: t.Version(), Number: t.Number, Format: t.Format, Categories: t.Size}
}

func (s *Server) listTaxonomies(r *request) error {
	list, err := s.app.Catalog.Taxonomies(r.ctx())
	if err != nil {
		return err
	}
	return sendPage(r, "taxonomies", list, func(t store.Taxonomy) string { return t.Name }, taxonomyToJSON)
}

func (s *Server) postTaxonomy(r *request) error {
	name, err := names.Clean("A taxonomy", r.QueryParam("name"))
	if err != nil {
		return err
	}
	dryRun, err := strconv.ParseBool(cmp.Or(r.QueryParam("dry_run"), strconv.FormatBool(r.QueryParams().Has("dry_run"))))
	if err != nil {
		return fault.New(fault.BadRequest, "dry_run must be 1 or 0, not %q.", r.QueryParam("dry_run"))
	}
	file, err := s.postedTaxonomy(r)
	if err != nil {
		return err
	}
	perform, status := s.app.Catalog.ImportTaxonomy, http.StatusCreated
	if dryRun {
		perform, status = s.app.Catalog.PlanImport, http.StatusOK
	}
	imported, err := perform(r.ctx(), name, file)
	if err != nil {
		return err
	}
	return r.JSON(status, struct {
		taxonomyJSON
		Warnings []string         `json:"warnings"`
		Changes  *catalog.Changes `json:"changes"` // null for a first version
		DryRun   bool             `json:"dry_run"`
	}{taxonomyToJSON(imported.Taxonomy), imported.Warnings, imported.Changes, dryRun})
}

func (s *Server) postedTaxonomy(r *request) (*taxonomy.File, error) {
	source := r.QueryParam("source")
	if source == "" {
		return readPosted(r, catalog.ReadTaxonomy)
	}
	if r.Request().ContentLength > 0 {
		return nil, fault.New(fault.BadRequest, "Send a file or name a source, not both.")
	}
	return s.googleTaxonomy(r.ctx(), source)
}

// googleTaxonomy is the server's only download, and its address is fixed.
func (s *Server) googleTaxonomy(ctx context.Context, source string) (*taxonomy.File, error) {
	data, err := s.downloads.Google(ctx, source)
	if err != nil {
		return nil, fault.New(fault.CodeOf(err), "Nothing was downloaded: %w.", err)
	}
	return catalog.ReadTaxonomy(ctx, bytes.NewReader(data))
}
