package taxonomy_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/taxoweb/taxoweb/internal/testfiles"
	"github.com/taxoweb/taxoweb/taxonomy"
)

const (
	byIDs   = "1=Home | 2=Cups, Mugs<1 | 3=Tea<2. | 4=Rugs<1."
	byPaths = "Home=Home | Home > Cups=Cups<Home | Home > Cups > Tea=Tea<Home > Cups. | Home > Rugs=Rugs<Home."
	byNames = "Home=Home | Cups=Cups<Home | Tea=Tea<Cups. | Rugs=Rugs<Home."
	twoWays = "1=A | 2=B | 3=C<1<2."
)

// tables holds each layout, what it should give, and a part of its first warning.
var tables = map[string]struct{ text, want, warning string }{
	"a data frame":        {";0;1;2;3\n0;1;Home;;\n1;2;Home;Cups, Mugs;\n2;3;Home;Cups, Mugs;Tea\n3;4;Home;Rugs;", byIDs, "taken for a heading"},
	"tiers in words":      {"IAB Code;Tier;IAB Category\n1;Tier 1;Home\n2;Tier 2;Cups, Mugs\n3;Tier 3;Tea\n4;Tier 2;Rugs", byIDs, ""},
	"nested codes":        {"code,name\n1,A\n1.1,B\n1.1.1,C\n2,B", "1=A | 1.1=B<1 | 1.1.1=C<1.1. | 2=B.", "as a child"},
	"ids with colons":     {"1: Home\n2: Home > Cups, Mugs\n3: Home > Cups, Mugs > Tea\n4: Home > Rugs", byIDs, "as its id"},
	"ids at the end":      {"Home (1)\nHome > Cups, Mugs (2)\nHome > Cups, Mugs > Tea (3)\nHome > Rugs (4)", byIDs, "as its id"},
	"a numbered root":     {"3 Kings\n3 Kings > A\n3 Kings > B", "3 Kings=3 Kings | 3 Kings > A=A<3 Kings. | 3 Kings > B=B<3 Kings.", ""},
	"bullets":             {"- Home\n  - Cups\n    - Tea\n  - Rugs", byPaths, "indented"},
	"Markdown":            {"| id | name | parent |\n|---|---|---|\n| 1 | A | |\n| 2 | B | 1 |", "1=A | 2=B<1.", ""},
	"angle brackets":      {"<Unsorted>\nA\nA > B", "<Unsorted>=<Unsorted>. | A=A | A > B=B<A.", ""},
	"a bracketed root":    {"<New>\n<New> > B", "<New>=<New> | <New> > B=B<<New>.", ""},
	"square brackets":     {"[Misc]\n[Misc] > B", "[Misc]=[Misc] | [Misc] > B=B<[Misc].", ""},
	"braces":              {"{Old}\n{Old} > B", "{Old}={Old} | {Old} > B=B<{Old}.", ""},
	"id and path":         {"ID,Category\n1,Home\n2,\"Home > Cups, Mugs\"\n3,\"Home > Cups, Mugs > Tea\"\n4,Home > Rugs", byIDs, ""},
	"path and id":         {"Home\t1\nHome>Cups, Mugs\t2\nHome>Cups, Mugs>Tea\t3\nHome>Rugs\t4", byIDs, ""},
	"unquoted commas":     {"1,Home\n2,Home > Cups, Mugs\n3,Home > Cups, Mugs > Tea\n4,Home > Rugs\n5,Toys", byIDs + " | 5=Toys.", "not in quotes"},
	"bare slashes":        {"Node ID;Node Path;Query\n1;Home;a\n2;Home/Cups, Mugs;b\n3;Home/Cups, Mugs/Tea;c\n4;Home/Rugs;d", byIDs, ""},
	"bars in a cell":      {"1;Home\n2;Home|Cups, Mugs\n3;Home|Cups, Mugs|Tea\n4;Home|Rugs", byIDs, ""},
	"an unknown header":   {"Tunnus;Polku\n1;Home\n2;Home » Cups, Mugs\n3;Home » Cups, Mugs » Tea\n4;Home » Rugs", byIDs, "taken for a heading"},
	"one column":          {"Category\nHome\nHome -> Cups\nHome -> Cups -> Tea\nHome -> Rugs", byPaths, ""},
	"slashes":             {"Home\nHome / Cups\nHome / Cups / Tea\nHome / Rugs", byPaths, ""},
	"path and notes":      {"path,notes\nHome,a\nHome > Cups,b\nHome > Cups > Tea,\nHome > Rugs,c", byPaths, ""},
	"levels":              {"1;Home;;\n2;Home;Cups, Mugs;\n3;Home;Cups, Mugs;Tea\n4;Home;Rugs;", byIDs, ""},
	"levels without ids":  {"Home,,\nHome,Cups,\nHome,Cups,Tea\nHome,Rugs,", byPaths, "guessed"},
	"spaced commas":       {"Home, , \nHome, Cups, \nHome, Cups, Tea\nHome, Rugs, ", byPaths, "guessed"},
	"an outline":          {"Our shop\n\nL1;L2;L3;Category ID\nHome;;;1\n;Cups, Mugs;;2\n;;Tea;3\n;Rugs;;4", byIDs, ""},
	"levels in reverse":   {"```\nTier 3,Tier 2,Tier 1\n,,Home\n,Cups,Home\nTea,Cups,Home\n,Rugs,Home\n```", byPaths, ""},
	"names like a header": {"A,,\nA,Label,\nA,Label,Text", "A=A | A > Label=Label<A | A > Label > Text=Text<A > Label.", "guessed"},
	"a parent as a level": {"Parent Category,Category\nM,S\nW,S", "M=M | M > S=S<M. | W=W | W > S=S<W.", "was created"},
	"parents by path":     {"id,name,parent_path\n1,M,\n2,S,M\n3,W,\n4,S,W\n5,B,W > S", "1=M | 2=S<1. | 3=W | 4=S<3 | 5=B<4.", ""},
	"a padded list":       {"Our list,\n1 - A, B\n2 - A, B > C\n3 - D,", "1=A, B | 2=C<1. | 3=D.", "taken for a heading"},
	"levels in Dutch":     {"Hoofdgroep;Groep\n" + strings.Repeat("A;B\n", 9), "A=A | A > B=B<A.", "taken for a heading"},
	"bars in quotes":      {"A\nA|B\n\"A|C, D\"\nA|E", "A=A | A > B=B<A. | A > C, D=C, D<A. | A > E=E<A.", ""},
	"parents and depths":  {"1;1;Home;0\n2;2;Cups, Mugs;1\n3;3;Tea;2\n4;2;Rugs;1", byIDs, "parents in column 4"},
	"tabs for depth":      {"Home\n\tCups\n\t\tTea\n\tRugs", byPaths, "guessed"},
	"merged cells":        {"Category,Subcategory,Sub-subcategory\nHome,Cups,Tea\n,Rugs,", byPaths, "was created"},
	"a depth column":      {"id;level;name\n1;1;Home\n2;2;Cups, Mugs\n3;3;Tea\n4;2;Rugs", byIDs, ""},
	"an id for each level": {
		"Segment;Segment Title;Family;Family Title;Class;Class Title\n1;Home;2;Cups, Mugs;3;Tea\n1;Home;4;Rugs;;", byIDs, "",
	},
	"a row for each attribute": {
		"SegmentCode;SegmentTitle;SegmentDefinition;BrickCode;BrickTitle;AttributeCode\n1;A;x;2;B;7\n1;A;x;2;B;8", "1=A | 2=B<1.", "",
	},
	"ids that start again": {"Dept No,Dept Name,Class No,Class Name\n1,A,1,X\n2,B,1,Y\n2,B,2,Z",
		"A=A | A > X=X<A. | B=B | B > Y=Y<B. | B > Z=Z<B.", "several parents"},
	"parents":            {"ID;NAME;PARENT_ID\n1;Home;NULL\n2;Cups, Mugs;1.0\n3;Tea;2\n4;Rugs;1", byIDs, ""},
	"parents, no header": {"1;0;Home\n2;1;Cups, Mugs\n3;2;Tea\n4;1;Rugs", byIDs, "parents in column 2"},
	"its own parent":     {"CategoryID;CategoryLevel;CategoryName;CategoryParentID\n1;1;Home;1\n2;2;Cups, Mugs;1\n3;3;Tea;2\n4;2;Rugs;1", byIDs, "names itself"},
	"ids, parent names":  {"id;name;parent\n1;Home;\n2;Cups, Mugs;home\n3;Tea;Cups, Mugs\n4;Rugs;Home", byIDs, ""},
	"parents by name":    {"Category,Parent Category\nHome,\nCups,Home\nTea,Cups\nRugs,Home", byNames, ""},
	"names, no header":   {"Home,\nCups,Home\nTea,Cups\nRugs,Home", byNames, "guessed"},
	"pairs":              {"parent,child\nA,B\nB,C", "B=B<A | C=C<B. | A=A", "was created"},
	"words for ids":      {"code;parent;label-en_US\nhome;;Home\ncups;home;Cups", "home=Home | cups=Cups<home.", ""},
	"zero as an id":      {"id,name,parent\n1,B,0\n0,A,-1", "1=B<0. | 0=A", ""},
	"parents rule":       {"Unique ID\tParent\tName\tTier 1\tTier 2\n1\t\tA\tA\n2\t1\tB\tZ\tB", "1=A | 2=B<1.", ""},
	"repeated rows":      {"id,name,parent_id\n1,A,\n2,B,\n3,C,1\n3,C,2", twoWays, ""},
	"a list of parents":  {"id,name,parents\n1,A,[]\n2,B,\n3,C,\"1, 2\"", twoWays, ""},
	"parent columns":     {"id,name,Parent 1,Parent 2\n1,A\n2,B\n3,C,1,2", twoWays, ""},
	"stated ends":        {"id,name,parent_id,end\n\"A, Z\",\"A, Z\",,TRUE\n\"A, Z > B\",B,\"A, Z\",false", "A, Z=A, Z. | A, Z > B=B<A, Z", ""},
	"flat":               {"id,name\n1,A\n2,B", "1=A. | 2=B.", "every category is top-level"},
	"a list with commas": {"A,B\nA,B > C,D\nA,B > E", "A,B=A,B | A,B > C,D=C,D<A,B. | A,B > E=E<A,B.", ""},
	"leaves with commas": {"A, B > C\nA, B > D", "A, B=A, B | A, B > C=C<A, B. | A, B > D=D<A, B.", "was created"},
	"ids with commas":    {"1 - A,B\n2 - A,B > C;D", "1=A,B | 2=C;D<1.", ""},
	"slashes in names":   {"Audio / Video\nToys\nBooks", "Audio / Video=Audio / Video. | Toys=Toys. | Books=Books.", "top-level"},
}

