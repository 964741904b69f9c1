package web

import (
	"net/http"
	"time"

	"github.com/taxoweb/taxoweb/internal/auth"
	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/store"
	"github.com/taxoweb/taxoweb/web/templates"
)

func (s *Server) peoplePage(r *request) error {
	return s.showPeople(r, http.StatusOK, views.People{})
}

func (s *Server) postPeople(r *request) (err error) {
	var view views.People
	outcome := &view.Outcome
	if r.FormValue("do") == "invite" {
		outcome, err = &view.Invite.Outcome, s.invite(r, &view)
	} else {
		err = s.changePerson(r, &view)
	}
	status, err := explainIn(outcome, err)
	if err != nil {
		return err
	}
	// An admin may just have given up the right to see this page.
	if s.admit(r) != nil {
		return r.seeOther(urls.Home)
	}
	return s.showPeople(r, status, view)
}

func (s *Server) invite(r *request, view *views.People) error {
	view.Invite.Role = r.FormValue("role")
	user, link, err := s.app.Auth.Invite(r.ctx(), r.FormValue("name"), store.Role(view.Invite.Role))
	if err != nil {
		view.Invite.Name = r.FormValue("name")
		return err
	}
	view.Link = s.oneTimeLink(r, user, link)
	return nil
}

// changePerson does what the form asks to the person it names.
func (s *Server) changePerson(r *request, view *views.People) error {
	user, err := s.app.Auth.UserByName(r.ctx(), r.FormValue("name"))
	if err != nil {
		return err
	}
	switch action := r.FormValue("do"); action {
	case "link":
		link, err := s.app.Auth.NewLink(r.ctx(), user.ID)
		if err != nil {
			return err
		}
		view.Link = s.oneTimeLink(r, user, link)
	case "role":
		role := r.FormValue("role")
		if err := s.app.Auth.SetRole(r.ctx(), user.ID, store.Role(role)); err != nil {
			return err
		}
		view.Done = user.Name + " is now an " + role + "."
	case "remove":
		if err := s.app.Auth.Remove(r.ctx(), user.ID); err != nil {
			return err
		}
		view.Done = user.Name + " is removed. Their scores are kept."
	case "revoke":
		view.Done, err = s.revokeToken(r, user)
	default:
		err = fault.New(fault.BadRequest, "This page has no action %q.", action)
	}
	return err
}

func (s *Server) oneTimeLink(r *request, user store.User, path string) views.OneTimeLink {
	return views.OneTimeLink{For: user.Name, URL: s.absolute(r, path), Days: int(auth.LinkLife / (24 * time.Hour))}
}

func (s *Server) showPeople(r *request, status int, view views.People) error {
	users, err := s.app.Auth.Users(r.ctx())
	if err != nil {
		return err
	}
	for _, user := range users {
		view.People = append(view.People, views.PersonRow{Name: user.Name, Role: string(user.Role), Joined: user.Joined})
	}
	if view.Tokens, err = s.tokenRows(r, users...); err != nil {
		return err
	}
	if view.Invite.Role == "" {
		view.Invite.Role = string(store.Expert)
	}
	page := r.page("People")
	page.Section = views.SectionPeople
	return r.render(status, templates.People(page, view))
}
