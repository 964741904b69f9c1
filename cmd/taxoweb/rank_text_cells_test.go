package main

import (
	"testing"

	"github.com/taxoweb/taxoweb/internal/ranking"
)

func TestEstimatesAreLegibleAtAnyScale(t *testing.T) {
	for want, e := range map[string]ranking.Estimate{
		"0.5000\t0.2500\t0 to 1\tx":                            {Mean: 0.5, SD: 0.25, Max: 1},
		"0.0000\t0.0000\t0\tx":                                 {},
		"5e-07 ± 1.24e-09\t2.5e-07\t0 to 1e-06\tx":             {Mean: 5e-7, SD: 2.5e-7, Max: 1e-6, Error: 1.234e-9},
		"5e+299\t2.5e+299\t0 to 1e+300\tx":                     {Mean: 5e299, SD: 2.5e299, Max: 1e300},
		"0.5000000005\t2.5e-10\t0.5 to 0.500000001\tx":         {Mean: 0.5000000005, SD: 2.5e-10, Min: 0.5, Max: 0.500000001},
		"1000000000.5000\t0.2500\t1000000000 to 1000000001\tx": {Mean: 1e9 + 0.5, SD: 0.25, Min: 1e9, Max: 1e9 + 1},
	} {
		if got := estimateCells(e, "x", "x"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestANameStaysInItsCell(t *testing.T) {
	contains(t, estimateCells(ranking.Estimate{}, "a\tb\n", "a\tb\n"), `"a\tb\n"`)
}
