package engine

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
)

const (
	// gibbsRuns does not depend on the number of cores, so neither does any answer.
	gibbsRuns = 32
	// gibbsSlice is how many sites and neighbours a run visits between two looks at the context.
	gibbsSlice = 1 << 18
	// gibbsRounding is the share of a value that rounding may get wrong.
	gibbsRounding = 0x1p-46
	// burnInShare is the part of the progress that is given to the burn-in.
	burnInShare = 0.25
	// A forecast is trusted once it rests on so many visits to sites and neighbours. The most take some hours.
	forecastVisits, mostVisits = 1e7, 1e13
)

// gibbsRun is one of several independent chains.
type gibbsRun struct {
	random  rand.PCG
	x       []float64
	high    []float64 // during the burn-in, the chain from the top, while x is that from the bottom
	tallies []gibbsTally
	counts  []uint64 // of one unknown's draws, by bin
	logSum  float64  // of the estimates of a volume so far
}

// ensemble advances independent runs in step.
type ensemble struct {
	*gibbs
	job  *job
	runs [gibbsRuns]gibbsRun
	done float64 // the progress reported so far

	// What the burn-in found: its sweeps, and for each unknown a bound on how far it is from a perfect
	// draw on average, then and at any later sweep, and a rough standard deviation.
	burnIn       int
	bias, spread []float64
}

// newEnsemble starts the runs, unless they and what the caller will add to each need too much memory.
func newEnsemble(j *job, s *system, bytesPerRun float64) (*ensemble, error) {
	n := float64(len(s.core))
	if need := gibbsRuns*(16*n+bytesPerRun) + 80*n + 8*float64(len(s.links)); need > float64(j.MaxMemory) {
		return nil, fmt.Errorf("sampling is %w: it needs %.0f bytes of memory, and may use %d", ErrOutOfReach, need, j.MaxMemory)
	}
	e := &ensemble{gibbs: newGibbs(s), job: j, bias: make([]float64, len(s.core)), spread: make([]float64, len(s.core))}
	seeds := rand.NewPCG(j.Seed, uint64(len(s.core)))
	for i := range e.runs {
		r := &e.runs[i]
		r.random.Seed(seeds.Uint64(), seeds.Uint64())
		r.x, r.high = e.extremes()
	}
	return e, nil
}

// slice is how many sweeps fit between two looks at the context.
func (g *gibbs) slice() int { return max(1, gibbsSlice/(len(g.sites)+len(g.neighbours))) }

// advance has each run take the steps from start up to end, while the progress rises to goal.
func (e *ensemble) advance(start, end int, goal float64, step func(r *gibbsRun, index int)) error {
	workers := min(cmp.Or(e.job.Workers, runtime.GOMAXPROCS(0)), gibbsRuns)
	for start < end {
		stop := min(start+e.slice(), end)
		var taken atomic.Int32
		work := func() {
			for i := taken.Add(1); i <= gibbsRuns && e.job.ctx.Err() == nil; i = taken.Add(1) {
				r := e.runs[i-1] // a copy, so that cores do not write to the same cache line
				for index := start; index < stop; index++ {
					step(&r, index)
				}
				e.runs[i-1] = r
			}
		}
		var others sync.WaitGroup
		for range workers - 1 {
			others.Go(work)
		}
		work()
		others.Wait()
		if err := e.job.ctx.Err(); err != nil {
			return err
		}
		e.done += max(0, goal-e.done) * float64(stop-start) / float64(end-start)
		e.job.Progress(e.done)
		start = stop
	}
	return nil
}

// burn sweeps each run's lowest and highest world on the same random numbers, until their gap is within
// what is allowed for each unknown. A perfect draw stays between the two, and the mean gap only shrinks
// from then on, so the run goes on alone from the middle.
func (e *ensemble) burn(allowed func(position int) float64) error {
	margin := normalQuantile(e.job.Delta / float64(2*e.job.nodes))
	for closed, met := 0.0, false; !met; {
		end := e.burnIn + max(2, e.burnIn/8)
		err := e.advance(e.burnIn, end, burnInShare*closed, func(r *gibbsRun, _ int) {
			e.sweep(r.high, r.random, nil)
			r.random = e.sweep(r.x, r.random, nil)
		})
		if err != nil {
			return err
		}
		e.burnIn, closed, met = end, 0, true
		for i, s := range e.sites {
			var gaps, middles runValues
			for k := range e.runs {
				low, high := e.runs[k].x[i], e.runs[k].high[i]
				gaps[k], middles[k] = math.Abs(high-low), (low+high)/2
			}
			gap, deviation := gaps.describe()
			middle, spread := middles.describe()
			e.bias[i], e.spread[i] = gap+margin*deviation/math.Sqrt(gibbsRuns), spread
			target := max(allowed(i), gibbsRounding*middle, math.SmallestNonzeroFloat64)
			share := 1.0
			if e.bias[i] > target {
				width := max(math.Float64frombits(s.hi)-math.Float64frombits(s.lo), e.bias[i])
				met, share = false, math.Log(width/e.bias[i])/math.Log1p(width/target)
			}
			closed += share / float64(len(e.sites))
		}
	}
	for k := range e.runs {
		r := &e.runs[k]
		for i, high := range r.high {
			r.x[i] = (r.x[i] + high) / 2
		}
		r.high = nil
	}
	return nil
}

// longer returns how many sweeps should shrink an error that is excess times too large after these,
// and the progress that they will stand for. It refuses an error that nobody could wait for.
func (e *ensemble) longer(sweeps int, excess float64) (end int, goal float64, err error) {
	needed := float64(sweeps) * max(1.15*excess*excess, 1.25)
	visits := gibbsRuns * float64(len(e.sites)+len(e.neighbours))
	if float64(sweeps)*visits > forecastVisits && needed*visits > mostVisits {
		return 0, 0, fmt.Errorf("so small and so sure a sampled error is %w: it would take many hours", ErrOutOfReach)
	}
	next := min(needed, 16*float64(sweeps)) // a forecast from few sweeps is too rough to go all the way
	return int(math.Ceil(next)), e.done + 0.9*(1-e.done)*(next-float64(sweeps))/(min(needed, math.MaxFloat64)-float64(sweeps)), nil
}
