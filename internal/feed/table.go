package feed

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/table"
	"github.com/taxoweb/taxoweb/internal/textfile"
	"github.com/taxoweb/taxoweb/store"
)

// rateHeader counts the roles that a row names. A header has a title, or an id and another field.
func rateHeader(keys []string) int {
	l := newLayout(keys)
	fields := l.has(roleDescription, roleLink, roleImage, roleGroup, roleCategory, roleShopType, signOfTaxonomy)
	if !l.has(roleTitle) && (!l.has(roleID, roleHandle) || !fields) {
		return 0
	}
	mark := 0
	for r := range roles {
		if l.has(r) {
			mark++
		}
	}
	// A lone "Product" may be the title above a header whose other columns we do not know.
	return 2*mark + min(len(keys)-1, 1)
}

func (f *File) readTable(ctx context.Context, source *table.Source) error {
	header, found := table.FindHeaderBy(source.Tables(), columnKey, rateHeader)
	if !found {
		return withoutHeader(source.Tables()[0])
	}
	l := newLayout(header.Keys)
	if err := l.refuseOtherKind(header.Line); err != nil {
		return err
	}
	f.Format = header.Table.Format
	byHandle := l.has(roleHandle) && (!l.has(roleID) || l.has(signOfShopify) || slices.Contains(l.keys, "bodyhtml"))
	if byHandle {
		f.Format, l.positions[roleID] = "shopify", l.positions[roleHandle]
	}

	if f.inSheet {
		f.warnOfOtherSheets(source.Tables(), header.Table)
	}

	var tooWide, continued []int
	var lastLines [2]int
	var endsInTotal bool
	byID := map[string]int{}
	for row, err := range header.Body() {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if l.isComment(row) {
			continue
		}
		lastLines = [2]int{lastLines[1], row.Line}
		p, origin := l.product(row.Line, l.withoutSourceTypes(row.Cells))
		earlier, known := byID[p.ID]
		further := known && (byHandle || l.continues(f.Products[earlier], p, row))
		if endsInTotal = !further && l.isTotal(row, p); further {
			fillGaps(&f.Products[earlier], p)
			if !byHandle {
				continued = append(continued, earlier)
			}
			continue
		}
		if p.ID != "" {
			byID[p.ID] = len(f.Products)
		}
		if len(row.Cells) > len(header.Cells) && !f.inSheet {
			tooWide = append(tooWide, len(f.Products))
		}
		f.add(p, origin)
	}
	if last := len(f.Products) - 1; endsInTotal && last > 0 {
		f.Warnings = append(f.Warnings, f.Place(last)+": this is a total, not a product, and was left out")
		f.Products, f.Origins = f.Products[:last], f.Origins[:last]
		tooWide = slices.DeleteFunc(tooWide, func(product int) bool { return product == last })
	} else if isCutShort(source.Text, header, lastLines) {
		return errorAt(lastLines[1], "the last row stops part way; the file may be cut short")
	}
	if len(tooWide) > 0 {
		f.Warnings = append(f.Warnings, f.Place(tooWide...)+": there are more cells than the header has, so some may be in the wrong column; check the quotes")
	}
	if len(continued) > 0 {
		f.Warnings = append(f.Warnings, f.Place(slices.Compact(continued)...)+": the id comes again with no title or for a store view, and those rows only filled gaps")
	}
	return f.settleIDs(l, header)
}

func (f *File) warnOfOtherSheets(sheets []*table.Table, read *table.Table) {
	for _, sheet := range sheets {
		if _, found := table.FindHeaderBy([]*table.Table{sheet}, columnKey, rateHeader); found && sheet != read {
			f.Warnings = append(f.Warnings, fmt.Sprintf("only the sheet %q was read; %q may hold products too", read.Sheet, sheet.Sheet))
			return
		}
	}
}

func withoutHeader(t *table.Table) error {
	const need = "a table of products needs a header with a title column, or with an id column and another field"
	for row, err := range t.Rows {
		if err != nil {
			return err
		}
		if slices.ContainsFunc(t.Head(10), func(r table.Row) bool { return strings.Contains(r.Cell(len(r.Cells)-1), " > ") }) {
			return errorAt(row.Line, "this looks like a taxonomy, not products; %s", need)
		}
		return errorAt(row.Line, "%s, but this file starts with %s", need, textfile.Quote(strings.Join(row.Cells, ", ")))
	}
	return errors.New("the file is empty")
}

// fillGaps takes from a further row of a product, such as a variant or an image, what its first row lacks.
func fillGaps(p *store.Product, more store.Product) {
	p.Title, p.Description = cmp.Or(p.Title, more.Title), cmp.Or(p.Description, more.Description)
	p.Link, p.Image = cmp.Or(p.Link, more.Link), cmp.Or(p.Image, more.Image)
	p.Category, p.Group = cmp.Or(p.Category, more.Category), cmp.Or(p.Group, more.Group)
}

// isCutShort reports whether text ends without a line end, in a row that lacks several cells which the row before has.
func isCutShort(text string, header table.Header, lastLines [2]int) bool {
	if header.Table.Separator == 0 || strings.HasSuffix(text, "\n") || lastLines[0] == 0 {
		return false
	}
	var before, last int
	for number, line := range textfile.Lines(text) {
		switch separators := strings.Count(line, string(header.Table.Separator)); {
		case number >= lastLines[1]:
			last += separators
		case number >= lastLines[0]:
			before += separators
		}
	}
	full := len(header.Cells) - 1
	return before >= full && last < full-1
}
