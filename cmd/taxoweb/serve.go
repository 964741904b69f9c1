package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/taxoweb/taxoweb/internal/app"
	"github.com/taxoweb/taxoweb/internal/demo"
	"github.com/taxoweb/taxoweb/web"
)

// The time-outs allow for a large upload on a slow line. Websockets set their own.
const (
	headerTimeout  = 10 * time.Second
	requestTimeout = 15 * time.Minute
	answerTimeout  = 30 * time.Minute
	idleTimeout    = 2 * time.Minute
	// shutdownTimeout is below the 10 seconds after which container runtimes kill a process.
	shutdownTimeout = 8 * time.Second
)

type serveOptions struct {
	database, address, publicURL      string
	logFormat, logLevel, metricsToken string
	noDemo                            bool
}

func (c *cli) serveCommand() *cobra.Command {
	var options serveOptions
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the web app",
		Long: "Run the web app. Until an admin exists it prints a one-time link that creates one.\nA new database gets a demo project.\n\n" +
			"Each flag has a variable, which the flag overrides: TAXOWEB_LOG_LEVEL for --log-level, and so on.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := c.readVariables(cmd, "addr", "no-demo", "log-format", "log-level", "metrics-token"); err != nil {
				return err
			}
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			context.AfterFunc(ctx, stop) // A second signal ends the process at once.
			return c.serve(ctx, options)
		},
	}
	c.databaseFlag(cmd, &options.database)
	c.publicURLFlag(cmd, &options.publicURL)
	cmd.Flags().StringVar(&options.address, "addr", defaultAddress, "`HOST:PORT` to listen on; port 0 takes a free one")
	cmd.Flags().BoolVar(&options.noDemo, "no-demo", false, "leave a new database empty")
	cmd.Flags().StringVar(&options.logFormat, "log-format", "text", "`FORMAT` of the log on standard error: text or json")
	cmd.Flags().StringVar(&options.logLevel, "log-level", "info", "least `LEVEL` to log: debug, info, warn or error")
	cmd.Flags().StringVar(&options.metricsToken, "metrics-token", "", "`TOKEN` with which a scraper may read /metrics")
	return cmd
}

func (c *cli) serve(ctx context.Context, options serveOptions) error {
	publicURL, err := cleanPublicURL(options.publicURL)
	if err != nil {
		return err
	}
	log, err := newLog(c.stderr, options.logFormat, options.logLevel)
	if err != nil {
		return err
	}
	// Listening comes first, so that a second start by mistake leaves the running server's link valid.
	listener, err := listen(ctx, options.address)
	if err != nil {
		return fmt.Errorf("%w (choose another address with --addr HOST:PORT or TAXOWEB_ADDR)", err)
	}
	defer listener.Close()

	return withApp(ctx, options.database, app.Options{Log: log}, func(a *app.App) error {
		handler, err := web.New(a, web.Options{PublicURL: publicURL, MetricsToken: strings.TrimSpace(options.metricsToken)})
		if err != nil {
			return err
		}
		if err := a.Store.EndImportLeases(ctx); err != nil {
			return err
		}
		if !options.noDemo {
			// A signal must not leave half a demo.
			if err := demo.InstallIfNew(context.WithoutCancel(ctx), a); err != nil {
				return fmt.Errorf("install the demo: %w", err)
			}
		}
		if err := c.announce(ctx, a, localURL(listener), publicURL); err != nil {
			return err
		}
		a.Start()
		log.Info("started", "version", version(), "address", listener.Addr().String(), "database", options.database)
		defer log.Info("stopped")
		return serveUntilDone(ctx, listener, handler, log)
	})
}

// listen leaves out two things that cost every connection time: keep-alive probes,
// since time-outs and pings find dead peers, and Multipath TCP.
func listen(ctx context.Context, address string) (net.Listener, error) {
	config := net.ListenConfig{KeepAlive: -1}
	config.SetMultipathTCP(false)
	return config.Listen(ctx, "tcp", address)
}

// localURL is an address at which a browser on this machine reaches the listener.
func localURL(listener net.Listener) string {
	address := *listener.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return "http://" + address.String()
}

type announcement struct {
	URL       string `json:"url"`
	PublicURL string `json:"public_url"`
	AdminLink string `json:"admin_link,omitempty"`
}

// announce prints the server's address, and records it for the links that other commands print.
func (c *cli) announce(ctx context.Context, a *app.App, url, publicURL string) error {
	said := announcement{URL: url, PublicURL: cmp.Or(publicURL, url)}
	if err := a.Store.SetPublicURL(ctx, said.PublicURL); err != nil {
		return err
	}
	path, err := a.Auth.FirstRunLink(ctx)
	if err != nil {
		return err
	}
	text := "taxoweb is running at " + url + "\n"
	if publicURL != "" {
		text += "People reach it at " + publicURL + "\n"
	}
	if path != "" {
		said.AdminLink = said.PublicURL + path
		text += "Open this one-time link to create the first admin:\n  " + said.AdminLink + "\n"
	}
	return c.print(said, text)
}

// serveUntilDone serves until ctx ends, and then lets the requests under way finish.
func serveUntilDone(ctx context.Context, listener net.Listener, handler *web.Server, log *slog.Logger) error {
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       requestTimeout,
		WriteTimeout:      answerTimeout,
		IdleTimeout:       idleTimeout,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	ended := make(chan error, 1)
	go func() { ended <- server.Serve(listener) }()
	var failure error
	select {
	case failure = <-ended:
	case <-ctx.Done():
	}

	log.Info("shutting down")
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	// The sockets close meanwhile, so that a request that uses up the time cannot cost them their goodbye.
	socketsClosed := make(chan error, 1)
	go func() { socketsClosed <- handler.Shutdown(grace) }()
	if err := errors.Join(server.Shutdown(grace), <-socketsClosed); err != nil {
		log.Warn("cutting off the connections that are still open", "error", err)
		return errors.Join(failure, server.Close())
	}
	return failure
}
