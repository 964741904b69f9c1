package web

import (
	"html"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/taxoweb/taxoweb/store"
)

const (
	shopBoard     = "/projects/shop"
	watchAnalysis = shopBoard + "/items/watch"

	onlyWatches = `{"scores": {"3": 1}, "rule_out_rest": true}`
	onlyBoots   = `{"scores": {"6": 1}, "rule_out_rest": true}`
)

var boardRowID = regexp.MustCompile(`<tr id="item-([^"]*)"`)

// wantRows checks which items a board lists, by their escaped ids.
func (a answer) wantRows(ids ...string) answer {
	a.t.Helper()
	var got []string
	for _, match := range boardRowID.FindAllStringSubmatch(a.want(http.StatusOK).body, -1) {
		got = append(got, match[1])
	}
	if !slices.Equal(got, ids) {
		a.t.Fatalf("the board lists %q, want %q", got, ids)
	}
	return a
}

func (a answer) pagerLink(rel string) string {
	a.t.Helper()
	match := regexp.MustCompile(`rel="` + rel + `" href="([^"]*)"`).FindStringSubmatch(a.body)
	if match == nil {
		a.t.Fatalf("the board has no %s link", rel)
	}
	return html.UnescapeString(match[1])
}

func TestAnalystPagesAreForAnalystsAndAdmins(t *testing.T) {
	s := newSite(t)
	admin, analyst, expert := s.withShop(shopTaxonomy), s.person("analyst", store.Analyst), s.person("expert", store.Expert)
	for _, path := range []string{shopBoard, watchAnalysis} {
		admin.get(path).want(http.StatusOK, "Steel wrist watch", shopBoard+"/score")
		if strings.Contains(analyst.get(path).want(http.StatusOK, "Steel wrist watch").body, shopBoard+"/score") {
			t.Errorf("%s offers an analyst the scoring screen", path)
		}
		expert.get(path).want(http.StatusForbidden)
		s.nobody().get(path).want(http.StatusSeeOther)
	}
	analyst.get("/projects/other").want(http.StatusNotFound)
	analyst.get(shopBoard + "/items/other").want(http.StatusNotFound)
}

func TestBoardFiltersSortsAndPages(t *testing.T) {
	const odd = "a%2Fb%2050%25"
	s := newSite(t)
	admin, expert := s.withShop(shopTaxonomy), s.person("expert", store.Expert)
	admin.score(watchAPI, onlyWatches).want(http.StatusOK)
	admin.score(shopAPI+"/items/boots", onlyBoots).want(http.StatusOK)
	expert.score(shopAPI+"/items/boots", onlyWatches).want(http.StatusOK)

	admin.get(shopBoard).wantRows("boots", "watch", odd).want(http.StatusOK, "0 of 3 items decided", "Not scored yet")
	admin.get(shopBoard+"?sort=arrival").wantRows("watch", "boots", odd)
	admin.get(shopBoard+"?sort=disagreement").wantRows("boots", "watch").want(http.StatusOK, "only scored items")
	admin.get(shopBoard+"?state=settled").wantRows("watch").want(http.StatusOK, "Watches", "1.000")
	admin.get(shopBoard + "?q=%25").wantRows(odd)
	admin.get(shopBoard+"?q=watch&state=new").wantRows().want(http.StatusOK, "No items match")
	for _, query := range []string{"state=odd", "sort=odd", "cursor=odd", "limit=0"} {
		admin.get(shopBoard + "?" + query).want(http.StatusBadRequest)
	}

	page := admin.get(shopBoard + "?sort=arrival&limit=1").wantRows("watch")
	for _, step := range [][2]string{{"next", "boots"}, {"next", odd}, {"prev", "boots"}, {"prev", "watch"}} {
		page = admin.get(page.pagerLink(step[0])).wantRows(step[1])
	}
}

func TestBoardIsLiveInABrowser(t *testing.T) {
	s := newSite(t)
	admin := s.withShop(shopTaxonomy)
	page := s.person("analyst", store.Analyst).browse(shopBoard)
	page.WaitText("#item-boots", "Not scored yet")
	page.Eval(`window.focused = document.querySelector("#item-boots a"); focused.focus()`, nil)

	admin.score(shopAPI+"/items/boots", onlyBoots).want(http.StatusOK)
	page.WaitText("#board tbody tr:first-child", "Boots Apparel > Shoes 1.000")
	page.WaitText("#states", "Settled 1")
	page.WaitFor(`document.activeElement === window.focused`)

	page.Click("[name=q]")
	page.Type("wrist")
	page.WaitGone("#item-boots")
	admin.score(watchAPI, onlyWatches).want(http.StatusOK)
	page.WaitText("#item-watch", "Watches")
	page.WaitFor(`location.search.includes("q=wrist") && document.activeElement.value === "wrist"`)

	admin.do(post, shopAPI+"/items", `[{"id": "band", "title": "Leather wrist band"}]`).want(http.StatusOK)
	page.WaitText("#item-band", "Leather wrist band")
}

func TestTheBoardShowsWhatAnExpertWroteInAFlag(t *testing.T) {
	admin := newSite(t).withShop(shopTaxonomy)
	admin.do(post, watchAPI+"/flag", `{"note": "It may be a <toy>"}`).want(http.StatusOK)
	admin.get("/projects/shop").want(http.StatusOK, ">It may be a &lt;toy&gt;</q>")
	admin.do(put, watchAPI+"/decision", `{"categories": ["3"]}`).want(http.StatusOK)
	if strings.Contains(admin.get("/projects/shop").body, "It may be") {
		t.Error("the note outlasts the decision")
	}
}
