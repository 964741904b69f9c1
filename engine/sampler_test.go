package engine

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"
)

func TestSampledErrorCoversTheTruth(t *testing.T) {
	type shape struct {
		system *system
		truth  []float64
		seeds  int
	}
	layered := func(seeds int, lo, hi float64, widths ...int32) shape {
		return shape{layeredSystem(lo, hi, widths...), layeredMeans(lo, hi, widths...), seeds}
	}
	chain := func(lo, hi float64, weights ...int32) shape {
		s := shape{system: weightedChain(lo, hi, weights...), seeds: 200}
		for _, m := range solveQuickly(s.system).moments {
			s.truth = append(s.truth, m.mean)
		}
		return s
	}
	rarelyMet := weightedChain(0.499, 1, 0, 0) // a rectangle that lacks a tiny corner
	rarelyMet.core[1].lo, rarelyMet.core[1].hi = 0, 0.5
	const whole, corner = 0.501 * 0.5, 0.001 * 0.001 / 2
	centre := []float64{(whole*0.7495 - corner*(0.499+0.001/3)) / (whole - corner), (whole*0.25 - corner*(0.499+0.002/3)) / (whole - corner)}
	for name, s := range map[string]shape{
		"diamond":        layered(200, 0, 1, 1, 2, 1),
		"bow tie":        layered(24, 0.2, 0.9, 20, 1, 20),
		"wide":           layered(1, 0, 1, 2, 1000),
		"ten layers":     layered(16, 0, 1, repeatedWidths(10, 3)...),
		"narrow":         layered(40, 0.5, 0.5+1e-12, 2, 2),
		"one step wide":  layered(8, 0.5, math.Nextafter(0.5, 1), 2, 2),
		"tiny":           layered(40, 0, 1e-300, 2, 2),
		"heavy below":    chain(0.1, 0.8, 0, 0, 5000),
		"heavy above":    chain(0.001, 1, 5000, 3, 0),
		"heavy in a gap": chain(0.7, 0.7001, 3000, 1, 2000),
		"rarely met":     {rarelyMet, centre, 200},
	} {
		failed, seeds := 0, testSize(s.seeds)
		for seed := range seeds {
			failed += min(1, sampledMisses(t, s.system, s.truth, Options{Epsilon: 0.03, Seed: uint64(seed), Workers: 1}))
		}
		if failed > seeds/20 {
			t.Errorf("%s: %d of %d answers were further off than they stated", name, failed, seeds)
		}
	}
}

func TestSampledFortyLayers(t *testing.T) {
	widths, epsilon := repeatedWidths(40, 3), 0.02
	if testing.Short() {
		widths, epsilon = widths[:12], 0.05
	}
	if misses := sampledMisses(t, layeredSystem(0, 1, widths...), layeredMeans(0, 1, widths...), Options{Epsilon: epsilon}); misses > 0 {
		t.Errorf("%d means were further off than they stated", misses)
	}
}

func TestSampledStatesMatchReference(t *testing.T) {
	rng, failed, problems := rand.New(rand.NewPCG(5, 6)), 0, testSize(60)
	for seed := 0; seed < problems; {
		const n = 7
		edges, changes := randomEdges(rng, n, 4), randomChanges(rng, n)
		r := newReference(n, edges, changed(map[int]float64{}, changes))
		if !r.consistent() {
			continue
		}
		seed++
		s := mustState(t, mustOrder(t, n, edges), changes...)
		if err := s.Refine(t.Context(), Options{Method: Sample, Epsilon: 0.02, Seed: uint64(seed)}); err != nil {
			t.Fatal(err)
		}
		for v, want := range r.moments() {
			if got := s.Estimate(v); !near(got.Mean, want.mean, got.Error+1e-12) || !near(got.SD, math.Sqrt(want.variance), 0.03) {
				failed++
				break
			}
		}
	}
	if failed > problems/20 {
		t.Errorf("%d of %d answers were further off than they stated", failed, problems)
	}
}

