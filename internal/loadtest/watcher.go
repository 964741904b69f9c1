package main

import (
	"bytes"
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/gorilla/websocket"
)

// moment is when a revision was asked for, or seen.
type moment struct {
	revision int64
	at       time.Time
}

// watcher notes when each revision arrives on a socket.
type watcher struct {
	conn     *websocket.Conn
	arrivals chan moment // closed with the socket
	latest   moment
}

// watch opens a socket with room for all the pushes of so many scores.
func watch(ctx context.Context, p *person, path string, scores int) (*watcher, error) {
	conn, err := p.dial(ctx, path)
	if err != nil {
		return nil, err
	}
	w := &watcher{conn: conn, arrivals: make(chan moment, 4*(scores+1)), latest: moment{revision: -1}}
	go w.read()
	return w, nil
}

// revisionIn picks the revision out of a ranking. Decoding all of it would take the cores from the server.
func revisionIn(ranking []byte) (int64, error) {
	_, rest, _ := bytes.Cut(ranking, []byte(`"revision":`))
	digits, _, _ := bytes.Cut(rest, []byte(","))
	return strconv.ParseInt(string(digits), 10, 64)
}

func (w *watcher) read() {
	defer close(w.arrivals)
	message := bytes.NewBuffer(make([]byte, 0, 3000))
	for {
		_, reader, err := w.conn.NextReader()
		if err != nil {
			return
		}
		message.Reset()
		if _, err := message.ReadFrom(reader); err != nil {
			return
		}
		revision, err := revisionIn(message.Bytes())
		if err != nil {
			return
		}
		w.arrivals <- moment{revision, time.Now()}
	}
}

// saw returns when the revision, or a later one, first arrived. Ask in rising order.
func (w *watcher) saw(revision int64) (time.Time, error) {
	for w.latest.revision < revision {
		open := false
		select {
		case w.latest, open = <-w.arrivals:
		case <-time.After(time.Minute):
		}
		if !open {
			return time.Time{}, fmt.Errorf("a watcher never saw revision %d", revision)
		}
	}
	return w.latest.at, nil
}
