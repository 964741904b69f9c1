package web

import (
	"maps"
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/scoring"
)

// liveItem pushes an item's ranking: each revision, and again as it is refined.
func (s *Server) liveItem(r *request) error {
	k, err := r.k()
	if err != nil {
		return err
	}
	p, err := s.project(r)
	if err != nil {
		return err
	}
	watch := s.app.Scoring.WatchItem(p, r.param("item"))
	defer watch.Close()

	sent, sentPassesLeft, sentRole := int64(-1), 0, r.user.Role
	return s.stream(r, watch.Wake(), func() (message any, err error) {
		err = s.app.Scoring.ReadSampled(r.ctx(), r.target(), r.perspective(), func(v *scoring.View) error {
			if doc := v.Rank(k); v.Revision != sent || doc.PassesLeft < sentPassesLeft || r.user.Role != sentRole {
				sent, sentPassesLeft, sentRole = v.Revision, doc.PassesLeft, r.user.Role
				message = v.EncodedRank(k)
			}
			return nil
		})
		return message, err
	})
}

// projectNews is a message on a project's socket.
type projectNews struct {
	// Items are the rows of the board that have changed.
	Items []scoring.Row `json:"items"`
	// Total is the project's number of items.
	Total int `json:"total"`
	// Reload says that more may have changed than Items tells.
	Reload bool `json:"reload"`
}

// liveProject pushes the changes to a project's board.
func (s *Server) liveProject(r *request) error {
	seen, err := s.project(r)
	if err != nil {
		return err
	}
	watch := s.app.Scoring.WatchProject(seen)
	defer watch.Close()

	first := true
	return s.stream(r, watch.Wake(), func() (any, error) {
		p, err := s.project(r)
		if err != nil {
			return nil, err
		}
		rows, dropped := watch.Take()
		news := projectNews{Items: slices.AppendSeq([]scoring.Row{}, maps.Values(rows)), Total: p.Items, Reload: first || dropped || p != seen}
		first, seen = false, p
		if len(news.Items) == 0 && !news.Reload {
			return nil, nil // nothing to send
		}
		slices.SortFunc(news.Items, func(a, b scoring.Row) int { return strings.Compare(a.ID, b.ID) })
		return news, nil
	})
}
