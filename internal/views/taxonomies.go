package views

import (
	"strings"
	"time"

	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/urls"
)

// TaxonomyRow describes a stored taxonomy.
type TaxonomyRow struct {
	Name       string
	Version    string
	Categories int
	Imported   time.Time
}

// Taxonomy is one level of a taxonomy, or the results of a search in it.
type Taxonomy struct {
	Outcome
	TaxonomyRow
	Ends  int
	Query string
	Trail []Crumb // from the top level down to the level shown
	Rows  []CategoryRow
	Total int // rows on all pages together
	First int // rows on the pages before this one
	// The addresses of this page and its neighbours, where it has them.
	URL, Previous, Next string
}

// CategoryRow is a category in a level or among search results.
type CategoryRow struct {
	ID       string
	Name     string
	Path     string   // among search results only
	Parents  []string // their names, if there are several
	Children int
	URL      string // of its level, if it has children
	End      bool
}

// Summary is the line under the heading.
func (v Taxonomy) Summary() string {
	return Count(v.Categories, "category", "categories") + " · " + Count(v.Ends, "end category", "end categories") + " · version " + v.Version
}

// Import is the form that uploads a taxonomy.
type Import struct {
	Outcome
	Name string // of the taxonomy that gets a new version, if any
}

// Action is the address that the form is sent to.
func (v Import) Action() string {
	if v.Name == "" {
		return urls.Import
	}
	return urls.WithQuery(urls.Import, "name", v.Name)
}

// Title is the heading of the page.
func (v Import) Title() string {
	if v.Name == "" {
		return "Import a taxonomy"
	}
	return "Import a new version of " + v.Name
}

// Preview is a taxonomy that was read and is not stored yet.
type Preview struct {
	Outcome
	URL        string
	Name       string
	Changes    *catalog.Changes // nil unless a taxonomy has this name already
	Number     int              // of the version that it would be
	File       string
	Format     string
	Version    string
	Categories int
	Ends       int
	TopLevel   int
	Warnings   []string
	Levels     []PreviewBranch
}

// PreviewBranch is a top-level category and its first children.
type PreviewBranch struct {
	Name     string
	Children []string
	More     int
}

// Below lists the children.
func (b PreviewBranch) Below() string {
	if b.More > 0 {
		return strings.Join(b.Children, " · ") + " and " + Number(b.More) + " more"
	}
	return strings.Join(b.Children, " · ")
}
