// Package app opens the database and wires the services to it.
package app

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/taxoweb/taxoweb/internal/agreement"
	"github.com/taxoweb/taxoweb/internal/auth"
	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/internal/suggest"
	"github.com/taxoweb/taxoweb/store"
)

// App is taxoweb without a user interface.
type App struct {
	Store   *store.Store
	Auth    *auth.Service
	Catalog *catalog.Service
	Scoring *scoring.Service
	Suggest *suggest.Service
	Log     *slog.Logger
	Now     func() time.Time

	Agreement *agreement.Service

	stop    context.CancelFunc
	workers sync.WaitGroup
}

// Options may all be left out.
type Options struct {
	Log *slog.Logger
	Now func() time.Time
}

// Open opens the database at path, creating it if needed.
func Open(ctx context.Context, path string, options Options) (*App, error) {
	db, err := store.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	a := &App{Store: db, Log: options.Log, Now: options.Now, stop: func() {}}
	if a.Log == nil {
		a.Log = slog.New(slog.DiscardHandler)
	}
	if a.Now == nil {
		a.Now = time.Now
	}
	a.Auth = auth.New(db, a.Now)
	a.Catalog = catalog.New(db, a.Now, a.Log)
	a.Agreement = agreement.New(db, a.Catalog)
	a.Scoring = scoring.New(db, a.Catalog, a.Now, a.Log)
	a.Suggest = suggest.New(db, a.Catalog)
	return a, nil
}

// Start begins the background work that a server needs and a command does not. Close ends it.
func (a *App) Start() {
	ctx, stop := context.WithCancel(context.Background())
	a.stop = stop
	a.workers.Go(func() { a.Scoring.Run(ctx) })
	a.workers.Go(func() { a.Catalog.KeepReady(ctx) })
}

// Close ends the background work and closes the database.
func (a *App) Close() error {
	a.stop()
	a.workers.Wait()
	return a.Store.Close()
}
