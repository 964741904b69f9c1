package web

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/store"
)

const (
	defaultPageSize = 50
	maxPageSize     = 1000

	requestKey = "request"
)

// request is a request that has passed its route's guard.
type request struct {
	echo.Context
	access access
	user   store.User
	body   []byte // unless it is an upload
	// upload is a large body as it arrives, past any limit.
	upload io.Reader
}

func (r *request) ctx() context.Context { return r.Request().Context() }

// param returns a decoded segment of the path, trimmed as names and ids are when they are stored.
func (r *request) param(name string) string {
	// net/http has refused the request already if its escapes are malformed.
	value, _ := url.PathUnescape(r.Param(name))
	return strings.TrimSpace(value)
}

// target names the sender and the item in the path.
func (r *request) target() scoring.Target {
	return scoring.Target{User: r.user, Project: r.param("project"), Item: r.param("item")}
}

// project returns the project in the path.
func (s *Server) project(r *request) (store.Project, error) {
	return s.app.Catalog.Project(r.ctx(), r.param("project"))
}

// item returns the project and the item in the path.
func (s *Server) item(r *request) (store.Project, store.Item, error) {
	p, err := s.project(r)
	if err != nil {
		return p, store.Item{}, err
	}
	item, err := s.app.Catalog.Item(r.ctx(), p, r.param("item"))
	return p, item, err
}

// intQuery returns a whole number from the query, or fallback if it is absent.
func (r *request) intQuery(name string, fallback, least, most int) (int, error) {
	text := r.QueryParam(name)
	if text == "" {
		return fallback, nil
	}
	value, err := strconv.Atoi(text)
	if err != nil || value < least || value > most {
		return 0, fault.New(fault.BadRequest, "%s must be a whole number from %d to %d, not %q.", name, least, most, text)
	}
	return value, nil
}

// k returns 0, for the project's own, if the query has none.
func (r *request) k() (int, error) { return r.intQuery("k", 0, 1, catalog.MaxK) }

func (r *request) limit() (int, error) { return r.intQuery("limit", defaultPageSize, 1, maxPageSize) }

// cursor returns the "next" of the page before.
func (r *request) cursor() string {
	if cursor := r.QueryParam("cursor"); cursor != "" {
		return cursor
	}
	return r.QueryParam("next")
}

// decode reads a JSON body, which only a POST may leave out. A misspelt field is refused, not ignored.
func (r *request) decode(into any) error {
	body := bytes.TrimPrefix(r.body, []byte("\uFEFF"))
	if start := bytes.TrimSpace(body); !bytes.HasPrefix(start, []byte("{")) && (len(start) > 0 || r.Request().Method != http.MethodPost) {
		return fault.New(fault.BadRequest, "The body must be a JSON object.")
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		// Field starts with the names of embedded Go types, which mean nothing to the caller.
		field := wrong.Field[strings.LastIndexByte(wrong.Field, '.')+1:]
		return fault.New(fault.BadRequest, "The body has an unexpected %s at byte %d, in %q.", wrong.Value, wrong.Offset, field)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return fault.New(fault.BadRequest, "The body is not the JSON that this route takes: %s.", strings.TrimPrefix(err.Error(), "json: "))
	}
	if len(bytes.TrimSpace(body[decoder.InputOffset():])) > 0 {
		return fault.New(fault.BadRequest, "The body goes on after its JSON value.")
	}
	return nil
}

// page returns the shell's data for the sender.
func (r *request) page(title string) views.Page {
	return views.Page{Title: title, UserName: r.user.Name, Role: string(r.user.Role)}
}

// render answers with HTML. It renders first, so that a failure is not sent as half a page.
func (r *request) render(status int, component templ.Component) error {
	html := templ.GetBuffer()
	defer templ.ReleaseBuffer(html)
	if err := component.Render(r.ctx(), html); err != nil {
		return err
	}
	return r.HTMLBlob(status, html.Bytes())
}

// seeOther redirects to a page, as after a form.
func (r *request) seeOther(path string) error { return r.Redirect(http.StatusSeeOther, path) }
