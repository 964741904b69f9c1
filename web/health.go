package web

import (
	"errors"
	"net/http"

	"github.com/taxoweb/taxoweb/internal/fault"
)

// health answers 200 while the database can be read.
func (s *Server) health(r *request) error {
	if err := errors.Join(s.app.Store.RefreshIfTouched(r.ctx()), s.app.Store.Refresh(r.ctx())); err != nil && r.ctx().Err() == nil {
		s.app.Log.Error("read the database", "error", err)
		return fault.New(fault.Unavailable, "The database cannot be read.")
	}
	return r.JSON(http.StatusOK, map[string]string{"status": "ok"})
}
