// Package urls spells the addresses of pages, files and API routes, for handlers and templates alike.
package urls

import "net/url"

// The pages whose address never varies. None lies under /projects/ or /taxonomies/, where any name may stand.
const (
	Home       = "/"
	SignIn     = "/signin"
	SignOut    = "/signout"
	Account    = "/account"
	NewProject = "/new-project"
	Taxonomies = "/taxonomies"
	Import     = "/import"
	People     = "/people"
)

// Static is the address of an embedded file.
func Static(name string) string { return "/static/" + name }

// Project is the address of a project's board.
func Project(project string) string { return "/projects/" + url.PathEscape(project) }

// Item is the address of the analyst's page for an item.
func Item(project, item string) string {
	return Project(project) + "/items/" + url.PathEscape(item)
}

// Score is the address that leads to the next item to score.
func Score(project string) string { return Project(project) + "/score" }

// ScoreItem is the address of the scoring screen for an item.
func ScoreItem(project, item string) string { return Score(project) + "/" + url.PathEscape(item) }

// OwnItems is the address of the list of the items that the person has had.
func OwnItems(project string) string { return Project(project) + "/mine" }

// Settings is the address of a project's settings.
func Settings(project string) string { return Project(project) + "/settings" }

// AddItems is the address of the page that adds items to a project.
func AddItems(project string) string { return Project(project) + "/add" }

// Experts is the address of the page that compares a project's experts.
func Experts(project string) string { return Project(project) + "/experts" }

// Export is the address of the page that offers a project's files.
func Export(project string) string { return Project(project) + "/export" }

// LoadScores is the address of the page that loads a table of scores into a project.
func LoadScores(project string) string { return Project(project) + "/load" }

// Taxonomy is the address of a taxonomy's top level.
func Taxonomy(name string) string { return Taxonomies + "/" + url.PathEscape(name) }

// Preview is the address of an uploaded taxonomy that is not stored yet.
func Preview(upload string) string { return Import + "/" + url.PathEscape(upload) }

// ProjectAPI is the root of a project's routes in the JSON API.
func ProjectAPI(project string) string { return "/api/v1" + Project(project) }

// ItemAPI is the root of an item's routes in the JSON API.
func ItemAPI(project, item string) string { return "/api/v1" + Item(project, item) }

// TaxonomyAPI is the root of a taxonomy's routes in the JSON API.
func TaxonomyAPI(name string) string { return "/api/v1" + Taxonomy(name) }

// Download is the address of an export, given the root of its project's or taxonomy's routes.
func Download(root, format string, bom bool) string {
	address := WithQuery(root+"/export", "format", format)
	if bom {
		address += "&bom=1"
	}
	return address
}

// WithQuery adds one parameter to a path that has none.
func WithQuery(path, key, value string) string { return path + "?" + url.Values{key: {value}}.Encode() }
