package rdf

import (
	"fmt"
	"strings"
	"testing"
)

// statements writes what text states, a statement to a line, or else the error.
func statements(text string) string {
	read := ReadXML
	if IsTurtle(text) {
		read = ReadTurtle
	} else if IsJSONLD(text) {
		read = ReadJSONLD
	}
	show := func(t Term) string {
		return [...]string{t.Value, "_" + t.Value, fmt.Sprintf("%q%s", t.Value, t.Lang)}[t.Kind]
	}
	var lines []string
	if err := read(text, func(t Triple) error {
		lines = append(lines, show(t.Subject)+" "+t.Predicate+" "+show(t.Object))
		return nil
	}); err != nil {
		return err.Error()
	}
	return strings.ReplaceAll(strings.Join(lines, "|"), syntaxNS, "")
}

func document(entities, body string) string {
	return "<!DOCTYPE r [" + entities + "]>\n<r:RDF xmlns:r='" + syntaxNS + "' xmlns:x='x:'>" + body + "</r:RDF>"
}

const prefix = "# a comment\nPREFIX : <x:>\n"

var valid = map[string]string{
	`<x:s> <x:p> "a\tb\u00e9\U0001F600\""@EN-gb .`:                    `x:s x:p "a\tbé😀\""en-gb`,
	prefix + ":a.b a :c.d. :e :p :f\\,g%20, :;;.":                     "x:a.b type x:c.d|x:e x:p x:f,g%20|x:e x:p x:",
	prefix + ":s :p 1, -.5, 2.e3, true, '''a'\n#b''', ''^^:t, 7.":     `x:s x:p "1"|x:s x:p "-.5"|x:s x:p "2.e3"|x:s x:p "true"|x:s x:p "a'\n#b"|x:s x:p ""|x:s x:p "7"`,
	prefix + "[ :p _:b.c ] . [] :p (:m ()) .":                         "_[1] x:p _b.c|_[3] first x:m|_[3] rest _[4]|_[4] first nil|_[4] rest nil|_[2] x:p _[3]",
	"@base <x://h/a/b?q#f> . base <c/> <../é> <#p> </d>, <//i>, <> .": "x://h/a/é x://h/a/c/#p x://h/d|x://h/a/é x://h/a/c/#p x://i|x://h/a/é x://h/a/c/#p x://h/a/c/",
	"@prefix a: <x:>. @prefix base: <y:>. base:s a:p a:o.":            "y:s x:p x:o",

	"VERSION \"1.2\"\n@prefix : <x:> . :s :p 'a'@ar--rtl .":                        `x:s x:p "a"ar`,
	"@version '1.2' .\n" + prefix + ":s :p :o ~ :n {| :q 1; |} {| :q 2 |}, :u ~ .": `x:s x:p x:o|x:n x:q "1"|_[1] x:q "2"|x:s x:p x:u`,
	prefix + "<< :s :p :o ~ :n >> :q <<( :s a 'v' )>> . <<:s :p <<:a :b :c>>>> .":  "x:n x:q _[1]",

	document("", `<r:Description about="s" type="x:T"/>`):                                                             "s type x:T",
	document("", `<x:T xml:base="x://h/d" r:ID="s" xml:lang="de" x:p="v"><x:q xml:lang="">w</x:q></x:T>`):             `x://h/d#s type x:T|x://h/d#s x:p "v"de|x://h/d#s x:q "w"`,
	document("", `<r:Description r:nodeID="n"><x:p r:parseType="Resource"><x:q r:nodeID="n"/></x:p></r:Description>`): "_n x:p _[1]|_[1] x:q _n",
	document("", `<r:Description r:about="s"><x:p r:parseType="Literal">a<b>c</b></x:p></r:Description>`):             `s x:p "ac"`,
	document(`<!ENTITY a "&b;&#233;&amp;"><!ENTITY b 'B'><!ENTITY c SYSTEM "unused">`, `<x:T r:about="&a;"/>`):        "Bé& type x:T",

	`[{"@id":"t"},{"@id":"s","@type":["x:T"],"x:p":[{"@value":"a","@language":"EN"},{"@id":"_:b"},null]}]`:                            `s type x:T|s x:p "a"en|s x:p _b`,
	`{"@graph":[{"id":"s","p":["a",{"q":1}]}],"@context":[{"@vocab":"x:","@language":"de"},{"id":"@id","@base":"h://b/","q":null}]}`:  `h://b/s x:p "a"de|h://b/s x:p _[2]`,
	`{"@context":{"p":{"@id":"y:p","@container":["@set","@language"]},"y":"x:/"},"@id":"y:s","p":{"fr":["a"],"@none":"b"},"other":1}`: `x:/s x:/p "a"fr|x:/s x:/p "b"`,
	`{"@context":{"r":{"@reverse":"x:p","@type":"@id"}},"@id":"s","r":{"@list":["a"]},"@reverse":{"x:q":{"@id":"b"}}}`:                "a x:p s|b x:q s",
	`{"@context":{"x:p":{"@container":"@id"}},"@id":"s","x:p":{"a":{"x:q":true}}}`:                                                    `s x:p a|a x:q "true"`,
}

func TestStatements(t *testing.T) {
	for text, want := range valid {
		if got := statements(text); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestFaults(t *testing.T) {
	laughs := `<!ENTITY e0 "ha">`
	for i := range 10 {
		laughs += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), 10))
	}
	long := `<!ENTITY a "` + strings.Repeat("a", 10_000) + `">`
	for text, want := range map[string]string{
		prefix + ":s :p '''a\nb''' :o .":                         `line 4: this is not valid Turtle: expected "."`,
		prefix + ":s :p :o":                                      "line 3: the file ends",
		prefix + ":s :p y:o .":                                   `line 3: the prefix "y:" is not declared`,
		prefix + ":s :p 'a\n' .":                                 "line 3: a string is not closed",
		prefix + `:s :p "\q" .`:                                  "not a valid escape",
		prefix + ":s :p " + strings.Repeat("([ :p ", 1000):       "nested more than",
		prefix + ":s :p :o " + strings.Repeat("{| :p :o ", 1000): "nested more than",
		prefix + strings.Repeat("<< ", 1000):                     "nested more than",
		document("", strings.Repeat("<x:a>", 1000)):              "nested more than",
		document("", "<y:T/>"):                                   `line 2: the prefix "y:" is not declared`,
		document(laughs, "&e10;"):                                "line 2: the file's entities expand",
		document(long, strings.Repeat("&a;", 10_000)):            "entities expand",
		document(`<!ENTITY a "&a;">`, "&a;"):                     "refers to itself",
		document(`<!ENTITY a SYSTEM "other.xml">`, "\n&a;"):      `line 3: the entity "&a;" is not defined in the file; external`,
		document(`<!ENTITY a "<x:T r:about='s'/>">`, "&a;"):      "holds markup",

		"{\n\"@context\":[\"terms.json\"]}":  `line 2: the JSON-LD context is kept at "terms.json", which is never fetched`,
		`{"@context":{"p":{"@context":{}}}}`: `term "p" has a context of its own`,
	} {
		if got := statements(text); !strings.Contains(got, want) {
			t.Errorf("got %.200s, want %s", got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for text := range valid {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, read := range []func(string, func(Triple) error) error{ReadTurtle, ReadXML, ReadJSONLD} {
			_ = read(text, func(triple Triple) error {
				if triple.Subject.Kind == Literal || triple.Line < 1 || triple.Line > 1+strings.Count(text, "\n") {
					t.Errorf("%+v cannot be stated", triple)
				}
				return nil
			})
		}
	})
}
