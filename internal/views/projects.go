package views

import (
	"strings"

	"github.com/taxoweb/taxoweb/internal/agreement"
	"github.com/taxoweb/taxoweb/internal/export"
	"github.com/taxoweb/taxoweb/store"
)

// Projects is the home page.
type Projects struct {
	Projects    []ProjectRow
	HasTaxonomy bool
}

// ProjectRow is a project and how far it has got.
type ProjectRow struct {
	Name     string
	Taxonomy string
	Items    int
	Done     int // decided; for an expert, finished by that expert
}

// NewProject is the form that creates a project.
type NewProject struct {
	Outcome
	Name           string
	Taxonomy       string
	ExpertsPerItem string
	Taxonomies     []TaxonomyRow
}

// Settings is a project's settings, as stored or as typed.
type Settings struct {
	Outcome
	Project        string
	Taxonomy       string
	K              string
	ExpertsPerItem string
	Instructions   string
	EndCategories  string
}

// AddItems is the page that adds items to a project.
type AddItems struct {
	Project  string
	Items    int
	Done     string
	Warnings []string
	Upload   Outcome
	Typed    ItemForm
}

// ItemForm is an item as typed.
type ItemForm struct {
	Outcome
	ID, Title, Description, Link, Image string
}

// LoadScores is the page that loads a table of scores into a project.
type LoadScores struct {
	Outcome
	Project    string
	NewExperts []string
	Warnings   []string
}

// FirstNewExperts names the first few.
func (v LoadScores) FirstNewExperts() string {
	const shown = 20
	if len(v.NewExperts) <= shown {
		return strings.Join(v.NewExperts, ", ")
	}
	return strings.Join(v.NewExperts[:shown], ", ") + " and " + Number(len(v.NewExperts)-shown) + " more"
}

// Experts is a project's page of experts.
type Experts struct {
	Project, Done string
	agreement.Report
}

// Export says what each of a project's exports would hold.
type Export struct {
	Project  store.Project
	Merchant export.MerchantCounts
	store.Activity
}

// Share writes a number of items beside the number of all.
func (v Export) Share(items int) string {
	return Number(items) + " of " + Count(v.Project.Items, "item", "items")
}
