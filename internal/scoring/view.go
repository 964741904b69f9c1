package scoring

import (
	"cmp"
	"context"
	"encoding/json"

	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/ranking"
	"github.com/taxoweb/taxoweb/store"
)

// Perspective says whose scores a view is made from.
type Perspective int

// The perspectives.
const (
	// ByRole is an expert's own, so that answers stay independent, and the consensus for the others.
	ByRole Perspective = iota
	Own
	Consensus
)

// View is an item from one perspective. It is valid only inside the function that receives it.
// Tracker gives the engine's State and the exact Values; Edition the Taxonomy and end categories.
type View struct {
	Project store.Project
	Edition *catalog.Edition
	Tracker *ranking.Tracker
	// Revision grows with every change to the item, or to the project's taxonomy or settings.
	Revision int64
	// Pools are the groups of categories whose mean scores broke the order, and so share a value.
	Pools [][]int

	lens     *lens
	snapshot *snapshot
	sheets   []store.Sheet // those that the perspective may see
	scores   []scores      // theirs, by category
	leftOut  []store.Sheet // those that the consensus does not count
	ranked   ranked
}

// ranked is the latest ranking made from a view.
type ranked struct {
	k       int // 0 before the first
	doc     ranking.Document
	encoded json.RawMessage // nil until asked for
}

// Read calls fn with a current view of an item. fn must be quick and do no I/O: other readers wait for it.
// Numbers that are not exact come as they are, and are refined in the background.
func (s *Service) Read(ctx context.Context, target Target, from Perspective, fn func(*View) error) error {
	return s.withLens(ctx, target, from, func(it subject, whose int64) error {
		return it.look(whose, func(v *View) error {
			s.askNextPass(it, whose, v)
			return fn(v)
		})
	})
}

// ReadSampled is like Read, but waits a short while for sampled numbers where it has only a guess.
func (s *Service) ReadSampled(ctx context.Context, target Target, from Perspective, fn func(*View) error) error {
	return s.withLens(ctx, target, from, func(it subject, whose int64) error { return s.lookSampled(ctx, it, whose, fn) })
}

func (s *Service) withLens(ctx context.Context, target Target, from Perspective, fn func(it subject, whose int64) error) error {
	whose := target.User.ID
	switch analyses := target.User.Role.Analyses(); {
	case from == Consensus && !analyses:
		return fault.New(fault.Forbidden, "Experts don't see each other's scores.")
	case from != Own && analyses:
		whose = everyone
	}
	return s.with(ctx, target.Project, target.Item, func(it subject) error { return fn(it, whose) })
}

// Top returns a ranking, which must not be changed. A k of 0 means the project's.
func (s *Service) Top(ctx context.Context, target Target, from Perspective, k int) (doc ranking.Document, err error) {
	err = s.ReadSampled(ctx, target, from, func(v *View) error {
		doc = v.Rank(k)
		return nil
	})
	return doc, err
}

// TopAtHand returns the person's own ranking as EncodedRank does, without starting any sampling or waiting for it.
func (s *Service) TopAtHand(ctx context.Context, target Target, k int) (encoded json.RawMessage, err error) {
	err = s.withLens(ctx, target, Own, func(it subject, whose int64) error {
		return it.look(whose, func(v *View) error {
			encoded = v.EncodedRank(k)
			return nil
		})
	})
	return encoded, err
}

// Rank returns the top k end categories; a k of 0 means the project's. The result must not be changed.
func (v *View) Rank(k int) ranking.Document {
	if k = cmp.Or(k, v.Project.K); v.ranked.k != k {
		v.ranked = ranked{k: k, doc: v.Tracker.Rank(k)}
		v.ranked.doc.Revision, v.ranked.doc.PassesLeft = new(v.Revision), v.lens.passesLeft()
	}
	return v.ranked.doc
}

// EncodedRank is Rank as a JSON object, encoded once for all who ask. The result must not be changed.
func (v *View) EncodedRank(k int) json.RawMessage {
	if doc := v.Rank(k); v.ranked.encoded == nil {
		v.ranked.encoded = v.Edition.Encode(doc)
	}
	return v.ranked.encoded
}
