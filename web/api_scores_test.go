package web

import (
	"database/sql"
	"fmt"
	"maps"
	"math"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/taxoweb/taxoweb/internal/ranking"
	"github.com/taxoweb/taxoweb/store"
)

func (p *person) wantScores(want map[string]float64) {
	p.site.t.Helper()
	got := decoded[struct{ Scores map[string]float64 }](p.get(watchAPI + "/scores").want(http.StatusOK)).Scores
	if !maps.Equal(got, want) {
		p.site.t.Fatalf("scores %v, want %v", got, want)
	}
}

func shopWithExpert(t *testing.T) (admin, expert *person) {
	s := newSite(t)
	return s.withShop(shopTaxonomy), s.person("expert-1", store.Expert)
}

func TestScoreAnswersWithTheExactRanking(t *testing.T) {
	_, expert := shopWithExpert(t)
	expert.get(watchAPI+"/top").want(http.StatusOK, `"scored":false`, `"revision":0`)

	doc := decoded[ranking.Document](expert.score(watchAPI, `{"scores": {"2": 0.8}}`).want(http.StatusOK))
	if !doc.Exact || doc.Settled || doc.Open != 7 || *doc.Revision != 1 || doc.Top[0].Name != "Toys" || !doc.Top[0].Unexplored {
		t.Fatalf("praise alone gave %+v", doc)
	}
	doc = decoded[ranking.Document](expert.score(watchAPI, `{"rule_out_rest": true}`).want(http.StatusOK))
	// Under a parent of 0.8, a leaf is uniform on [0, 0.8].
	first := doc.Top[0]
	if first.Path != "Apparel > Jewelry > Watches" || first.Unexplored || doc.Open != 2 || !doc.Settled ||
		math.Abs(first.Mean-0.4) > 1e-12 || math.Abs(first.SD-0.8/math.Sqrt(12)) > 1e-9 {
		t.Fatalf("ruling out gave %+v", doc)
	}
	expert.wantScores(map[string]float64{"2": 0.8, "5": 0, "8": 0, "11": 0})
}

// A ranking is computed while its score is committed, so one may exist for a score that was never stored.
func TestAScoreThatFailedToCommitIsNeverRanked(t *testing.T) {
	admin, expert := shopWithExpert(t)
	db, err := sql.Open("sqlite", admin.site.database+"?_pragma=busy_timeout(5000)")
	check(t, err)
	defer db.Close()
	_, err = db.ExecContext(t.Context(), `CREATE TRIGGER refuse BEFORE INSERT ON steps WHEN new.changes LIKE '%,999000]]'
		BEGIN SELECT RAISE(ABORT, 'refused by the test'); END`)
	check(t, err)
	for round, score := range []float64{0.98, 0.97, 0.96} {
		body := fmt.Sprintf(`{"scores": {"11": %v}}`, score)
		answered := decoded[ranking.Document](expert.score(watchAPI, body).want(http.StatusOK))
		expert.score(watchAPI, `{"scores": {"11": 0.999}}`).want(http.StatusInternalServerError)
		for _, doc := range []ranking.Document{answered, decoded[ranking.Document](admin.get(watchAPI + "/top"))} {
			if *doc.Revision != int64(round+1) || doc.Top[0].Mean != score {
				t.Fatalf("after %v, revision %d leads with %+v", score, *doc.Revision, doc.Top[0])
			}
		}
	}
}

