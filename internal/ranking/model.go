// Package ranking joins a taxonomy to the engine, and writes the ranking document
// that the commands, the API and the websocket share.
package ranking

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/taxoweb/taxoweb/engine"
	"github.com/taxoweb/taxoweb/taxonomy"
)

// Model is a taxonomy compiled for the engine: variable i is category i.
// It is safe for concurrent use, and shared by all the items that use it.
type Model struct {
	Taxonomy *taxonomy.Taxonomy
	Order    *engine.Order
	Ends     *engine.Selection

	isEnd  []bool
	labels []atomic.Pointer[label] // by category, from the first time that it is ranked
}

// NewModel compiles a taxonomy, with its own end categories.
func NewModel(t *taxonomy.Taxonomy) (*Model, error) {
	edges := make([]engine.Edge, 0, t.Len())
	for child := range t.Len() {
		for _, parent := range t.Parents(child) {
			edges = append(edges, engine.Edge{Lower: child, Upper: parent})
		}
	}
	order, err := engine.NewOrder(t.Len(), edges)
	if err != nil {
		return nil, fmt.Errorf("compile the taxonomy: %w", err)
	}
	return (&Model{Taxonomy: t, Order: order, labels: make([]atomic.Pointer[label], t.Len())}).WithEnds(t.End), nil
}

// WithEnds returns a model with other end categories, without compiling again.
func (m *Model) WithEnds(isEnd func(category int) bool) *Model {
	next := &Model{Taxonomy: m.Taxonomy, Order: m.Order, isEnd: make([]bool, m.Taxonomy.Len()), labels: m.labels}
	var ends []int
	for category := range next.isEnd {
		if isEnd(category) {
			next.isEnd[category] = true
			ends = append(ends, category)
		}
	}
	next.Ends = m.Order.Select(ends)
	return next
}

// End reports whether a product may be assigned to the category.
func (m *Model) End(category int) bool { return m.isEnd[category] }

// Named words an error about a class with a category's path in place of its number.
func (m *Model) Named(err error) error {
	if c, ok := errors.AsType[*engine.ClassError](err); ok {
		return fmt.Errorf("the class of %d categories around %q: %w", c.Class.Size, m.Taxonomy.Path(c.Class.First), c.Err)
	}
	return err
}

// MostSpecific drops the categories that lie above another of them, and sorts the rest. It reuses the slice.
func (m *Model) MostSpecific(categories []int) []int {
	if len(categories) < 2 {
		return categories
	}
	above := map[int]bool{}
	for _, ancestor := range m.Taxonomy.Ancestors(categories...) {
		above[ancestor] = true
	}
	categories = slices.DeleteFunc(categories, func(category int) bool { return above[category] })
	slices.Sort(categories)
	return categories
}
