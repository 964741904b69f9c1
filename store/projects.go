package store

import (
	"context"
	"database/sql"
	"time"
)

// The values of Settings.EndCategories.
const (
	EndLeaves = "leaves" // the taxonomy's own: leaves, unless marked otherwise
	EndAll    = "all"
)

// Settings are what an admin may change about a project.
type Settings struct {
	K              int
	ExpertsPerItem int
	Instructions   string
	EndCategories  string
}

// Project is a list of items to be sorted into a taxonomy.
type Project struct {
	ID   int64
	Name string
	Settings
	Taxonomy Taxonomy
	// Basis grows with every change that may alter the rankings of all its items.
	Basis int64
	// BulkWrites grows with every write to many items at once, which may come from another process.
	BulkWrites int64
	// imports grows with every import of items, also one that adds none.
	imports   int64
	Items     int
	CreatedAt time.Time
}

const selectProjects = `SELECT p.id, p.name, p.k, p.experts_per_item, p.instructions, p.end_categories,
		p.basis, p.bulk_writes, p.last_import, p.item_count, p.created_at,
		t.id, t.name, v.number, v.label, v.format, v.has_ids, v.size, t.revision, v.created_at
	FROM projects p JOIN taxonomies t ON t.id = p.taxonomy_id
	JOIN taxonomy_versions v ON v.taxonomy_id = t.id AND v.number = t.version `

func scanProject(rows *sql.Rows) (p Project, err error) {
	t := &p.Taxonomy
	err = rows.Scan(&p.ID, &p.Name, &p.K, &p.ExpertsPerItem, &p.Instructions, &p.EndCategories,
		&p.Basis, &p.BulkWrites, &p.imports, &p.Items, millis{&p.CreatedAt},
		&t.ID, &t.Name, &t.Number, &t.Label, &t.Format, &t.HasIDs, &t.Size, &t.Revision, millis{&t.ImportedAt})
	return p, err
}

// Projects lists the projects by name.
func (s *Store) Projects(ctx context.Context) ([]Project, error) {
	return all(ctx, s.readers, scanProject, selectProjects+`ORDER BY p.name`)
}

type projectKey string

// Project returns the project of that name.
func (s *Store) Project(ctx context.Context, name string) (Project, error) {
	return cached(s.cache, projectKey(name), func() (Project, error) {
		return one(ctx, s.readers, scanProject, selectProjects+`WHERE p.name = ?`, name)
	})
}

// AddProject returns ErrExists if the name is taken.
func (s *Store) AddProject(ctx context.Context, name string, taxonomyID int64, settings Settings, now time.Time) error {
	return s.writeCached(ctx, func(tx *tx) error {
		return tx.exec(`INSERT INTO projects (name, taxonomy_id, k, experts_per_item, instructions, end_categories, created_at)
			VALUES (?, ?, ?, ?, ?, ?, ?)`,
			name, taxonomyID, settings.K, settings.ExpertsPerItem, settings.Instructions, settings.EndCategories, now.UnixMilli())
	})
}

// ChangeSettings stores what change makes of the project's settings, unless it fails. It may call change twice.
func (s *Store) ChangeSettings(ctx context.Context, projectID int64, change func(*Settings) error) error {
	return s.writeCached(ctx, func(tx *tx) error {
		p, err := one(ctx, tx, scanProject, selectProjects+`WHERE p.id = ?`, projectID)
		if err != nil {
			return err
		}
		before := p.Settings
		if err := change(&p.Settings); err != nil {
			return err
		}
		if before.Instructions = p.Instructions; before != p.Settings {
			p.Basis++
		}
		return tx.exec(`UPDATE projects SET k = ?, experts_per_item = ?, instructions = ?, end_categories = ?, basis = ? WHERE id = ?`,
			p.K, p.ExpertsPerItem, p.Instructions, p.EndCategories, p.Basis, p.ID)
	})
}
