package feed

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/store"
)

const google = `xmlns:g="http://base.google.com/ns/1.0"`

func mustRead(t *testing.T, text string) *File {
	t.Helper()
	file, err := Read(t.Context(), strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// samples all hold the same product.
var samples = []struct{ name, format, text string }{
	{"Merchant Center", "tsv", "id\ttitle\tdescription\timage link\tgoogle product category\n007\tCafé mug\tBig & blue\thttp://x/1\tHome > Mugs\n"},
	{"synonyms below a title", "csv", "[Draft] Spring\n\nProduct Name;SKU;Body;Image URL;Category\nCafé mug;007;\"<b>Big</b> &amp; blue\";http://x/1;\"Home &gt; Mugs\""},
	{"Shopify", "shopify", "Handle,Title,Body (HTML),Variant SKU,Image Src,Product Category,Google Shopping / Google Product Category\n" +
		"007,Café mug,<p>Big &amp; blue</p>,a,,Other,Home > Mugs\n007,,,b,http://x/1,,\n007,,,,http://x/2,,\n"},
	{"Shopify's new names", "shopify", "Title,URL handle,Description,Product category,SKU,Option1 name,Product image URL\n" +
		"Café mug,007,Big & blue,Home > Mugs,a,Size,http://x/1\n,007,,,b,,\n"},
	{"WooCommerce", "csv", "ID,Type,SKU,Name,Is featured?,Short description,Description,Images,Parent,Google product category\n" +
		`007,simple,a,Café mug,0,Big,Big & blue\n,"http://x/1, http://x/2",,Home > Mugs` + "\n"},
	{"RSS", "rss", `<?xml version="1.0" encoding="ISO-8859-15"?><rss xmlns:b="http://base.google.com/ns/1.0" xmlns:m="urn:m"><channel><title>Shop</title>
		<item><guid>9</guid><b:id>007</b:id><m:title>No</m:title><title>Caf` + "\xe9" + ` mug</title><description><![CDATA[<p>Big &amp; blue</p>]]></description>
		<b:shipping><b:id>1</b:id></b:shipping><b:image_link>http://x/1</b:image_link><b:google_product_category>Home &gt; Mugs</b:google_product_category></item></channel></rss>`},
	{"RSS 1.0", "rss", `<r:RDF xmlns:r="urn:r" xmlns="http://purl.org/rss/1.0/" ` + google + `><channel><items/></channel><item><g:id>007</g:id>
		<g:structured_title><g:digital_source_type>default</g:digital_source_type><g:content>Caf&eacute; mug</g:content></g:structured_title>
		<description>Big & blue<br></description><g:image_link>http://x/1</g:image_link><g:google_product_category>Home > Mugs</g:google_product_category></item></r:RDF>`},
	{"Atom", "atom", `<feed xmlns="http://www.w3.org/2005/Atom" ` + google + `><entry><id>tag:1</id><g:id>007</g:id><title>Café mug</title><link rel="edit" href="http://x/e"/>
		<summary type="xhtml"><div><b>Big</b> &amp; blue</div></summary><g:image_link>http://x/1</g:image_link><g:google_product_category>Home > Mugs</g:google_product_category></entry></feed>`},
	{"one object", "json", `{"id": "007", "title": "Café mug", "description": "Big & blue", "image_link": "http://x/1", "category": "Home > Mugs", "variants": [{"id": 1}]}`},
	{"pasted", "json", "```json\n// spring\n" + `[{"sku": "007", "title": "Café mug\u0000", "description": "Big & blue", "image": "http://x/1", "category": "Home > Mugs"}]` + "\n```\n"},
	{"wrapped list", "json", `{"title": "Shop", "meta": {"page": 1}, "data": {"products": [{"id": "online:007", "offerId": "007", "name": "Caf\u00e9 mug",
		"body_html": "<p>Big &amp; blue", "images": [{"src": "http://x/1"}], "googleProductCategory": "Home > Mugs"}]}}`},
}

func TestEveryFormatGivesTheSameProduct(t *testing.T) {
	want := []store.Product{{ID: "007", Title: "Café mug", Description: "Big & blue", Image: "http://x/1", Category: "Home > Mugs"}}
	for _, sample := range samples {
		t.Run(sample.name, func(t *testing.T) {
			if file := mustRead(t, sample.text); !slices.Equal(file.Products, want) || file.Format != sample.format || len(file.Warnings) > 0 {
				t.Fatalf("%+v", file)
			}
		})
	}
}

func TestAWorkbookIsReadByRow(t *testing.T) {
	book := excelize.NewFile()
	var saved bytes.Buffer
	_, err := book.NewSheet("Autumn")
	err = errors.Join(err, book.SetSheetRow("Autumn", "A1", &[]any{"id", "title"}), book.SetSheetRow("Sheet1", "A1", &[]any{"Product"}), book.SetSheetRow("Sheet1", "A3", &[]any{"Item ID", "Name"}),
		book.SetSheetRow("Sheet1", "A4", &[]any{"007", "Mug"}), book.SetSheetRow("Sheet1", "A5", &[]any{4006381333931, "Pen"}), book.Write(&saved))
	if err != nil {
		t.Fatal(err)
	}
	file := mustRead(t, saved.String())
	if !slices.Equal(file.Products, []store.Product{{ID: "007", Title: "Mug"}, {ID: "4006381333931", Title: "Pen"}}) || file.Place(0, 1) != "rows 4, 5" ||
		!strings.Contains(strings.Join(file.Warnings, ""), `"Autumn" may hold products too`) {
		t.Fatalf("%+v", file)
	}
}

func TestJSONKeepsNumbersAsWrittenAndKnowsWhatEachObjectLacks(t *testing.T) {
	file := mustRead(t, "{\"id\": 12345678901234567890, \"title\": \"A\"}\n\n{\"id\": 1.50, \"description\": null}\n")
	if file.Format != "jsonl" || file.Products[0].ID != "12345678901234567890" || file.Products[1].ID != "1.50" || file.Place(0, 1) != "lines 1, 3" ||
		file.Origins[0].Has != (Fields{Title: true}) || file.Origins[1].Has != (Fields{Description: true}) {
		t.Fatalf("%+v", file)
	}
	for _, empty := range []string{" [ ]\n", `{"products": []}`, "id,title\n", "<rss><channel/></rss>"} {
		if file := mustRead(t, empty); len(file.Products) > 0 {
			t.Errorf("%s gave %+v", empty, file)
		}
	}
}

func TestOurExportsAreReadAsWritten(t *testing.T) {
	file := mustRead(t, "id,title,description,original_category,category,decided_at\n1,A,<b>x</b> &amp;,,7,\n")
	if !slices.Equal(file.Products, []store.Product{{ID: "1", Title: "A", Description: "<b>x</b> &amp;"}}) || file.Origins[0].OtherCategories != nil {
		t.Fatalf("%+v", file)
	}
}

func TestDerivedIDsOutlastAnotherOrder(t *testing.T) {
	first, second := mustRead(t, "title\nMug\nPen\nMug\n"), mustRead(t, "name,description\nPen,Blue\nMug,Big\n")
	a, b := first.Products, second.Products
	if a[0].ID != b[1].ID || a[1].ID != b[0].ID || a[0].ID == a[1].ID || a[0].ID == a[2].ID || !strings.Contains(first.Warnings[0], "no column holds ids") {
		t.Fatalf("%+v\n%+v", first, second)
	}
}

func TestARowWithTooManyCellsIsNamed(t *testing.T) {
	if file := mustRead(t, "id,title\n1,Mug\n2,Pen, blue\n"); len(file.Warnings) != 1 || !strings.HasPrefix(file.Warnings[0], "line 3: there are more cells") {
		t.Fatal(file.Warnings)
	}
}

func TestRefusalsNameTheLine(t *testing.T) {
	const item = "<rss " + google + ">\n<item><g:id>1</g:id>"
	for text, want := range map[string]string{
		" \n":                                               "the file is empty",
		"1 - Home\n2 - Home > Mugs\n":                       "line 1: this looks like a taxonomy",
		"id,name,parent_id,end\n1,Home,,true\n":             "line 1: this file holds a taxonomy",
		"item,expert,category,score\na,b,1,0.5\n":           "line 1: ",
		"colour,size\nred,1\n":                              "line 1: a table of products needs a header",
		"SKU,title\n1,Mug\n,Cup\n":                          `line 3: the product has no id in the column "SKU"`,
		"id;title\n4,1E+12;Mug\n4,1E+12;Cup\n":              `line 3: "Mug" and "Cup" both have the id 4,1E+12: a spreadsheet`,
		"id,title\n1,\"Mug\n":                               "line 2: a quote is opened",
		"id,title,link,price\n1,Mug,x,2\n2,Pe":              "line 3: the last row stops part way",
		"[{\"id\": 1},\n{\"id\": 2}":                        "line 2: the JSON stops part way",
		"{\"id\": 1}\n{\"id\": 2,,}":                        "line 2: this is not valid JSON",
		`[{"id": 1}, {"title": "Mug"}]`:                     "line 1, product 2: the product has no id",
		`[{"id": true}]`:                                    "line 1: an id must be a string or a number",
		`["Mug"]`:                                           "line 1: expected a product",
		`{"categories": [{"id":1,"parents":[]}]}`:           "line 1: this file holds a taxonomy",
		item + "</item>\n":                                  "line 3: the XML stops part way",
		item + "\n<title>Mug</item></rss>":                  "line 3: <title> is never closed",
		item + "<item></item></rss>":                        "line 2: <item> is never closed",
		"<html><p>Not found</html>":                         "line 1: this is a web page",
		"<rss><item><guid>1</guid></item></rss>":            "line 1: this <item> is not a product",
		`<!DOCTYPE rss [<!ENTITY e SYSTEM "e.txt">]><rss/>`: "line 1: the XML declares entities",
	} {
		if _, err := Read(t.Context(), strings.NewReader(text)); fault.CodeOf(err) != fault.Invalid || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: %v; want %q", text, err, want)
		}
	}
}

func TestReadingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, strings.NewReader("[]")); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
}

