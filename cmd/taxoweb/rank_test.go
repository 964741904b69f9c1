package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/taxoweb/taxoweb/internal/testfiles"
)

// The documents as an outside program declares them.
type (
	estimateJSON struct{ Mean, SD, Min, Max, Error float64 }
	rankingJSON  struct {
		Item           *string
		Revision       *int
		Exact, Settled bool
		Top            []struct {
			ID, Name, Path string
			estimateJSON
		}
		Estimates map[string]estimateJSON
	}
)

func (r rankingJSON) String() string {
	var entries []string
	for _, entry := range r.Top {
		entries = append(entries, fmt.Sprintf("%s=%.6g", entry.ID, entry.Mean))
	}
	return strings.Join(entries, " ")
}

func (term *terminal) rank(scores string, flags ...string) string {
	term.t.Helper()
	term.stdin = scores
	return term.ok(slices.Concat([]string{"rank", "--taxonomy", shop, "--scores", "-"}, flags)...)
}

func TestRank(t *testing.T) {
	term := newTerminal(t)
	for name, test := range map[string]struct{ scores, want string }{
		// The parent is the largest of three uniform values, and each child is uniform below it: 3/4 · 1/2.
		"no rows":       {"category,score\n", "4=0.5 2=0.375 3=0.375"},
		"ids and paths": {"category,score\n1,0.8\nJewelry > Rings,0.7\n4,0\n", "3=0.7 2=0.4 4=0"},
		// Jewelry's two scores and Watches' one break the order, and pool to (0.2 + 0.4 + 0.9) / 3.
		"a consensus": {"expert,category,score\na,1,0.2\nb,1,0.4\nc,2,0.9\nc,4,0.1\n", "2=0.5 3=0.25 4=0.1"},
	} {
		got := decode[rankingJSON](t, term.rank(test.scores, "--json"))
		if got.String() != test.want || !got.Exact || got.Item != nil || got.Revision != nil || got.Estimates != nil {
			t.Errorf("%s: got %#v, want %s", name, got, test.want)
		}
	}
}

func TestRankAll(t *testing.T) {
	term := newTerminal(t)
	got := decode[rankingJSON](t, term.rank("category,score\n1,0.6\n4,0.9\n", "--json", "--all", "-k", "1"))
	if got.String() != "4=0.9" || !got.Settled || got.Top[0].Path != "Tools & Garden" || len(got.Estimates) != 4 {
		t.Errorf("got %#v", got)
	}
	if watches := got.Estimates["2"]; math.Abs(watches.SD-0.6/math.Sqrt(12)) > 1e-12 || watches.Max != 0.6 {
		t.Errorf("Watches is %+v, want uniform up to 0.6", watches)
	}
}

func TestRankPerItem(t *testing.T) {
	term := newTerminal(t)
	const scores = "item,category,score\nsku/9,1,0.8\nsku/9,4,0\n007,4,1\nsku/9,3,0.1\n"
	var got []string
	for line := range strings.Lines(term.rank(scores, "--json")) {
		item := decode[rankingJSON](t, line)
		got = append(got, *item.Item+": "+item.String())
	}
	if want := []string{"sku/9: 2=0.4 3=0.1 4=0", "007: 4=1 2=0.375 3=0.375"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	contains(t, term.rank(scores), "Item sku/9", "Item 007")
	if got := term.rank("item,category,score\n", "--json"); got != "" {
		t.Errorf("no items gave %q", got)
	}
}

func TestRankForPeople(t *testing.T) {
	term := newTerminal(t)
	const want = `#  mean    sd      range   category
1  0.9000  0.0000  0.9     Jewelry > Watches [2]
2  0.5000  0.2887  0 to 1  Tools & Garden [4] (branch not looked at)
Not settled: 2 end categories are still open.
Method tree: 2 unknowns in 2 classes.
`
	if got := term.rank("category,score\n1,0.9\n2,0.9\n", "-k", "2"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	contains(t, term.rank("category,score\n"), "Not scored yet")
	contains(t, term.rank("category,score\n1,0\n4,1\n", "-k", "1", "--all"), "Settled", "Jewelry > Rings")
}

func TestRankMatchesTheReferenceOnGoogle(t *testing.T) {
	term := newTerminal(t)
	cases := decode[[]struct {
		Name, Taxonomy   string
		Scores, Mean, SD map[string]float64
		TopMeans         []float64 `json:"top_means"`
	}](t, string(testfiles.Read(t, "cases/google.json")))
	if len(cases) == 0 {
		t.Fatal("there are no cases")
	}
	for _, want := range cases {
		term.stdin = "category,score\n"
		for id, score := range want.Scores {
			term.stdin += fmt.Sprintf("%s,%v\n", id, score)
		}
		got := decode[rankingJSON](t, term.ok("rank", "--taxonomy", testfiles.Path(t, "data/"+want.Taxonomy),
			"--scores", "-", "-k", fmt.Sprint(len(want.TopMeans)), "--all", "--json"))
		if !got.Exact || len(got.Top) != len(want.TopMeans) {
			t.Fatalf("%s: exact is %v, with %d entries", want.Name, got.Exact, len(got.Top))
		}
		near := func(what string, got, reference float64) {
			if math.Abs(got-reference) > 1e-9 {
				t.Errorf("%s: %s is %v, want %v", want.Name, what, got, reference)
			}
		}
		for place, mean := range want.TopMeans {
			near(fmt.Sprint("the mean in place ", place+1), got.Top[place].Mean, mean)
		}
		for id, mean := range want.Mean {
			near("the mean of "+id, got.Estimates[id].Mean, mean)
		}
		for id, sd := range want.SD {
			near("the sd of "+id, got.Estimates[id].SD, sd)
		}
	}
}

func TestRankRefusalsNameTheirPlace(t *testing.T) {
	term := newTerminal(t)
	twoWays := filepath.Join(t.TempDir(), "diamond.csv")
	if err := os.WriteFile(twoWays, []byte("id,name,parent_id\n1,Top,\n2,Left,1\n3,Right,1\n4,Bottom,2|3\n5,Other,\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ scores, flag, want string }{
		{"item,category,score\nsku-1,4,0.5\nsku-2,2,0\nsku-3,5,1\n", "--scheme=stable", `item "sku-3": the class of 4 categories around "Top"`},
		{"item,category,score\n", "--method=guess", `not "guess"`},
		{"item,category,score\n", "--all", "no items to rank"},
	} {
		term.stdin = c.scores
		contains(t, term.run("rank", "--taxonomy", twoWays, "--scores", "-", c.flag).stderr, c.want)
	}
}
