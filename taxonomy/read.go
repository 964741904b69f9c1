package taxonomy

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/taxoweb/taxoweb/internal/jsonwalk"
	"github.com/taxoweb/taxoweb/internal/rdf"
	"github.com/taxoweb/taxoweb/internal/table"
	"github.com/taxoweb/taxoweb/internal/textfile"
)

// File is a taxonomy as it was read.
type File struct {
	Format   string   // such as "google-with-ids" or "google"
	Version  string   // the version that the file states, if any
	Warnings []string // guesses and repairs that a person should check; never nil
	HasIDs   bool     // if false, each category's id is its full path
	Taxonomy *Taxonomy
}

// A textFormat finds the rows of one kind of file and hands them to the builder, which does the rest.
type textFormat struct {
	detect func(text string) bool
	read   func(text string, b *builder) error
}

// textFormats are tried in order. Tables and path lists have the least to tell them by, so they stay last.
var textFormats = []textFormat{
	{isXML, skosReader("skos-rdfxml", rdf.ReadXML)},
	{rdf.IsTurtle, skosReader("skos-turtle", rdf.ReadTurtle)},
	{rdf.IsJSONLD, skosReader("skos-jsonld", rdf.ReadJSONLD)},
	{jsonwalk.Detect, readJSON},
	{isPlainText, readPlainText},
}

// Read reads a taxonomy of up to 256 MB, finding its format and encoding from the content.
// Leaves are the end categories, unless the file says otherwise. Every error is an *Error, which wraps the cause if r or ctx failed.
func Read(ctx context.Context, r io.Reader) (*File, error) {
	file, err := read(ctx, r)
	if _, worded := errors.AsType[*Error](err); err != nil && !worded {
		return nil, &Error{Message: err.Error(), cause: err}
	}
	return file, err
}

func read(ctx context.Context, r io.Reader) (*File, error) {
	data, err := textfile.ReadAll(ctx, r)
	if err != nil {
		return nil, err
	}
	source, err := table.Open(ctx, data)
	if err != nil {
		return nil, err
	}
	text, warnings := source.Text, source.Warnings
	if source.IsWorkbook() {
		b := newBuilder(ctx, warnings)
		if err := readWorkbook(source.Tables(), b); err != nil {
			return nil, err
		}
		return b.finish()
	}
	for _, format := range textFormats {
		if format.detect(text) {
			b := newBuilder(ctx, warnings)
			b.longFile = strings.Count(text, "\n") >= MaxCategories
			if err := format.read(text, b); err != nil {
				return nil, err
			}
			return b.finish()
		}
	}
	if err := refuseUnreadSyntax(text); err != nil {
		return nil, err
	}
	return nil, errorAt(0, `the format is not known: expected a table, JSON, SKOS, or a category on each line, as "12 - A > B" or "A > B"`)
}
