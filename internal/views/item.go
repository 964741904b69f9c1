package views

import (
	"time"

	"github.com/taxoweb/taxoweb/engine"
	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/ranking"
	"github.com/taxoweb/taxoweb/store"
)

// Item is the consensus on an item, and the scores behind it.
type Item struct {
	Project store.Project
	Product store.Product
	Summary store.Summary
	Ranking ranking.Document
	Leader  catalog.Label // it has no id while the scores point nowhere
	// Carried has the entries that rank high only for a category below them: true where that is the leader.
	Carried map[int]bool

	Wanted          int // experts
	Sheets, LeftOut []ExpertSheet
	Clashes         []ExpertClash
	MoreClashes     int
	Pools           []Pool
	MorePools       int

	History     []PastDecision // newest first
	MoreHistory int
	Gold        bool

	PlotChosen    bool
	Decomposition Decomposition
}

// Tied reports whether the lead is known to be shared.
func (v Item) Tied() bool { return v.Summary.Leader != 0 && v.Ranking.Exact && v.Summary.Margin == 0 }

// Carries reports whether an entry ranks high only for a category below it.
func (v Item) Carries(entry ranking.Entry) bool {
	_, carried := v.Carried[entry.Category]
	return carried
}

// PastDecision is an entry of an item's history. With no categories it is a reversal, or a sending back.
type PastDecision struct {
	Categories []catalog.Label
	SentBack   bool
	By         string
	At         time.Time
}

// Latest returns the newest decision, or the zero value.
func (v Item) Latest() PastDecision {
	if len(v.History) == 0 {
		return PastDecision{}
	}
	return v.History[0]
}

// Decided reports whether a decision is in force.
func (v Item) Decided() bool { return len(v.Latest().Categories) > 0 }

// Verb says what was done.
func (d PastDecision) Verb() string {
	switch {
	case d.SentBack:
		return "Sent back"
	case len(d.Categories) == 0:
		return "Reversed"
	}
	return "Decided"
}

// GivenScore is an expert's score for a category, in millionths.
type GivenScore struct {
	By       string
	Category catalog.Label
	Score    int32
	// OutOfOrder is set where a move has put it above an ancestor, or below a descendant.
	OutOfOrder bool
}

// ScoreList is the start of a list of Total scores.
type ScoreList struct {
	First []GivenScore
	Total int
}

// ExpertSheet is one expert's work on an item.
type ExpertSheet struct {
	UserID             int64
	Name               string
	Status             store.Status
	Note               string
	Favoured, RuledOut ScoreList
}

// ExpertClash is two scores that cannot both hold: Low is on High's category or one above it.
type ExpertClash struct{ High, Low GivenScore }

// Pool is categories whose mean scores broke the order, and the value that the consensus gives them all.
type Pool struct {
	Members []PooledScore
	More    int
	Value   float64
}

// PooledScore is the mean of the scores given to a category in a pool.
type PooledScore struct {
	Category catalog.Label
	Mean     float64
	Scores   int
}

// Density is the distribution of one category's score, or the reason why there is none.
type Density struct {
	Category catalog.Label
	Density  engine.Density
	Estimate engine.Estimate
	Refusal  string
}

// Matches is the start of a search's results.
type Matches struct {
	Categories []catalog.Label
	More       int
}

// SemanticsRow is the top k by one semantics, or the reason why there is none.
type SemanticsRow struct {
	Semantics engine.Semantics
	Ranking   ranking.Document
	Refusal   string
}
