// Package download fetches taxonomies: Google's from its fixed address, and for the command line any URL.
package download

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/taxoweb/taxoweb/internal/fault"
)

const (
	maxFile      = 256 << 20
	fileTimeout  = 10 * time.Minute
	maxSilence   = 30 * time.Second
	maxRedirects = 5
)

// Client downloads files. The zero value is ready to use.
type Client struct {
	// GoogleFolder stands in for Google's address, in tests.
	GoogleFolder string
	// timeout, if set, replaces the time that a download may take.
	timeout time.Duration
	// Progress, if set, hears what share has arrived of a file whose size is known.
	Progress func(done float64)
}

// job is one download, and the rules for it.
type job struct {
	address  *url.URL
	maxBytes int64
	timeout  time.Duration
	mayGoTo  func(*url.URL) bool
	missing  string // what to say if there is no such file
}

// IsURL reports whether source is an http or https address.
func IsURL(source string) bool {
	scheme, _, ok := strings.Cut(strings.ToLower(source), "://")
	return ok && (scheme == "http" || scheme == "https")
}

// URL fetches any address. It is for the command line: a server must not fetch what its users type.
func (c Client) URL(ctx context.Context, source string) ([]byte, error) {
	address, err := url.Parse(source)
	if err != nil || address.Host == "" {
		return nil, fault.New(fault.Invalid, "this is not a valid address")
	}
	return c.fetch(ctx, job{
		address: address, maxBytes: maxFile, timeout: fileTimeout, missing: "there is no file at this address (404)",
		mayGoTo: func(to *url.URL) bool { return to.Scheme == "https" || to.Scheme == address.Scheme },
	})
}

func (c Client) fetch(ctx context.Context, j job) ([]byte, error) {
	limited, cancel := context.WithTimeout(ctx, cmp.Or(c.timeout, j.timeout))
	defer cancel()
	silence := time.AfterFunc(maxSilence, cancel)
	defer silence.Stop()

	data, err := j.get(limited, func(arrived, size int64) {
		silence.Reset(maxSilence)
		if c.Progress != nil && size > 0 {
			c.Progress(float64(arrived) / float64(size))
		}
	})
	switch {
	case err != nil && ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil && limited.Err() != nil:
		return nil, fault.New(fault.Unavailable, "%s took too long to send the file; try again later", j.address.Host)
	}
	return data, err
}

func (j job) get(ctx context.Context, heard func(arrived, size int64)) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, j.address.String(), nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("User-Agent", "taxoweb")
	response, err := (&http.Client{CheckRedirect: j.checkRedirect}).Do(request)
	if refusal, ok := errors.AsType[*fault.Error](err); ok {
		return nil, refusal
	}
	host := j.address.Host
	if err != nil {
		return nil, fault.New(fault.Unavailable,
			"%s cannot be reached (%w); if this machine is offline, download the file elsewhere and import that", host, errors.Unwrap(err))
	}
	defer response.Body.Close()
	tooLarge := fault.New(fault.TooLarge, "the download is larger than the %d MB allowed", j.maxBytes>>20)
	switch status := response.StatusCode; {
	case status == http.StatusNotFound:
		return nil, fault.New(fault.Invalid, "%s", j.missing)
	case status != http.StatusOK:
		return nil, fault.New(fault.Unavailable, "%s answered %s in place of the file", host, strings.TrimSpace(fmt.Sprint(status, " ", http.StatusText(status))))
	case response.ContentLength > j.maxBytes:
		return nil, tooLarge
	}
	body := &watchedReader{Reader: io.LimitReader(response.Body, j.maxBytes+1), size: response.ContentLength, heard: heard}
	data, err := io.ReadAll(body)
	switch {
	case err != nil:
		return nil, fault.New(fault.Unavailable, "the download was cut off after %d bytes (%w); try again", len(data), err)
	case int64(len(data)) > j.maxBytes:
		return nil, tooLarge
	case isWebPage(response.Header.Get("Content-Type"), data):
		return nil, fault.New(fault.Invalid, "%s sent a web page in place of the file; it may want a sign-in, or the address is that of a page about the file", host)
	}
	return data, nil
}

func (j job) checkRedirect(next *http.Request, earlier []*http.Request) error {
	if len(earlier) > maxRedirects {
		return fault.New(fault.Invalid, "%s redirects more than %d times", j.address.Host, maxRedirects)
	}
	if !j.mayGoTo(next.URL) {
		return fault.New(fault.Invalid, "%s redirects to %s://%s, which is not followed", j.address.Host, next.URL.Scheme, next.URL.Host)
	}
	return nil
}

var pageStart = regexp.MustCompile(`(?i)^\s*<(!doctype\s+html|html[\s>])`)

// isWebPage does not trust the declared type alone, since servers call all sorts of files HTML.
func isWebPage(declared string, data []byte) bool {
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	return pageStart.Match(data[:min(len(data), 1024)]) ||
		strings.HasPrefix(declared, "text/html") && strings.HasPrefix(http.DetectContentType(data), "text/html")
}

type watchedReader struct {
	io.Reader
	arrived, size int64
	heard         func(arrived, size int64)
}

func (r *watchedReader) Read(into []byte) (int, error) {
	n, err := r.Reader.Read(into)
	r.arrived += int64(n)
	r.heard(r.arrived, r.size)
	return n, err
}
