package ranking

import "github.com/taxoweb/taxoweb/engine"

// Document is a ranking as programs receive it.
type Document struct {
	Revision *int64 `json:"revision,omitempty"` // from the server only
	Exact    bool   `json:"exact"`
	Settled  bool   `json:"settled"`
	// PassesLeft is how many times the server may yet refine this revision: 2 for a guess, 1 for a first sample.
	PassesLeft int `json:"passes_left,omitempty"`
	// Scored is false while there are no scores, when the ranking reflects only the taxonomy's shape.
	Scored bool `json:"scored"`
	// Open counts the end categories whose score is still unknown.
	Open      int                 `json:"open"`
	Top       []Entry             `json:"top"`
	Estimates map[string]Estimate `json:"estimates,omitempty"`
	Details
}

// Estimate is what is known of one score. Error is 0 unless Mean was sampled.
type Estimate struct {
	Mean  float64 `json:"mean"`
	SD    float64 `json:"sd"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	Error float64 `json:"error"`
}

// Entry is one place in a ranking.
type Entry struct {
	Category int    `json:"-"`
	ID       string `json:"id"`
	Name     string `json:"name"`
	Path     string `json:"path"`
	Estimate
	// Unexplored marks an entry that has no score on it, above it or below it.
	Unexplored bool `json:"unexplored"`
	// TooClose says that, within the sampling error, an entry ranked lower might deserve this place.
	TooClose    bool     `json:"too_close,omitempty"`
	Probability *float64 `json:"probability,omitempty"`
	Rank        *float64 `json:"rank,omitempty"`
}

// estimateOf converts the engine's answer.
func estimateOf(e engine.Estimate) Estimate {
	return Estimate{Mean: e.Mean, SD: e.SD, Min: e.Min, Max: e.Max, Error: e.Error}
}
