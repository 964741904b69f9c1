package web

import (
	"net/http"
	"strconv"

	"github.com/taxoweb/taxoweb/internal/auth"
	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/store"
	"github.com/taxoweb/taxoweb/web/templates"
)

func (s *Server) accountPage(r *request) error {
	return s.showAccount(r, http.StatusOK, views.Account{})
}

func (s *Server) postAccount(r *request) (err error) {
	var view views.Account
	outcome := &view.Token
	switch action := r.FormValue("do"); action {
	case "password":
		outcome = &view.Password
		outcome.Done, err = s.changePassword(r)
	case "token":
		if view.NewToken, err = s.app.Auth.NewToken(r.ctx(), r.user.ID, r.FormValue("label")); err != nil {
			view.TokenLabel = r.FormValue("label")
		}
	case "revoke":
		outcome.Done, err = s.revokeToken(r, r.user)
	default:
		return fault.New(fault.BadRequest, "This page has no action %q.", action)
	}
	status, err := explainIn(outcome, err)
	if err != nil {
		return err
	}
	return s.showAccount(r, status, view)
}

func (s *Server) changePassword(r *request) (string, error) {
	session, err := s.tryPassword(r, r.user.Name, func() (string, error) {
		return s.app.Auth.ChangePassword(r.ctx(), r.user, r.FormValue("current"), r.FormValue("password"))
	})
	if err != nil {
		return "", err
	}
	s.setSession(r, session)
	return "Your password is changed, and you are signed out everywhere else.", nil
}

func (s *Server) revokeToken(r *request, owner store.User) (string, error) {
	id, err := strconv.ParseInt(r.FormValue("token"), 10, 64)
	if err != nil {
		return "", fault.New(fault.NotFound, "There is no such token.")
	}
	if err := s.app.Auth.RevokeToken(r.ctx(), owner.ID, id); err != nil {
		return "", err
	}
	return "The token is revoked.", nil
}

func (s *Server) showAccount(r *request, status int, view views.Account) (err error) {
	if view.Tokens, err = s.tokenRows(r, r.user); err != nil {
		return err
	}
	view.MinPassword = auth.MinPassword
	page := r.page("Account")
	page.Section = views.SectionAccount
	return r.render(status, templates.Account(page, view))
}

func (s *Server) tokenRows(r *request, owners ...store.User) ([]views.TokenRow, error) {
	var rows []views.TokenRow
	for _, owner := range owners {
		tokens, err := s.app.Auth.Tokens(r.ctx(), owner.ID)
		if err != nil {
			return nil, err
		}
		for _, token := range tokens {
			rows = append(rows, views.TokenRow{ID: token.ID, Owner: owner.Name, Label: token.Label, Created: token.CreatedAt})
		}
	}
	return rows, nil
}
