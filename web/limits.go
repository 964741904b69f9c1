package web

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/taxoweb/taxoweb/internal/fault"
)

const maxSearchBytes = 2000

// limits say how much of the server one person may use.
type limits struct {
	requestsPerSecond int
	sockets           int
	// Analyses are counted apart from jobs, so that an item's page loads during an export.
	analyses, jobs int
	// So many more of either may wait for a turn, for so long.
	waiting  int
	patience time.Duration

	people sync.Map // of *allowance, by the person's id
}

func newLimits() *limits {
	return &limits{requestsPerSecond: 5000, sockets: 200, analyses: 2, jobs: 3, waiting: 6, patience: 5 * time.Second}
}

// allowance is what one person has in use.
type allowance struct {
	requests       *rate.Limiter
	sockets        places
	analyses, jobs turns
}

func (l *limits) of(r *request) *allowance {
	known, ok := l.people.Load(r.user.ID)
	if !ok {
		known, _ = l.people.LoadOrStore(r.user.ID, &allowance{
			requests: rate.NewLimiter(rate.Limit(l.requestsPerSecond), l.requestsPerSecond),
			sockets:  make(places, l.sockets),
			analyses: turns{make(places, l.analyses), make(places, l.analyses+l.waiting)},
			jobs:     turns{make(places, l.jobs), make(places, l.jobs+l.waiting)},
		})
	}
	return known.(*allowance)
}

// places holds a token for each one that is taken.
type places chan struct{}

func (p places) take() bool {
	select {
	case p <- struct{}{}:
		return true
	default:
		return false
	}
}

func (p places) free() { <-p }

// turns lets a few computations run, and a few more wait.
type turns struct{ running, present places }

func (t turns) run(ctx context.Context, patience time.Duration, compute func() error) error {
	if t.present.take() {
		defer t.present.free()
		select {
		case t.running <- struct{}{}:
			defer t.running.free()
			return compute()
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(patience):
		}
	}
	return fault.New(fault.TooMany, "You have %d long requests under way already. Try again when one has ended.", cap(t.running))
}

// asAnalysis counts a handler among its sender's analyses.
func (s *Server) asAnalysis(handle func(*request) error) func(*request) error {
	return func(r *request) error { return s.inTurn(r, s.limits.of(r).analyses, handle) }
}

// asJob counts a handler, which may go through a whole file or project, among its sender's jobs.
func (s *Server) asJob(handle func(*request) error) func(*request) error {
	return func(r *request) error { return s.inTurn(r, s.limits.of(r).jobs, handle) }
}

func (s *Server) inTurn(r *request, t turns, handle func(*request) error) error {
	return t.run(r.ctx(), s.limits.patience, func() error {
		if err := s.admit(r); err != nil { // again, since access may have ended during the wait
			return err
		}
		return handle(r)
	})
}

func (s *Server) limitRate(r *request) error {
	if !s.limits.of(r).requests.AllowN(s.app.Now(), 1) {
		return fault.New(fault.TooMany, "One person may send %d requests a second.", s.limits.requestsPerSecond)
	}
	return nil
}

// limitSize refuses a search or a body that is too long.
func limitSize(r *request, maxBody int64) error {
	sent := r.Request()
	if len(sent.URL.RawQuery) > maxSearchBytes {
		if err := limitSearch(r.QueryParam("q")); err != nil {
			return err
		}
	}
	if maxBody == noBody {
		return nil
	}
	if sent.ContentLength > smallBody || sent.ContentLength < 0 {
		r.upload = sent.Body
	}
	if sent.ContentLength > maxBody {
		return &http.MaxBytesError{Limit: maxBody}
	}
	sent.Body = http.MaxBytesReader(r.Response().Writer, sent.Body, maxBody)
	if maxBody != smallBody {
		return nil
	}
	// FormValue hides a failure to read, and a form that is cut off would pass for an empty one.
	var err error
	if r.body, err = io.ReadAll(sent.Body); err != nil {
		return fault.New(fault.BadRequest, "The body could not be read: %w.", err)
	}
	sent.Body = io.NopCloser(bytes.NewReader(r.body))
	return nil
}

func limitSearch(text string) error {
	if len(text) > maxSearchBytes {
		return fault.New(fault.BadRequest, "A search may be at most %d bytes long.", maxSearchBytes)
	}
	return nil
}

// clientAddress says where a request comes from. Of X-Forwarded-For it believes only the
// entry that our own proxy added: those before it are the client's word.
func (s *Server) clientAddress(r *http.Request) string {
	client := parseAddress(r.RemoteAddr)
	if s.public != nil && (client.IsLoopback() || client.IsPrivate()) {
		hops := strings.Join(r.Header.Values("X-Forwarded-For"), ",")
		if last := parseAddress(strings.TrimSpace(hops[strings.LastIndex(hops, ",")+1:])); last.IsValid() {
			client = last
		}
	}
	if client.Is6() {
		return netip.PrefixFrom(client, 64).Masked().String() // one subscriber holds all of these
	}
	return client.String()
}

// parseAddress reads an IP address with or without a port. For anything else it returns one that is not valid.
func parseAddress(text string) netip.Addr {
	if withPort, err := netip.ParseAddrPort(text); err == nil {
		return withPort.Addr().Unmap()
	}
	address, _ := netip.ParseAddr(text)
	return address.Unmap()
}
