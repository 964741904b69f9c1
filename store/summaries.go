package store

import (
	"context"
	"database/sql"
	"slices"
)

// State says in a word where an item stands.
type State string

// The states of an item.
const (
	Flagged  State = "flagged"  // has Flags
	Disputed State = "disputed" // the experts favour different categories
	Close    State = "close"    // the leader is barely ahead, or the experts are done and none is safe
	Settled  State = "settled"  // no further score can displace the leader
	Scoring  State = "scoring"  // has scores, but not enough
	New      State = "new"
	Decided  State = "decided"
)

// States lists the states, those that most need an analyst first.
func States() []State { return []State{Flagged, Disputed, Close, Settled, Scoring, New, Decided} }

// priority is stored, so the order of States can change only with a migration.
func (s State) priority() int { return slices.Index(States(), s) }

// Flags are the reasons why an item needs another look. Their values are stored.
type Flags int

// The flags.
const (
	OutOfOrder    Flags = 1 << iota // a new version of the taxonomy has put an expert's scores out of order
	StaleDecision                   // a decided category is retired, or no longer an end category
	LeaderChanged                   // a score after the decision has changed the leader
	RetiredScore                    // an undecided item has a positive score on a retired category
	ExpertNote                      // an expert has flagged it
)

// Summary is an item's line on the board. It is derived from the item's sheets.
type Summary struct {
	// Revision is the sum of the item's revision and the project's basis that it was derived from.
	Revision     int64
	State        State
	Flags        Flags
	Leader       Key // 0 for none
	LeaderMean   float64
	LeaderError  float64 // 0 unless sampled
	Provisional  bool    // until a better sample replaces it
	Margin       float64 // the leader's lead over the runner-up
	Experts      int
	Disagreement float64
}

const summaryColumns = `i.summarized, i.state, i.flags, i.leader_key, i.leader_mean, i.leader_error, i.margin, i.experts, i.disagreement, i.provisional`

func (s *Summary) columns() []any {
	return []any{&s.Revision, &s.State, &s.Flags, &s.Leader, &s.LeaderMean, &s.LeaderError, &s.Margin, &s.Experts, &s.Disagreement, &s.Provisional}
}

// SaveSummaries stores summaries by item row, except where a newer one is stored.
func (s *Store) SaveSummaries(ctx context.Context, summaries map[int64]Summary) error {
	return s.writer.do(ctx, func(tx *tx) error {
		for row, m := range summaries {
			err := tx.exec(`UPDATE items SET summarized = ?1, state = ?2, priority = ?3, leader_key = ?4, leader_mean = ?5,
				leader_error = ?6, margin = ?7, experts = ?8, disagreement = ?9, provisional = ?10, flags = ?11 WHERE id = ?12 AND summarized <= ?1`,
				m.Revision, string(m.State), m.State.priority(), int64(m.Leader), m.LeaderMean, m.LeaderError, m.Margin, m.Experts, m.Disagreement,
				m.Provisional, int64(m.Flags), row)
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// OutdatedItems returns the ids of the project's items whose summary is behind or provisional.
func (s *Store) OutdatedItems(ctx context.Context, p Project) ([]string, error) {
	return all(ctx, s.readers, scalar[string],
		`SELECT shop_id FROM items WHERE project_id = ? AND revision > 0 AND (summarized < revision + ? OR provisional) ORDER BY id`, p.ID, p.Basis)
}

// CountStates returns how many of the project's items are in each state.
func (s *Store) CountStates(ctx context.Context, p Project) (map[State]int, error) {
	// New items are counted by subtraction, since those of an unfinished import must not count.
	counts := map[State]int{New: p.Items}
	_, err := all(ctx, s.readers, func(rows *sql.Rows) (priority int, err error) {
		var count int
		err = rows.Scan(&priority, &count)
		counts[States()[priority]] = count
		counts[New] -= count
		return priority, err
	}, `SELECT priority, items FROM state_counts WHERE project_id = ? AND priority != ?`, p.ID, New.priority())
	return counts, err
}
