package export

import (
	"cmp"
	"context"
	"io"
	"unicode/utf8"

	"github.com/taxoweb/taxoweb/internal/app"
	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/table"
	"github.com/taxoweb/taxoweb/store"
)

// MaxMerchantID is the most characters that an id has in Merchant Center.
const MaxMerchantID = 50

// writeMerchant writes a supplemental feed for Merchant Center, which takes one category for each product.
func (p *project) writeMerchant(ctx context.Context, w io.Writer) error {
	return writeTable(w, "tsv", table.TextColumns("id", "google_product_category"), func(out table.Writer) error {
		return p.eachPlacement(ctx, func(item string, category catalog.Label) error {
			switch {
			case category.Retired:
				return nil
			case p.Taxonomy.HasIDs:
				return out.Write(item, category.ID)
			}
			return out.Write(item, category.Path)
		})
	})
}

func (p *project) eachPlacement(ctx context.Context, visit func(item string, category catalog.Label) error) error {
	read := func(after int64) ([]store.Placement, error) {
		return p.app.Store.Placements(ctx, p.ID, after, pageSize)
	}
	for placement, err := range paged(ctx, read, func(placement store.Placement) int64 { return placement.Row }) {
		if err != nil {
			return err
		}
		category, err := p.label(placement.Category)
		if err != nil {
			return err
		}
		if err := visit(placement.ItemID, category); err != nil {
			return err
		}
	}
	return nil
}

// MerchantCounts says what the Merchant Center feed would hold.
type MerchantCounts struct {
	Items   int
	Retired int // decided items that are left out
	Guarded int // of Items, those whose id gets an apostrophe
	TooLong int // of Items, those whose id is longer than MaxMerchantID

	FirstTooLong string
}

// CountMerchant goes through a project's decisions as the feed does.
func CountMerchant(ctx context.Context, a *app.App, p store.Project) (counts MerchantCounts, err error) {
	source, err := open(ctx, a, p)
	if err != nil {
		return counts, err
	}
	err = source.eachPlacement(ctx, func(item string, category catalog.Label) error {
		if category.Retired {
			counts.Retired++
			return nil
		}
		if counts.Items++; table.Guarded(item) {
			counts.Guarded++
		}
		if utf8.RuneCountInString(item) > MaxMerchantID {
			counts.TooLong++
			counts.FirstTooLong = cmp.Or(counts.FirstTooLong, item)
		}
		return nil
	})
	return counts, err
}
