package web

import (
	"net/http"
	"testing"
)

func TestTheAPIReadsTheFileOfAForm(t *testing.T) {
	admin := newSite(t).withShop(shopTaxonomy)
	admin.upload(apiRoot+"/taxonomies?name=form", "t.txt", "A\nA > B\n").want(http.StatusCreated, `"categories":2`)
	admin.upload(shopAPI+"/items", "p.csv", "id,title\nhat,Hat\n").want(http.StatusOK, `"added":1,"updated":0,"warnings":[]`)
	admin.upload(shopAPI+"/scores", "s.csv", scoreHeader+"hat,expert-2,3,1\n").want(http.StatusOK, `"added":1`)
	admin.upload(shopAPI+"/scores", "s.csv", scoreHeader+"hat,expert-2,3,7\n").want(http.StatusUnprocessableEntity, "s.csv: line 2")
}
