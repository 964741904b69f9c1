package feed

import (
	"slices"
	"testing"

	"github.com/taxoweb/taxoweb/store"
)

func TestStructuredTitlesAndDescriptions(t *testing.T) {
	want := []store.Product{{ID: "1", Title: `Mug: 5" high`, Description: "Blue"}}
	for _, text := range []string{
		"id\tstructured_title\tstructured description\n1\ttrained_algorithmic_media:\"Mug: 5\"\" high\"\t:Blue\n",
		"id\ttitle\tstructured_title(digital_source_type:content)\tstructured_description（content）\n1\t\tdefault:\"Mug: 5\"\" high\"\tBlue\n",
		"id\tTitel [structured_title]\tstructured_description(content:digital_source_type)\n1\tMug: 5\" high\tBlue:default\n",
		"id\tstructured_title\ttitle\tdescription\n1\t:Other\tMug: 5\" high\tBlue\n",
		`{"products": [{"name": "accounts/12/products/en~US~1", "offerId": "1", "productAttributes":
			{"structuredTitle": {"digitalSourceType": "DEFAULT", "content": "Mug: 5\" high"}, "structuredDescription": {"content": "Blue"}}}]}`,
	} {
		if got := mustRead(t, text).Products; !slices.Equal(got, want) {
			t.Errorf("%q gives %+v", text, got)
		}
	}
}

func TestEveryProductTypeIsTried(t *testing.T) {
	const header = "id\ttitle\tproduct_type\n1\tMug\t"
	for text, want := range map[string][]string{
		header + "Sale, Home > Mugs":         {"Sale, Home > Mugs", "Sale", "Home > Mugs"},
		header + `Sale, "Food, Drink > Tea"`: {`Sale, "Food, Drink > Tea"`, "Sale", "Food, Drink > Tea"},
		header + `"Food, Drink","Sale"`:      {`"Food, Drink","Sale"`, "Food, Drink", "Sale"},
		header + "Sizes 4, 5":                {"Sizes 4, 5", "Sizes 4"},
		`{"offerId": "1", "productAttributes": {"productTypes": ["Sale", "Home > Mugs"]}}`: {"Sale", "Home > Mugs"},
	} {
		if got := mustRead(t, text).Origins[0].OtherCategories; !slices.Equal(got, want) {
			t.Errorf("%q gives %q", text, got)
		}
	}
}

func TestASupplementalInputOfTheMerchantAPILeavesTheTitle(t *testing.T) {
	file := mustRead(t, `{"name": "accounts/12/productInputs/en~US~1", "product": "accounts/12/products/en~US~1", "offerId": "1", "customAttributes":
		[{"name": "google product category", "value": "674"}, {"name": "name", "value": "x"}, {"name": "title"}, {"name": "id", "value": "2"}]}`)
	if file.Products[0] != (store.Product{ID: "1", Category: "674"}) || file.Origins[0].Has != (Fields{Category: true}) {
		t.Fatalf("%+v", file)
	}
}
