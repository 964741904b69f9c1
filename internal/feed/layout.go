package feed

import (
	"regexp"
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/textfile"
	"github.com/taxoweb/taxoweb/store"
)

// role is what a column, a JSON key or an XML element holds.
type role int

const (
	roleID role = iota
	roleTitle
	roleDescription
	roleLink
	roleImage
	roleGroup
	roleCategory
	roleOriginalCategory // in our own exports, whose other categories are results
	roleShopType
	roleHandle
	roleStoreView // in Magento, of a row that translates a product

	// The rest only tell what kind of file it is.
	signOfShopify
	signOfWooCommerce
	signOfExport
	signOfProducts
	signOfTaxonomy
	signOfScores
	roles
)

// synonyms are spelt as table.Key gives them, best first. A leading g stands for Google's namespace.
var synonyms = [roles]string{
	roleID: `gid offerid id itemid productid handleid sku productsku itemsku skuid sellersku variantsku retailerid uniqueid uniqid
		productcode itemcode itemnumber itemno productnumber articlenumber articleno partnumber stockcode asin
		artikelnummer артикул reference référence code guid`,
	roleTitle: `gtitle title producttitle itemtitle productname itemname name posttitle gstructuredtitle structuredtitle product item
		titel titre título titulo titolo tytuł produktname artikelname bezeichnung nom nombre nome naam nazwa název
		название наименование назва 商品名 タイトル`,
	roleDescription: `gdescription description productdescription itemdescription longdescription bodyhtml descriptionhtml
		body postcontent content summary desc shortdescription details gstructureddescription structureddescription
		beschreibung descripción descrição descrizione beschrijving opis popis описание опис 商品説明`,
	roleLink: `glink link url producturl productlink itemurl permalink onlinestoreurl externalurl lien enlace`,
	roleImage: `gimagelink imagelink imageurl image imagesrc productimageurl productimage mainimage mainimageurl baseimage
		featuredimage images imageurls imgurl img picture pictureurl photo thumbnail variantimage variantimageurl
		image1 bildlink lienimage`,
	roleGroup: `gitemgroupid itemgroupid groupid group parentsku`,
	roleCategory: `ggoogleproductcategory googleproductcategory googleshoppinggoogleproductcategory googleproductcategoryid
		googlecategory googlecategoryid googleproduktkategorie productcategory standardizedproducttype standardproducttype
		category categorypath categoryid kategorie catégorie categoría categoria`,
	roleOriginalCategory: `originalcategory`,
	roleShopType:         `gproducttype producttype producttypes type customproducttype categories categoryname fbproductcategory`,
	roleHandle:           `handle urlhandle`,
	roleStoreView:        `storeviewcode`,
	signOfShopify:        `option1name option1value variantprice vendor`,
	signOfWooCommerce:    `visibilityincatalog isfeatured`,
	signOfExport:         `decidedat`,
	signOfProducts:       `price regularprice saleprice brand gtin ean upc mpn barcode availability stock quantity`,
	signOfTaxonomy:       `parentid parentids parent parents parentcategory broader children subcategories path fullpath level1 tier1`,
	signOfScores:         `expert worker annotator rater`,
}

type meaning struct {
	role role
	rank int
}

var meanings = func() map[string]meaning {
	all := map[string]meaning{}
	for r, keys := range synonyms {
		for rank, key := range strings.Fields(keys) {
			all[key] = meaning{role(r), rank}
		}
	}
	return all
}()

// layout lists, for each role, the positions of the values that have it, best first.
type layout struct {
	keys      []string
	positions [roles][]int
}

// mostOfARole bounds the work for each row, however often a header repeats a name.
const mostOfARole = 64

func newLayout(keys []string) *layout {
	l := &layout{keys: keys}
	for position, key := range keys {
		if m, known := meanings[key]; known && len(l.positions[m.role]) < mostOfARole {
			l.positions[m.role] = append(l.positions[m.role], position)
		}
	}
	for _, positions := range l.positions {
		slices.SortStableFunc(positions, func(a, b int) int { return meanings[keys[a]].rank - meanings[keys[b]].rank })
	}
	if l.has(roleOriginalCategory) {
		l.positions[roleCategory], l.positions[roleShopType] = l.positions[roleOriginalCategory], nil
	}
	return l
}

// has reports whether any of the roles is there.
func (l *layout) has(roles ...role) bool {
	return slices.ContainsFunc(roles, func(r role) bool { return len(l.positions[r]) > 0 })
}

// otherKind names what the file is, if it only looks like products.
func (l *layout) otherKind() string {
	switch {
	case l.has(roleImage, roleHandle, roleOriginalCategory, signOfShopify, signOfWooCommerce, signOfProducts),
		slices.Contains(l.keys, "sku"), slices.Contains(l.keys, "googleproductcategory"):
		return ""
	case l.has(signOfScores) && slices.Contains(l.keys, "score"):
		return "scores"
	case l.has(signOfTaxonomy) && (!l.has(roleCategory) || !l.has(roleID) || !l.has(roleTitle)):
		return "a taxonomy"
	}
	return ""
}

func (l *layout) refuseOtherKind(line int) error {
	if kind := l.otherKind(); kind != "" {
		return errorAt(line, "this file holds %s, not products", kind)
	}
	return nil
}

// first returns the best value of a role that is not empty.
func (l *layout) first(r role, values []string) string {
	for _, position := range l.positions[r] {
		if position < len(values) && values[position] != "" {
			return values[position]
		}
	}
	return ""
}

// product makes a product of trimmed values.
func (l *layout) product(line int, values []string) (store.Product, Origin) {
	p := store.Product{
		ID: l.first(roleID, values), Title: l.first(roleTitle, values), Description: l.first(roleDescription, values),
		Link: l.first(roleLink, values), Image: l.first(roleImage, values), Group: l.first(roleGroup, values),
		Category: l.first(roleCategory, values),
	}
	origin := Origin{Line: line, Has: Fields{
		Title: l.has(roleTitle), Description: l.has(roleDescription), Link: l.has(roleLink),
		Image: l.has(roleImage), Category: l.has(roleCategory), Group: l.has(roleGroup),
	}}
	if l.has(signOfExport) {
		return p, origin
	}
	if l.has(signOfWooCommerce) {
		p.Description = wooCommerceLineEnds.Replace(p.Description)
	}
	p.Description, p.Image = textfile.Trim(readable(p.Description)), firstAddress(p.Image)
	for _, r := range []role{roleCategory, roleShopType} {
		for _, position := range l.positions[r] {
			if position < len(values) && values[position] != "" && values[position] != p.Category {
				origin.OtherCategories = append(origin.OtherCategories, unescape(values[position]))
				if strings.Contains(l.keys[position], "producttype") {
					origin.OtherCategories = append(origin.OtherCategories, listedTypes(unescape(values[position]))...)
				}
			}
		}
	}
	p.Category = unescape(p.Category)
	return p, origin
}

var (
	wooCommerceLineEnds = strings.NewReplacer(`\\n`, `\n`, "\n"+`\n`, "\n", `\n`, "\n")
	nextAddress         = regexp.MustCompile(`[,;|\s]+https?://`)
)

// firstAddress cuts a list of addresses short. A comma alone is no sign of a list: image services use them.
func firstAddress(addresses string) string {
	if strings.Count(addresses, "://") > 1 {
		if at := nextAddress.FindStringIndex(addresses); at != nil {
			return addresses[:at[0]]
		}
	}
	return addresses
}
