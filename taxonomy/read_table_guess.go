package taxonomy

import (
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/table"
)

// guessLayout tells the layout of a table from its content. It returns nil if the rows look like no taxonomy.
func guessLayout(t *table.Table, rows iter.Seq2[table.Row, error]) *layout {
	s := sampleOf(rows)
	headings := s.headings()
	skipped, s := s[:headings], s[headings:]
	if len(s) == 0 || len(s.columns()) < 2 {
		return nil
	}
	l := newLayout(t, func(yield func(table.Row, error) bool) {
		for r, err := range rows {
			if (err != nil || r.Line >= s[0].Line) && !yield(r, err) {
				return
			}
		}
	})
	l.skipped = skipped
	if headings == 1 && numbersColumns(skipped[0]) && skipped[0].Cell(0) == "" {
		for _, r := range s {
			r.Cells[0] = "" // the index only looks like ids
		}
	}
	l.id = first(s.columns(), s.holdsIDs)
	if first(s.columns(), func(c int) bool { return s.mostly(c, price.MatchString) && (c != l.id || c > 0) }) != none {
		return nil
	}
	if l.guessPath(s) {
		if 2*len(setOf(s.values(l.path))) < len(s) {
			return nil // things in categories
		}
		if headings > 0 && isColumnName(table.Key(skipped[headings-1].Cell(l.path))) {
			l.skipped, l.guessed = nil, false
		}
		return l
	}
	if l.guessPairedLevels(s) || l.guessParents(s) || l.guessLevels(s) || l.guessFlat(s) {
		return l
	}
	return nil
}

var price = regexp.MustCompile(`^[$€£]?\d+[.,]\d\d(?: ?(?:[A-Z]{3}|€))?$`)

func (s sample) holdsIDs(column int) bool {
	return s.mostly(column, isCode) && s.mostlyDistinct(column) && !s.mostly(column, func(cell string) bool { return strings.HasPrefix(cell, "http") })
}

func (l *layout) guessPath(s sample) bool {
	for _, column := range s.columns() {
		separator := s.separator(column, false)
		if column == l.id || separator == "" || !s.holdsText(column) || !s.isNested(column, separator) {
			continue
		}
		if l.id == none && column > 0 && s.mostlyDistinct(0) && !s.mostly(0, func(cell string) bool { return strings.Contains(cell, " ") }) {
			l.id = 0
		}
		if l.id == none && column > 0 && !s.mostlyDistinct(0) && s.holdsText(0) {
			return false // the start of the path, cut at a comma
		}
		l.path, l.separator = column, separator
		if 2*count(s, func(r table.Row) bool { return len(r.Cells) == column+1 }) > len(s) && l.id != none {
			l.width = column + 1
		}
		l.guessed = len(s.columns()) > 2 && l.width == 0 || l.id == none || !s.holdsIDs(l.id)
		return true
	}
	return false
}

// guessPairedLevels finds an id and a name for each level, as in UNSPSC.
func (l *layout) guessPairedLevels(s sample) bool {
	var levels []levelColumn
	for id := 0; s.mostly(id, isCode) && s.holdsText(id+1) && !s.mostly(id+1, isCode); id += 2 {
		levels = append(levels, levelColumn{name: id + 1, id: id})
	}
	if len(levels) < 2 || s.mostlyDistinct(0) {
		return false
	}
	l.id, l.levels, l.guessed = none, levels, true
	return true
}

