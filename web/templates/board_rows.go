package templates

import (
	"strings"

	"github.com/a-h/templ"

	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/internal/urls"
	"github.com/taxoweb/taxoweb/store"
)

// rowData is what the board's keys need to know of a row. The leader is the one shown, so that it is the one accepted.
func rowData(project store.Project, row scoring.Row) templ.Attributes {
	data := templ.Attributes{"data-api": urls.ItemAPI(project.Name, row.ID), "data-state": string(row.State), "data-group": row.Group}
	if row.Leader != nil {
		data["data-leader"], data["data-leader-name"] = row.Leader.ID, row.Leader.Name
	}
	return data
}

// rowHint is the line under a row's title.
func rowHint(row scoring.Row) string {
	var parts []string
	if row.Title != "" {
		parts = append(parts, row.ID)
	}
	if row.Group != "" {
		parts = append(parts, "group "+row.Group)
	}
	return strings.Join(parts, " · ")
}