func TestBreakingTheOrderIsRefusedInWords(t *testing.T) {
	_, expert := shopWithExpert(t)
	expert.score(watchAPI, `{"scores": {"1": 0.6, "2": 0.4, "6": 0.5}}`).want(http.StatusOK)
	before := map[string]float64{"1": 0.6, "2": 0.4, "6": 0.5}

	refusal := decoded[struct{ Error problem }](expert.score(watchAPI, `{"scores": {"3": 0.9, "11": 0.1}}`).want(http.StatusConflict)).Error
	if refusal.Message != "Watches can't be above Jewelry, which you scored 0.4." || len(refusal.Conflicts) != 2 ||
		refusal.Conflicts[1].Path != "Apparel > Jewelry" || refusal.Conflicts[1].Score != 0.4 {
		t.Fatalf("refusal %+v", refusal)
	}
	expert.score(watchAPI, `{"scores": {"5": 0.2}}`).want(http.StatusConflict, "Shoes can't be below Boots, which you scored 0.5.")
	expert.score(watchAPI, `{"scores": {"8": 0.2, "9": 0.3}, "clear_conflicts": true}`).want(http.StatusConflict, "Phones (0.3)")
	expert.wantScores(before)

	cleared := expert.score(watchAPI, `{"scores": {"3": 0.9}, "clear_conflicts": true}`).want(http.StatusOK)
	if got := decoded[struct{ Cleared []struct{ ID string } }](cleared).Cleared; len(got) != 2 {
		t.Fatalf("cleared %v", got)
	}
	expert.wantScores(map[string]float64{"3": 0.9, "6": 0.5})
	expert.do(post, watchAPI+"/undo", "").want(http.StatusOK)
	expert.wantScores(before)

	// A change is judged as a whole.
	expert.score(watchAPI, `{"scores": {"3": 0.9, "2": null, "1": 1}}`).want(http.StatusOK)
}

func TestBadScoresChangeNothing(t *testing.T) {
	_, expert := shopWithExpert(t)
	for body, status := range map[string]int{
		`{"scores": {"3": 0.5, "4": 1.5}}`:   http.StatusUnprocessableEntity,
		`{"scores": {"3": 0.5, "4": -0.1}}`:  http.StatusUnprocessableEntity,
		`{"scores": {"3": 0.5, "nope": 1}}`:  http.StatusUnprocessableEntity,
		`{"scores": {"3": 0.5, "4": "0.5"}}`: http.StatusBadRequest,
		`{"score": {"3": 0.5}}`:              http.StatusBadRequest,
		`{"scores": {"3": 0.5}} {}`:          http.StatusBadRequest,
		`{"scores": {"3": 0.5`:               http.StatusBadRequest,
		strings.Repeat(" ", smallBody+1):     http.StatusRequestEntityTooLarge,
	} {
		expert.score(watchAPI, body).want(status, `"code"`, `"message"`)
	}
	expert.do(patch, watchAPI+"/scores?k=0", `{"scores": {"3": 0.5}}`).want(http.StatusBadRequest)
	expert.score(shopAPI+"/items/nope", `{"scores": {"3": 0.5}}`).want(http.StatusNotFound)
	expert.wantScores(map[string]float64{})
}

func TestUndoWalksBackAndAResendIsHarmless(t *testing.T) {
	_, expert := shopWithExpert(t)
	expert.score(watchAPI, `{"scores": {"3": 0.5}}`).want(http.StatusOK)
	expert.score(watchAPI, `{"scores": {"3": 0.7}, "rule_out_rest": true}`).want(http.StatusOK)
	expert.score(watchAPI, `{"scores": {"3": 0.7}}`).want(http.StatusOK, `"changed":0`, `"revision":2`)
	for range 2 {
		expert.do(post, watchAPI+"/undo", `{"request_id": "first"}`).want(http.StatusOK)
		expert.wantScores(map[string]float64{"3": 0.5})
	}
	expert.do(post, watchAPI+"/undo", `{"request_id": "second"}`).want(http.StatusOK, `"scored":false`)
	expert.do(post, watchAPI+"/undo", "").want(http.StatusConflict, "nothing to undo")
}

func TestOnlyOneOfTwoRacingContradictionsIsStored(t *testing.T) {
	_, expert := shopWithExpert(t)
	for range 20 {
		var low, high answer
		var race sync.WaitGroup
		race.Go(func() { low = expert.score(watchAPI, `{"scores": {"2": 0.2}}`) })
		race.Go(func() { high = expert.score(watchAPI, `{"scores": {"3": 0.9}}`) })
		race.Wait()
		if low.status+high.status != http.StatusOK+http.StatusConflict {
			t.Fatalf("statuses %d and %d", low.status, high.status)
		}
		expert.do(post, watchAPI+"/undo", "").want(http.StatusOK, `"scored":false`)
	}
}

