package web

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/feed"
	"github.com/taxoweb/taxoweb/internal/views"
	"github.com/taxoweb/taxoweb/store"
	"github.com/taxoweb/taxoweb/web/templates"
)

func (s *Server) addItemsPage(r *request) error {
	return s.showAddItems(r, http.StatusOK, views.AddItems{})
}

func (s *Server) showAddItems(r *request, status int, view views.AddItems) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	view.Project, view.Items = p.Name, p.Items
	return r.render(status, templates.AddItems(r.projectsShell("Add items · "+p.Name, p.Name), view))
}

// submitItems takes both of the page's forms, so that the address stays the page's own.
func (s *Server) submitItems(r *request) error {
	p, err := s.project(r)
	if err != nil {
		return err
	}
	var view views.AddItems
	var status int
	if strings.HasPrefix(r.Request().Header.Get("Content-Type"), "multipart/") {
		status, err = explainIn(&view.Upload, s.addUploadedItems(r, p, &view))
	} else {
		status, err = explainIn(&view.Typed.Outcome, s.addTypedItem(r, p, &view.Typed))
	}
	if err != nil {
		return err
	}
	return s.showAddItems(r, status, view)
}

func (s *Server) addUploadedItems(r *request, p store.Project, view *views.AddItems) error {
	file, fileName, err := readUpload(r, feed.Read)
	if err != nil {
		return err
	}
	if len(file.Products) == 0 {
		return fault.New(fault.Invalid, "%s holds no products.", fileName)
	}
	progress, over := s.progress.follow(r)
	defer over()
	report, err := s.app.Catalog.AddItems(r.ctx(), p, file, progress)
	if err != nil {
		return aboutFile(fileName, err)
	}
	view.Done = fmt.Sprintf("%s: %s added, %s updated.", fileName, views.Count(report.Added, "item", "items"), views.Number(report.Updated))
	if view.Warnings = report.Warnings; len(view.Warnings) > 0 {
		view.Done += " The products that the warnings name were stored too."
	}
	return nil
}

// addTypedItem leaves the form as typed after a refusal, and else empty for the next item.
func (s *Server) addTypedItem(r *request, p store.Project, typed *views.ItemForm) error {
	form, err := r.postedFields()
	if err != nil {
		return err
	}
	*typed = views.ItemForm{
		ID: typedText(form, "id"), Title: typedText(form, "title"), Description: typedText(form, "description"),
		Link: typedText(form, "link"), Image: typedText(form, "image"),
	}
	if typed.ID == "" || typed.Title == "" {
		return fault.New(fault.Invalid, "An item needs an id and a title.")
	}
	product := store.Product{ID: typed.ID, Title: typed.Title, Description: typed.Description, Link: typed.Link, Image: typed.Image}
	report, err := s.app.Catalog.AddItems(r.ctx(), p, feed.Of(product), nil)
	if fault.CodeOf(err) == fault.Invalid {
		// A form has no lines.
		return fault.New(fault.Invalid, "Not added: %s.", strings.TrimPrefix(fault.MessageOf(err), "line 1: "))
	}
	if err != nil {
		return err
	}
	*typed = views.ItemForm{}
	typed.Done = "Added “" + product.Title + "”."
	if report.Added == 0 {
		typed.Done = "The item " + product.ID + " was in the project already, and is updated."
	}
	return nil
}
