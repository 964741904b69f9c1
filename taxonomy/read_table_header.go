package taxonomy

import (
	"regexp"
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/table"
	"github.com/taxoweb/taxoweb/internal/textfile"
)

// columnNames are the keys of a header.
type columnNames []string

func (names columnNames) all(kinds ...*regexp.Regexp) []int {
	var found []int
	for _, kind := range kinds {
		for column, key := range names {
			if key != "" && kind.MatchString(key) {
				found = append(found, column)
			}
		}
	}
	return found
}

// first returns the first column that fits, or none.
func first(columns []int, fits func(column int) bool) int {
	if at := slices.IndexFunc(columns, fits); at >= 0 {
		return columns[at]
	}
	return none
}

func namedLayout(header table.Header) (*layout, error) {
	names := make(columnNames, len(header.Keys))
	for column, key := range header.Keys {
		names[column] = textfile.Fold(key)
	}
	l, s := newLayout(header.Table, header.Body()), sampleOf(header.Body())
	l.width = len(names)
	l.name = first(names.all(nameColumn, bareColumn, textColumn), s.holdsText)
	l.end = first(names.all(endColumn), func(c int) bool {
		return !slices.Contains(names, "start") && !s.mostly(c, isCode) || s.mostly(c, isTruth)
	})
	l.parents = names.parents(s)
	products := names.all(productColumn)
	if len(products) > 1 || len(products) == 1 && l.parents == nil {
		return nil, notCategories(header, products[0])
	}
	l.id = names.id(s, l.parents)
	if levels := names.parentAsTopLevel(l, s); levels != nil {
		l.parents, l.levels = nil, levels
		return l, nil
	}
	if l.parents != nil && (l.name != none || l.id != none) && names.nameParents(l, s) {
		return l, nil
	}
	l.parents = nil
	l.levels = names.levels(s)
	names.findPath(l, s)
	if l.path == none && l.levels == nil {
		return names.withoutPaths(header, l, s)
	}
	if l.path != none {
		l.levels = nil
	} else if l.id != none && !s.mostlyDistinct(l.id) && l.id < l.levels[len(l.levels)-1].name-1 && names[l.id] != "id" {
		l.id = none // of an upper level only
	}
	if l.name != none && l.namesAreNotCategories(s) {
		if l.nameEndsPath = l.path != none && pathColumn.MatchString(names[l.path]) ||
			strings.Contains(names[l.name], "categor") || l.levels != nil && strings.ContainsAny(names[l.levels[0].name], "01"); !l.nameEndsPath {
			return nil, notCategories(header, l.name)
		}
	}
	return l, nil
}

func notCategories(header table.Header, column int) error {
	return errorAt(header.Line, "with its column %s, this looks like a table of products or scores, not a taxonomy: %s",
		quote(header.Cells[column]), expectedColumns)
}

// parentAsTopLevel returns the levels of a table such as "Parent category, Category, Subcategory",
// where every row has a parent and no parent has a row.
func (names columnNames) parentAsTopLevel(l *layout, s sample) []levelColumn {
	if len(l.parents) != 1 || l.name == none {
		return nil
	}
	parent := l.parents[0]
	if !s.holdsText(parent) || s.mostly(parent, isCode) || s.separator(parent, false) != "" || s.references(parent, l.name)+s.references(parent, l.id) > 0 ||
		slices.ContainsFunc(s, func(r table.Row) bool { return isRootMark(r.Cell(parent)) }) {
		return nil
	}
	below := names.levels(s)
	if below == nil && l.id == none {
		below = []levelColumn{{l.name, none}}
	}
	if below == nil {
		return nil
	}
	return append([]levelColumn{{parent, none}}, below...)
}

// parents prefers the columns that give ids to those that repeat them as names.
func (names columnNames) parents(s sample) []int {
	var byID, others []int
	for _, column := range names.all(parentColumn) {
		if key := strings.TrimRight(names[column], "s0123456789"); strings.HasPrefix(key, "id") || strings.HasSuffix(key, "id") || s.mostly(column, isCode) {
			byID = append(byID, column)
		} else {
			others = append(others, column)
		}
	}
	if byID != nil {
		return sameKind(names, byID)
	}
	return sameKind(names, others)
}

// sameKind keeps the columns that are named like the first but for a number.
func sameKind(names columnNames, columns []int) []int {
	stem := func(column int) string { return digits.ReplaceAllString(names[column], "") }
	return slices.DeleteFunc(slices.Clone(columns), func(column int) bool { return stem(column) != stem(columns[0]) })
}

var digits = regexp.MustCompile(`\d+`)

// id returns the column that the parents refer to, or else the likeliest by its name.
func (names columnNames) id(s sample, parents []int) int {
	candidates := names.all(idColumn)
	for column, key := range names {
		idLike := strings.HasSuffix(key, "id") || strings.HasSuffix(key, "code") || parents != nil && (key == "slug" || key == "handle")
		if idLike && !parentColumn.MatchString(key) && s.mostlyDistinct(column) {
			candidates = append(candidates, column)
		}
	}
	best, mostReferences := first(candidates, func(column int) bool { return len(s.values(column)) > 0 }), 0
	if parents != nil {
		for _, column := range candidates {
			if references := s.references(parents[0], column); references > mostReferences {
				best, mostReferences = column, references
			}
		}
	}
	return best
}

// nameParents finds the names for a table with parents, and reports whether its parents can be used.
func (names columnNames) nameParents(l *layout, s sample) bool {
	if l.name != none && s.separator(l.name, false) == "" {
		return true
	}
	named := l.name
	l.levels = names.levels(s)
	if names.findPath(l, s); l.path != none || l.levels != nil {
		if named != none && nameColumn.MatchString(names[named]) {
			l.path, l.levels = none, nil
			return true
		}
		l.name = none
		return l.id != none
	}
	l.name = first(s.columns(), func(c int) bool { return c != l.id && !slices.Contains(l.parents, c) && s.holdsText(c) })
	if l.name == none {
		l.name = l.id
	}
	return true
}

func (names columnNames) findPath(l *layout, s sample) {
	for _, column := range append(names.all(pathColumn, bareColumn, nameColumn), s.columns()...) {
		if l.levels != nil && (column >= len(names) || !pathColumn.MatchString(names[column])) || !s.holdsText(column) {
			continue
		}
		named := column < len(names) && pathColumn.MatchString(names[column])
		if separator := s.separator(column, named); separator != "" && (named || column == l.name || s.isNested(column, separator)) {
			l.path, l.separator = column, separator
			return
		}
	}
}

// withoutPaths settles a table whose header names no parents, path or levels.
func (names columnNames) withoutPaths(header table.Header, l *layout, s sample) (*layout, error) {
	if l.depth = first(names.all(depthColumn), func(c int) bool { return s.mostly(c, isDepth) }); l.depth != none && l.name != none {
		return l, nil
	}
	l.depth = none
	if guess := guessLayout(header.Table, header.Body()); guess != nil && (guess.name == none || guess.parents != nil) {
		guess.end, guess.guessed = l.end, true
		return guess, nil
	}
	if l.name == none {
		l.name = first(names.all(pathColumn), s.holdsText)
	}
	switch {
	case len(s) == 0:
		return l, nil
	case l.name == none:
		return nil, errorAt(header.Line, "no column holds the names of categories: %s", expectedColumns)
	case names[l.name] == "title":
		return nil, notCategories(header, l.name)
	}
	return l, nil
}
