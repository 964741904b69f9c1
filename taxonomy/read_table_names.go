package taxonomy

import (
	"regexp"
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/table"
	"github.com/taxoweb/taxoweb/internal/textfile"
)

// The patterns match column names as table.Key gives them, without accents.
const (
	categoryWord = `(?:category|categories|categorie|categoria|kategorie|kategoria|kategori|cat|分类|类目|カテゴリー?|категория)`
	subject      = `(?:(?:google|facebook|fb|shopify|iab|product|shop|store|ebay|amazon|etsy|browse|item|child|leaf|unique|full|display)*(?:` +
		categoryWord + `|node|taxonomy|term|concept|entity|collection|unspsc)?)`
	idWord   = `(?:id|code|key|gid|uid|uuid|guid|identifier|number|nummer|nr|no|codigo|コード|编码)`
	nameWord = `(?:name|title|label|preflabel|nom|nombre|nome|naam|namn|nazwa|bezeichnung|libelle|titel|名称|名前|名|название)`
	language = `(?:(?:en|de|fr|es|it|nl|pt|ja|zh)(?:[a-z]{2})?|english)?`
	tierWord = `(?:level|tier|lvl|lv|l|ebene|stufe|niveau|nivel|livello|depth|階層)`
	rankWord = `(?:segment|family|class|commodity|brick|department|dept|division|section|group|sector|type|aisle|shelf|item|` + categoryWord + `)`
)

func columnPattern(pattern string) *regexp.Regexp { return regexp.MustCompile(`^(?:` + pattern + `)$`) }

var (
	idColumn     = columnPattern(subject + idWord + `|id(?:de|da)?` + subject)
	nameColumn   = columnPattern(subject + nameWord + language + `|` + nameWord + `(?:de|da)?` + subject)
	bareColumn   = columnPattern(subject + `|producttype`) // a name or a path
	textColumn   = columnPattern(subject + `(?:description|desc|text|value)`)
	pathColumn   = columnPattern(subject + `(?:path|breadcrumbs?|hierarchy|tree|pfad|chemin|ruta)(?:(?:by)?names?)?` + language + `|fullname`)
	depthColumn  = columnPattern(subject + tierWord + `|indent`)
	endColumn    = columnPattern(`(?:is)?end(?:category)?`)
	parentColumn = columnPattern(`pid|(?:id)?` + subject + `(?:parente?s?|broader|eltern|ubergeordnete?|ober|padre|pai|父级?|上级|親)` +
		subject + `\d*(?:` + idWord + `|` + nameWord + `|path|slug|handle)?s?\d*`)
	// levelName captures what the columns of one level share, and what tells them apart.
	levelName = columnPattern(`(` + subject + `(?:sub)*(?:` + tierWord + `|` + rankWord + `)` + `(?:name|id)?\d+` + subject + `|` +
		`(?:product)?(?:main|top|toplevel|root|primary|secondary|tertiary|leaf|haupt|unter|sous|(?:sub)*)` + rankWord + `|[一二三四五六]级(?:分类|类目)|[大中小]分類)` +
		`(` + idWord + `|` + nameWord + `|description)?`)
	productColumn = columnPattern(`(?:variant|sale|regular|unit)?(?:price|preis|prix|precio|sku|barcode)|gtin|ean|upc|mpn|asin|availability|` +
		`brand|vendor|imagelink|itemgroupid|originalcategory|(?:product|item)(?:name|title)|expert|score`)
)

var columnKinds = []*regexp.Regexp{
	idColumn, nameColumn, bareColumn, textColumn, pathColumn, depthColumn, endColumn, parentColumn, levelName, productColumn,
}

func isColumnName(key string) bool {
	const longest = 50
	if key == "" || len(key) > longest {
		return false
	}
	key = textfile.Fold(key)
	return slices.ContainsFunc(columnKinds, func(kind *regexp.Regexp) bool { return kind.MatchString(key) })
}

// findHeader passes over a row of categories with names such as "Label": it starts as the row above or below it does.
func findHeader(tables []*table.Table) (table.Header, bool) {
	header, found := table.FindHeader(tables, rateHeader)
	if !found || isColumnName(header.Keys[0]) || header.Cells[0] == "" {
		return header, found
	}
	return header, !slices.ContainsFunc(header.Table.Head(sampleLines), func(r table.Row) bool {
		return len(r.Cells) > 1 && r.Cells[0] == header.Cells[0] && !slices.Equal(r.Cells, header.Cells)
	})
}

// rateHeader counts the known names in a row. One may be a category's by chance, and no header holds a bare number.
func rateHeader(keys []string) int {
	if len(keys) < 2 || slices.ContainsFunc(keys, isNumber) {
		return 0
	}
	known := map[string]bool{}
	for _, key := range keys {
		if isColumnName(key) {
			known[key] = true
		}
	}
	if len(known) < 2 {
		return 0
	}
	return len(known)
}

// levels pairs each level's name with its id, as "Segment Title" with "Segment" or "Segment Code".
func (names columnNames) levels(s sample) []levelColumn {
	var stems []string
	columns := map[string][]int{}
	for _, column := range names.all(levelName) {
		stem := levelName.FindStringSubmatch(names[column])[1]
		stem = strings.NewReplacer("name", "", "id", "").Replace(stem)
		if columns[stem] == nil {
			stems = append(stems, stem)
		}
		columns[stem] = append(columns[stem], column)
	}
	// Beside numbered levels, a column such as "Category Name" or "Type" is something else.
	numbered := slices.DeleteFunc(slices.Clone(stems), func(stem string) bool { return !digits.MatchString(stem) })
	slices.SortStableFunc(numbered, byLevelNumber)
	if len(numbered) > 1 && !strings.Contains(numbered[0], "sub") && strings.ContainsAny(numbered[0], "01") {
		stems = numbered
	}
	var levels []levelColumn
	for _, stem := range stems {
		id := first(columns[stem], func(c int) bool {
			return strings.HasSuffix(digits.ReplaceAllString(names[c], ""), "id") || strings.HasSuffix(names[c], "code") ||
				len(columns[stem]) > 1 && s.mostly(c, isCode)
		})
		name := first(columns[stem], func(c int) bool { return c != id && !strings.HasSuffix(names[c], "description") })
		if name == none && id != none {
			name = first(columns[stem], func(c int) bool { return c != id })
		}
		isAttribute := (stem == "type" || stem == "item") && len(levels) < 2
		if name != none && !isAttribute {
			levels = append(levels, levelColumn{name, id})
		}
	}
	if len(levels) < 2 {
		return nil
	}
	return levels[:min(len(levels), MaxDepth+1)]
}

func byLevelNumber(a, b string) int {
	a, b = digits.FindString(a), digits.FindString(b)
	if len(a) != len(b) {
		return len(a) - len(b)
	}
	return strings.Compare(a, b)
}
