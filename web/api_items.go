package web

import (
	"net/http"

	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/feed"
	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/store"
)

type itemJSON struct {
	ID          string `json:"id"`
	Title       string `json:"title"`
	Description string `json:"description"`
	Link        string `json:"link"`
	Image       string `json:"image"`
	Category    string `json:"category"`
	Group       string `json:"group"`
	// Summary comes from the consensus, so experts don't get it.
	Summary *scoring.Row `json:"summary,omitempty"`
}

func itemToJSON(item store.Item) itemJSON {
	return itemJSON{
		ID: item.ID, Title: item.Title, Description: item.Description,
		Link: item.Link, Image: item.Image, Category: item.Category, Group: item.Group,
	}
}

// boardQuery reads the filter, order and page of a list of items.
func (r *request) boardQuery() (scoring.BoardQuery, error) {
	limit, err := r.limit()
	return scoring.BoardQuery{
		State: store.State(r.QueryParam("state")), Search: r.QueryParam("q"), Sort: store.Sort(r.QueryParam("sort")),
		Cursor: r.cursor(), Limit: limit,
	}, err
}

func (s *Server) listItems(r *request) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	query, err := r.boardQuery()
	if err != nil {
		return err
	}
	analyses := r.user.Role.Analyses()
	if !analyses && (query.State != "" || query.Sort != "") {
		return fault.New(fault.Forbidden, "Filtering by state and sorting are for analysts and admins.")
	}
	page, err := s.app.Scoring.Board(r.ctx(), p, query)
	if err != nil {
		return err
	}
	items := make([]itemJSON, len(page.Items))
	for i, item := range page.Items {
		if items[i] = itemToJSON(item); analyses {
			items[i].Summary = &page.Rows[i]
		}
	}
	return r.JSON(http.StatusOK, map[string]any{"items": items, "next": orNull(page.Next)})
}

func (s *Server) getItem(r *request) error {
	_, item, err := s.item(r)
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, itemToJSON(item))
}

func (s *Server) postItems(r *request) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	file, err := readPosted(r, feed.Read)
	if err != nil {
		return err
	}
	report, err := s.app.Catalog.AddItems(r.ctx(), p, file, nil)
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, report)
}
