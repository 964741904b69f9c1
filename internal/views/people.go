package views

import (
	"net"
	"net/url"
	"time"
)

// SignIn is the sign-in form.
type SignIn struct {
	Outcome
	Name     string
	Next     string // the local address to go on to
	NoAdmins bool
}

// Join is the form behind a one-time link.
type Join struct {
	Outcome
	FirstRun    bool // the link creates the first admin, who chooses a name
	Reset       bool // the person already has a password
	Name        string
	Role        string
	MinPassword int
}

// Account is a person's own page.
type Account struct {
	Password    Outcome
	MinPassword int
	Token       Outcome
	TokenLabel  string // as typed, after a refusal
	NewToken    string // shown once
	Tokens      []TokenRow
}

// TokenRow describes an API token without its secret.
type TokenRow struct {
	ID      int64
	Owner   string
	Label   string
	Created time.Time
}

// People is the admin's page of people.
type People struct {
	Outcome
	People []PersonRow
	Tokens []TokenRow
	Invite InviteForm
	Link   OneTimeLink
}

// PersonRow is one person.
type PersonRow struct {
	Name   string
	Role   string
	Joined bool
}

// LinkLabel names the button that makes a link for the person.
func (p PersonRow) LinkLabel() string {
	if p.Joined {
		return "Reset link"
	}
	return "New link"
}

// InviteForm is the invitation form as typed.
type InviteForm struct {
	Outcome
	Name string
	Role string
}

// OneTimeLink is a link that was just made, or the zero value.
type OneTimeLink struct {
	For  string
	URL  string
	Days int // until it expires
}

// Local reports whether the link leads to the computer that it is opened on, and so is of no use on another.
func (l OneTimeLink) Local() bool {
	link, err := url.Parse(l.URL)
	return err == nil && (link.Hostname() == "localhost" || net.ParseIP(link.Hostname()).IsLoopback())
}
