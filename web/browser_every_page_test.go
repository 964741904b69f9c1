package web

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/taxoweb/taxoweb/internal/browser"
	"github.com/taxoweb/taxoweb/internal/demo"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/store"
)

// notPages matches the routes that answer with something other than HTML.
var notPages = regexp.MustCompile(`^/(api/|static/|progress/|healthz$|metrics$)`)

// tour takes one browser through the site, and remembers the paths that it has asked for.
type tour struct {
	*browser.Page
	*site
	axe   browser.Axe
	paths []string
}

func TestEveryPageIsAccessibleAndFitsAPhone(t *testing.T) {
	if testing.Short() {
		t.Skip("the tour of every page is long")
	}
	tour := &tour{axe: browser.LoadAxe(t), site: newSite(t), Page: browser.Open(t)}
	admin := tour.person("admin", store.Admin)
	tour.signIn(admin)
	tour.visit("no-projects", urls.Home)
	check(t, demo.InstallIfNew(t.Context(), tour.app))
	tour.analysis()
	tour.administration(admin)
	tour.scoring()

	for _, route := range tour.server.routes() {
		pattern := regexp.MustCompile("^" + regexp.MustCompile(`:\w+`).ReplaceAllString(route.path, "[^/]+") + `(\?|$)`)
		if route.method == get && !notPages.MatchString(route.path) && !slices.ContainsFunc(tour.paths, pattern.MatchString) {
			t.Errorf("the tour leaves out %s", route.path)
		}
	}

	tour.Eval(`document.body.append(document.createElement("button"))`, nil)
	if found := strings.Join(tour.axe.Violations(tour.Page, browser.AllRules), "\n"); !strings.Contains(found, "button-name") {
		t.Errorf("axe-core overlooks a button with no name: %q", found)
	}
}

func (r *tour) open(path string) {
	r.paths = append(r.paths, path)
	r.Go(r.url + path)
}

func (r *tour) visit(name, path string) {
	r.t.Helper()
	r.open(path)
	r.inspect(name)
}

// inspect checks the page as it stands: light and dark on a desk, and on a phone.
func (r *tour) inspect(name string) {
	r.t.Helper()
	audit := func(name string, rules browser.Rules) {
		r.t.Helper()
		for _, violation := range r.axe.Violations(r.Page, rules) {
			r.t.Errorf("%s: %s", name, violation)
		}
		r.Screenshot(name)
	}
	r.WaitGone(`[aria-busy="true"], [data-behind]`)
	audit(name, browser.AllRules)
	r.Dark(true)
	audit(name+"-dark", browser.ColourRules)
	r.Dark(false)
	r.Resize(390, 800)
	audit(name+"-phone", browser.AllRules)
	var overflow int
	r.Eval(`Math.max(...[...document.querySelectorAll("html, dialog[open]")].map((box) => box.scrollWidth - box.clientWidth))`, &overflow)
	if overflow > 0 {
		r.t.Errorf("%s scrolls sideways by %d px on a phone", name, overflow)
	}
	r.Resize(1280, 800)

	var fetched []string
	r.Eval(`performance.getEntriesByType("resource").map(({name}) => new URL(name).pathname)`, &fetched)
	r.paths = append(r.paths, fetched...)
}

// dialog inspects the dialog that a key opens, once it shows the text.
func (r *tour) dialog(name, key, text string) {
	r.t.Helper()
	r.Press(key)
	r.WaitText("dialog[open]", text)
	r.inspect(name)
	r.Press("Escape")
	r.WaitGone("dialog[open]")
}

func (r *tour) signIn(admin *person) {
	r.open(urls.SignIn)
	r.Fill("[name=name]", "nobody")
	r.Fill("[name=password]", testPassword)
	r.Press("Enter")
	r.Text(".notice.danger")
	r.inspect("sign-in-refused")
	link, err := r.app.Auth.NewLink(r.t.Context(), admin.user.ID)
	check(r.t, err)
	r.visit("join", link)
	r.SetCookie(r.url, &http.Cookie{Name: sessionCookie, Value: admin.join()})
}

