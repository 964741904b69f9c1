// Package web serves taxoweb's pages, its JSON API and its websockets.
//
// It exports only what the rest of taxoweb calls; other programs should use the HTTP API.
package web

import (
	"context"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"github.com/taxoweb/taxoweb/internal/app"
	"github.com/taxoweb/taxoweb/internal/auth"
	"github.com/taxoweb/taxoweb/internal/download"
	"github.com/taxoweb/taxoweb/internal/fault"
)

// Options configure a Server.
type Options struct {
	// PublicURL is the address at which people reach the server, where a proxy stands before it.
	PublicURL string
	// MetricsToken, unless empty, opens /metrics and nothing else.
	MetricsToken string
}

// Server is the app's http.Handler.
type Server struct {
	app       *app.App
	public    *url.URL // nil unless configured
	echo      *echo.Echo
	origins   *http.CrossOriginProtection
	sockets   *sockets
	limits    *limits
	throttle  *auth.Throttle
	metrics   *metrics
	pending   pendingImports
	progress  progressBoard
	downloads download.Client
}

// New returns the handler for an app. It refuses a PublicURL that is not a bare http or https origin.
func New(a *app.App, options Options) (*Server, error) {
	s := &Server{app: a, echo: echo.New(), origins: http.NewCrossOriginProtection()}
	if options.PublicURL != "" {
		public, err := url.Parse(strings.TrimSuffix(options.PublicURL, "/"))
		if err != nil || public.Host == "" || public.Scheme != "http" && public.Scheme != "https" ||
			s.origins.AddTrustedOrigin(public.String()) != nil {
			return nil, fault.New(fault.Invalid, "the public URL must look like https://host or https://host:port, not %q", options.PublicURL)
		}
		s.public = public
	}
	s.sockets = newSockets(s.public)
	s.limits, s.throttle = newLimits(), auth.NewThrottle(a.Now)
	s.echo.HTTPErrorHandler = s.showError
	s.metrics = newMetrics(options.MetricsToken)
	s.echo.Use(s.observe)
	s.echo.Use(middleware.RecoverWithConfig(middleware.RecoverConfig{
		DisableStackAll: true,
		LogErrorFunc: func(_ echo.Context, err error, stack []byte) error {
			a.Log.Error("panic", "error", err, "stack", string(stack))
			return err
		},
	}))
	for _, r := range s.routes() {
		s.echo.Add(r.method, r.path, s.guard(r))
	}
	return s, nil
}

// Product images are the only thing that comes from elsewhere.
const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' https: http:; " +
	"connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

var everyAnswer = http.Header{
	"Content-Security-Policy": {contentSecurityPolicy},
	"X-Content-Type-Options":  {"nosniff"},
	"Referrer-Policy":         {"same-origin"},
	"Cache-Control":           {"no-store"},
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	maps.Copy(w.Header(), everyAnswer)
	// echo routes on the decoded path unless RawPath is set. Always setting it
	// means that a parameter is decoded exactly once, by request.param.
	if r.URL.RawPath == "" {
		r.URL.RawPath = r.URL.EscapedPath()
	}
	if r.Method == http.MethodHead && r.URL.Path == "/healthz" { // as monitors ask
		r = r.Clone(r.Context())
		r.Method = http.MethodGet
	}
	s.echo.ServeHTTP(w, r)
}

// Shutdown closes the websockets, which http.Server.Shutdown leaves open, and waits for them until ctx ends.
func (s *Server) Shutdown(ctx context.Context) error { return s.sockets.shutdown(ctx) }

// absolute turns a path into a link that can be sent to someone.
func (s *Server) absolute(r *request, path string) string {
	if s.public != nil {
		return s.public.String() + path
	}
	return "http://" + r.Request().Host + path
}
