package web

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/web/templates"
)

var statuses = map[fault.Code]int{
	fault.BadRequest:   http.StatusBadRequest,
	fault.Unauthorized: http.StatusUnauthorized,
	fault.Forbidden:    http.StatusForbidden,
	fault.NotFound:     http.StatusNotFound,
	fault.Conflict:     http.StatusConflict,
	fault.TooLarge:     http.StatusRequestEntityTooLarge,
	fault.Invalid:      http.StatusUnprocessableEntity,
	fault.TooMany:      http.StatusTooManyRequests,
	fault.Unavailable:  http.StatusServiceUnavailable,
	fault.Internal:     http.StatusInternalServerError,
}

// problem is an error as the caller sees it.
type problem struct {
	status    int
	Code      fault.Code      `json:"code"`
	Message   string          `json:"message"`
	Conflicts []scoring.Score `json:"conflicts,omitempty"`
}

// problemOf is the one place where errors become HTTP.
func problemOf(err error) problem {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		err = fault.New(fault.TooLarge, "The request is larger than the %d MB allowed here.", tooLarge.Limit>>20)
	}
	if routing, ok := errors.AsType[*echo.HTTPError](err); ok {
		if routing.Code == http.StatusMethodNotAllowed {
			err = fault.New(fault.NotFound, "This address does not take that method.")
		}
		if routing.Code == http.StatusNotFound {
			err = fault.New(fault.NotFound, "There is nothing at this address.")
		}
	}
	code := fault.CodeOf(err)
	p := problem{status: statuses[code], Code: code, Message: fault.MessageOf(err)}
	if order, ok := errors.AsType[*scoring.OrderError](err); ok {
		p.Conflicts = order.Conflicts
	}
	return p
}

// showError answers a failed request: with JSON where programs ask, else with a page.
func (s *Server) showError(err error, c echo.Context) {
	p := problemOf(err)
	if p.status >= http.StatusInternalServerError && !errors.Is(err, context.Canceled) {
		// The route, not the path, which may hold a link's secret.
		s.app.Log.Error("request failed", "method", c.Request().Method, "route", c.Path(), "error", err)
	}
	if c.Response().Committed {
		return
	}
	r, guarded := c.Get(requestKey).(*request)
	if !guarded {
		r = &request{Context: c}
		_ = s.identify(r) // only so that the page shows who is signed in
	}
	r.adviseRetry(err)
	// A failure to answer means that the caller has gone.
	switch {
	case strings.HasPrefix(c.Request().URL.Path, "/api/") || c.Path() == "/metrics" || c.Path() == "/healthz":
		if p.Code == fault.Unauthorized {
			c.Response().Header().Set("WWW-Authenticate", "Bearer")
		}
		_ = r.refuse(p)
	case p.Code == fault.Unauthorized && c.Request().Method == http.MethodGet:
		_ = r.seeOther(urls.SignIn + "?next=" + url.QueryEscape(c.Request().URL.RequestURI()))
	case p.Code == fault.Unauthorized:
		_ = r.seeOther(urls.SignIn)
	default:
		_ = r.render(p.status, templates.ErrorPage(r.page(http.StatusText(p.status)), p.status, p.Message))
	}
}

// adviseRetry says when to try again, if that may help with err.
func (r *request) adviseRetry(err error) {
	if wait := fault.RetryAfter(err); wait > 0 {
		r.Response().Header().Set("Retry-After", strconv.Itoa(int(wait.Seconds())))
	}
}
