package web

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/auth"
	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/store"
	"github.com/taxoweb/taxoweb/web/templates"
)

func (s *Server) signInPage(r *request) error {
	next := localAddress(r.QueryParam("next"))
	if s.identify(r) == nil {
		return r.seeOther(next)
	}
	return s.showSignIn(r, http.StatusOK, views.SignIn{Next: next})
}

func (s *Server) postSignIn(r *request) error {
	view := views.SignIn{Name: strings.TrimSpace(r.FormValue("name")), Next: localAddress(r.FormValue("next"))}
	session, err := s.tryPassword(r, view.Name, func() (string, error) {
		return s.app.Auth.SignIn(r.ctx(), view.Name, r.FormValue("password"))
	})
	if err == nil {
		s.app.Log.Info("signed in", "user", view.Name)
		return s.replaceSession(r, session, view.Next)
	}
	// No name: people type their password there by mistake.
	s.app.Log.Warn("sign-in refused", "code", fault.CodeOf(err), "client", s.clientAddress(r.Request()))
	status, err := explainIn(&view.Outcome, err)
	if err != nil {
		return err
	}
	return s.showSignIn(r, status, view)
}

// tryPassword returns the session that try makes, unless there have been too many wrong passwords.
func (s *Server) tryPassword(r *request, name string, try func() (string, error)) (session string, err error) {
	err = s.throttle.Password(r.ctx(), name, s.clientAddress(r.Request()), func() (err error) {
		session, err = try()
		return err
	})
	r.adviseRetry(err)
	return session, err
}

// tryLink returns what the link in the path offers, unless there have been too many dead links.
func (s *Server) tryLink(r *request) (invitation auth.Invitation, err error) {
	err = s.throttle.Link(s.clientAddress(r.Request()), func() (err error) {
		invitation, err = s.app.Auth.Invitation(r.ctx(), r.param("secret"))
		return err
	})
	r.adviseRetry(err)
	return invitation, err
}

func (s *Server) showSignIn(r *request, status int, view views.SignIn) error {
	hasAdmin, err := s.app.Store.HasAdmin(r.ctx())
	if err != nil {
		return err
	}
	view.NoAdmins = !hasAdmin
	return r.render(status, templates.SignIn(r.page("Sign in"), view))
}

func (s *Server) postSignOut(r *request) error { return s.replaceSession(r, "", urls.SignIn) }

// replaceSession ends the browser's session, gives it another unless secret is "", and sends it on.
func (s *Server) replaceSession(r *request, secret, next string) error {
	if err := s.app.Auth.SignOut(r.ctx(), r.session()); err != nil {
		return err
	}
	s.setSession(r, secret)
	return r.seeOther(next)
}

// localAddress returns next if it is a path on this site, and else the home page.
// Browsers read a backslash as a slash, and drop the control characters that url.Parse refuses.
func localAddress(next string) string {
	path, _, _ := strings.Cut(next, "#")
	if _, err := url.Parse(path); err != nil || !strings.HasPrefix(path, "/") ||
		strings.HasPrefix(path, "//") || strings.HasPrefix(path, `/\`) {
		return urls.Home
	}
	return path
}

// joinPage leaves the link unused, since mail and chat programs open links to preview them.
func (s *Server) joinPage(r *request) error {
	invitation, err := s.tryLink(r)
	if err != nil {
		return s.showDeadLink(r, err)
	}
	return showJoin(r, http.StatusOK, invitation, views.Join{})
}

func (s *Server) postJoin(r *request) error {
	invitation, err := s.tryLink(r)
	if err != nil {
		return s.showDeadLink(r, err)
	}
	landing, err := s.landing(r, invitation)
	if err != nil {
		return err
	}
	view := views.Join{Name: r.FormValue("name")}
	session, err := s.app.Auth.Join(r.ctx(), r.param("secret"), view.Name, r.FormValue("password"))
	if err == nil {
		s.app.Log.Info("signed in by link", "user", cmp.Or(invitation.User.Name, view.Name))
		s.throttle.Trust(cmp.Or(invitation.User.Name, view.Name), s.clientAddress(r.Request()))
		return s.replaceSession(r, session, landing)
	}
	status, err := explainIn(&view.Outcome, err)
	if err != nil {
		return err
	}
	return showJoin(r, status, invitation, view)
}

// landing is where a link leads. The first admin goes straight to the oldest project, which is the demo's shop.
func (s *Server) landing(r *request, invitation auth.Invitation) (string, error) {
	if !invitation.FirstRun {
		return urls.Home, nil
	}
	projects, err := s.app.Store.Projects(r.ctx())
	if err != nil || len(projects) == 0 {
		return urls.Home, err
	}
	oldest := slices.MinFunc(projects, func(a, b store.Project) int { return cmp.Compare(a.ID, b.ID) })
	return urls.Project(oldest.Name), nil
}

func showJoin(r *request, status int, invitation auth.Invitation, view views.Join) error {
	view.FirstRun, view.Reset, view.MinPassword = invitation.FirstRun, invitation.User.Joined, auth.MinPassword
	if !view.FirstRun {
		view.Name, view.Role = invitation.User.Name, string(invitation.User.Role)
	}
	title := "Welcome to taxoweb"
	if view.Reset {
		title = "Choose a new password"
	}
	return r.render(status, templates.Join(r.page(title), view))
}

// showDeadLink offers to sign in, which is what most people who open their link again are after.
func (s *Server) showDeadLink(r *request, cause error) error {
	view := views.SignIn{Next: urls.Home}
	status, err := explainIn(&view.Outcome, cause)
	if err != nil {
		return err
	}
	return s.showSignIn(r, status, view)
}

// explainIn puts a refusal beside its form and returns the page's status. It hands back any other error.
func explainIn(outcome *views.Outcome, err error) (int, error) {
	if err == nil {
		return http.StatusOK, nil
	}
	p := problemOf(err)
	if p.status >= http.StatusInternalServerError {
		return 0, err
	}
	outcome.Refusal = p.Message
	return p.status, nil
}
