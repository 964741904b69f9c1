package feed

import (
	"regexp"
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/table"
	"github.com/taxoweb/taxoweb/store"
)

// figure is a sum or a count: "$1,200.50", "59,97 €" or "3 products".
const figure = `([A-Z]{0,3}\p{Sc}? ?-?\d[\d.,'\p{Zs}]*[\pL\p{Sc}%]{0,12}|=\pL+\(.*\))`

var (
	bracketed  = regexp.MustCompile(`^(.*)\[([^\[\]]+)\]\W*$`)
	figureCell = regexp.MustCompile(`^` + figure + `?$`)
	totalLabel = regexp.MustCompile(`^(?i:(grand |sub)?total[se]?( \pL+)?|sum|summe|gesamt(summe|ergebnis)?|totaal|suma|razem|celkem|итого|всего|合計|合计)` +
		` ?:? ?\(?` + figure + `?\)?$`)
)

// columnKey also reads Merchant Center's translated headers, which name the attribute in brackets: "Titel [title]".
// Anything else in brackets is a note: "Title [required]".
func columnKey(cell string) string {
	cell = subAttributes.ReplaceAllString(cell, "")
	match := bracketed.FindStringSubmatch(cell)
	if match == nil {
		return table.Key(cell)
	}
	label, attribute := table.Key(match[1]), table.Key(match[2])
	if _, known := meanings[attribute]; known || label == "" || strings.Contains(match[2], "_") {
		return attribute
	}
	return label
}

// isOurExport reports whether the columns are those of a file that we write, in which every row is a product.
func (l *layout) isOurExport() bool {
	return l.has(signOfExport) || slices.Equal(l.keys, []string{"id", "googleproductcategory"})
}

// isComment tells the notes in the templates of feeds from a product whose id starts as they do.
func (l *layout) isComment(row table.Row) bool {
	if !strings.HasPrefix(row.Cell(0), "# ") || !l.has(roleID) {
		return false
	}
	return !l.isOurExport() || len(row.Cells) == 1 || strings.HasPrefix(row.Cell(1), "# ") && !l.has(signOfExport)
}

// continues tells a product's variants and translations, which shops export under its id, from a row that replaces it.
func (l *layout) continues(earlier, p store.Product, row table.Row) bool {
	return earlier.Title != "" && p.Title == "" || l.first(roleStoreView, row.Cells) != ""
}

// isTotal reports whether a row holds a word such as "Total" and nothing else but figures.
func (l *layout) isTotal(row table.Row, p store.Product) bool {
	label := slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" })
	return p.Category == "" && !l.isOurExport() && totalLabel.MatchString(row.Cell(label)) &&
		(p.ID == "" || p.ID == row.Cells[label] || l.has(roleTitle) && p.Title == "") &&
		!slices.ContainsFunc(row.Cells[label+1:], func(cell string) bool { return !figureCell.MatchString(cell) })
}
