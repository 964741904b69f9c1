package main

import (
	"context"
	"database/sql"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"time"

	_ "modernc.org/sqlite" // registers the driver
)

type durations []time.Duration

func (d durations) sum() (total time.Duration) {
	for _, one := range d {
		total += one
	}
	return total
}

func (d durations) quantile(share float64) time.Duration {
	if len(d) == 0 {
		return 0
	}
	slices.Sort(d)
	return d[int(share*float64(len(d)-1))].Round(time.Microsecond)
}

// repeat times one call after another for a stretch of time.
func repeat(length time.Duration, call func() error) (times durations, err error) {
	for until := time.Now().Add(length); err == nil && time.Now().Before(until); {
		began := time.Now()
		err = call()
		times = append(times, time.Since(began))
	}
	return times, err
}

// bareCommits times single-row commits, as durable as the server's, on the same disk.
func bareCommits(ctx context.Context, folder string, length time.Duration) (durations, error) {
	db, err := sql.Open("sqlite", filepath.Join(folder, "bare.db")+"?_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)")
	if err != nil {
		return nil, err
	}
	defer db.Close()
	if _, err := db.ExecContext(ctx, `CREATE TABLE scores (score INTEGER)`); err != nil {
		return nil, err
	}
	insert, err := db.PrepareContext(ctx, `INSERT INTO scores VALUES (1)`) //nolint:sqlclosecheck // it misses the deferred Close
	if err != nil {
		return nil, err
	}
	defer insert.Close()
	return repeat(length, func() error {
		_, err := insert.Exec()
		return err
	})
}

// bareRequests times requests on loopback to a handler that does nothing.
func bareRequests(ctx context.Context, length time.Duration) (durations, error) {
	bare := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { _, _ = io.Copy(io.Discard, r.Body) }))
	defer bare.Close()
	p := visitor(bare.URL)
	defer p.hangUp()
	return repeat(length, func() error {
		_, err := p.send(ctx, http.MethodPatch, "/", "{}")
		return err
	})
}
