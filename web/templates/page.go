// Package templates holds the HTML of every page. Templates receive the types of internal/views and never query.
//
// It exports only what the rest of taxoweb calls; other programs should use the HTTP API.
package templates

import (
	"strings"

	"github.com/taxoweb/taxoweb/internal/views"
)

// The sections of the top bar, for Page.Section.
const (
	SectionProjects   = "projects"
	SectionTaxonomies = "taxonomies"
	SectionPeople     = "people"
	SectionAccount    = "account"
)

// Page is what the shell around every page needs.
type Page struct {
	Title    string
	UserName string // empty when nobody is signed in
	Role     string // "admin", "analyst" or "expert"
	Section  string
	Crumbs   []views.Crumb
	Styles   []string // names under /static/
	Scripts  []string // names under /static/, loaded as modules
	// FullScreen gives the page the whole window below the top bar, with the crumbs in the bar.
	FullScreen bool
}

func (p Page) isAdmin() bool { return p.Role == "admin" }

func (p Page) isExpert() bool { return p.Role == "expert" }

func (p Page) initial() string {
	for _, r := range p.UserName {
		return strings.ToUpper(string(r))
	}
	return ""
}
