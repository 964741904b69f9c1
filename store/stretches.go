package store

import (
	"context"
	"database/sql"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Stretch is a run of a project's items, by row. Revisions only grow, so
// two equal stretches hold the same sheets, decisions and gold items.
type Stretch struct {
	Last, after int64
	revisions   int64 // their sum
}

// StretchAfter returns the stretch of up to size items that follows a row, or ErrNotFound.
func (s *Store) StretchAfter(ctx context.Context, projectID, after int64, size int) (Stretch, error) {
	return one(ctx, s.readers, func(rows *sql.Rows) (stretch Stretch, err error) {
		stretch.after = after
		err = rows.Scan(&stretch.Last, &stretch.revisions)
		return stretch, err
	}, `SELECT max(id), sum(revision) FROM (SELECT id, revision FROM items INDEXED BY items_in_order
		WHERE project_id = ? AND id > ? ORDER BY id LIMIT ?) HAVING count(*) > 0`, projectID, after, size)
}

// KeyScore is a score in millionths, and its category.
type KeyScore struct {
	Key   Key
	Score int32
}

// Work is what one person did on one item.
type Work struct {
	ItemRow, UserID int64
	Status          Status
	Scores          []KeyScore
	Spent           time.Duration
	// Gold holds the decided categories, if the item is gold and already was when the person began.
	Gold []Key
}

// WorkIn returns all the work on a stretch, item by item.
func (s *Store) WorkIn(ctx context.Context, projectID int64, stretch Stretch) ([]Work, error) {
	return all(ctx, s.readers, func(rows *sql.Rows) (w Work, err error) {
		var status, scores string
		var spent int64
		if err := rows.Scan(&w.ItemRow, &w.UserID, &status, &scores, &spent, keyList{&w.Gold}); err != nil {
			return w, err
		}
		w.Status, w.Spent = Status(status), time.Duration(spent)*time.Millisecond
		w.Scores, err = decodeScores(scores)
		return w, err
	}, `SELECT i.id, h.user_id, h.status, h.scores, h.spent,
			CASE WHEN i.gold_since <= h.started_at THEN (SELECT categories FROM decisions WHERE id = i.decision_id) END
		FROM items i INDEXED BY items_in_order CROSS JOIN sheets h ON h.item_id = i.id
		WHERE i.project_id = ? AND i.id > ? AND i.id <= ? AND (h.scores != '{}' OR h.status != 'working')
		ORDER BY i.id`, projectID, stretch.after, stretch.Last)
}

// decodeScores reverses encodeScores without reflection, since a project may hold millions of scores.
func decodeScores(text string) ([]KeyScore, error) {
	scores := make([]KeyScore, 0, strings.Count(text, ":"))
	for rest := strings.Trim(text, "{}"); rest != ""; {
		var key, score string
		key, rest, _ = strings.Cut(rest, ":")
		score, rest, _ = strings.Cut(rest, ",")
		k, keyErr := strconv.ParseInt(strings.Trim(key, `"`), 10, 32)
		v, scoreErr := strconv.ParseInt(score, 10, 32)
		if keyErr != nil || scoreErr != nil {
			return nil, fmt.Errorf("a sheet holds the damaged score %s:%s", key, score)
		}
		scores = append(scores, KeyScore{Key(k), int32(v)})
	}
	return scores, nil
}

// GoldCount returns how many of a project's items are gold.
func (s *Store) GoldCount(ctx context.Context, projectID int64) (int, error) {
	return one(ctx, s.readers, scalar[int], `SELECT count(*) FROM items WHERE project_id = ? AND gold_since IS NOT NULL`, projectID)
}
