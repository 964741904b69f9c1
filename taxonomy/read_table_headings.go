package taxonomy

import (
	"slices"
	"strconv"
	"strings"

	"github.com/taxoweb/taxoweb/internal/table"
)

// headings counts the rows of a title, or of a header with names that are not known.
func (s sample) headings() int {
	const most = 10
	if len(s) > 1 && numbersColumns(s[0]) {
		return 1
	}
	top := min(most, len(s)/2)
	if id := first(s.columns(), func(c int) bool { return s[top:].holdsIDs(c) && count(s[top:].values(c), isCode) == len(s)-top }); id != none {
		for at, r := range s[:top+1] {
			// Ids need no digits, so a row that reads on into the next is a category.
			if isCode(r.Cell(id)) || s.recurs(at) {
				return at
			}
		}
	}
	if len(s) >= most && s.startsWithHeader() {
		return 1
	}
	for at, r := range s[:top] {
		known := count(r.Cells, func(cell string) bool { return isColumnName(table.Key(cell)) })
		standsApart := at+2 < len(s) && s[at+1].Line-r.Line > s[at+2].Line-s[at+1].Line
		isTitle := len(r.Cells) == 1 && standsApart && s[at+1].Cell(0) != ""
		if s.recurs(at) || known == 0 && !isTitle || slices.ContainsFunc(r.Cells, isNumber) {
			return at
		}
	}
	return top
}

// startsWithHeader reports whether a full first row stands alone above levels whose other top names all have several rows.
func (s sample) startsWithHeader() bool {
	rows := map[string]int{}
	for _, r := range s {
		rows[r.Cell(0)]++
	}
	return filledCells(s[0]) == len(s.columns()) && rows[""] == 0 && !s.recurs(0) &&
		!slices.ContainsFunc(s[1:len(s)-1], func(r table.Row) bool { return rows[r.Cell(0)] == 1 })
}

// numbersColumns reports whether a row is the header of a data frame with no names: 0, 1, 2, after a blank for its index.
func numbersColumns(r table.Row) bool {
	cells := r.Cells
	if cells[0] == "" {
		cells = cells[1:]
	}
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return len(cells) > 1
}

// recurs reports whether a row shares a cell with a later one, or starts a path there, which a heading would not.
func (s sample) recurs(at int) bool {
	const near = 50
	for _, r := range s[at+1 : min(at+near, len(s))] {
		for _, cell := range s[at].Cells {
			if cell != "" && slices.ContainsFunc(r.Cells, func(later string) bool { return later == cell || strings.HasPrefix(later, cell+pathSeparator) }) {
				return true
			}
		}
	}
	return false
}
