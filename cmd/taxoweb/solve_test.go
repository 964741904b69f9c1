package main

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/taxoweb/taxoweb/engine"
	"github.com/taxoweb/taxoweb/internal/ranking"
)

const diamond = `{"order": [["bottom", "left"], ["bottom", "right"], ["left", "top"], ["right", "top"]]}`

func (term *terminal) solve(problem string, flags ...string) ranking.Document {
	term.t.Helper()
	term.stdin = problem
	return decode[ranking.Document](term.t, term.ok(append([]string{"solve", "-", "--json"}, flags...)...))
}

func TestSolveByEveryMethod(t *testing.T) {
	term := newTerminal(t)
	for asked, used := range map[string]engine.Method{"auto": engine.DownSets, "exact": engine.DownSets, "enumerate": engine.Enumerate, "sample": engine.Sample} {
		doc := term.solve(diamond, "--all", "--method", asked, "--epsilon", "0.02")
		if len(doc.Methods) != 1 || doc.Methods[0].Method != used || doc.Exact != (used != engine.Sample) {
			t.Errorf("%s: exact is %v, by %v", asked, doc.Exact, doc.Methods)
		}
		for name, want := range map[string]float64{"bottom": 0.2, "left": 0.5, "top": 0.8} {
			if got := doc.Estimates[name]; math.Abs(got.Mean-want) > got.Error+1e-12 || got.Error > 0.02 {
				t.Errorf("%s: %s has %+v, want %v", asked, name, got, want)
			}
		}
		if tooClose := doc.Top[1].TooClose; tooClose != (used == engine.Sample) {
			t.Errorf("%s: too_close is %v for the first of two equals", asked, tooClose)
		}
	}
}

func TestSolveAddsWhatIsAskedFor(t *testing.T) {
	term := newTerminal(t)
	if doc := term.solve(diamond, "-k", "2", "--semantics", "u-top"); math.Abs(*doc.Probability-0.5) > 1e-12 {
		t.Errorf("u-top has the probability %v", *doc.Probability)
	}
	if doc := term.solve(diamond, "-k", "2", "--semantics", "global"); math.Abs(*doc.Top[0].Probability-1) > 1e-12 {
		t.Errorf("global has %+v", doc.Top)
	}
	doc := term.solve(diamond, "--density", "top", "--volume")
	if math.Abs(*doc.LogVolume-math.Log(1.0/12)) > 1e-12 || len(doc.Density) < 100 {
		t.Errorf("the volume is %v, and the density has %d points", *doc.LogVolume, len(doc.Density))
	}
	for _, point := range doc.Density {
		if want := 4 * point[0] * point[0] * point[0]; math.Abs(point[1]-want) > 1e-9 {
			t.Fatalf("the density at %v is %v, want %v", point[0], point[1], want)
		}
	}
	if doc := term.solve(`{"order": [["a", "b"], ["a", "c"]]}`, "--scheme", "stable", "--all"); math.Abs(doc.Estimates["a"].Mean-1.0/3) > 1e-12 {
		t.Errorf("the stable values are %v", doc.Estimates)
	}
}

func TestSolveRefusals(t *testing.T) {
	term := newTerminal(t)
	var wide engine.Problem
	for i := range 60 {
		for _, step := range []int{0, 1, 7} {
			wide.Order = append(wide.Order, [2]string{fmt.Sprint("low", i), fmt.Sprint("high", (i+step)%60)})
		}
	}
	tooWide, err := json.Marshal(wide)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ problem, flag, want string }{
		{string(tooWide), "--method=exact", "out of reach"},
		{string(tooWide), "--method=enumerate", "too many orders"},
		{diamond, "--scheme=stable", "tree"},
		{diamond, "--method=guess", `not "guess"`},
		{diamond, "--semantics=best", `not "best"`},
		{diamond, "--epsilon=0", "above 0"},
		{diamond, "--delta=1", "between 0 and 1"},
		{diamond, "--density=middle", `--density: "middle" is not one of the variables`},
		{`{"order": [["a", "b"]], "values": {"a": 1, "b": 0}}`, "--all", `standard input: contradiction: "a" is 1 and "b" is 0`},
	} {
		term.stdin = c.problem
		got := term.run("solve", "-", c.flag)
		if contains(t, got.stderr, c.want); got.status == 0 || got.stdout != "" {
			t.Errorf("%s: status %d, output %q", c.flag, got.status, got.stdout)
		}
	}
}
