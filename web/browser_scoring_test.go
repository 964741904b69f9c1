package web

import (
	"fmt"
	"maps"
	"net/http"
	"strings"
	"testing"

	"github.com/taxoweb/taxoweb/internal/browser"
	"github.com/taxoweb/taxoweb/internal/testfiles"
	"github.com/taxoweb/taxoweb/store"
)

const watchScreen = "/projects/shop/score/watch"

// selectionInView is true when the row selected in the third column can be seen.
// It scrolls the page, where a phone has the columns further down, but never the columns.
const selectionInView = `(row => {
	scrollBy(0, row.getBoundingClientRect().top - innerHeight / 2);
	const {left, top, width, height} = row.getBoundingClientRect();
	return document.elementFromPoint(left + width / 2, top + height / 2) === row;
})(document.querySelector('#column2 [aria-selected="true"]'))`

// openScoring opens the watch for a new expert.
func openScoring(t *testing.T, taxonomy string) (*person, *browser.Page) {
	t.Helper()
	s := newSite(t)
	s.withShop(taxonomy)
	expert := s.person("expert-1", store.Expert)
	page := expert.browse(watchScreen)
	page.WaitText("#unscored", "Not scored yet")
	return expert, page
}

func wantStoredScores(t *testing.T, p *person, item string, want map[string]float64) {
	t.Helper()
	got := decoded[struct{ Scores map[string]float64 }](p.get(item + "/scores").want(http.StatusOK)).Scores
	if !maps.Equal(got, want) {
		t.Fatalf("the scores of %s are %v, want %v", item, got, want)
	}
}

func TestScoringScreenTakesKeysTypedAheadOfTheServer(t *testing.T) {
	expert, page := openScoring(t, shopTaxonomy)
	page.Eval(slowServer, nil)
	for _, name := range []string{"watches", "boots"} {
		page.Type(name)
		page.Press("Enter", "r", "n")
	}
	page.WaitText("h1", "Odd one")
	wantStoredScores(t, expert, watchAPI, map[string]float64{"3": 1, "4": 0, "5": 0, "8": 0, "11": 0})
	wantStoredScores(t, expert, shopAPI+"/items/boots", map[string]float64{"6": 1, "7": 0, "2": 0, "8": 0, "11": 0})

	page.Type("zebra")
	page.Press("Enter", "r", "n")
	page.WaitText("#said", "nothing was scored")
	page.Fill("#search", "toys")
	page.Press("Enter", "n")
	page.WaitText("h1", "Nothing to score")
	wantStoredScores(t, expert, shopAPI+"/items/a%2Fb%2050%25", map[string]float64{"11": 1})
}

func TestScoringScreenExplainsARefusalAndClearsTheWay(t *testing.T) {
	expert, page := openScoring(t, shopTaxonomy)
	page.Press("Escape", "ArrowRight", "4", "ArrowRight", "9", "r")
	page.WaitText("#refusal", "Watches can't be above Jewelry, which you scored 0.4")
	page.WaitText("#refusal", "rule out the rest")
	page.WaitText("#control-range", "at most 0.4, your score for Jewelry")
	page.WaitFor(`document.querySelectorAll('#steps [aria-disabled="false"]').length === 5`)
	wantStoredScores(t, expert, watchAPI, map[string]float64{"2": 0.4})

	page.Press("f")
	page.WaitText("#said", "Ruled out 4")
	page.WaitText("#top li", "Watches")
	wantStoredScores(t, expert, watchAPI, map[string]float64{"3": 0.9, "4": 0, "5": 0, "8": 0, "11": 0})

	page.Press("u", ".", "3", "5", "Enter")
	page.WaitText("#scores", "0.35")
	page.WaitText("#nudge", "Rule out the rest")
	wantStoredScores(t, expert, watchAPI, map[string]float64{"3": 0.35})
	page.Click(`#steps [value="0.7"]`)
	page.WaitText("#scores", "0.7")
	page.Press("x", "?")
	page.WaitText("#help", "Done and next")
	page.Press("Escape")
	page.WaitText("#unscored", "Not scored yet")
}

