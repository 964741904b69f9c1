package web

import (
	"context"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/gorilla/websocket"

	"github.com/taxoweb/taxoweb/internal/fault"
)

const (
	// Proxies commonly drop a connection that has been silent for a minute.
	pingEvery    = 20 * time.Second
	writeTimeout = 30 * time.Second
	// closeNotAllowed tells the page that the person is signed out or has lost the role.
	closeNotAllowed = 4401
)

// sockets keeps track of the open websockets.
type sockets struct {
	upgrader  websocket.Upgrader
	public    *url.URL
	pingEvery time.Duration

	mu      sync.Mutex
	open    sync.WaitGroup
	closing context.Context
	close   context.CancelFunc
}

func newSockets(public *url.URL) *sockets {
	s := &sockets{public: public, pingEvery: pingEvery}
	s.closing, s.close = context.WithCancel(context.Background())
	// Idle sockets share their write buffers, and clients send only pongs.
	s.upgrader = websocket.Upgrader{ReadBufferSize: 256, WriteBufferPool: &sync.Pool{}, CheckOrigin: s.sameOrigin}
	return s
}

// sameOrigin admits programs, which send no Origin, and our own pages.
func (s *sockets) sameOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	if origin == "" || s.public != nil && strings.EqualFold(origin, s.public.String()) {
		return true
	}
	parsed, err := url.Parse(origin)
	return err == nil && strings.EqualFold(parsed.Host, r.Host)
}

func (s *sockets) enter() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closing.Err() != nil {
		return fault.New(fault.Unavailable, "The server is shutting down.")
	}
	s.open.Add(1)
	return nil
}

func (s *sockets) shutdown(ctx context.Context) error {
	s.mu.Lock()
	s.close()
	s.mu.Unlock()
	closed := make(chan struct{})
	go func() {
		s.open.Wait()
		close(closed)
	}()
	select {
	case <-closed:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// stream upgrades the request and sends what latest returns: at once, after every wake, and after
// every change to people or projects. A nil message is not sent. Each socket asks for the newest
// state when it is ready to write, so a slow reader skips ahead and holds up nobody.
func (s *Server) stream(r *request, wake <-chan struct{}, latest func() (any, error)) error {
	if !s.sockets.sameOrigin(r.Request()) {
		return fault.New(fault.Forbidden, "This request came from another site.")
	}
	changed := s.app.Store.Changed()
	if err := s.admit(r); err != nil { // again, so that no change slips in before Changed
		return err
	}
	places := s.limits.of(r).sockets
	if !places.take() {
		return fault.New(fault.TooMany, "One person may have %d websockets open.", cap(places))
	}
	defer places.free()
	first, err := latest()
	if err != nil {
		return err
	}
	if !websocket.IsWebSocketUpgrade(r.Request()) {
		return fault.New(fault.BadRequest, "This address is a websocket.")
	}
	if err := s.sockets.enter(); err != nil {
		return err
	}
	defer s.sockets.open.Done()
	conn, err := s.sockets.upgrader.Upgrade(r.Response(), r.Request(), nil)
	if err != nil {
		return nil // the upgrader has answered
	}
	r.Response().Committed, r.Response().Status = true, http.StatusSwitchingProtocols
	s.metrics.sockets.Inc()
	defer s.metrics.sockets.Dec()
	live := &socket{conn: conn, server: s, request: r, gone: make(chan struct{})}
	go live.read()
	// Closing also frees a write that a stalled reader is blocking.
	stop := context.AfterFunc(s.sockets.closing, func() { live.close(websocket.CloseGoingAway) })
	err = live.write(first, wake, changed, latest)
	stop()

	code := websocket.CloseNormalClosure
	if refusal := fault.CodeOf(err); refusal == fault.Unauthorized || refusal == fault.Forbidden {
		code, err = closeNotAllowed, nil
	} else if err != nil {
		code = websocket.CloseInternalServerErr
	}
	live.close(code)
	<-live.gone
	return err
}

type socket struct {
	conn    *websocket.Conn
	server  *Server
	request *request
	gone    chan struct{} // closed when reading has ended
}

// read discards what the client sends; reading is what handles pongs and notices a close.
func (s *socket) read() {
	defer close(s.gone)
	alive := func(string) error { return s.conn.SetReadDeadline(time.Now().Add(4 * s.server.sockets.pingEvery)) }
	s.conn.SetReadLimit(1024)
	s.conn.SetPongHandler(alive)
	err := alive("")
	for err == nil {
		_, _, err = s.conn.ReadMessage()
	}
	if failure, ok := errors.AsType[net.Error](err); ok && failure.Timeout() {
		s.close(websocket.CloseNormalClosure) // a client that sends no pongs may still read
	}
}

// write returns nil when the client has gone, which is no failure.
func (s *socket) write(message any, wake, changed <-chan struct{}, latest func() (any, error)) error {
	ping := time.NewTicker(s.server.sockets.pingEvery)
	defer ping.Stop()
	for {
		if message != nil && !s.send(message) {
			return nil
		}
		recheck := false
		select {
		case <-s.gone:
			return nil
		case <-ping.C:
			if s.conn.WriteControl(websocket.PingMessage, nil, time.Now().Add(writeTimeout)) != nil {
				return nil // the client has gone
			}
			recheck = true // a session may have expired
		case <-changed:
		case <-wake:
			time.Sleep(s.server.app.Scoring.PushDelay())
		}
		// Whatever woke us, a change of access comes before the next message.
		var err error
		if now := s.server.app.Store.Changed(); recheck || now != changed {
			changed, err = now, s.server.admit(s.request)
		}
		if err == nil {
			message, err = latest()
		}
		if err != nil {
			return err
		}
	}
}

func (s *socket) send(message any) bool {
	err := s.conn.SetWriteDeadline(time.Now().Add(writeTimeout))
	if encoded, ok := message.(json.RawMessage); ok {
		return errors.Join(err, s.conn.WriteMessage(websocket.TextMessage, encoded)) == nil
	}
	return errors.Join(err, s.conn.WriteJSON(message)) == nil
}

func (s *socket) close(code int) {
	select {
	case <-s.gone: // reading has answered the client's close frame, if there was one
	default:
		_ = s.conn.WriteControl(websocket.CloseMessage, websocket.FormatCloseMessage(code, ""), time.Now().Add(time.Second))
	}
	_ = s.conn.Close()
}
