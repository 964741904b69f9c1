package scoring_test

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/taxoweb/taxoweb/internal/app"
	"github.com/taxoweb/taxoweb/internal/app/apptest"
	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/feed"
	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/store"
	"github.com/taxoweb/taxoweb/taxonomy"
)

// crowd is a project on a real database, with a clock that the test moves.
type crowd struct {
	*app.App
	t       testing.TB
	clock   atomic.Int64
	admin   store.User
	experts []store.User
}

func (c *crowd) ok(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func newCrowd(t testing.TB, items, experts, perItem int) *crowd {
	c, ctx := &crowd{t: t}, t.Context()
	c.clock.Store(1e12)
	c.App = apptest.Open(t, app.Options{Now: func() time.Time { return time.UnixMilli(c.clock.Add(1)) }})
	file, err := taxonomy.Read(ctx, strings.NewReader("1 - Tea\n2 - Tea > Green\n3 - Tea > Black\n4 - Coffee\n"))
	c.ok(err)
	_, err = c.Catalog.ImportTaxonomy(ctx, "drinks", file)
	c.ok(err)
	settings := catalog.DefaultSettings()
	settings.ExpertsPerItem = perItem
	p, err := c.Catalog.CreateProject(ctx, "shop", "drinks", settings)
	c.ok(err)
	products := make([]store.Product, items)
	for i := range products {
		products[i] = store.Product{ID: fmt.Sprint(i), Title: "A drink"}
	}
	_, err = c.Catalog.AddItems(ctx, p, feed.Of(products...), nil)
	c.ok(err)
	c.admin, err = c.Auth.AddUser(ctx, "admin", store.Admin)
	c.ok(err)
	for i := range experts {
		user, err := c.Auth.AddUser(ctx, fmt.Sprint("expert-", i), store.Expert)
		c.ok(err)
		c.experts = append(c.experts, user)
	}
	return c
}

func (c *crowd) project() store.Project {
	p, err := c.Catalog.Project(c.t.Context(), "shop")
	c.ok(err)
	return p
}

func (c *crowd) next(expert int) string {
	id, err := c.Scoring.Next(c.t.Context(), c.experts[expert], c.project())
	c.ok(err)
	return id
}

func (c *crowd) wantNext(expert int, want string) {
	c.t.Helper()
	if got := c.next(expert); got != want {
		c.t.Fatalf("expert %d is handed %q, want %q", expert, got, want)
	}
}

func by(user store.User, item string) scoring.Target {
	return scoring.Target{User: user, Project: "shop", Item: item}
}

// finish gives one category full marks, rules out the rest, and is done.
func (c *crowd) finish(expert int, item, category string) {
	target := by(c.experts[expert], item)
	_, err := c.Scoring.Apply(c.t.Context(), target, scoring.Patch{Scores: map[string]*float64{category: new(1.0)}, RuleOutRest: true})
	c.ok(err)
	c.ok(c.Scoring.Finish(c.t.Context(), target))
}

func (c *crowd) wantState(want store.State) {
	const item = "0"
	c.t.Helper()
	c.ok(c.Scoring.Read(c.t.Context(), by(c.admin, item), scoring.Consensus, func(v *scoring.View) error {
		if got := v.Summary().State; got != want {
			return fmt.Errorf("item %s is %s, want %s", item, got, want)
		}
		return nil
	}))
}

func TestNoItemGoesToMorePeopleThanNeeded(t *testing.T) {
	const items, perItem = 40, 3
	c := newCrowd(t, items, 12, perItem)
	var (
		mu      sync.Mutex
		handed  = map[string]int{}
		experts sync.WaitGroup
	)
	for expert := range c.experts {
		experts.Go(func() {
			for id := c.next(expert); id != ""; id = c.next(expert) {
				mu.Lock()
				handed[id]++
				mu.Unlock()
				c.finish(expert, id, "2")
			}
		})
	}
	experts.Wait()
	for i := range items {
		if got := handed[fmt.Sprint(i)]; got != perItem {
			t.Errorf("item %d went to %d experts", i, got)
		}
	}
}

func TestAnAbandonedOrSkippedItemReturns(t *testing.T) {
	c := newCrowd(t, 1, 3, 1)
	c.wantNext(0, "0")
	c.wantNext(0, "0")
	c.wantNext(1, "")
	c.clock.Add(scoring.HoldTime.Milliseconds())
	c.wantNext(1, "0")
	c.wantNext(0, "")
	c.ok(c.Scoring.Skip(t.Context(), by(c.experts[1], "0")))
	c.wantNext(1, "")
	c.wantNext(2, "0")
	c.ok(c.Scoring.Finish(t.Context(), by(c.experts[2], "0"))) // with no scores
	c.wantNext(0, "0")
}

func TestAFlaggedItemWaitsForTheAnalystWhoMaySendItBack(t *testing.T) {
	c := newCrowd(t, 1, 3, 1)
	c.ok(c.Scoring.Flag(t.Context(), by(c.experts[0], "0"), "No picture"))
	c.wantState(store.Flagged)
	c.wantNext(1, "")
	for range 2 {
		c.ok(c.Scoring.SendBack(t.Context(), by(c.admin, "0")))
	}
	c.wantState(store.New)
	c.wantNext(1, "0")
	c.finish(1, "0", "2")
	c.wantNext(2, "")
	c.wantState(store.Settled)
}

func TestAnItemLeftUnsettledGoesToTheAnalyst(t *testing.T) {
	for name, patch := range map[string]scoring.Patch{
		"only a virtual category": {Scores: map[string]*float64{"1": new(1.0)}, RuleOutRest: true},
		"the rest not ruled out":  {Scores: map[string]*float64{"2": new(0.9)}},
		"only a zero":             {Scores: map[string]*float64{"4": new(0.0)}},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCrowd(t, 1, 1, 1)
			target := by(c.experts[0], "0")
			_, err := c.Scoring.Apply(t.Context(), target, patch)
			c.ok(err)
			c.wantState(store.Scoring)
			c.ok(c.Scoring.Flush(t.Context()))
			c.ok(c.Scoring.Finish(t.Context(), target))
			counts, err := c.Scoring.Counts(t.Context(), c.project())
			c.ok(err)
			if counts[store.Close] != 1 {
				t.Errorf("the board counts %v", counts)
			}
			c.ok(c.Scoring.SendBack(t.Context(), by(c.admin, "0")))
			c.wantState(store.Scoring)
		})
	}
}