func TestDescriptionsBecomeText(t *testing.T) {
	for given, want := range map[string]string{
		"<h2>Mug</h2>\n<p>Big\nand <b>bl</b>ue</p><ul><li>One<li>Two</ul>": "Mug\nBig and blue\nOne\nTwo",
		"<style>p{}</style>A<script>a<b</script><!-- c --><br>B&nbsp;C":    "A\nB C",
		"<table><tr><td>Size</td><td>5</td></tr><tr><td>x</td></table>":    "Size 5\nx",
		"&lt;p&gt;Tom &amp;amp; Jerry&lt;/p&gt;":                           "Tom & Jerry",
		"<p>size <5 cm, the &lt;b&gt; tag</p>":                             "size <5 cm, the <b> tag",
		"<b>One</b>\nTwo":                                                  "One\nTwo",
		"Tom &amp; Jerry":                                                  "Tom & Jerry",
	} {
		if got := readable(given); got != want {
			t.Errorf("%q became %q, want %q", given, got, want)
		}
	}
	for _, plain := range []string{"a < b & c", "size <5 cm", "Sizes <S> to <XL>", "a<b and c>d", "x?a=1&copy=2; R&notes;", "Two  spaces\n\nand <me@example.com>"} {
		if got := readable(plain); got != plain {
			t.Errorf("%q became %q", plain, got)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, sample := range samples {
		f.Add([]byte(sample.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Read(t.Context(), bytes.NewReader(data))
		switch {
		case err != nil && fault.CodeOf(err) == fault.Internal:
			t.Fatalf("not a refusal: %v", err)
		case err == nil && len(file.Products) != len(file.Origins):
			t.Fatalf("%d products have %d origins", len(file.Products), len(file.Origins))
		}
	})
}

func TestOtherShapesOfTwoProducts(t *testing.T) {
	for name, text := range map[string]string{
		"tildes":            "id~title\n2~5\" mug, blue\n1~Cup\n",
		"backslashes":       "id,title\n2,\"5\\\" mug, blue\"\n1,Cup\n",
		"Markdown":          "```\n| id | title |\n|:---|---|\n| 2 | 5\" mug, blue |\n| 1 | Cup |\n```\n",
		"keyed by id":       `{"2": {"title": "5\" mug, blue"}, "x": {"id": 1, "title": "Cup"}}`,
		"JavaScript":        `export const products = [{"id": 2, "title": "5\" mug, blue"}, {"id": 1, "title": "Cup"}];`,
		"ids in attributes": `<?xml version="1.1"?><shop><offer id="2"><name>5" mug, blue</name></offer><offer id="1"><name>Cup</name></offer></shop>`,
		"from a browser": "This XML file does not appear to have any style.\n<rss " + google +
			">\n<item>\n<g:id>2</g:id><title>5\" mug, blue</title></item><item><g:id>1</g:id><title>Cup</title></item></rss>",
	} {
		if got := mustRead(t, text).Products; !slices.Equal(got, []store.Product{{ID: "2", Title: `5" mug, blue`}, {ID: "1", Title: "Cup"}}) {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestAnEmptyIDColumnIsAsNone(t *testing.T) {
	if got := mustRead(t, "ID,Name\n,Mug\n,Cup\n").Products; !slices.Equal(got, mustRead(t, "Name\nMug\nCup\n").Products) {
		t.Fatal(got)
	}
}

func TestEscapedLineEndsReadAsThoseOfATable(t *testing.T) {
	if got := mustRead(t, `[{"id": "1", "description": "a\r\nb\rc"}]`).Products[0].Description; got != "a\nb\nc" {
		t.Errorf("%q", got)
	}
}
