package engine

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"
)

// solver is a method made ready for one system, whose core is not empty. Its answers depend on the
// system and the job's options alone. It stops soon after the job's context ends, with that error.
type solver interface {
	method() Method
	moments(j *job) ([]moments, error)
	// logVolume integrates the product of all x^weight over the core's worlds.
	logVolume(j *job) (Volume, error)
	density(j *job, position int32) (Density, error)
}

// stream writes one world of a core into x, by position, at each call.
type stream func(x []float64)

// source opens streams of a system's worlds, from any number of goroutines. Streams on different random
// numbers are independent of each other.
type source struct {
	open func(*rand.Rand) stream
	// correlated is true if the worlds within one stream depend on each other.
	correlated bool
	// bias bounds how far any unknown of a drawn world is, on average, from that of a perfect draw.
	bias float64
}

// What Apply spends on one class. Trees get more, since nothing else would solve them sooner.
var (
	quickTree     = cost{float64(time.Second), 256 << 20}
	quickDownSets = cost{float64(4 * time.Millisecond), 16 << 20}
)

// solveQuickly is exact where that is cheap, and else a guess.
func solveQuickly(s *system) solution {
	if len(s.core) == 0 {
		return solution{method: Tree}
	}
	chosen, ok := newTreeSolver(s, quickTree)
	if !ok {
		chosen, ok = newDownSetSolver(s, quickDownSets)
	}
	if ok {
		j := &job{ctx: context.Background(), Options: Options{MaxMemory: int64(quickTree.bytes), Progress: func(float64) {}}}
		if all, err := chosen.moments(j); err == nil {
			return solution{chosen.method(), all}
		}
	}
	return s.guess()
}

// choose returns the best solver that the job allows.
func (j *job) choose(s *system) (solver, error) {
	switch j.Method {
	case Sample:
		return newSampler(s), nil
	case Enumerate:
		if chosen, ok := newEnumerator(s, j.limit()); ok {
			return chosen, nil
		}
		return nil, fmt.Errorf("enumeration is %w: its unknowns are too many, or can stand in too many orders", ErrOutOfReach)
	default:
	}
	if chosen, ok := newTreeSolver(s, cost{math.Inf(1), float64(j.MaxMemory)}); ok {
		return chosen, nil
	}
	if chosen, ok := newDownSetSolver(s, j.limit()); ok {
		return chosen, nil
	}
	if j.Method == Exact {
		return nil, fmt.Errorf("an exact answer is %w: it is too wide or too large for %v and %d MB", ErrOutOfReach, j.Patience, j.MaxMemory>>20)
	}
	return newSampler(s), nil
}

// worlds returns exact draws for a tree, and Gibbs chains for any other system.
func (j *job) worlds(s *system) (source, error) {
	if drawn, ok, err := treeWorlds(j, s); ok || err != nil {
		return drawn, err
	}
	return gibbsWorlds(j, s)
}

// guess treats each unknown as the largest of those below it in a spanning tree, which ranks far better
// than midpoints would. Only the ranges vouch for it.
func (s *system) guess() solution {
	size := make([]int32, len(s.core))
	parent := make([]int32, len(s.core))
	for _, l := range s.links {
		parent[l.lower] = max(parent[l.lower], l.upper+1)
	}
	for i := len(s.core) - 1; i >= 0; i-- {
		size[i] += s.core[i].weight + 1
		if parent[i] > 0 {
			size[parent[i]-1] += size[i]
		}
	}
	all := make([]moments, len(s.core))
	links := s.links
	for i, u := range s.core {
		ceiling := u.hi
		for ; len(links) > 0 && int(links[0].lower) == i; links = links[1:] {
			ceiling = min(ceiling, all[links[0].upper].mean)
		}
		below, half := float64(size[i]), (u.hi-u.lo)/2
		mean := u.lo + (ceiling-u.lo)*below/(below+1)
		all[i] = moments{mean, half * half, max(mean-u.lo, u.hi-mean)}
	}
	return solution{Unsolved, all}
}
