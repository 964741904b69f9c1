package ranking

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/taxoweb/taxoweb/taxonomy"
)

func TestEncodeSaysWhatMarshalSays(t *testing.T) {
	categories := []taxonomy.Category{{ID: `"0"`, Name: "<b>Tea & \"coffee\"\\ \u2028 茶"}}
	for i := 1; i < 9; i++ {
		categories = append(categories, taxonomy.Category{ID: fmt.Sprint(i), Name: fmt.Sprint("Kind\t", i), Parents: []string{categories[(i-1)/3].ID}, End: i > 2})
	}
	tree, err := taxonomy.New(categories)
	if err != nil {
		t.Fatal(err)
	}
	model, err := NewModel(tree)
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for round := range 100 {
		tracker, values := model.NewTracker(), map[int]float64{}
		if round > 0 {
			values[rng.IntN(tree.Len())] = []float64{0, 1, 1e-6, rng.Float64()}[round%4]
		}
		if err := tracker.Set(values); err != nil {
			t.Fatal(err)
		}
		doc := tracker.Rank(round % 8)
		if round%3 == 0 && len(doc.Top) > 0 {
			doc.Revision, doc.PassesLeft, doc.Exact = new(int64(round)<<33), 2, false
			doc.Top[0].TooClose, doc.Top[0].Error = true, 1e-9
		}
		marshalled, err := json.Marshal(doc)
		if err != nil {
			t.Fatal(err)
		}
		var got, want any
		if json.Unmarshal(model.Encode(doc), &got) != nil || json.Unmarshal(marshalled, &want) != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("encoded\n%s\nwant\n%s", model.Encode(doc), marshalled)
		}
	}
}
