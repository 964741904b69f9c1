package feed

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"

	"github.com/taxoweb/taxoweb/internal/table"
	"github.com/taxoweb/taxoweb/internal/textfile"
	"github.com/taxoweb/taxoweb/store"
)

// roundedID is how a spreadsheet saves a long number, such as a barcode: "4.00638E+12".
var roundedID = regexp.MustCompile(`^\d(?:[.,]\d+)?E\+\d\d$`)

// settleIDs makes ids for a table that has none, and otherwise checks those that it has.
func (f *File) settleIDs(l *layout, header table.Header) error {
	noneFilled := len(f.Products) > 1 && l.has(roleTitle) && !slices.ContainsFunc(f.Products, func(p store.Product) bool { return p.ID != "" })
	if !l.has(roleID) || noneFilled {
		return f.deriveIDs(header.Line)
	}
	const advice = "a spreadsheet seems to have rounded the id; export the file again, and open its ids as text"
	var rounded []int
	titles := map[string]string{}
	for i, p := range f.Products {
		if p.ID == "" {
			return fmt.Errorf("%s: the product has no id in the column %s; fill it in, or delete the column",
				f.Place(i), textfile.Quote(header.Cell(l.positions[roleID][0])))
		}
		if !roundedID.MatchString(p.ID) || l.isOurExport() {
			continue
		}
		if title, repeated := titles[p.ID]; repeated && title != p.Title {
			return fmt.Errorf("%s: %s and %s both have the id %s: %s", f.Place(i), textfile.Quote(title), textfile.Quote(p.Title), p.ID, advice)
		}
		rounded, titles[p.ID] = append(rounded, i), p.Title
	}
	if rounded != nil {
		f.Warnings = append(f.Warnings, f.Place(rounded...)+": "+advice)
	}
	return nil
}

// deriveIDs makes ids from titles and links alone, so that they outlast a new order or a mended description.
func (f *File) deriveIDs(headerLine int) error {
	seen := map[string]int{}
	for i := range f.Products {
		p := &f.Products[i]
		if p.Title == "" {
			return fmt.Errorf("%s: the product has neither an id nor a title", f.Place(i))
		}
		sum := sha256.Sum256([]byte(textfile.Clean(p.Title) + "\n" + p.Link))
		id := fmt.Sprintf("%x", sum[:6])
		if seen[id]++; seen[id] > 1 {
			id = fmt.Sprintf("%s-%d", id, seen[id])
		}
		p.ID = id
	}
	f.Warnings = append(f.Warnings, errorAt(headerLine,
		"no column holds ids, so ids were made from the titles and links; a product in which either changes will come in as a new item").Error())
	return nil
}
