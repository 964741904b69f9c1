package web

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/taxoweb/taxoweb/store"
)

func TestProjectListFitsEachRole(t *testing.T) {
	s := newSite(t)
	expert, other, analyst := s.person("expert-1", store.Expert), s.person("expert-2", store.Expert), s.person("analyst", store.Analyst)
	expert.get("/").want(http.StatusOK, "as soon as an admin creates one")
	admin := s.withShop(shopTaxonomy)
	expert.score(watchAPI, `{"scores": {"3": 1}}`).want(http.StatusOK)
	expert.do(post, watchAPI+"/done", "").want(http.StatusOK)
	expert.score(shopAPI+"/items/boots", `{"scores": {"6": 1}}`).want(http.StatusOK)

	expert.get("/").want(http.StatusOK, "finished 1 of 3", `href="/projects/shop/score"`)
	other.get("/").want(http.StatusOK, "finished 0 of 3")
	analyst.do(put, watchAPI+"/decision", `{"categories": ["3"]}`).want(http.StatusOK)
	admin.get("/").want(http.StatusOK, "1 of 3 decided", "New project")
	if page := analyst.get("/").want(http.StatusOK, "1 of 3 decided", "Open board"); strings.Contains(page.body, "/shop/score") {
		t.Error("an analyst is offered scoring")
	}
	s.nobody().get("/").want(http.StatusSeeOther)
}

func TestAdminPagesRefuseOtherRoles(t *testing.T) {
	s := newSite(t)
	s.withShop(shopTaxonomy)
	for _, p := range []*person{s.person("expert", store.Expert), s.person("analyst", store.Analyst)} {
		p.get("/taxonomies").want(http.StatusForbidden)
		for _, path := range []string{"/new-project", "/projects/shop/settings", "/projects/shop/add", "/taxonomies/catalogue", "/import", "/import/x"} {
			p.get(path).want(http.StatusForbidden)
			p.fill(path).want(http.StatusForbidden)
		}
	}
}

func TestNewProjectForm(t *testing.T) {
	admin := newSite(t).withShop(shopTaxonomy)
	admin.do(post, "/api/v1/taxonomies?name=latest", shopTaxonomy).want(http.StatusCreated)
	admin.get("/new-project").want(http.StatusOK, `value="latest" selected`)
	admin.get("/new-project?taxonomy=catalogue").want(http.StatusOK, `value="catalogue" selected`)
	admin.fill("/new-project", "name", "shop", "taxonomy", "catalogue").want(http.StatusConflict, "already a project", `value="shop"`)
	admin.fill("/new-project", "name", "new", "taxonomy", "other").want(http.StatusUnprocessableEntity, "no taxonomy called")
	admin.fill("/new-project", "name", "pairs", "taxonomy", "catalogue", "experts_per_item", "two").want(http.StatusUnprocessableEntity, `value="two"`)
	admin.fill("/new-project", "name", "pairs", "taxonomy", "catalogue", "experts_per_item", "2").seeOther()
	admin.get("/api/v1/projects/pairs").want(http.StatusOK, `"experts_per_item":2`)
	next := admin.fill("/new-project", "name", "<b>/50%", "taxonomy", "catalogue").seeOther()
	admin.get(next).want(http.StatusOK, "<h1>&lt;b&gt;/50%</h1>", "Upload a file")
}

func TestSettingsForm(t *testing.T) {
	admin := newSite(t).withShop(shopTaxonomy)
	const path = "/projects/shop/settings"
	send := func(k string) answer {
		return admin.fill(path, "k", k, "experts_per_item", "3", "instructions", "One.\r\nTwo.", "end_categories", "all")
	}
	send("many").want(http.StatusUnprocessableEntity, "k must be from 1 to 100", "One.\nTwo.")
	admin.get(path).want(http.StatusOK, `value="5"`, `value="leaves" checked`)
	send("7").want(http.StatusOK, "are saved")
	admin.get(shopAPI).want(http.StatusOK, `"k":7,"experts_per_item":3,"instructions":"One.\nTwo.","end_categories":"all"`)
}

func TestItemsAreTypedInOrUploaded(t *testing.T) {
	admin := newSite(t).withShop(shopTaxonomy)
	const path = "/projects/shop/add"
	admin.fill(path, "id", "ring", "title", " ", "description", "Gold").want(http.StatusUnprocessableEntity, "needs an id and a title", "Gold")
	admin.fill(path, "id", "..", "title", "Dots").want(http.StatusUnprocessableEntity, "Not added: the id cannot be")
	admin.fill(path, "id", " ring ", "title", "Ring").want(http.StatusOK, "Added “Ring”", "4 items")
	admin.fill(path, "id", "watch", "title", "Diver").want(http.StatusOK, "is updated", "4 items")
	admin.get(watchAPI).want(http.StatusOK, "Diver", "Waterproof")

	admin.upload(path, "bad.json", `[{"id": "x", "title": "X"}, {`).want(http.StatusUnprocessableEntity, "Nothing was stored from bad.json", "4 items")
	admin.upload(path, "new.json", `[{"id": "ring", "title": "Band"}, {"id": "cap", "title": "Hat"}, {"id": "cap", "title": "Cap"}]`).
		want(http.StatusOK, "1 item added, 1 updated", "repeats the id", "5 items")
}

func TestAdminSetsUpAProjectInABrowser(t *testing.T) {
	file := filepath.Join(t.TempDir(), "goods.txt")
	check(t, os.WriteFile(file, []byte(shopTaxonomy), 0o600))
	admin := newSite(t).person("admin", store.Admin)
	page := admin.browse("/")
	// step waits for a page by its text, and checks that it fits a phone.
	step := func(name, text string) {
		t.Helper()
		page.WaitText("main", text)
		fitsEveryScreen(page, "admin-"+name)
	}
	step("empty", "No projects yet")
	page.Click("main .primary")
	step("import", "Taxonomy file")
	page.Upload("#file", file)
	page.Click("main .primary")
	step("preview", "Jewelry · Shoes")
	page.Click("main .primary")
	page.Click(`[name=end][value="1"]`)
	page.WaitFor(`!dispatchEvent(new Event("beforeunload", {cancelable: true}))`) // leaving now would ask first
	page.Click(".sticky-foot button")
	step("taxonomy", "8 end categories")
	page.Click(".page-head .primary")
	step("new-project", "Create project")
	page.Fill("#name", "Spring")
	page.Press("Enter")
	page.Fill("#id", "w-1")
	page.Fill("#title", "Steel watch")
	page.Press("Enter")
	step("add-items", "Added “Steel watch”")
	admin.get("/api/v1/projects/Spring/items/w-1").want(http.StatusOK, "Steel watch")
	page.Click(`.tabs a[href$="/settings"]`)
	step("settings", "Experts per item")
	page.Click(`.topbar-nav a[href="/taxonomies"]`)
	step("taxonomies", "Import a taxonomy")
	page.Click(".brand")
	step("projects", "0 of 1 decided")
}