func TestReadTables(t *testing.T) {
	for name, test := range tables {
		t.Run(name, func(t *testing.T) {
			file := mustRead(t, test.text)
			equal(t, "categories", outline(file), test.want)
			if got := strings.Join(file.Warnings, "\n"); !strings.Contains(got, test.warning) || test.warning == "" && got != "" {
				t.Errorf("warnings %q, want %q", got, test.warning)
			}
		})
	}
}

func TestReadRefusesTables(t *testing.T) {
	for text, want := range map[string]string{
		"id,name,parent\n1,A,\n1,B,":                 `line 3: the id "1" is repeated`,
		"id,name,parent\n1,A,\n2,B,9":                `line 3: "B" (id "2") has the unknown parent "9"`,
		"id,name,parent\n1,A,2\n2,B,1":               "is its own ancestor",
		"name,parent\nA,\nB,Z":                       `line 3: "B" (id "B") has the unknown parent "Z"`,
		"id,name,parent\n1,A,\n2,A,\n3,B,A":          `line 4: the parent "A" may be`,
		"id,name,parent,end\n1,A,,maybe":             "line 2: end is",
		"id,name,parent\n1,A,\n2,\"B":                "line 3: a quote is opened",
		"id,name,parent\n":                           "no categories",
		"L1,L2\n,B":                                  "line 2: level 1 is blank",
		"id,path\n1,A" + strings.Repeat(">A", 64):    "line 2: the path is more than 64 levels deep",
		"id,title,price\n1,Mug,3":                    "table of products",
		"id,title,description\n1,Mug,Blue":           "table of products",
		"id,name,category\n1,Mug,A > B\n2,Cup,A > B": "table of products",
		"a1,Mug,3.99,A > B\na2,Rug,9.00,A > C":       "not a taxonomy",
		"1,2,3\n4,5,6":                               "not a taxonomy",
		"INSERT INTO c VALUES (1, 'A');\nINSERT INTO c VALUES (2, 'A > B');":        "the file is SQL",
		"- id: a\n  name: A\n- id: b\n  name: B":                                    "the file is YAML",
		"404: Not Found":                                                            "not a taxonomy",
		"Dear all,\nThe list is not ready yet.\nSorry.\nWe will send it on Monday.": "not a taxonomy",
	} {
		_, err := taxonomy.Read(t.Context(), strings.NewReader(text))
		refused(t, err, want)
	}
}

