package taxonomy_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/taxoweb/taxoweb/taxonomy"
)

// edges writes each category as "id=name<parents", without an id that is its path.
func edges(file *taxonomy.File) string {
	var parts []string
	for i, c := range file.Taxonomy.Categories() {
		part := c.ID
		if c.ID != file.Taxonomy.Path(i) {
			part += "=" + c.Name
			if len(c.Parents) > 0 {
				part += "<" + strings.Join(c.Parents, ",")
			}
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, "; ")
}

const (
	twoByID   = "1=A; 2=B<1"
	twoByPath = "A; A > B"
)

var jsonShapes = map[string]string{
	`[[1,"A"],[2,"A > B"]]`:                                                                                             twoByID,
	`[["1","A",""],["2","A","B"]]`:                                                                                      twoByID,
	`[["id","name","parent_id"],[1,"A",null],[2,"B",1]]`:                                                                twoByID,
	`[{"id":1,"value":"A"},{"value":"A > B","id":2}]`:                                                                   twoByID,
	`[{"value":"1","label":"A"},{"value":"2","label":"A > B"}]`:                                                         twoByID,
	`[{"id":1,"categories":["A"]},{"id":2,"categories":["A","B"]}]`:                                                     twoByID,
	`[{"id":1,"level1":"A","below":[{"id":2,"level2":"B"}]}]`:                                                           twoByID,
	`[{"google_category_id":1,"google_category":"A"},{"google_category_id":2,"google_category":"A > B"}]`:               twoByID,
	`{"_id":{"$oid":"1"},"name":"A"} {"_id":{"$oid":"2"},"name":"B","parent":{"$oid":"1"}}`:                             twoByID,
	`[{"model":"m","pk":1,"fields":{"name":"A"}},{"model":"m","pk":2,"fields":{"name":"B","parent":1}}]`:                twoByID,
	`[{"type":"header"},{"type":"table","name":"t","data":[{"id":"1","name":"A"},{"id":"2","name":"B","parent":"1"}]}]`: twoByID,
	"/* saved today */\nexport default [\"A\", \"A > B\"];\n":                                                           twoByPath,
	`[{"id":1,"parent_id":null,"title":"A"},{"id":2,"parent_id":1,"title":"B"}]`:                                        twoByID,
	`[{"ID":"1","ParentId":0,"Label":" A "},{"ID":"2","ParentId":"1","Label":"B"}]`:                                     twoByID,
	"{\"id\":1,\"name\":\"A\"}\n\n{\"id\":2,\"name\":\"B\",\"parent\":{\"id\":1}}\n":                                    twoByID,
	`{"count":2,"meta":{"by":"x"},"stuff":[{"id":1,"path":"A"},{"id":2,"path":"A > B"}]}`:                               twoByID,
	`{"name":"Title","data":{"categories":[{"id":1,"path":["A"]},{"id":2,"path":["A","B"]}]}}`:                          twoByID,
	`[{"id":1,"name":"A","path":[]},{"id":2,"name":"B","path":["A"]}]`:                                                  twoByID,
	`[{"id":1,"name":"A","path":"/a"},{"id":2,"name":"B","path":"/a/b"}]`:                                               twoByID,
	`[{"id":1,"level1":"A","level2":""},{"id":2,"level1":"A","level2":"B"}]`:                                            twoByID,
	`[{"id":1,"category":"A"},{"id":2,"category":"A > B"}]`:                                                             twoByID,
	`[{"id":1,"name":"A"},{"id":2,"name":"B","parent":"A"}]`:                                                            twoByID,
	`[{"id":1,"name":"A\u0000"},{"id":2,"name":"B","parent":1.0}]`:                                                      twoByID,
	"// saved today\n```json\n[\"A\",\"A > B\"]\n```\n":                                                                 twoByPath,
	"{\n\"A\"\n:\n[\"B\"]}": twoByPath,
	`{"data":{"shopCategories":{"edges":[{"cursor":"x","node":{"id":1,"name":"A"}},{"node":{"id":2,"name":"B","parentId":1}}],"pageInfo":{}}}}`: twoByID,
	`{"edges":[{"node":{"id":1,"name":"A","children":{"edges":[{"node":{"id":2,"name":"B","children":{"edges":[]}}}]}}}]}`:                      twoByID,

	`{"1":"A","2":"A > B"}`:     twoByID,
	`{"1":["A"],"2":["A","B"]}`: twoByID,
	`{"A":1,"A > B":2}`:         twoByID,
	`["1 - A","2 - A > B"]`:     twoByID,
	`{"1":{"name":"A"},"2":{"name":{"de":"X","en":"B"},"parents":[1]}}`:    twoByID,
	`{"1":{"name":"A","children":[2]},"2":{"name":"B"}}`:                   twoByID,
	`{"id":1,"name":"A","Children":[{"id":2,"name":"B","Children":null}]}`: twoByID,
	`{"A":{"id":1,"children":{"B":{"id":2}}}}`:                             twoByID,
	`[{"code":1,"title":"A","families":[{"code":2,"title":"B"}]}]`:         twoByID,
	`["A","A > B"]`:                         twoByPath,
	`[["A"],["A","B"]]`:                     twoByPath,
	`{"anything":["A > B"]}`:                twoByPath,
	`{"A":["B"]}`:                           twoByPath,
	`{"A":{"B":null}}`:                      twoByPath,
	`{"taxonomy":{"A":{"B":{}}}}`:           twoByPath,
	`[{"name":"A","sub_categories":["B"]}]`: twoByPath,
	`{"Data":{"Name":{},"Children":[]},"Children":{"Toys":{}}}`:                                         "Data; Data > Name; Data > Children; Children; Children > Toys",
	`{"Books":{"Title":{"Long":{}},"Code":{}}}`:                                                         "Books; Books > Title; Books > Title > Long; Books > Code",
	`{"A":[{"name":"X"}],"B":[{"name":"X"}]}`:                                                           "A; A > X; B; B > X",
	`[{"id":1.10,"name":"A"},{"id":12345678901234567890,"name":"B","parent":1.10}]`:                     "1.10=A; 12345678901234567890=B<1.10",
	`[{"id":0,"name":"A"},{"id":2,"name":"B","parent":0}]`:                                              "0=A; 2=B<0",
	`[{"id":1,"name":"A","sub":[{"id":3,"name":"C"}]},{"id":2,"name":"B","sub":[{"id":3,"name":"C"}]}]`: "1=A; 3=C<1,2; 2=B",
	`{"verticals":[{"name":"A","prefix":"a","categories":[
		{"id":"1","name":"A","full_name":"A","parent_id":null,"attributes":[{"id":"9","name":"Colour"}],"children":[{"id":"2","name":"B"}]},
		{"id":"2","name":"B","full_name":"A > B","parent_id":"1","children":[],"ancestors":[{"id":"1","name":"A"}]}]}],
		"attributes":[{"id":"9","name":"Colour"}]}`: twoByID,
	"[New] Shoes\n[New] Shoes > Boots": "[New] Shoes; [New] Shoes > Boots",
}

func TestReadJSON(t *testing.T) {
	for text, want := range jsonShapes {
		t.Run(text, func(t *testing.T) {
			file := mustRead(t, text)
			equal(t, "categories", edges(file), want)
			equal(t, "has ids", file.HasIDs, strings.Contains(want, "="))
		})
	}
}

func TestReadJSONKeepsEndAndVersion(t *testing.T) {
	file := mustRead(t, `{"format":"google","version":"v2","warnings":["A > B is odd"],"categories":[
		{"id":"1","name":"A","parents":[],"end":true},{"id":"2","name":"B > C","parents":["1"],"end":false}]}`)
	equal(t, "read", fmt.Sprint(file.Version, file.Warnings, file.Taxonomy.Categories()), "v2[] [{1 A [] true} {2 B > C [1] false}]")
}

func TestReadJSONRefuses(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat(`{"A":`, depth) + "{}" + strings.Repeat("}", depth) }
	equal(t, "deepest", mustRead(t, nested(64)).Taxonomy.Len(), 64)
	for text, want := range map[string]string{
		"[{\"id\":1,\"name\":\"A\"},\n{\"id\":1,\"name\":\"A\"}]":              `line 2: the id "1" is repeated`,
		"[{\"id\":1,\"name\":\"A\"},\n{\"id\":2,\"name\":\"B\",\"parent\":7}]": `line 2: "B" (id "2") has the unknown parent "7"`,
		"[{\"id\":1,\"name\":\"A\"},\n{\"id\":2,\"parent\":1}]":                "line 2: the category has no name",
		"[{\"id\":1,\"name\":\"A\"},\n{\"id\":2 \"name\":\"B\"}]":              "line 2: this is not valid JSON",
		"[{\"id\":1,\"name\":\"A\"},\n{\"id\":2":                               "line 2: the file ends",
		`[{"id":1,"name":"A","end":"perhaps"}]`:                                "expected true or false",
		`[{"id":1,"title":"Mug","price":3}]`:                                   "lists products",
		`{"name":"app","version":"1","scripts":{"a":"b"}}`:                     "not a taxonomy",
		`{"width":1,"colour":"red"}`:                                           "not a taxonomy",
		`{"server":{"port":80,"debug":false}}`:                                 "not a taxonomy",
		`[{"item":"x","score":0.5}]`:                                           "not a taxonomy",
		`[1,2]`:                                                                "not a taxonomy",
		`[]`:                                                                   "no categories",
		`{"@graph":[]}`:                                                        "no SKOS concepts",
		nested(65):                                                             "more than 64 levels",
		strings.Repeat("[", 100_000):                                           "nested more than",
	} {
		t.Run(want, func(t *testing.T) {
			_, err := taxonomy.Read(t.Context(), strings.NewReader(text))
			refused(t, err, want)
		})
	}
}

func FuzzReadGraphs(f *testing.F) {
	for text := range jsonShapes {
		f.Add(text)
	}
	f.Add(skosTurtle)
	f.Add(skosXML)
	f.Fuzz(func(t *testing.T, text string) {
		file, err := taxonomy.Read(t.Context(), strings.NewReader(text))
		if err != nil {
			return
		}
		for _, c := range file.Taxonomy.Categories() {
			if c.ID == "" || c.Name == "" {
				t.Errorf("%+v lacks an id or a name", c)
			}
		}
	})
}
