package store

import (
	"context"
	"database/sql"
	"errors"
	"time"
)

// Asker is a person who wants an item. A sheet that was last worked on before HeldSince no longer holds a place.
type Asker struct {
	Project        Project
	UserID         int64
	Now, HeldSince time.Time
}

// The queue's queries bind the project, the person, HeldSince and the project's number of experts as ?1 to ?4.
const (
	shortfall = `i.extra_experts - i.finished`
	untouched = `i.import_number <= ` + lastImport + ` AND NOT EXISTS (SELECT 1 FROM sheets WHERE item_id = i.id AND user_id = ?2)`
	hasRoom   = `i.decision_id IS NULL AND ` + shortfall + ` + ?4 > (SELECT count(*) FROM sheets o
		WHERE o.item_id = i.id AND o.user_id != ?2 AND o.status = 'working' AND o.updated_at >= ?3
		AND o.user_id NOT IN (SELECT user_id FROM exclusions WHERE project_id = ?1))`
	selectPlaces = `SELECT i.id, i.shop_id, ` + shortfall + ` FROM items i `
)

type place struct {
	row       int64
	id        string
	shortfall int
}

func (a Asker) find(ctx context.Context, q querier, text string, more ...any) (place, error) {
	return one(ctx, q, func(rows *sql.Rows) (p place, err error) {
		err = rows.Scan(&p.row, &p.id, &p.shortfall)
		return p, err
	}, text, append([]any{a.Project.ID, a.UserID, a.HeldSince.UnixMilli(), a.Project.ExpertsPerItem}, more...)...)
}

// hand gives the person the first item that a query finds, in one transaction, so that no place goes twice.
func (s *Store) hand(ctx context.Context, a Asker, text string, more ...any) (id string, err error) {
	var found place
	err = s.writer.do(ctx, func(tx *tx) (err error) {
		// Finding none is no failure, which would make the writer start its group over.
		if found, err = a.find(ctx, tx, text, more...); errors.Is(err, ErrNotFound) {
			return nil
		} else if err != nil {
			return err
		}
		return tx.exec(`INSERT INTO sheets (project_id, item_id, user_id, scores, status, scored_at, undo_step, last_request, started_at, updated_at)
			VALUES (?1, ?2, ?3, '{}', 'working', 0, 0, '', ?4, ?4) ON CONFLICT DO UPDATE SET updated_at = ?4`,
			a.Project.ID, found.row, a.UserID, a.Now.UnixMilli())
	})
	if err == nil && found.row == 0 {
		err = ErrNotFound
	}
	return found.id, err
}

// The person's unfinished items that are still theirs to do.
const resumable = selectPlaces + `JOIN sheets h INDEXED BY sheets_in_hand ON h.item_id = i.id
	WHERE h.project_id = ?1 AND h.user_id = ?2 AND h.status = 'working'
	AND (i.gold_since IS NOT NULL OR h.updated_at >= ?3 AND i.decision_id IS NULL OR ` + hasRoom + `) `

// Resume hands back an item that the person has begun, or returns ErrNotFound.
func (s *Store) Resume(ctx context.Context, a Asker) (string, error) {
	const latest = resumable + `ORDER BY h.updated_at DESC LIMIT 1`
	if _, err := a.find(ctx, s.readers, latest); err != nil {
		return "", err
	}
	return s.hand(ctx, a, latest)
}

// The items that need another expert and are new to the person.
const available = selectPlaces + `INDEXED BY items_in_queue WHERE i.project_id = ?1 AND ` + hasRoom + ` AND ` + untouched

// firstAvailable prefers the items that lack the fewest experts, so that analysts get whole items early.
const firstAvailable = available + ` AND ` + shortfall + ` > -?4 ORDER BY ` + shortfall + `, i.id LIMIT 1`

// HasWork reports whether Claim would find an item.
func (s *Store) HasWork(ctx context.Context, a Asker) (bool, error) {
	_, err := a.find(ctx, s.readers, firstAvailable)
	if errors.Is(err, ErrNotFound) {
		return false, nil
	}
	return err == nil, err
}

// Claim hands the person an item that needs another expert, or returns ErrNotFound.
func (s *Store) Claim(ctx context.Context, a Asker) (string, error) {
	for {
		// A reader does the long part, past all that the person has done, so that scores need not wait for it.
		first, err := a.find(ctx, s.readers, firstAvailable)
		if err != nil {
			return "", err
		}
		id, err := s.hand(ctx, a, available+` AND `+shortfall+` = ?5 AND i.id >= ?6 ORDER BY i.id LIMIT 1`, first.shortfall, first.row)
		if !errors.Is(err, ErrNotFound) {
			return id, err
		}
	}
}

// ClaimGold hands the person a gold item that is new to them, or returns ErrNotFound. People get them in different orders.
func (s *Store) ClaimGold(ctx context.Context, a Asker) (string, error) {
	return s.hand(ctx, a, selectPlaces+`INDEXED BY gold_items WHERE i.project_id = ?1 AND i.gold_since IS NOT NULL AND `+untouched+`
		ORDER BY (i.id * 7919 + ?2 * 104729) * (i.id + ?2) % 65521 LIMIT 1`)
}

// SinceGold counts the items that the person has had since their latest gold one, up to a limit, and says
// whether they have had one within it. It returns ErrNotFound if no gold item is new to them.
func (s *Store) SinceGold(ctx context.Context, a Asker, limit int) (items int, hadGold bool, err error) {
	_, err = one(ctx, s.readers, scalar[int64], `SELECT i.id FROM items i INDEXED BY gold_items
		WHERE i.project_id = ?1 AND i.gold_since IS NOT NULL AND `+untouched+` LIMIT 1`, a.Project.ID, a.UserID)
	if err != nil {
		return 0, false, err
	}
	recent, err := all(ctx, s.readers, scalar[bool], `SELECT ifnull(i.gold_since <= h.started_at, 0) FROM sheets h JOIN items i ON i.id = h.item_id
		WHERE h.project_id = ? AND h.user_id = ? ORDER BY h.started_at DESC LIMIT ?`, a.Project.ID, a.UserID, limit)
	for items < len(recent) && !recent[items] {
		items++
	}
	return items, items < len(recent), err
}
