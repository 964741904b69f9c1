package store

import (
	"context"
	"database/sql"
	"errors"
	"runtime"

	"github.com/taxoweb/taxoweb/internal/fault"
)

// maxGroup bounds how long the first write of a group waits for the last.
const maxGroup = 128

// writer owns the one write connection. Writes that arrive while a commit is reaching the disk
// share the next one, so throughput is not capped by the rate of syncs.
type writer struct {
	db      *sql.DB
	tx      *tx
	writes  chan *write
	closing chan struct{}
	closed  chan struct{}
}

type write struct {
	run  func(*tx) error
	done chan error
}

func startWriter(ctx context.Context, db *sql.DB) (*writer, error) {
	conn, err := db.Conn(ctx)
	if err != nil {
		return nil, err
	}
	w := &writer{
		db:      db,
		tx:      &tx{conn: conn, statements: map[string]*sql.Stmt{}},
		writes:  make(chan *write),
		closing: make(chan struct{}),
		closed:  make(chan struct{}),
	}
	go w.loop()
	return w, nil
}

// do runs fn in a transaction and returns after the commit. fn may run twice, so it must have no
// effect outside the transaction but to set its results. Once begun it outlives ctx, for the caller
// must learn whether it was stored.
func (w *writer) do(ctx context.Context, fn func(*tx) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	job := &write{run: fn, done: make(chan error, 1)}
	select {
	case w.writes <- job:
		return explain(<-job.done)
	case <-w.closing:
		return fault.New(fault.Unavailable, "Not saved: the server is shutting down.")
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (w *writer) loop() {
	defer close(w.closed)
	var group []*write
	for {
		select {
		case first := <-w.writes:
			group = w.gather(first, len(group) > 1)
			w.commitGroup(group)
		case <-w.closing:
			return
		}
	}
}

// gather takes the writes that are waiting. After a group of several it also lets the goroutines that are
// ready to run go first, for as long as they bring more: that costs nothing while a core is idle.
func (w *writer) gather(first *write, busy bool) []*write {
	group := []*write{first}
	for yielded := 0; len(group) < maxGroup; {
		select {
		case next := <-w.writes:
			group = append(group, next)
		default:
			if !busy || yielded == len(group) {
				return group
			}
			yielded = len(group)
			runtime.Gosched()
		}
	}
	return group
}

func (w *writer) commitGroup(group []*write) {
	culprit, err := w.commit(group)
	if culprit >= 0 && len(group) > 1 {
		// One write's refusal must not fail its neighbours. Refusals are rare,
		// so starting over is cheaper than a savepoint around every write.
		for _, part := range [][]*write{group[:culprit], group[culprit : culprit+1], group[culprit+1:]} {
			if len(part) > 0 {
				w.commitGroup(part)
			}
		}
		return
	}
	for _, job := range group {
		job.done <- err
	}
}

// commit runs the group in one transaction. culprit is the write that failed, or -1.
func (w *writer) commit(group []*write) (culprit int, err error) {
	if err := w.tx.exec(`BEGIN IMMEDIATE`); err != nil {
		return -1, err
	}
	defer func() {
		if err != nil {
			_ = w.tx.exec(`ROLLBACK`) // after some errors SQLite has rolled back already
		}
	}()
	for i, job := range group {
		if err := job.run(w.tx); err != nil {
			return i, err
		}
	}
	return -1, w.tx.exec(`COMMIT`)
}

func (w *writer) close() error {
	close(w.closing)
	<-w.closed
	var err error
	for _, statement := range w.tx.statements {
		err = errors.Join(err, statement.Close())
	}
	return errors.Join(err, w.tx.conn.Close(), w.db.Close())
}