func TestScoringScreenKeepsScoresWhileTheServerIsOutOfReach(t *testing.T) {
	expert, page := openScoring(t, shopTaxonomy)
	page.WaitFor(`performance.getEntriesByType("resource").some(({name}) => name.includes("outline"))`)
	page.Offline(true)
	page.Type("phones")
	page.Press("Enter", "3", "6", "u")
	page.WaitText("#waiting", "4 changes are kept")
	wantStoredScores(t, expert, watchAPI, map[string]float64{})
	page.Offline(false)
	page.WaitText("#saving", "Saved")
	wantStoredScores(t, expert, watchAPI, map[string]float64{"9": 0.3})

	// Another person's sign-in must not receive what the first one typed.
	other := expert.site.person("expert-2", store.Expert)
	page.SetCookie(expert.site.url, &http.Cookie{Name: sessionCookie, Value: other.join()})
	page.Press("8")
	page.WaitText("#waiting", "You are signed out")
	page.Go(expert.site.url + "/healthz")
	page.SetCookie(expert.site.url, &http.Cookie{Name: sessionCookie, Value: expert.join()})
	page.Go(expert.site.url + "/projects/shop/score/boots")
	page.WaitText("#saving", "Saved")
	wantStoredScores(t, expert, watchAPI, map[string]float64{"9": 0.8})
	wantStoredScores(t, other, watchAPI, map[string]float64{})
}

func TestScoringScreenSaysSavedAndMovesOnOnlyAfterTheCommit(t *testing.T) {
	expert, page := openScoring(t, shopTaxonomy)
	page.Eval(`{
		const send = fetch, gate = new Promise((open) => (window.openGate = open));
		window.fetch = (url, init) => (init.method ? gate : Promise.resolve()).then(() => send(url, init));
	}`, nil)
	page.Click(`#column0 [data-id="11"]`)
	page.WaitText("#control-name", "Toys")
	page.Click(`#steps [value="0.8"]`)
	page.WaitText(".unsent", "0.8")
	page.WaitText("#saving", "Saving")
	page.Eval("openGate()", nil)
	page.WaitText("#saving", "Saved")
	wantStoredScores(t, expert, watchAPI, map[string]float64{"11": 0.8})

	page.Offline(true)
	page.Press("r", "n")
	page.WaitText("#said", "The next item opens when this one is saved")
	page.WaitFor(`document.activeElement.id === "search"`)
	page.Offline(false)
	page.WaitText("h1", "Hiking boots")
	wantStoredScores(t, expert, watchAPI, map[string]float64{"11": 0.8, "1": 0, "8": 0})

	page.Eval("history.back()", nil)
	page.WaitText("h1", "Steel wrist watch")
	page.WaitText("#top li", "Toys")
}

func TestScoringScreenRendersOnlyTheRowsInView(t *testing.T) {
	var wide strings.Builder
	wide.WriteString("1 - Parts\n")
	for i := range 5000 {
		fmt.Fprintf(&wide, "%d - Parts > Part %d\n", i+2, i)
	}
	expert, page := openScoring(t, wide.String())
	page.Press("Escape", "ArrowRight", "End", "ArrowUp", "7")
	page.WaitText(`#column1 [aria-selected="true"]`, "Part 4998")
	page.WaitFor(`document.querySelectorAll(".row").length < 40`)
	page.Type("/part 2500")
	page.Press("ArrowDown", "ArrowRight", "ArrowDown", "2")
	page.WaitText("#scores", "Part 2501")
	wantStoredScores(t, expert, watchAPI, map[string]float64{"5000": 0.7, "2503": 0.2})
}

func TestScoringScreenOnGooglesTaxonomy(t *testing.T) {
	_, page := openScoring(t, string(testfiles.Read(t, testfiles.Google)))
	page.Type("jewelry")
	page.Press("ArrowDown", "4")
	page.Type("/watches")
	page.Press("ArrowDown", "9")
	page.WaitText("#refusal", "Watches can't be above Jewelry, which you scored 0.4")
	page.WaitFor(selectionInView)
	page.Screenshot("scoring-refusal")
	page.Resize(390, 800)
	page.WaitFor(`document.documentElement.scrollWidth <= 390`)
	page.WaitFor(selectionInView)
	page.Screenshot("scoring-phone")
	page.Resize(1680, 900)
	page.Dark(true)
	page.Press("f", "r", "Escape")
	page.WaitText("#said", "Ruled out")
	page.WaitText("#top li:only-child", "Watches")
	page.WaitText("#exhausted", "Everything else is ruled out")
	page.WaitText("#column0 .ruled-out", "Electronics")
	page.WaitText("#column2 .ruled-out", "Rings")
	page.Screenshot("scoring-dark")
	page.Dark(false)
	page.Resize(1280, 800)
	page.Press("n")
	page.WaitText("h1", "Hiking boots")
	page.WaitText("#unscored", "Not scored yet")
	page.WaitGone(".ruled-out")
	page.Screenshot("scoring-fresh")
	page.Press("?")
	page.WaitText("#help", "Done and next")
	page.Screenshot("scoring-help")
}
