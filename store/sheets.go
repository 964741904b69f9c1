package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
	"time"
)

// Status says how far an expert is with an item.
type Status string

// The statuses of a sheet.
const (
	Working Status = "working"
	Done    Status = "done"
	Skipped Status = "skipped" // the item goes to someone else
	Noted   Status = "flagged" // the item goes to the analyst
)

// Sheet is one expert's current scores for one item.
type Sheet struct {
	UserID      int64
	Scores      map[Key]int32 // in millionths
	Status      Status
	ScoredAt    int64  // the revision of the latest step that changed the scores, or 0
	UndoStep    int64  // the revision of the step that undo would take back, or 0
	LastRequest string // the client's name for its latest request
	Note        string // what the expert said in flagging the item
	FlaggedAt   int64  // the revision of that step, or 0
	UpdatedAt   time.Time
}

// NoScore stands in a Change for a category that has no score.
const NoScore = -1

// Change is what a step did to one category.
type Change struct {
	Key           Key
	Before, After int32
}

// Step is one entry in an item's history.
type Step struct {
	Revision  int64
	UserID    int64
	Kind      string
	Changes   []Change
	Follows   int64  // the sheet's UndoStep before this step
	Note      string // what the expert said, where the step flagged the item
	CreatedAt time.Time
}

// Sheets returns an item's sheets by user id, except those that were handed out and never touched.
func (s *Store) Sheets(ctx context.Context, itemRow int64) ([]Sheet, error) {
	return sheetsOf(ctx, s.readers, itemRow)
}

func sheetsOf(ctx context.Context, q querier, itemRow int64) ([]Sheet, error) {
	return all(ctx, q, func(rows *sql.Rows) (sheet Sheet, err error) {
		var scores []byte
		err = rows.Scan(&sheet.UserID, &scores, &sheet.Status, &sheet.ScoredAt, &sheet.UndoStep, &sheet.LastRequest,
			&sheet.Note, &sheet.FlaggedAt, millis{&sheet.UpdatedAt})
		if err == nil {
			err = json.Unmarshal(scores, &sheet.Scores)
		}
		return sheet, err
	}, `SELECT user_id, scores, status, scored_at, undo_step, last_request, note, flagged_at, updated_at
		FROM sheets WHERE item_id = ? AND (scores != '{}' OR scored_at > 0 OR status != 'working') ORDER BY user_id`, itemRow)
}

const selectSteps = `SELECT revision, user_id, kind, changes, follows, note, created_at FROM steps WHERE item_id = ? `

func scanStep(rows *sql.Rows) (step Step, err error) {
	var encoded []byte
	if err := rows.Scan(&step.Revision, &step.UserID, &step.Kind, &encoded, &step.Follows, &step.Note, millis{&step.CreatedAt}); err != nil {
		return step, err
	}
	var changes [][3]int32
	err = json.Unmarshal(encoded, &changes)
	for _, change := range changes {
		step.Changes = append(step.Changes, Change{Key: Key(change[0]), Before: change[1], After: change[2]})
	}
	return step, err
}

// Step returns the step that gave an item that revision.
func (s *Store) Step(ctx context.Context, itemRow, revision int64) (Step, error) {
	return one(ctx, s.readers, scanStep, selectSteps+`AND revision = ?`, itemRow, revision)
}

// Steps returns up to limit steps of an item's history after a revision, oldest first.
func (s *Store) Steps(ctx context.Context, itemRow, after int64, limit int) ([]Step, error) {
	return all(ctx, s.readers, scanStep, selectSteps+`AND revision > ? ORDER BY revision LIMIT ?`, itemRow, after, limit)
}

// SaveStep appends a step to an item's history and stores the sheet that results. It returns ErrStale
// unless the step has the item's next revision and the project still has the basis that it had in p.
func (s *Store) SaveStep(ctx context.Context, p Project, itemRow int64, step Step, sheet Sheet) error {
	return s.writer.do(ctx, func(tx *tx) error {
		err := advance(tx, p, itemRow, step.Revision)
		if err != nil {
			return err
		}
		return putStep(tx, p, itemRow, step, sheet)
	})
}

func putStep(tx *tx, p Project, itemRow int64, step Step, sheet Sheet) error {
	changes, scores := encodeChanges(step.Changes), encodeScores(sheet.Scores)
	err := tx.exec(`INSERT INTO steps (item_id, revision, user_id, kind, changes, follows, note, created_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
		itemRow, step.Revision, step.UserID, step.Kind, changes, step.Follows, step.Note, step.CreatedAt.UnixMilli())
	if err != nil {
		return err
	}
	return saveSheet(tx, p, itemRow, sheet, scores)
}

// longestPause is the most that the time between two steps counts as work.
const longestPause = 2 * time.Minute

func saveSheet(tx *tx, p Project, itemRow int64, sheet Sheet, encodedScores string) error {
	const spent = `spent = spent + iif(status = 'working', max(0, min(? - updated_at, ?)), 0)`
	now, pause := sheet.UpdatedAt.UnixMilli(), longestPause.Milliseconds()
	// Most steps leave the status alone. Not setting it spares an index and a trigger.
	err := tx.change(ErrNotFound, `UPDATE sheets SET scores = ?, scored_at = ?, undo_step = ?, last_request = ?, updated_at = ?, `+spent+`
		WHERE item_id = ? AND user_id = ? AND status = ? AND flagged_at = ?`,
		encodedScores, sheet.ScoredAt, sheet.UndoStep, sheet.LastRequest, now, now, pause, itemRow, sheet.UserID, string(sheet.Status), sheet.FlaggedAt)
	if !errors.Is(err, ErrNotFound) {
		return err
	}
	return tx.exec(`INSERT INTO sheets (project_id, item_id, user_id, scores, status, scored_at, undo_step, last_request, note, flagged_at, started_at, updated_at)
		VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?11)
		ON CONFLICT DO UPDATE SET scores = ?4, status = ?5, scored_at = ?6, undo_step = ?7, last_request = ?8, note = ?9, flagged_at = ?10,
			updated_at = ?11, `+spent,
		p.ID, itemRow, sheet.UserID, encodedScores, string(sheet.Status), sheet.ScoredAt, sheet.UndoStep, sheet.LastRequest,
		sheet.Note, sheet.FlaggedAt, now, now, pause)
}

// advance gives an item its next revision, or returns ErrStale if that is another or the project's basis has changed.
func advance(tx *tx, p Project, itemRow, revision int64) error {
	return tx.change(ErrStale, `UPDATE items SET revision = revision + 1 WHERE id = ? AND revision = ?
		AND (SELECT basis FROM projects WHERE id = ?) = ?`, itemRow, revision-1, p.ID, p.Basis)
}

// encodeScores and encodeChanges avoid reflection, since they run for every score.
func encodeScores(scores map[Key]int32) string {
	text := append(make([]byte, 0, 2+16*len(scores)), '{')
	keys := slices.AppendSeq(make([]Key, 0, len(scores)), maps.Keys(scores))
	slices.Sort(keys)
	for i, key := range keys {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendInt(append(text, '"'), int64(key), 10)
		text = strconv.AppendInt(append(text, '"', ':'), int64(scores[key]), 10)
	}
	return string(append(text, '}'))
}

func encodeChanges(changes []Change) string {
	text := append(make([]byte, 0, 2+24*len(changes)), '[')
	for i, change := range changes {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendInt(append(text, '['), int64(change.Key), 10)
		text = strconv.AppendInt(append(text, ','), int64(change.Before), 10)
		text = append(strconv.AppendInt(append(text, ','), int64(change.After), 10), ']')
	}
	return string(append(text, ']'))
}
