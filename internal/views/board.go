package views

import (
	"net/url"
	"slices"
	"strconv"

	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/store"
)

// Board is one page of a project's board.
type Board struct {
	Project      store.Project
	Counts       map[store.State]int
	Rows         []scoring.Row
	Notes        map[string][]string // by item id, what experts wrote in flagging it
	Query        scoring.BoardQuery
	DefaultLimit int
	Next         string   // the next page's cursor, or ""
	Earlier      []string // the cursors of the pages that led here, since a cursor only leads forwards
}

// maxEarlier keeps the address short. Going back further than that leads to the first page.
const maxEarlier = 40

func (v Board) url() string {
	query := url.Values{"earlier": v.Earlier}
	set := func(key, value, fallback string) {
		if value != fallback {
			query.Set(key, value)
		}
	}
	set("state", string(v.Query.State), "")
	set("q", v.Query.Search, "")
	set("sort", string(v.Query.Sort), string(store.ByAttention))
	set("limit", strconv.Itoa(v.Query.Limit), strconv.Itoa(v.DefaultLimit))
	set("cursor", v.Query.Cursor, "")
	if encoded := query.Encode(); encoded != "" {
		return urls.Project(v.Project.Name) + "?" + encoded
	}
	return urls.Project(v.Project.Name)
}

// FirstURL is the address of the first page.
func (v Board) FirstURL() string {
	v.Query.Cursor, v.Earlier = "", nil
	return v.url()
}

// StateURL is the address of the first page of the items in a state.
func (v Board) StateURL(state store.State) string {
	if v.Query.State = state; state == store.New && v.ScoredOnly() {
		v.Query.Sort = store.ByAttention
	}
	return v.FirstURL()
}

// NextURL is the address of the page after this one.
func (v Board) NextURL() string {
	if v.Query.Cursor != "" {
		v.Earlier = slices.Concat(v.Earlier[max(0, len(v.Earlier)-maxEarlier):], []string{v.Query.Cursor})
	}
	v.Query.Cursor = v.Next
	return v.url()
}

// PreviousURL is the address of the page before this one.
func (v Board) PreviousURL() string {
	last := len(v.Earlier) - 1
	if last < 0 {
		return v.FirstURL()
	}
	v.Query.Cursor, v.Earlier = v.Earlier[last], v.Earlier[:last]
	return v.url()
}

// ScoredOnly reports whether the order leaves out the items that have no scores.
func (v Board) ScoredOnly() bool {
	return v.Query.Sort == store.ByMargin || v.Query.Sort == store.ByDisagreement
}

// Summary is the line under the heading.
func (v Board) Summary() string {
	return Number(v.Counts[store.Decided]) + " of " + Count(v.Project.Items, "item", "items") + " decided · " + v.Project.Taxonomy.Name
}
