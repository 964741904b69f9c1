package feed

import (
	"slices"
	"strings"
	"testing"

	"github.com/taxoweb/taxoweb/store"
)

func TestHeadersWithBrackets(t *testing.T) {
	want := []store.Product{{ID: "007", Title: "Mug", Image: "http://x/1", Category: "674"}}
	for _, header := range []string{
		"ID [id],Titel [title],Image [additional_image_link],Bildlink [image_link],Google-Produktkategorie [google_product_category]",
		"[id],商品名[title]*,色 [color],[image link],[google_product_category]",
		"SKU [required],Title [en],Weight [kg],Image,Category",
	} {
		if file := mustRead(t, header+"\n007,Mug,other,http://x/1,674\n"); !slices.Equal(file.Products, want) {
			t.Errorf("%s gives %+v", header, file.Products)
		}
	}
}

func TestAClosingTotalIsLeftOutWithAWarning(t *testing.T) {
	for last, isTotal := range map[string]bool{
		"Total;;;59.97": true, ";Grand total:;;$1,059.97": true, "Summe;2 Artikel;;59,97 €": true, "Total: 2 products": true, ";;Total;9": true,
		"Total;Toothpaste;;3": false, "3;Total;;3": false, "TOTAL-1;Oil;;3": false, "Total;;;9\n3;Cup;;3": false,
	} {
		file := mustRead(t, "id;title;brand;price\n1;Mug;A;1\n2;Pen;B;2\n"+last)
		warned := strings.Contains(strings.Join(file.Warnings, "\n"), "line 4: this is a total")
		if leftOut := len(file.Products) == 2; leftOut != isTotal || warned != isTotal {
			t.Errorf("%q gives %+v", last, file)
		}
	}
}

func TestOurExportsHaveNoComments(t *testing.T) {
	for text, want := range map[string]string{
		"id,title,decided_at\n# 1,# Mug,\n":                          "# 1",
		"id\tgoogle_product_category\n# a note\n# 1\t674\n":          "# 1",
		"id,title\n# Required,# Required\n# spring, summer\n1,Mug\n": "1",
	} {
		if file := mustRead(t, text); len(file.Products) != 1 || file.Products[0].ID != want {
			t.Errorf("%q gives %+v", text, file.Products)
		}
	}
}

func TestFurtherRowsOfAProductOnlyFillItsGaps(t *testing.T) {
	for _, text := range []string{
		"sku,store_view_code,name,description\n1,,Mug,Blue\n1,de,Tasse,\n1,fr,,Bleu\n",
		"handleId,fieldType,name,description,sku\n1,Product,Mug,,\n1,Variant,,Blue,a\n",
	} {
		file := mustRead(t, text)
		if p := file.Products[0]; len(file.Products) != 1 || p.ID != "1" || p.Title != "Mug" || p.Description != "Blue" ||
			len(file.Warnings) != 1 || !strings.HasPrefix(file.Warnings[0], "line 2: the id comes again") {
			t.Errorf("%q: %+v", text, file)
		}
	}
}

func TestRoundedIDsAreNamed(t *testing.T) {
	file := mustRead(t, "id,title\n1E5,Pot\n4.00638E+12,Mug\n")
	if len(file.Warnings) != 1 || !strings.HasPrefix(file.Warnings[0], "line 3: a spreadsheet seems to have rounded") {
		t.Fatal(file.Warnings)
	}
}
