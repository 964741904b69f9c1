package engine

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// sampler solves any system by Gibbs sampling, and states how far off it may be.
type sampler struct{ system *system }

func newSampler(s *system) solver { return sampler{s} }

func (sampler) method() Method { return Sample }

func (s sampler) moments(j *job) ([]moments, error) {
	if j.Epsilon < 4*gibbsRounding*s.system.core[0].hi {
		return nil, fmt.Errorf("a sampled error of %v is %w: rounding alone is larger", j.Epsilon, ErrOutOfReach)
	}
	e, err := newEnsemble(j, s.system, 32*float64(len(s.system.core)))
	if err != nil {
		return nil, err
	}
	// The second bound keeps deviations sound where the mass is much narrower than Epsilon.
	if err := e.burn(func(i int) float64 { return min(j.Epsilon/8, e.spread[i]/4) }); err != nil {
		return nil, err
	}
	for k := range e.runs {
		e.runs[k].tallies = make([]gibbsTally, len(e.sites))
		for i, origin := range e.runs[0].x {
			e.runs[k].tallies[i].origin = origin
		}
	}
	all := make([]moments, len(e.sites))
	start, end, goal := 0, max(8, e.burnIn/2), burnInShare
	for look := 1; ; look++ {
		err := e.advance(start, end, goal, func(r *gibbsRun, _ int) { r.random = e.sweep(r.x, r.random, r.tallies) })
		if err != nil {
			return nil, err
		}
		c, excess := newConfidence(j.Delta/float64(2*j.nodes), look), 0.0
		for i, u := range s.system.core {
			m := e.tallied(i, end, c)
			m.mean = min(max(m.mean, u.lo), u.hi)
			fixed := e.bias[i] + gibbsRounding*m.mean + math.SmallestNonzeroFloat64
			excess = max(excess, m.meanError/max(j.Epsilon-fixed, j.Epsilon/8))
			m.meanError = min(m.meanError+fixed, max(m.mean-u.lo, u.hi-m.mean))
			all[i] = m
		}
		if (&solution{moments: all}).worstError() <= j.Epsilon {
			s.keepOrder(all)
			j.Progress(1)
			return all, nil
		}
		start = end
		if end, goal, err = e.longer(end, excess); err != nil {
			return nil, err
		}
	}
}

// tallied returns an unknown's moments after that many sweeps, with the statistical error alone.
func (e *ensemble) tallied(position, sweeps int, c confidence) moments {
	var means runValues
	var draws, squares float64
	for k := range e.runs {
		t := &e.runs[k].tallies[position]
		means[k], draws, squares = t.means/float64(sweeps), draws+t.draws, squares+t.squares
	}
	count := gibbsRuns * float64(sweeps)
	mean, deviation := means.describe()
	variance := max(0, squares-draws*draws/count) / (count - 1)
	spread := max(math.Sqrt(variance), e.spread[position]/2) // the squares of tiny values underflow
	return moments{e.runs[0].tallies[position].origin + mean, variance, c.bound(deviation, spread, sweeps)}
}

// keepOrder lowers any mean that chance put above that of an upper neighbour. The truth is then no
// further above it than the neighbour's error.
func (s sampler) keepOrder(all []moments) {
	for _, l := range s.system.links {
		if lower, upper := &all[l.lower], all[l.upper]; lower.mean > upper.mean {
			lower.mean, lower.meanError = upper.mean, max(lower.meanError, upper.meanError)
		}
	}
}

// gibbsWorlds returns chains that have been run until they forgot their start. Once the job's context
// has ended, they return at once, with worlds that are valid but no fair draws.
func gibbsWorlds(j *job, s *system) (source, error) {
	quiet := *j
	quiet.Progress = func(float64) { j.Progress(0) } // the drawing is still to come
	e, err := newEnsemble(&quiet, s, 0)
	if err != nil {
		return source{}, err
	}
	// Ranks turn on differences between unknowns, so the gap must be small beside the spread.
	if err := e.burn(func(i int) float64 { return min(j.Epsilon, 0.1) * e.spread[i] / 100 }); err != nil {
		return source{}, err
	}
	g, burnIn := e.gibbs, e.burnIn
	open := func(seeds *rand.Rand) stream {
		random := *rand.NewPCG(seeds.Uint64(), seeds.Uint64())
		_, world := g.extremes()
		sweeps := burnIn
		return func(x []float64) {
			for ; sweeps > 0 && j.ctx.Err() == nil; sweeps-- {
				random = g.sweep(world, random, nil)
			}
			sweeps = max(1, burnIn/32) // slow chains skip worlds that are nearly the same
			copy(x, world)
		}
	}
	return source{open: open, correlated: true, bias: slices.Max(e.bias)}, nil
}
