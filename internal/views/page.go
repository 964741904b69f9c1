package views

import "strings"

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
	Crumbs   []Crumb
	Styles   []string // names under /static/
	Scripts  []string // names under /static/, loaded as modules
	// FullScreen gives the page the whole window below the top bar, with the crumbs in the bar.
	FullScreen bool
}

// IsAdmin reports whether the page is shown to an admin.
func (p Page) IsAdmin() bool { return p.Role == "admin" }

// IsExpert reports whether the page is shown to an expert.
func (p Page) IsExpert() bool { return p.Role == "expert" }

// Initial is the first letter of the person's name.
func (p Page) Initial() string {
	for _, r := range p.UserName {
		return strings.ToUpper(string(r))
	}
	return ""
}

// Crumb is one step of the trail to a page. The page's own step has no URL.
type Crumb struct {
	Label string
	URL   string
}
