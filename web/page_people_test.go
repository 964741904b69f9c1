package web

import (
	"net/http"
	"strings"
	"testing"

	"github.com/taxoweb/taxoweb/internal/browser"
	"github.com/taxoweb/taxoweb/internal/demo"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/store"
)

func TestInvitingResettingAndRemoving(t *testing.T) {
	s := newSite(t)
	admin := s.person("admin", store.Admin).visit()
	linkFrom := func(fields ...string) string {
		return strings.TrimPrefix(admin.send("/people", fields...).secret(), s.url)
	}

	lost := linkFrom("do", "invite", "name", "expert-1", "role", "expert")
	admin.send("/people", "do", "invite", "name", "expert-1", "role", "analyst").want(http.StatusConflict, "already called")
	admin.send("/people", "do", "invite", "name", "expert-2", "role", "boss").want(http.StatusUnprocessableEntity, `value="expert-2"`)
	link := linkFrom("do", "link", "name", "expert-1")

	expert := &visitor{site: s}
	expert.get(lost).want(http.StatusNotFound)
	expert.get(link).want(http.StatusOK, "invited as an expert")
	expert.send(link, "name", "another name", "password", testPassword).leadsTo("/")
	expert.get("/account").want(http.StatusOK, "<h1>expert-1</h1>")
	expert.get("/people").want(http.StatusForbidden)
	expert.send("/people", "do", "role", "name", "expert-1", "role", "admin").want(http.StatusForbidden)

	reset, forgetful := linkFrom("do", "link", "name", "expert-1"), &visitor{site: s}
	forgetful.get(reset).want(http.StatusOK, "Choose a new password")
	forgetful.send(reset, "password", "a new password").leadsTo("/")
	expert.get("/account").want(http.StatusSeeOther)

	admin.send("/people", "do", "remove", "name", "expert-1").want(http.StatusOK, "1 person")
	forgetful.get("/account").want(http.StatusSeeOther)
}

func TestALinkThatOthersCannotOpenSaysSo(t *testing.T) {
	admin := newSite(t).person("admin", store.Admin).visit()
	admin.send("/people", "do", "invite", "name", "expert-1", "role", "expert").want(http.StatusOK, "opens only on the computer")
	for origin, want := range map[string]bool{"http://localhost:8080": true, "http://[::1]:8080": true, "http://192.0.2.1": false, "https://shop.example": false} {
		if got := (views.OneTimeLink{URL: origin + "/join/x"}).Local(); got != want {
			t.Errorf("%s counts as local: %t", origin, got)
		}
	}
}

func TestAnAdminStepsDownOnlyIfAnotherRemains(t *testing.T) {
	s := newSite(t)
	admin := s.person("admin", store.Admin).visit()
	analyst := s.person("analyst-1", store.Analyst).visit()
	admin.send("/people", "do", "role", "name", "admin", "role", "expert").want(http.StatusConflict, "no admin")
	admin.send("/people", "do", "remove", "name", "admin").want(http.StatusConflict, "no admin")
	admin.send("/people", "do", "role", "name", "analyst-1", "role", "admin").want(http.StatusOK, "analyst-1 is now an admin")
	analyst.get("/people").want(http.StatusOK)
	admin.send("/people", "do", "role", "name", "admin", "role", "expert").leadsTo("/")
	admin.get("/people").want(http.StatusForbidden)
}

func TestBrowserFromTheFirstRunLinkToAnExpertSignedIn(t *testing.T) {
	s := newSite(t)
	page := browser.Open(t)
	check(t, demo.InstallIfNew(t.Context(), s.app))
	link, err := s.app.Auth.FirstRunLink(t.Context())
	check(t, err)

	page.Go(s.url + link)
	page.WaitFor(`document.activeElement.id === "name"`)
	fitsEveryScreen(page, "first-run")
	page.Type("admin")
	page.Press("Tab")
	page.Fill("#password", testPassword)
	page.Press("Enter")
	page.WaitText("h1", demo.Project)

	s.person("analyst-1", store.Analyst)
	page.Click(`.topbar a[href="/people"]`)
	page.Fill("#name", "expert-1")
	page.Press("Enter")
	page.WaitText("label", "Send this link to expert-1")
	fitsEveryScreen(page, "people")
	page.Eval(`document.getElementById("secret").value`, &link)
	page.Reload()
	page.WaitGone(".secret, .notice.danger")

	page.Go(link)
	page.WaitText("main", "invited as an expert")
	page.Click("[data-reveal]")
	page.WaitFor(`document.getElementById("password").type === "text"`)
	page.Fill("#password", testPassword)
	fitsEveryScreen(page, "join")
	page.Press("Enter")
	page.WaitText(".topbar-account", "expert-1")
	page.Click(".topbar-account")
	page.Click(`form[action="/signout"] button`)
	page.WaitText("h1", "Sign in")

	page.Go(s.url + "/account")
	page.Fill("#name", "expert-1")
	page.Fill("#password", "not this one")
	page.Press("Enter")
	page.WaitText("[role=alert]", "don't match")
	fitsEveryScreen(page, "sign-in")
	page.Fill("#password", testPassword)
	page.Press("Enter")
	page.WaitText("main", "Signed in as an expert")

	page.Fill("#label", "Nightly export")
	page.Press("Enter")
	page.WaitText("th", "Nightly export")
	fitsEveryScreen(page, "account")
	page.Reload()
	page.WaitGone(".secret")
	page.WaitFor(`document.querySelectorAll('button[value="revoke"]').length === 1`)
	page.Click(`button[value="revoke"]`)
	page.WaitText("[role=status]", "The token is revoked")
}
