package web

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
)

func TestTheExportPageWarnsOfDecidedIDsTooLongForMerchantCenter(t *testing.T) {
	admin := newSite(t).withShop(shopTaxonomy)
	decide := func(id string) {
		admin.do(put, shopAPI+"/items/"+url.PathEscape(id)+"/decision", `{"categories": ["3"]}`).want(http.StatusOK)
	}
	fits, long, longer := strings.Repeat("é", 50), strings.Repeat("a", 51), strings.Repeat("b", 80)
	for _, id := range []string{fits, long, longer} {
		admin.do(post, shopAPI+"/items", `[{"id": "`+id+`", "title": "Watch"}]`).want(http.StatusOK)
	}

	decide(fits)
	if page := admin.get("/projects/shop/export").want(http.StatusOK, "“catalogue”, is Google's"); strings.Contains(page.body, "longer than") {
		t.Error("the page warns of an id of 50 characters, or of an undecided item")
	}
	decide(long)
	decide(longer)
	admin.get("/projects/shop/export").want(http.StatusOK, "2 ids are longer than the 50 characters", `/items/`+long+`"`)
}