func (r *tour) analysis() {
	board := urls.Project(demo.Project)
	r.visit("projects", urls.Home)
	r.visit("board", board)
	r.dialog("board-keys", "?", "Previous row")
	r.dialog("board-confirm", "A", "Cancel")
	r.Press("A")
	r.Click("#confirm-go")
	r.WaitText("#said", "Accepted")
	r.dialog("board-batches", "B", "Batches in force")

	r.open(urls.Item(demo.Project, "GS-1009") + "/next")
	r.open(urls.Item(demo.Project, "GS-1005"))
	r.WaitText("#semantics", "U-top-k")
	r.Fill("#density input", "lamp")
	r.WaitFor(`performance.getEntriesByType("resource").some(({name}) => name.includes("/matches"))`)
	r.inspect("item-disputed")
	r.open(urls.Item(demo.Project, "GS-1007/M"))
	r.Text("#density .plot")
	r.WaitText("#semantics", "U-top-k")
	r.inspect("item-open")
	r.open(urls.Item(demo.Project, "GS-1009"))
	r.WaitText("#semantics", "U-top-k")
	r.inspect("item-decided")
	r.dialog("item-picker", "c", "Pens")
	r.dialog("item-keys", "?", "Accept the leader")
	r.visit("item-unscored", urls.Item(demo.Project, "GS-1012"))
	r.visit("experts", urls.Experts(demo.Project))
	r.visit("export", urls.Export(demo.Project))
}

func (r *tour) administration(admin *person) {
	r.visit("new-project", urls.NewProject)
	r.visit("settings", urls.Settings(demo.Project))
	r.visit("add-items", urls.AddItems(demo.Project))
	r.visit("load-scores", urls.LoadScores(demo.Project))
	r.visit("taxonomies", urls.Taxonomies)
	r.visit("taxonomy", urls.Taxonomy("Demo catalogue"))
	r.visit("import", urls.Import)

	admin.do(post, "/api/v1/taxonomies?name=catalogue", shopTaxonomy).want(http.StatusCreated)
	admin.do(post, "/api/v1/projects", `{"name": "Empty", "taxonomy": "catalogue"}`).want(http.StatusCreated)
	r.visit("board-empty", urls.Project("Empty"))
	changed := strings.NewReplacer("11 - Toys", "12 - Books", "Phones", "Telephones").Replace(shopTaxonomy)
	r.visit("import-changes", admin.upload("/import?name=catalogue", "goods.txt", changed).seeOther())

	r.open(urls.People)
	r.Fill("input[name=name]:not([type=hidden])", "expert-2")
	r.Press("Enter")
	r.Text(".secret")
	r.inspect("people-invited")
	r.visit("account", urls.Account)
	r.visit("not-found", urls.Project("Nothing"))
}

func (r *tour) scoring() {
	r.SetCookie(r.url, &http.Cookie{Name: sessionCookie, Value: r.person("expert-1", store.Expert).join()})
	r.visit("nothing-to-score", urls.Score("Empty"))
	r.open(urls.ScoreItem(demo.Project, "GS-1002"))
	r.WaitText(freshPrompt, "fit")
	r.inspect("scoring-question")
	r.Type("serving")
	r.Press("ArrowDown", "4")
	r.Type("/mug")
	r.Press("ArrowDown", "9")
	r.WaitText("#refusal", "can't be above")
	r.inspect("scoring-refusal")
	r.Press("f", "r")
	r.WaitText("#said", "Ruled out")
	r.Press("Escape")
	r.inspect("scoring-ranked")
	r.dialog("scoring-keys", "?", "Done and next")
	r.dialog("scoring-flag", "!", "Flag for the analyst")
	r.visit("own-items", urls.OwnItems(demo.Project))
}