// guessParents looks for a column that refers to another, and that marks some rows as top-level.
func (l *layout) guessParents(s sample) bool {
	const leading = 6
	columns := s.columns()
	texts := slices.DeleteFunc(slices.Clone(columns), func(c int) bool {
		return !s.holdsText(c) || s.mostly(c, isCode) || s.mostly(c, isTruth) || s.mostly(c, isRootMark)
	})
	columns = columns[:min(leading, len(columns))]
	key, parent, most := none, none, 0
	for _, k := range columns {
		if len(s.values(k)) < len(s) || !s.mostlyDistinct(k) {
			continue
		}
		for _, p := range columns {
			roots := count(s, func(r table.Row) bool { return isRootMark(r.Cell(p)) })
			ownParents := count(s, func(r table.Row) bool { return r.Cell(p) == r.Cell(k) })
			references := s.references(p, k)
			if k == l.id && s.mostly(p, isCode) && s.mostly(p, isNumber) == s.mostly(k, isNumber) && len(texts) == 1 && !s.mostlyDistinct(p) &&
				(len(s.columns()) == 3 || roots > 0 && references > 0) {
				references = max(references, len(s)-roots-ownParents) // the parents may be beyond the sample
			}
			if references == 0 || 4*references < 3*(len(s)-roots-ownParents) || roots == 0 && len(texts) != 1 {
				continue
			}
			// A column of depths also holds small ids, but marks no row as top-level.
			if mark := references + min(roots, 1)*len(s); mark > most {
				key, parent, most = k, p, mark
			}
		}
	}
	if key == none {
		return false
	}
	name := first(texts, func(c int) bool { return c != parent && c != key && len(s.values(c)) == len(s) })
	switch {
	case slices.Contains(texts, key) && (name == none || l.id != none):
		l.name = key
	case name == none:
		return false
	default:
		l.id, l.name = key, name
	}
	l.parents, l.guessed = []int{parent}, true
	return true
}

// guessLevels takes the first run of columns of names, if its first column groups the rows.
func (l *layout) guessLevels(s sample) bool {
	var levels []levelColumn
	for _, column := range s.columns() {
		isLevel := column != l.id && s.holdsText(column) && !s.mostly(column, isTruth) && !s.mostly(column, isSentence)
		if isLevel && len(levels) > 1 {
			// A level follows the one before it, or starts a row of an outline.
			isLevel = 2*count(s, func(r table.Row) bool {
				return r.Cell(column) != "" && r.Cell(column-1) == "" && r.Cell(levels[0].name) != ""
			}) <= len(s.values(column))/5
		}
		if isLevel {
			levels = append(levels, levelColumn{name: column, id: none})
		} else if levels != nil {
			break
		}
	}
	if len(levels) < 2 || len(setOf(s.values(levels[0].name))) == len(s) || s[0].Cell(levels[0].name) == "" ||
		s.mostly(levels[0].name, func(cell string) bool { return strings.Contains(cell, pathSeparator) }) ||
		s.isNested(levels[1].name, pathSeparator) || len(s) > sampleLines/10 && s.mostlyDistinct(levels[0].name) {
		return false
	}
	// Where the top level has rows of its own, and every column has its part, there is no other way to read the table.
	ownRows := slices.ContainsFunc(s, func(r table.Row) bool { return r.Cell(levels[0].name) != "" && r.Cell(levels[1].name) == "" })
	unread := count(s.columns(), func(c int) bool { return c != l.id && len(s.values(c)) > 0 }) - len(levels)
	l.levels, l.guessed = levels, !ownRows || unread > 0 || l.id == none
	// Levels deeper than any in the sample may follow.
	if last := levels[len(levels)-1].name; last == len(s.columns())-1 {
		for column := last + 1; len(l.levels) <= MaxDepth; column++ {
			l.levels = append(l.levels, levelColumn{name: column, id: none})
		}
	}
	return true
}

func (l *layout) guessFlat(s sample) bool {
	if l.id == none || len(s.columns()) != 2 || !s.holdsText(1-l.id) || s.mostly(1-l.id, isSentence) {
		return false
	}
	l.name, l.guessed = 1-l.id, true
	return true
}

// describe words a guessed layout, counting columns from 1.
func (l *layout) describe() string {
	var parts []string
	note := func(what string, column int) {
		if column != none {
			parts = append(parts, fmt.Sprintf("%s column %d", what, column+1))
		}
	}
	note("ids in", l.id)
	note("names in", l.name)
	note("paths in", l.path)
	for _, column := range l.parents {
		note("parents in", column)
	}
	if l.levels != nil {
		note("levels from", l.levels[0].name)
	}
	return strings.Join(parts, ", ")
}