func TestSamplingDependsOnTheSeedAlone(t *testing.T) {
	s := sampler{weightedChain(0.1, 0.9, 4, 0, 1, 0)}
	answer := func(seed uint64, workers int) []any {
		j := samplerJob(t, Options{Epsilon: 0.05, Seed: seed, Workers: workers})
		all, err := s.moments(j)
		d, densityErr := s.density(j, 2)
		if err := errors.Join(err, densityErr); err != nil {
			t.Fatal(err)
		}
		return []any{all, d}
	}
	if want := answer(1, 1); !reflect.DeepEqual(want, answer(1, 3)) || !reflect.DeepEqual(want, answer(1, 100)) {
		t.Error("the number of workers changed the answer")
	} else if reflect.DeepEqual(want, answer(2, 1)) {
		t.Error("the seed changed nothing")
	}
}

func TestHopelessLadderReportsProgressUntilCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reports, last, before := 0, 0.0, runtime.NumGoroutine()
	j := samplerJob(t, Options{Progress: func(done float64) {
		if !(done >= last && done < burnInShare) {
			t.Errorf("progress went from %v to %v", last, done)
		}
		if last, reports = done, reports+1; reports == 6 {
			cancel()
		}
	}})
	j.ctx = ctx
	if all, err := (sampler{layeredSystem(0, 1, repeatedWidths(3000, 2)...)}).moments(j); !errors.Is(err, context.Canceled) || all != nil || reports != 6 {
		t.Errorf("got %d moments and %v after %d reports", len(all), err, reports)
	}
	for tries := 0; runtime.NumGoroutine() > before; tries++ {
		if runtime.Gosched(); tries > 1e7 {
			t.Fatal("goroutines were left behind")
		}
	}
}

func TestSamplingRefusesWhatIsOutOfReach(t *testing.T) {
	s, tight := layeredSystem(0, 1, 2, 1000), samplerJob(t, Options{MaxMemory: 100_000})
	_, memory := sampler{s}.moments(tight)
	_, density := sampler{s}.density(tight, 0)
	_, worlds := gibbsWorlds(tight, s)
	_, rounding := sampler{s}.moments(samplerJob(t, Options{Epsilon: 1e-17}))
	_, tooFine := sampler{layeredSystem(0, 1, 2, 2)}.moments(samplerJob(t, Options{Epsilon: 1e-9}))
	_, tooSure := sampler{layeredSystem(0, 1, 2, 2)}.moments(samplerJob(t, Options{Delta: 1e-300}))
	for i, err := range []error{memory, density, worlds, rounding, tooFine, tooSure} {
		if !errors.Is(err, ErrOutOfReach) {
			t.Errorf("refusal %d: got %v", i, err)
		}
	}
}

func TestGibbsWorldsAreFairFromTheFirst(t *testing.T) {
	widths := repeatedWidths(5, 2)
	s, streams := layeredSystem(0.2, 1, widths...), testSize(2000)
	worlds, err := gibbsWorlds(samplerJob(t, Options{}), s)
	if err != nil || !worlds.correlated || worlds.bias > 1e-4 {
		t.Fatalf("got %+v, %v", worlds, err)
	}
	rng, x, sums := rand.New(rand.NewPCG(7, 8)), make([]float64, len(s.core)), make([]float64, len(s.core))
	for range streams {
		worlds.open(rng)(x)
		for _, l := range s.links {
			if x[l.lower] > x[l.upper] {
				t.Fatalf("the world %v breaks the link %v", x, l)
			}
		}
		for i := range x {
			sums[i] += x[i]
		}
	}
	for i, want := range layeredMeans(0.2, 1, widths...) {
		if got := sums[i] / float64(streams); !near(got, want, 0.5/math.Sqrt(float64(streams))) {
			t.Errorf("unknown %d has the mean %v, want %v", i, got, want)
		}
	}
}