func TestSomeoneLeftOutLosesNoScore(t *testing.T) {
	c := newCrowd(t, 2, 3, 2)
	c.finish(0, "0", "2")
	c.wantState(store.Scoring)
	c.finish(1, "0", "4")
	c.wantState(store.Disputed)
	c.ok(c.Store.SetLeftOut(t.Context(), c.project().ID, c.experts[1].ID, true))
	c.wantNext(1, "")
	c.wantNext(2, "0")
	c.finish(2, "0", "2")
	c.wantState(store.Settled)
	c.ok(c.Store.SetLeftOut(t.Context(), c.project().ID, c.experts[1].ID, false))
	c.wantState(store.Disputed)
	c.wantNext(1, "1")
}

func TestGoldItemsAreMixedIn(t *testing.T) {
	const items, gold = 60, 3
	c := newCrowd(t, items, 1, 1)
	if c.Scoring.SetGold(t.Context(), by(c.admin, "0"), true) == nil {
		t.Error("an undecided item became gold")
	}
	for i := range gold {
		c.ok(c.Scoring.Decide(t.Context(), by(c.admin, fmt.Sprint(i)), []string{"3"}))
		c.ok(c.Scoring.SetGold(t.Context(), by(c.admin, fmt.Sprint(i)), true))
	}
	handed := map[string]int{}
	for id := c.next(0); id != ""; id = c.next(0) {
		handed[id]++
		c.finish(0, id, "2")
	}
	if len(handed) != items {
		t.Errorf("%d of %d items were handed out: %v", len(handed), items, handed)
	}
	c.wantState(store.Decided) // a wrong answer to a test does not question the decision
}

func BenchmarkNext(b *testing.B) {
	c := newCrowd(b, 100_000, 1, 3)
	for b.Loop() {
		c.ok(c.Scoring.Skip(b.Context(), by(c.experts[0], c.next(0))))
	}
}
