package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/taxoweb/taxoweb/engine"
)

// question holds the flags that rank and solve share.
type question struct {
	engine.Query
	density  string
	memoryMB int64
}

func (q *question) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.IntVarP(&q.K, "k", "k", 5, "how many to rank")
	flags.BoolVar(&q.All, "all", false, "also give every estimate")
	flags.StringVar((*string)(&q.Method), "method", string(engine.Auto), "auto, exact, enumerate or sample")
	flags.Float64Var(&q.Epsilon, "epsilon", 0, "the error that a sampled answer may have (default 0.01 of the range)")
	flags.Float64Var(&q.Delta, "delta", 0.05, "the chance that a sampled answer has more than its stated error")
	flags.Uint64Var(&q.Seed, "seed", 0, "the same seed gives the same sampled answer")
	flags.StringVar((*string)(&q.Semantics), "semantics", string(engine.Expected), "expected, u-top, global, u-kranks or expected-rank")
	flags.StringVar((*string)(&q.Scheme), "scheme", string(engine.Uniform), "uniform, or stable for trees")
	flags.StringVar(&q.density, "density", "", "also give the density and quantiles of this `ID`")
	flags.BoolVar(&q.Volume, "volume", false, "also give the logarithm of the volume of all worlds")
	flags.Int64Var(&q.memoryMB, "max-memory", 1024, "`MB` that one computation may use")
}

// check refuses what the engine would take for a default, and what cannot go together.
func (q *question) check(cmd *cobra.Command) error {
	const mostMB = 1 << 30
	switch {
	case q.K < 1:
		return fmt.Errorf("-k must be at least 1, not %d", q.K)
	case cmd.Flags().Changed("epsilon") && !(q.Epsilon > 0):
		return fmt.Errorf("--epsilon must be above 0, not %v", q.Epsilon)
	case !(q.Delta > 0 && q.Delta < 1):
		return fmt.Errorf("--delta must be between 0 and 1, not %v", q.Delta)
	case q.memoryMB < 1 || q.memoryMB > mostMB:
		return fmt.Errorf("--max-memory must be from 1 to %d, not %d", mostMB, q.memoryMB)
	case cmd.Flags().Changed("density") && q.density == "":
		return errors.New("--density needs an id")
	case q.density != "" && q.Scheme == engine.Stable:
		return errors.New("the stable scheme gives one value for each variable, and so has no --density")
	}
	q.MaxMemory = q.memoryMB << 20
	// An empty problem has the engine judge the other flags, before any file is read.
	empty, err := engine.Problem{}.Compile()
	if err == nil {
		_, err = empty.Answer(cmd.Context(), q.Query)
	}
	return err
}

func (q *question) withAdvice(err error) error {
	switch {
	case !errors.Is(err, engine.ErrOutOfReach):
		return err
	case q.Method == engine.Exact || q.Method == engine.Enumerate:
		return fmt.Errorf("%w; try --method auto, which samples where it must", err)
	}
	return fmt.Errorf("%w; try a larger --epsilon or --delta, or more --max-memory", err)
}
