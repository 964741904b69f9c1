// Package browser drives a headless Chromium for tests. Its methods fail the test themselves,
// and so does any uncaught exception or breach of the content security policy on the page.
//
// Four environment variables steer it: TAXOWEB_CHROMIUM names the browser where it is not on PATH,
// TAXOWEB_REQUIRE_BROWSER turns the skip for a missing browser into a failure, TAXOWEB_AXE names axe-core's script,
// and TAXOWEB_SCREENSHOTS names the folder in which [Page.Screenshot] saves.
package browser

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// patience bounds each step. Only a failing test waits this long, so it allows for a busy machine.
const patience = 45 * time.Second

// The headless shell comes first, since it opens a page in half the time.
var executableNames = []string{
	"chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome",
	"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
	"/Applications/Chromium.app/Contents/MacOS/Chromium",
}

// Page is a tab that shares no cookies or storage with any other.
type Page struct {
	tb       testing.TB
	ctx      context.Context
	patience time.Duration

	mu       sync.Mutex
	problems []string
}

// Open gives a blank page of 1280 by 800 pixels, with cookies and storage of its own, and closes it with the test.
// The page accepts every dialog.
func Open(tb testing.TB) *Page {
	tb.Helper()
	path := executable(tb)
	if testing.Short() {
		tb.Skip("-short leaves out the browser")
	}
	chromium := shared.get(tb, path)
	ctx, closeTab := chromedp.NewContext(chromium.ctx, chromedp.WithNewBrowserContext())
	p := &Page{tb: tb, ctx: ctx, patience: patience}
	tb.Cleanup(func() {
		p.reportProblems()
		closeTab()
		shared.release(chromium)
	})

	if err := chromedp.Listen(ctx, p.observe); err != nil {
		tb.Fatalf("open a page: %v", err)
	}
	p.Resize(1280, 800)
	return p
}

func executable(tb testing.TB) string {
	tb.Helper()
	if chosen := os.Getenv("TAXOWEB_CHROMIUM"); chosen != "" {
		return chosen
	}
	for _, name := range executableNames {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	const missing = "no Chromium or Chrome on PATH: install one, or name it in TAXOWEB_CHROMIUM"
	if os.Getenv("TAXOWEB_REQUIRE_BROWSER") != "" {
		tb.Fatal(missing)
	}
	tb.Skip(missing)
	return ""
}

// observe runs in the tab's reading loop, so it must not wait for a command.
func (p *Page) observe(event any) {
	switch event := event.(type) {
	case *runtime.EventExceptionThrown:
		p.note("uncaught exception: %v", &chromedp.ExceptionError{ExceptionDetails: event.ExceptionDetails})
	case *log.EventEntryAdded:
		if strings.Contains(event.Entry.Text, "Content Security Policy") {
			p.note("CSP violation at %s: %s", event.Entry.URL, event.Entry.Text)
		}
	case *page.EventJavascriptDialogOpening:
		go func() {
			// If this fails the dialog stays open, and the test's next step reports that it is stuck.
			_, _ = chromedp.Call(p.ctx, page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{Accept: true})
		}()
	}
}

func (p *Page) note(format string, args ...any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.problems = append(p.problems, fmt.Sprintf(format, args...))
}

func (p *Page) reportProblems() {
	// One round trip lets the events that are on their way arrive. A dead browser has none.
	_, _ = run(p, chromedp.Evaluate[chromedp.Void]("0"))
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, problem := range p.problems {
		p.tb.Errorf("%s", problem)
	}
}

func run[T any](p *Page, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

// must runs an action, and fails the test if it cannot.
func must[T any](p *Page, what string, action chromedp.Action[T]) T {
	p.tb.Helper()
	result, err := run(p, action)
	if err != nil {
		p.fail("%s: %v", what, err)
	}
	return result
}

// fail ends the test, and shows what a person would have seen.
func (p *Page) fail(format string, args ...any) {
	p.tb.Helper()
	const describe = `location.href + "\n" + (document.body?.innerText ?? "").slice(0, 4000)`
	shown, err := run(p, chromedp.Evaluate[string](describe))
	if err != nil {
		shown = fmt.Sprintf("(unreadable: %v)", err)
	}
	p.tb.Fatalf("%s\n--- the page ---\n%s", fmt.Sprintf(format, args...), shown)
}
