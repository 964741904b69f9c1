package views

import (
	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/store"
)

// ScoringItem is the item on the scoring screen.
type ScoringItem struct {
	Project      string
	Instructions string
	UserID       int64 // whose unsent changes the browser keeps
	ID           string
	Title        string
	Description  string
	Category     string // the one that it came with
	Link         string // like Image, an http(s) address or empty
	Image        string
	Disorder     string // which of the person's scores a move has put out of order
	Status       store.Status
	Note         string // the person's, if they flagged it
	Previous     string // the id of the item that they had before
	Suggested    any    // the rows for the script, as JSON
}

// OwnItems is a page of the items that one person has had.
type OwnItems struct {
	Project string
	Items   []scoring.OwnItem
	Later   bool   // whether a page comes before this one
	Next    string // the next page's cursor, or ""
}
