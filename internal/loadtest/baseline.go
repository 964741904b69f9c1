package main

import (
	"bufio"
	"context"
	"database/sql"
	"errors"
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

// bareDatabase makes single-row commits, as durable as the server's, on the same disk.
type bareDatabase struct {
	db     *sql.DB
	insert *sql.Stmt
}

func openBare(ctx context.Context, folder string) (*bareDatabase, error) {
	db, err := sql.Open("sqlite", filepath.Join(folder, "bare.db")+"?_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=fullfsync(1)")
	if err != nil {
		return nil, err
	}
	bare := &bareDatabase{db: db}
	if _, err = db.ExecContext(ctx, `CREATE TABLE scores (score INTEGER)`); err == nil {
		bare.insert, err = db.PrepareContext(ctx, `INSERT INTO scores VALUES (1)`) // closed with db
	}
	// Until its first checkpoint the log grows, which makes a sync slower than it is from then on.
	const untilCheckpoint = 1100
	for i := 0; i < untilCheckpoint && err == nil; i++ {
		err = errors.Join(ctx.Err(), bare.commit())
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return bare, nil
}

func (b *bareDatabase) commit() error {
	_, err := b.insert.Exec()
	return err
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
