package main

import (
	"bufio"
	"context"
	"database/sql"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	_ "modernc.org/sqlite" // registers the driver
)

type durations []time.Duration

// rate is how many fit in a second, one after another.
func (d durations) rate() float64 {
	var total time.Duration
	for _, one := range d {
		total += one
	}
	return float64(len(d)) / total.Seconds()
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
	db, err := sql.Open("sqlite", filepath.Join(folder, "bare.db")+"?_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=fullfsync(1)")
	if err != nil {
		return nil, err
	}
	defer db.Close()
	if _, err := db.ExecContext(ctx, `CREATE TABLE IF NOT EXISTS scores (score INTEGER)`); err != nil {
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

// asBareServer is the variable that makes this program the other end of bareRequests.
const asBareServer = "TAXOWEB_LOADTEST_AS_BARE_SERVER"

// serveBare prints its address, and answers every request with nothing until its input is closed.
func serveBare() {
	bare := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { _, _ = io.Copy(io.Discard, r.Body) }))
	defer bare.Close()
	fmt.Println(bare.URL)
	_, _ = io.Copy(io.Discard, os.Stdin)
}

// bareRequests times requests to a handler that does nothing. Like taxoweb, it runs in a process of its own.
func bareRequests(ctx context.Context, length time.Duration) (durations, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	bare := exec.CommandContext(ctx, self)
	bare.Env = append(os.Environ(), asBareServer+"=1")
	input, err := bare.StdinPipe()
	if err != nil {
		return nil, err
	}
	output, err := bare.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := bare.Start(); err != nil {
		return nil, err
	}
	defer func() { _, _ = input.Close(), bare.Wait() }()
	site, err := bufio.NewReader(output).ReadString('\n')
	if err != nil {
		return nil, fmt.Errorf("start the bare server: %w", err)
	}
	p := visitor(strings.TrimSpace(site))
	defer p.hangUp()
	return repeat(length, func() error {
		_, err := p.send(ctx, http.MethodPatch, "/", "{}")
		return err
	})
}
