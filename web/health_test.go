package web

import (
	"database/sql"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/taxoweb/taxoweb/internal/app"
)

func TestHealthFollowsTheDatabase(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.db")
	a, err := app.Open(t.Context(), path, app.Options{})
	check(t, err)
	defer a.Close()
	server, err := New(a, Options{})
	check(t, err)
	listener := httptest.NewServer(server)
	defer listener.Close()
	probe := (&site{t: t, url: listener.URL}).nobody()
	db, err := sql.Open("sqlite", path)
	check(t, err)
	defer db.Close()

	_, err = db.ExecContext(t.Context(), `ALTER TABLE instance RENAME TO lost`)
	check(t, err)
	probe.get("/healthz").want(http.StatusServiceUnavailable, `"unavailable"`, "cannot be read")
	probe.do(http.MethodHead, "/healthz", "").want(http.StatusServiceUnavailable)
	_, err = db.ExecContext(t.Context(), `ALTER TABLE lost RENAME TO instance`)
	check(t, err)
	probe.get("/healthz").want(http.StatusOK, `"ok"`)
}

func TestNothingIsSavedToADatabaseThatHasBeenMoved(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an open file cannot be moved")
	}
	_, expert := shopWithExpert(t)
	path := expert.site.database
	check(t, os.Rename(path, path+".moved"))
	time.Sleep(10 * time.Millisecond) // the store's last look at the file has run out by then
	expert.score(watchAPI, `{"scores": {"3": 0.5}}`).want(http.StatusServiceUnavailable, "moved, replaced or deleted")
	check(t, os.WriteFile(path, nil, 0o600))
	expert.get("/healthz").want(http.StatusServiceUnavailable)
	check(t, os.Rename(path+".moved", path))
	expert.score(watchAPI, `{"scores": {"4": 0.5}}`).want(http.StatusOK)
	expert.wantScores(map[string]float64{"4": 0.5})
}
