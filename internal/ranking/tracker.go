package ranking

import (
	"context"
	"time"

	"github.com/taxoweb/taxoweb/engine"
)

// Tracker follows one set of exact values as it changes, and recomputes only what a change influences.
// It is for one goroutine at a time.
type Tracker struct {
	Model *Model
	State *engine.State
	// Update and Elapsed describe the latest change.
	Update  engine.Update
	Elapsed time.Duration

	values map[int]float64
}

// NewTracker starts with no values.
func (m *Model) NewTracker() *Tracker { return &Tracker{Model: m, State: m.Order.NewState()} }

// Clone returns an independent copy, in constant time.
func (t *Tracker) Clone() *Tracker {
	clone := *t
	clone.State = t.State.Clone()
	return &clone
}

// Set replaces the values, by category, and keeps the map. A contradiction is an
// *engine.Contradiction, and changes nothing.
func (t *Tracker) Set(values map[int]float64) error {
	var changes []engine.Change
	cleared := len(t.values)
	for category, value := range values {
		before, had := t.values[category]
		if had {
			cleared--
		}
		if !had || before != value {
			changes = append(changes, engine.Change{Variable: category, Value: value})
		}
	}
	if cleared > 0 {
		for category := range t.values {
			if _, kept := values[category]; !kept {
				changes = append(changes, engine.Change{Variable: category, Clear: true})
			}
		}
	}
	if len(changes) == 0 {
		return nil
	}
	start := time.Now()
	update, err := t.State.Apply(changes...)
	if err != nil {
		return err
	}
	t.values, t.Update, t.Elapsed = values, update, time.Since(start)
	return nil
}

// Values returns the exact values by category. The map must not be changed.
func (t *Tracker) Values() map[int]float64 { return t.values }

// Rank returns the top k end categories by expected score, from what is solved so far.
func (t *Tracker) Rank(k int) Document {
	top := engine.Ranking{Top: t.State.Top(t.Model.Ends, k)}
	doc := Document{Exact: top.Exact(), Settled: t.State.Settled(t.Model.Ends, top.Top), Open: t.State.Open(t.Model.Ends)}
	doc.Top = entries(top.Top, engine.Expected, rankedLabels{t.Model})
	t.annotate(&doc)
	return doc
}

// Answer refines the state as far as the query needs, which may take long, and answers it.
func (t *Tracker) Answer(ctx context.Context, q engine.Query) (Document, error) {
	answer, err := t.State.Answer(ctx, t.Model.Ends, q)
	if err != nil {
		return Document{}, t.Model.Named(err)
	}
	doc := DocumentOf(answer, q, t.Model.Taxonomy)
	t.annotate(&doc)
	return doc, nil
}

func (t *Tracker) annotate(doc *Document) {
	doc.Scored = len(t.values) > 0
	for i, entry := range doc.Top {
		if entry.Min == 0 && entry.Max == 1 {
			doc.Top[i].Unexplored = t.State.Bounds(entry.Category).MaxBy < 0
		}
	}
}