func TestExpertsSeeTheirOwnAndAnalystsTheConsensus(t *testing.T) {
	admin, first := shopWithExpert(t)
	second, analyst := admin.site.person("expert-2", store.Expert), admin.site.person("analyst", store.Analyst)
	live, board := analyst.dial(watchAPI+"/live?k=1"), analyst.dial(shopAPI+"/live")
	receive(t, live, func(doc ranking.Document) bool { return !doc.Scored })

	first.score(watchAPI, `{"scores": {"3": 0.9}, "rule_out_rest": true}`).want(http.StatusOK)
	second.get(watchAPI+"/top").want(http.StatusOK, `"scored":false`)
	admin.get(watchAPI+"/top?own=1").want(http.StatusOK, `"scored":false`)
	second.score(watchAPI, `{"scores": {"2": 0.3}}`).want(http.StatusOK)

	// Watches 0.9 under Jewelry 0.3 pool at 0.6.
	pushed := receive(t, live, func(doc ranking.Document) bool { return *doc.Revision == 2 })
	if len(pushed.Top) != 1 || pushed.Top[0].Name != "Watches" || pushed.Top[0].Mean != 0.6 {
		t.Fatalf("pushed %+v", pushed)
	}
	first.get(watchAPI+"/top?k=1").want(http.StatusOK, `"mean":0.9,`)
	news := receive(t, board, func(news projectNews) bool { return len(news.Items) > 0 && news.Items[0].Experts == 2 })
	if row := news.Items[0]; row.ID != "watch" || row.State != store.Disputed || row.Disagreement != 0.6 || row.Leader.Name != "Watches" {
		t.Fatalf("row %+v", row)
	}
	if list := second.get(shopAPI + "/items").want(http.StatusOK); strings.Contains(list.body, "Watches") {
		t.Fatalf("an expert's list shows the consensus: %s", list.body)
	}
}

func TestAnItemIDMayHoldAnything(t *testing.T) {
	admin, expert := shopWithExpert(t)
	admin.do(post, shopAPI+"/items", `[{"id": "100%25", "title": "Escaped"}, {"id": "50%", "title": "Half"}]`).want(http.StatusOK)
	for escaped, title := range map[string]string{"a%2Fb%2050%25": "Odd one", "100%2525": "Escaped", "50%25": "Half"} {
		expert.get(shopAPI+"/items/"+escaped).want(http.StatusOK, title)
		expert.score(shopAPI+"/items/"+escaped, `{"scores": {"3": 1}}`).want(http.StatusOK, `"revision":1`)
	}
}

func TestEndCategoriesFollowTheSettingAndTheMarks(t *testing.T) {
	admin, expert := shopWithExpert(t)
	live := expert.dial(watchAPI + "/live?k=1")
	leads := func(name string) {
		t.Helper()
		receive(t, live, func(doc ranking.Document) bool { return doc.Top[0].Name == name })
	}
	expert.score(watchAPI, `{"scores": {"2": 0.8}, "rule_out_rest": true}`).want(http.StatusOK)
	leads("Watches")
	check(t, admin.site.app.Catalog.MarkEnds(t.Context(), "catalogue", map[string]bool{"2": true}))
	leads("Jewelry")
	admin.do(patch, shopAPI, `{"end_categories": "all"}`).want(http.StatusOK, `"k":5`)
	leads("Apparel")
	admin.do(patch, shopAPI, `{"end_categories": "some"}`).want(http.StatusUnprocessableEntity)
}

func TestRequestsFromAnotherSiteAreRefused(t *testing.T) {
	_, expert := shopWithExpert(t)
	expert.do(patch, watchAPI+"/scores", `{"scores": {"3": 1}}`, "Sec-Fetch-Site", "cross-site").want(http.StatusForbidden)
	expert.do(get, watchAPI+"/live", "", "Origin", "https://elsewhere.example").want(http.StatusForbidden)
	expert.wantScores(map[string]float64{})
	if policy := expert.get("/healthz").header.Get("Content-Security-Policy"); !strings.Contains(policy, "script-src 'self';") {
		t.Fatalf("policy %q", policy)
	}
}
