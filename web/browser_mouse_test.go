package web

import (
	"net/http"
	"testing"
)

func TestADoubleClickActsOnce(t *testing.T) {
	s := newSite(t)
	admin := s.withShop(shopTaxonomy)
	admin.score(shopAPI+"/items/boots", onlyBoots).want(http.StatusOK)
	page := admin.browse(watchScreen)
	page.DoubleClick(`#column0 [data-id="1"]`)
	page.Click(`#column1 [data-id="2"]`)
	page.Click(`#steps [value="1"]`)
	page.WaitText("#only-virtual", "no end category")
	page.WaitText("#nudge", "Rule out the rest")
	page.Click("#rule-out")
	page.WaitText("#exhausted", "Everything else is ruled out")
	page.WaitGone("#nudge")
	page.DoubleClick(`#column2 [data-id="3"]`)
	page.WaitGone("#only-virtual")
	page.DoubleClick("#done")
	page.WaitText("h1", "Hiking boots")
	page.Type("toys") // it waits its turn behind any second "done"
	page.WaitText("#result-count", "1 match")
	page.WaitText("h1", "Hiking boots")
	wantStoredScores(t, admin, watchAPI, map[string]float64{"2": 1, "3": 1, "5": 0, "8": 0, "11": 0})

	page.Go(s.url + shopBoard)
	page.WaitText("tr[aria-current]", "Steel wrist watch")
	page.DoubleClick(`[data-key="a"]`)
	page.WaitText("#item-watch .board-decision", "Watches")
	page.Press("u")
	page.WaitGone("#item-watch .board-decision .category")
}
