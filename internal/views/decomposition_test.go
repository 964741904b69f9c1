package views

import (
	"testing"
	"time"

	"github.com/taxoweb/taxoweb/engine"
	"github.com/taxoweb/taxoweb/internal/catalog"
)

func TestAPartThatIsNoTreeSaysWhatItsNameAndTimeLeaveOut(t *testing.T) {
	for method, want := range map[engine.Method][2]string{
		engine.Tree:     {"Books", "1.00 ms"},
		engine.DownSets: {"Books and linked categories", "1.00 ms"},
		engine.Sample:   {"Books and linked categories", "1.00 ms, not counting the sampling"},
	} {
		classes := []engine.Class{{Size: 9, Method: method}}
		d := DecompositionOf(classes, engine.Update{Recomputed: classes}, time.Millisecond, func(int) catalog.Label { return catalog.Label{Name: "Books"} })
		if got := [2]string{d.Rows[0].Name(), d.TimeTaken()}; got != want {
			t.Errorf("%v: got %q, want %q", method, got, want)
		}
	}
}