func TestReadRefusesASavedErrorMessage(t *testing.T) {
	for _, text := range []string{"Forbidden", "Not Found\n", "404: Not Found", "Internal Server Error"} {
		if _, err := taxonomy.Read(t.Context(), strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), "not a taxonomy") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestReadWarnsOfWhatAToolLeftInNames(t *testing.T) {
	file := mustRead(t, "Category,Subcategory,Count\nHome,,3\nHome,Cups &amp; Mugs,3\nTotal,,6\n")
	equal(t, "warnings", file.Warnings, []string{
		`line 3: "Cups &amp; Mugs" holds an HTML entity, and was kept as it is written`,
		`line 4: "Total" was read as a category; delete the row if it only sums up the others`,
	})
}

func TestReadRealTables(t *testing.T) {
	for name, want := range map[string][]int{ // categories with an id, roots, ends, warnings
		"iab-content-3.1.tsv":    {704, 37, 619, 0},
		"iab-ad-product-2.0.tsv": {583, 46, 494, 2},
	} {
		file := mustRead(t, string(testfiles.Read(t, "data/other/"+name)))
		equal(t, name, []int{file.Taxonomy.Len(), len(file.Taxonomy.Roots()), strings.Count(outline(file)+" |", ". |"), len(file.Warnings)}, want)
	}
	file := mustRead(t, string(testfiles.Read(t, "data/other/facebook-product-categories.en.txt")))
	listed := 0
	for _, c := range file.Taxonomy.Categories() {
		if strings.Trim(c.ID, "0123456789") == "" {
			listed++
		}
	}
	equal(t, "Facebook's rows, roots, repeated paths",
		[]int{listed, len(file.Taxonomy.Roots()), strings.Count(fmt.Sprint(file.Warnings), "the same path")}, []int{2967, 20, 2})
}

func TestReadRefusesRealFeeds(t *testing.T) {
	for _, name := range []string{
		"products/merchant-feed.clothing.tsv", "products/merchant-feed.homeware.numeric-ids.csv", "products/labelled-titles.tsv",
		"products/shopify-sample.unlabelled.apparel.csv", "crowd/emotion.answers.csv", "crowd/emotion.truth.csv",
	} {
		_, err := taxonomy.Read(t.Context(), bytes.NewReader(testfiles.Read(t, "data/"+name)))
		refused(t, err, "not a taxonomy")
	}
}

func FuzzReadTable(f *testing.F) {
	for _, test := range tables {
		f.Add(test.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := taxonomy.Read(t.Context(), strings.NewReader(text))
		if err != nil {
			refused(t, err, "")
			return
		}
		all := file.Taxonomy.Categories()
		equal(t, "rebuilt", mustNew(t, all...).Categories(), all)
	})
}

func BenchmarkReadTable(b *testing.B) {
	for _, size := range []int{100_000, taxonomy.MaxCategories, taxonomy.MaxCategories + 1} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			text := []byte("id,name,parent_id\n")
			for id := 1; id <= size; id++ {
				text = fmt.Appendf(text, "%d,Kind %d,%d\n", id, id, id/10)
			}
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := taxonomy.Read(b.Context(), bytes.NewReader(text)); (err != nil) != (size > taxonomy.MaxCategories) {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestResolveAnIDSavedWithAPoint(t *testing.T) {
	tax := mustRead(t, "id,name,parent\n1,A,\n2,B,1\n2.0,C,1").Taxonomy
	for text, want := range map[string]string{"1.0": "A", "2.0": "C"} {
		if i, err := tax.Resolve(text); err != nil || tax.Name(i) != want {
			t.Errorf("%s gave %d, %v; want %s", text, i, err, want)
		}
	}
}
