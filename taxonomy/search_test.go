package taxonomy_test

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/taxoweb/taxoweb/internal/testfiles"
	"github.com/taxoweb/taxoweb/taxonomy"
)

const searchable = `1 - Office
2 - Office > Sharpeners
3 - Office > Coloured Pencils
4 - Office > Pencils
5 - Office > Fountain Pens
6 - Office > Pen Refills
7 - Office > Pens & Pencils
8 - Office > Pens
9 - Office > Pens > Ballpoints
10 - Farm
11 - Farm > Pen
12 - Farm > Battery
13 - Farm > Men’s Knives
14 - Farm > Crème Fraîche
15 - 雑貨
16 - 雑貨 > 腕時計
17 - 雑貨 > パン皿
18 - 雑貨 > ハンカチ
19 - 雑貨 > 手表带
`

func found(all *taxonomy.Taxonomy, query string, limit int) string {
	matches, _ := all.Search(query, limit)
	var names []string
	for _, i := range matches {
		names = append(names, all.Name(i))
	}
	return strings.Join(names, "; ")
}

func TestSearch(t *testing.T) {
	shop := mustRead(t, searchable).Taxonomy
	for query, want := range map[string]string{
		"pen":              "Pen; Pens; Pens & Pencils; Pen Refills; Fountain Pens; Pencils; Coloured Pencils; Sharpeners; Ballpoints",
		"PENS":             "Pens; Pen; Pens & Pencils; Pen Refills; Fountain Pens; Ballpoints",
		"pen farm":         "Pen",
		"off ball":         "Ballpoints",
		"office > pens":    "Pens; Pen Refills; Fountain Pens; Pens & Pencils; Ballpoints",
		"pens and pencils": "Pens & Pencils",
		"batteries":        "Battery",
		"mens knife":       "Men’s Knives",
		"creme FRAICHE":    "Crème Fraîche",
		"12":               "Battery",
		"時計":               "腕時計",
		"手表":               "手表带",
		"ﾊﾟﾝ":              "パン皿",
		"はん":               "ハンカチ",
		"pen tractor":      "",
		" & ":              "",
		"":                 "",
	} {
		equal(t, query, found(shop, query, 20), want)
		names := strings.Split(want, "; ")
		equal(t, query+", the best two", found(shop, query, 2), strings.Join(names[:min(2, len(names))], "; "))
	}
}

func TestSearchPrefersBroadCategoriesForAWordBegun(t *testing.T) {
	shop := mustNew(t, category("h", "Jew's Harps"), category("s", "Jewels"), category("j", "Jewelry"),
		category("r", "Rings", "j"), category("f", "Jewfish", "h"))
	equal(t, "jew", found(shop, "jew", 4), "Jewelry; Jewels; Jewfish; Jew's Harps")
	equal(t, "jews", found(shop, "jews", 1), "Jew's Harps")
}

func TestSearchCountsBeyondTheLimit(t *testing.T) {
	shop := mustRead(t, searchable).Taxonomy
	for limit, want := range map[int]int{-1: 0, 0: 0, 2: 2, 100: 9} {
		matches, total := shop.Search("office", limit)
		equal(t, "matches and total", []int{len(matches), total}, []int{want, 9})
	}
}

func TestSearchFollowsEveryParent(t *testing.T) {
	shop := mustNew(t, category("f", "Flasks", "k", "c"), category("k", "Kitchen"), category("c", "Camping"))
	var searches sync.WaitGroup
	for range 4 {
		searches.Go(func() { equal(t, "matches", found(shop, "camping flask", 5), "Flasks") })
	}
	searches.Wait()
}

func TestSearchGoogle(t *testing.T) {
	google := mustRead(t, string(testfiles.Read(t, testfiles.Google))).Taxonomy
	for query, want := range map[string]string{
		"watch": "Watches", "watches": "Watches", "watc": "Watches", "201": "Watches", "jewelry watch": "Watches",
		"jew": "Jewelry", "jewelry": "Jewelry", "pinata": "Piñatas", "shirt": "Shirts & Tops", "dog food": "Dog Food",
	} {
		equal(t, query, found(google, query, 1), want)
	}
	for i := 0; i < google.Len(); i += 20 {
		if first := found(google, google.Name(i), 1); first != google.Name(i) {
			t.Errorf("%q finds %q first", google.Name(i), first)
		}
	}
}

func FuzzSearch(f *testing.F) {
	shop := mustRead(f, searchable).Taxonomy
	for _, seed := range []string{"pen", "office > pens", "12", "ﾊﾟﾝ", "and and", "\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, query string) {
		matches, total := shop.Search(query, shop.Len())
		if best, _ := shop.Search(query, 2); !slices.Equal(best, matches[:min(2, total)]) {
			t.Fatalf("the best two are %v, of %v", best, matches)
		}
		if slices.Sort(matches); len(slices.Compact(matches)) != total {
			t.Fatalf("%v are not %d different matches", matches, total)
		}
	})
}

func BenchmarkSearch(b *testing.B) {
	categories := mustRead(b, string(testfiles.Read(b, shopifyFile))).Taxonomy.Categories()
	b.Run("New and the first search", func(b *testing.B) {
		for b.Loop() {
			mustNew(b, categories...).Search("watch", 50)
		}
	})
	shop := mustNew(b, categories...)
	shop.Search("watch", 50)
	for _, query := range []string{"e", "watch", "baby toddler swim shoes"} {
		b.Run(query, func(b *testing.B) {
			for b.Loop() {
				shop.Search(query, 50)
			}
		})
	}
}
