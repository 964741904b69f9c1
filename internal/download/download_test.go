package download

import (
	"bytes"
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/taxoweb/taxoweb/internal/fault"
)

func serve(t *testing.T, handle http.HandlerFunc) (Client, *httptest.Server) {
	server := httptest.NewServer(handle)
	t.Cleanup(server.Close)
	return Client{GoogleFolder: server.URL}, server
}

func TestGoogleAsksForTheLocaleAndNothingElse(t *testing.T) {
	client, server := serve(t, func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, r.RequestURI) })
	for _, source := range []string{"google:de-CH", "GOOGLE:DE-ch", "google:de_ch"} {
		if got, err := client.Google(t.Context(), source); err != nil || string(got) != "/taxonomy-with-ids.de-CH.txt" {
			t.Errorf("%s: %q, %v", source, got, err)
		}
	}
	for _, source := range []string{"", "google:", "google:de", "google:de-CH\n", "google:../de-CH", "google:de-CH?x", "de-CH", server.URL} {
		if _, err := client.Google(t.Context(), source); fault.CodeOf(err) != fault.Invalid {
			t.Errorf("%q: %v", source, err)
		}
	}
}

func TestAFailedDownloadSaysWhy(t *testing.T) {
	for want, handle := range map[string]http.HandlerFunc{
		"no taxonomy for the locale en-US": http.NotFound,
		"answered 503":                     func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) },
		"a web page":                       func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "\n<!DOCTYPE html><p>Sign in") },
		"took too long":                    func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() },
		"which is not followed":            func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/other", http.StatusFound) },
		"larger than":                      func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "99999999") },
		"cut off after 6 bytes": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", "100")
			_, _ = io.WriteString(w, "1 - A\n")
		},
		"16 MB allowed": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Encoding", "gzip")
			packed := gzip.NewWriter(w)
			_, _ = packed.Write(bytes.Repeat([]byte("A"), maxGoogleFile+1))
			_ = packed.Close()
		},
		"offline": nil,
	} {
		client, server := serve(t, handle)
		if handle == nil {
			server.Close()
		}
		if want == "took too long" {
			client.timeout = 20 * time.Millisecond
		}
		if _, err := client.Google(t.Context(), "google:en-US"); !strings.Contains(fault.MessageOf(err), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestAURLMayRedirect(t *testing.T) {
	client, server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/old":
			http.Redirect(w, r, "/new", http.StatusFound)
		case "/loop":
			http.Redirect(w, r, "/loop", http.StatusFound)
		default:
			w.Header().Set("Content-Type", "text/html")
			_, _ = io.WriteString(w, "1 - A\n")
		}
	})
	if got, err := client.URL(t.Context(), server.URL+"/old"); err != nil || string(got) != "1 - A\n" {
		t.Errorf("%q, %v", got, err)
	}
	if _, err := client.URL(t.Context(), server.URL+"/loop"); !strings.Contains(fault.MessageOf(err), "more than 5 times") {
		t.Error(err)
	}
}

func TestGooglesRedirectsStayWithGoogle(t *testing.T) {
	for to, want := range map[url.URL]bool{
		{Scheme: "https", Host: "www.google.com"}: true, {Scheme: "https", Host: "Google.com:443"}: true,
		{Scheme: "http", Host: "www.google.com"}: false, {Scheme: "https", Host: "notgoogle.com"}: false,
		{Scheme: "https", Host: "google.com.example"}: false, {Scheme: "https", Host: "google.com:8443"}: false,
	} {
		if withinGoogle(&to) != want {
			t.Errorf("%v: want %v", to.String(), want)
		}
	}
}
