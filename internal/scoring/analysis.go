package scoring

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/taxoweb/taxoweb/engine"
	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/ranking"
)

// analysisTimeout bounds the wait for a turn, and then the computation.
const analysisTimeout = 5 * time.Second

// analysisOptions are modest, because somebody is waiting and scores come first.
var analysisOptions = engine.Options{Epsilon: 0.05, Patience: 200 * time.Millisecond, Workers: 1, MaxMemory: 128 << 20}

// turns holds a token for each long computation under way.
type turns chan struct{}

func newTurns() turns { return make(turns, max(2, runtime.GOMAXPROCS(0)/2)) }

// take runs compute once there is room, and words its failure for the person who asked.
func (t turns) take(ctx context.Context, compute func(context.Context) error) error {
	select {
	case t <- struct{}{}:
		defer func() { <-t }()
	case <-time.After(analysisTimeout):
		return fault.New(fault.TooMany, "The server is busy with other analyses. Try again in a moment.")
	case <-ctx.Done():
		return ctx.Err()
	}
	limited, cancel := context.WithTimeout(ctx, analysisTimeout)
	defer cancel()
	switch err := compute(limited); {
	case err != nil && ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, engine.ErrOutOfReach):
		return fault.New(fault.Invalid, "Out of reach: too many categories are still open to compute this in a few seconds. Ruling some out helps.")
	default:
		return err
	}
}

// Analysis is a private copy of a view, for questions that take long. It holds no lock, and is for one goroutine.
type Analysis struct {
	Edition  *catalog.Edition
	Revision int64

	tracker *ranking.Tracker
	k       int
	turns   turns
}

// Analyse copies the current view of an item. A k of 0 means the project's.
func (s *Service) Analyse(ctx context.Context, target Target, from Perspective, k int) (a *Analysis, err error) {
	err = s.ReadSampled(ctx, target, from, func(v *View) error {
		a = &Analysis{Edition: v.Edition, Revision: v.Revision, tracker: v.Tracker.Clone(), k: cmp.Or(k, v.Project.K), turns: s.analyses}
		return nil
	})
	return a, err
}

// Rank returns the top k by a semantics.
func (a *Analysis) Rank(ctx context.Context, semantics engine.Semantics) (doc ranking.Document, err error) {
	err = a.turns.take(ctx, func(ctx context.Context) error {
		doc, err = a.tracker.Answer(ctx, engine.Query{K: a.k, Semantics: semantics, Options: analysisOptions})
		return err
	})
	doc.Revision = new(a.Revision)
	return doc, err
}

// BestUnknown returns the best of the top k whose score is not exactly known, or else the leader.
// It returns false if there are no end categories.
func (a *Analysis) BestUnknown() (category int, ok bool) {
	top := a.tracker.State.Top(a.Edition.Ends, a.k)
	for _, entry := range top {
		if entry.Min < entry.Max {
			return entry.Variable, true
		}
	}
	if len(top) == 0 {
		return 0, false
	}
	return top[0].Variable, true
}

// Density returns the distribution of a category's score, and the best estimate of it that is at hand.
func (a *Analysis) Density(ctx context.Context, category int) (density engine.Density, estimate engine.Estimate, err error) {
	err = a.turns.take(ctx, func(ctx context.Context) error {
		density, err = a.tracker.State.Density(ctx, category, analysisOptions)
		return err
	})
	estimate = a.tracker.State.Estimate(category)
	// The mean is the area above the CDF, so it inherits the CDF's error over the range.
	if bound := density.Error * (estimate.Max - estimate.Min); err == nil && bound < estimate.Error {
		estimate.Mean, estimate.Error = meanOf(density), bound
	}
	return density, estimate, err
}

func meanOf(density engine.Density) (mean float64) {
	for _, p := range density.Pieces {
		for i, mass := range p.Mass {
			mean += mass * (p.From + (p.To-p.From)*float64(p.First+i+1)/float64(p.Degree+2))
		}
	}
	return mean
}
