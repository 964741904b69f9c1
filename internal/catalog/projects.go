package catalog

import (
	"context"
	"errors"

	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/names"
	"github.com/taxoweb/taxoweb/store"
)

// Limits of a project's settings.
const (
	MaxK              = 100
	MaxExpertsPerItem = 50
	maxInstructions   = 20_000 // bytes
)

// DefaultSettings are those of a new project.
func DefaultSettings() store.Settings {
	return store.Settings{K: 5, ExpertsPerItem: 1, EndCategories: store.EndLeaves}
}

// Projects lists the projects by name.
func (s *Service) Projects(ctx context.Context) ([]store.Project, error) {
	return s.store.Projects(ctx)
}

// Project returns the project of that name.
func (s *Service) Project(ctx context.Context, name string) (store.Project, error) {
	p, err := s.store.Project(ctx, name)
	if errors.Is(err, store.ErrNotFound) {
		return p, fault.New(fault.NotFound, "There is no project called %q.", name)
	}
	return p, err
}

// CreateProject makes a project with no items.
func (s *Service) CreateProject(ctx context.Context, name, taxonomyName string, settings store.Settings) (store.Project, error) {
	name, err := names.Clean("A project", name)
	if err != nil {
		return store.Project{}, err
	}
	if err := checkSettings(settings); err != nil {
		return store.Project{}, err
	}
	t, err := s.Taxonomy(ctx, taxonomyName)
	if fault.CodeOf(err) == fault.NotFound {
		err = fault.New(fault.Invalid, "%w", err)
	}
	if err != nil {
		return store.Project{}, err
	}
	err = s.store.AddProject(ctx, name, t.ID, settings, s.now())
	if errors.Is(err, store.ErrExists) {
		err = fault.New(fault.Conflict, "There is already a project called %q.", name)
	}
	if err != nil {
		return store.Project{}, err
	}
	return s.Project(ctx, name)
}

// ChangeSettings stores what change makes of the present settings. It may call change twice.
func (s *Service) ChangeSettings(ctx context.Context, p store.Project, change func(*store.Settings)) (store.Project, error) {
	err := s.store.ChangeSettings(ctx, p.ID, func(settings *store.Settings) error {
		change(settings)
		return checkSettings(*settings)
	})
	if err != nil {
		return p, err
	}
	return s.Project(ctx, p.Name)
}

func checkSettings(settings store.Settings) error {
	switch {
	case settings.K < 1 || settings.K > MaxK:
		return fault.New(fault.Invalid, "k must be from 1 to %d.", MaxK)
	case settings.ExpertsPerItem < 1 || settings.ExpertsPerItem > MaxExpertsPerItem:
		return fault.New(fault.Invalid, "Experts per item must be from 1 to %d.", MaxExpertsPerItem)
	case len(settings.Instructions) > maxInstructions:
		return fault.New(fault.Invalid, "The instructions may have at most %d bytes.", maxInstructions)
	case settings.EndCategories != store.EndLeaves && settings.EndCategories != store.EndAll:
		return fault.New(fault.Invalid, `End categories must be "leaves" or "all", not %q.`, settings.EndCategories)
	}
	return nil
}
