package main

import (
	"context"
	"errors"

	"github.com/taxoweb/taxoweb/internal/app"
	"github.com/taxoweb/taxoweb/store"
)

var errNoDatabase = errors.New("--db needs the path of a file")

// withApp opens the database for the length of one job.
func withApp(ctx context.Context, path string, options app.Options, job func(*app.App) error) error {
	if path == "" {
		return errNoDatabase
	}
	a, err := app.Open(ctx, path, options)
	if err != nil {
		return err
	}
	return errors.Join(job(a), a.Close())
}

// withUser is withApp for a job on one person.
func withUser(ctx context.Context, path, name string, job func(*app.App, store.User) error) error {
	return withApp(ctx, path, app.Options{}, func(a *app.App) error {
		user, err := a.Auth.UserByName(ctx, name)
		if err != nil {
			return err
		}
		return job(a, user)
	})
}

// withProject is withApp for a job on one project.
func withProject(ctx context.Context, path, name string, job func(*app.App, store.Project) error) error {
	return withApp(ctx, path, app.Options{}, func(a *app.App) error {
		project, err := a.Catalog.Project(ctx, name)
		if err != nil {
			return err
		}
		return job(a, project)
	})
}
