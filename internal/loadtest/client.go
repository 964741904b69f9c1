package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/gorilla/websocket"
)

const (
	// longestIdle is less than the time after which the server closes an idle connection.
	longestIdle   = time.Minute
	longestAnswer = 5 * time.Minute
)

// person is a browser: a connection of its own, and a cookie. It writes its requests itself,
// since http.Transport would take half as much of the shared cores as the server does.
type person struct {
	address string // host and port
	cookie  string

	conn     net.Conn
	lastUsed time.Time
	incoming *bufio.Reader
	request  []byte
	answer   bytes.Buffer
}

func visitor(site string) *person { return &person{address: strings.TrimPrefix(site, "http://")} }

// signUp invites someone, sets their password, and signs in with it.
func signUp(ctx context.Context, s *server, name, role string) (*person, error) {
	link, err := s.command(ctx, "user", "add", name, "--role", role)
	if err != nil {
		return nil, err
	}
	p := visitor(s.url)
	form := url.Values{"name": {name}, "password": {"a load of scores"}}.Encode()
	for _, path := range []string{strings.TrimPrefix(strings.TrimSpace(string(link)), s.url), "/signin"} {
		p.cookie = ""
		if _, err := p.send(ctx, http.MethodPost, path, form); err != nil {
			return nil, err
		}
	}
	if p.cookie == "" {
		return nil, errors.New("signing in set no cookie")
	}
	return p, nil
}

// send makes a request. The answer's body is valid until the next one.
func (p *person) send(ctx context.Context, method, path, body string) ([]byte, error) {
	if err := p.connect(ctx); err != nil {
		return nil, err
	}
	name, value := "Cookie", p.cookie
	if p.cookie == "" {
		name, value = "Content-Type", "application/x-www-form-urlencoded"
	}
	p.request = fmt.Appendf(p.request[:0], "%s %s HTTP/1.1\r\nHost: %s\r\n%s: %s\r\nContent-Length: %d\r\n\r\n%s",
		method, path, p.address, name, value, len(body), body)
	if _, err := p.conn.Write(p.request); err != nil {
		return nil, err
	}
	response, err := http.ReadResponse(p.incoming, nil)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	p.answer.Reset()
	if _, err := p.answer.ReadFrom(response.Body); err != nil {
		return nil, err
	}
	if response.StatusCode >= http.StatusBadRequest {
		return nil, fmt.Errorf("%s %s: %s: %.300s", method, path, response.Status, &p.answer)
	}
	for _, cookie := range response.Cookies() {
		p.cookie = cookie.Name + "=" + cookie.Value
	}
	return p.answer.Bytes(), nil
}

func (p *person) connect(ctx context.Context) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	now := time.Now()
	if now.Sub(p.lastUsed) > longestIdle {
		p.hangUp()
		if p.conn, err = new(net.Dialer).DialContext(ctx, "tcp", p.address); err != nil {
			return err
		}
		p.incoming = bufio.NewReader(p.conn)
	}
	p.lastUsed = now
	return p.conn.SetDeadline(now.Add(longestAnswer))
}

func (p *person) hangUp() {
	if p.conn != nil {
		_ = p.conn.Close()
	}
}

var socketDialer = websocket.Dialer{
	NetDialContext:  (&net.Dialer{KeepAlive: -1}).DialContext,
	ReadBufferSize:  2048,
	WriteBufferPool: &sync.Pool{},
}

func (p *person) dial(ctx context.Context, path string) (*websocket.Conn, error) {
	conn, response, err := socketDialer.DialContext(ctx, "ws://"+p.address+path, http.Header{"Cookie": {p.cookie}})
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	return conn, response.Body.Close()
}
