package taxonomy_test

import (
	"strings"
	"testing"

	"github.com/taxoweb/taxoweb/internal/testfiles"
	"github.com/taxoweb/taxoweb/taxonomy"
)

const (
	skosPrefixes = "@prefix s: <http://www.w3.org/2004/02/skos/core#> . @prefix xl: <http://www.w3.org/2008/05/skos-xl#> .\n"
	skosTurtle   = skosPrefixes + `<#all> a s:ConceptScheme; s:prefLabel "All"; s:hasTopConcept <#1> .
<#1> s:prefLabel "Küche"@de, "Kitchen"@en-GB; s:narrower <#3> .
<#2> a s:Concept; s:prefLabel "Jardin"@fr, "Garten"@de .
<#3> s:broader <#1>, <#2>; xl:prefLabel [ xl:literalForm "Knives" ] .
<#set> a s:Collection; s:prefLabel "Set"; s:member <#3> .`
	skosXML = `<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE r:RDF [<!ENTITY w3 "http://www.w3.org"> <!ENTITY s "&w3;/2004/02/skos/core#">]>
<r:RDF xmlns:r="&w3;/1999/02/22-rdf-syntax-ns#" xmlns="&s;" xml:lang="de">
<Concept r:ID="1"><prefLabel>Kueche</prefLabel><prefLabel xml:lang="EN">Kitchen</prefLabel></Concept>
<r:Description r:about="#2"><r:type r:resource="&s;Concept"/><prefLabel>Garten</prefLabel>
<narrower><Concept r:about="#3"><broader r:resource="#1"/><notation>Knives</notation></Concept></narrower>
</r:Description></r:RDF>`
	skosJSONLD = `{"@context": {"s": "http://www.w3.org/2004/02/skos/core#", "up": {"@id": "s:broader", "@type": "@id"}}, "@graph": [
{"@id": "#1", "@type": "s:Concept", "s:prefLabel": [{"@value": "Küche", "@language": "de"}, {"@value": "Kitchen", "@language": "en"}]},
{"@id": "#2", "s:prefLabel": "Garten"}, {"@id": "#3", "s:prefLabel": "Knives", "up": ["#1", "#2"]}]}`
)

func TestReadSKOS(t *testing.T) {
	for _, text := range []string{skosTurtle, skosXML, skosJSONLD} {
		file := mustRead(t, text)
		equal(t, "categories", edges(file), "1=Kitchen; 2=Garten; 3=Knives<1,2")
		equal(t, "warnings", len(file.Warnings), 0)
	}
}

func TestReadSKOSWarnsAndKeepsConceptsApart(t *testing.T) {
	file := mustRead(t, skosPrefixes+"<x:a/1> s:prefLabel 'A'; s:broader <x:far> .\n<x:b/1> s:narrower <x:gone> .")
	equal(t, "categories", edges(file), "x:a/1=A; x:b/1=1")
	equal(t, "warnings", file.Warnings, []string{
		`line 3: the concept "x:b/1" has no label, so it is named "1"`,
		`line 2: the broader concept "x:far" of "A" is not in the file, so the link was dropped`,
		`line 3: the narrower concept "x:gone" is not in the file, so the link was dropped`,
	})
}

func TestReadSKOSRefuses(t *testing.T) {
	for text, want := range map[string]string{
		skosPrefixes + "<a> s:broader <b> .\n<b> s:broader <a> .": `line 2: "a" (id "a") is its own ancestor`,
		skosPrefixes + "<a> a <Thing> .":                          "no SKOS concepts",
		skosXML[:len(skosXML)-8]:                                  "line 7: the file ends",
		"<rss><channel/></rss>":                                   "not RDF/XML",
	} {
		_, err := taxonomy.Read(t.Context(), strings.NewReader(text))
		refused(t, err, want)
	}
}

func TestWebPageIsNotTakenForXML(t *testing.T) {
	equal(t, "categories", edges(mustRead(t, "<pre># Google_Product_Taxonomy_Version: 1\nA\nA > B\n</pre>")), twoByPath)
}

func TestReadRealGraphs(t *testing.T) {
	type counts struct{ categories, roots, leaves, edges, withSeveralParents int }
	for name, want := range map[string]counts{
		"other/acm-ccs-2012.skos.xml":                {2299, 14, 1882, 2390, 98},
		"other/physh.skos.ttl":                       {3925, 5, 3039, 4422, 397},
		"resaved/id-parent_id-nested-set.en-US.json": {5595, 21, 4719, 5574, 0},
	} {
		file := mustRead(t, string(testfiles.Read(t, "data/"+name)))
		all := file.Taxonomy
		got := counts{categories: all.Len(), roots: len(all.Roots())}
		for i := range all.Len() {
			got.edges += len(all.Parents(i))
			if all.End(i) {
				got.leaves++
			}
			if len(all.Parents(i)) > 1 {
				got.withSeveralParents++
			}
		}
		equal(t, name, got, want)
	}
}

func TestReadSKOSFindsParentsAmongTransitiveLinks(t *testing.T) {
	const labels = skosPrefixes + `<#1> s:prefLabel "A" . <#2> s:prefLabel "B" . <#3> s:prefLabel "C" . <#4> s:prefLabel "D" . `
	for _, links := range []string{
		`<#2> s:broaderTransitive <#1> . <#3> s:broaderTransitive <#1>, <#3> . <#4> s:broaderTransitive <#1>, <#2>, <#3> .`,
		`<#1> s:narrowerTransitive <#2>, <#3>, <#4> . <#2> s:narrowerTransitive <#4> . <#3> s:narrowerTransitive <#4> .`,
		`<#1> s:narrower <#2>, <#3>; s:narrowerTransitive <#2>, <#4> . <#4> s:broader <#2>; s:broaderTransitive <#1>, <#2>, <#3> .`,
	} {
		file := mustRead(t, labels+links)
		equal(t, links, edges(file), "1=A; 2=B<1; 3=C<1; 4=D<2,3")
		equal(t, "warnings", len(file.Warnings), 0)
	}
}

const otherPrefixes = skosPrefixes + "@prefix r: <http://www.w3.org/2000/01/rdf-schema#> . @prefix o: <http://www.w3.org/2002/07/owl#> .\n"

func TestReadSKOSNames(t *testing.T) {
	for labels, want := range map[string]string{
		`s:prefLabel "4.2", "Tassen"@de`:                                     "Tassen",
		`s:prefLabel "K4", "Tassen"@de; s:notation "K4"^^<code>`:             "Tassen",
		`s:prefLabel "Cups", "Tassen"@de; s:notation "K4"`:                   "Cups",
		`s:prefLabel "4.2"; s:altLabel "Cups"`:                               "4.2",
		`s:prefLabel "Tassen"@de; xl:prefLabel [ xl:literalForm "Cups"@en ]`: "Cups",
		`s:prefLabel "Cups"@en; xl:prefLabel [ xl:literalForm "Cups"@en ]`:   "Cups",
		`s:altLabel "Mugs"@en, "Cups"@en; s:notation "K4"`:                   "Cups",
		`xl:altLabel [ xl:literalForm "Cups" ]; s:hiddenLabel "Cpus"`:        "Cups",
	} {
		file := mustRead(t, skosPrefixes+"<#1> a s:Concept; "+labels+" .")
		equal(t, labels, edges(file), "1="+want)
		equal(t, "warnings", len(file.Warnings), 0)
	}
}

func TestReadSKOSUnderstandsDerivedTerms(t *testing.T) {
	file := mustRead(t, otherPrefixes+`<#1> a <Aisle>; s:prefLabel "A" .
<#2> s:prefLabel "B" . <#3> <title> "C"; <lidOf> <#2>; s:broadMatch <x:far> . <#4> a <Shop>; s:prefLabel "D" .
<Aisle> r:subClassOf s:Concept . <Shop> r:subClassOf <Thing> . <title> r:subPropertyOf s:prefLabel .
<lidOf> r:subPropertyOf <partOf> . <partOf> r:subPropertyOf s:broader, <lidOf> . s:broadMatch r:subPropertyOf s:broader .`)
	equal(t, "categories", edges(file), "1=A; 2=B; 3=C<2")
	equal(t, "warnings", len(file.Warnings), 0)
}

func TestReadSKOSTakesRelatedResourcesForConcepts(t *testing.T) {
	file := mustRead(t, skosPrefixes+`<#1> s:prefLabel "A"; s:related <#2>, <x:far>; s:exactMatch <x:b> .
<#2> s:prefLabel "B" . <x:far> s:related <#1> . <x:b> s:prefLabel "Other" .`)
	equal(t, "categories", edges(file), "1=A; 2=B")
}

func TestReadSKOSWarnsOfWhatItPassesOver(t *testing.T) {
	file := mustRead(t, skosPrefixes+`<#1> s:prefLabel "A", "Z"; s:narrower <#set>; s:narrowMatch <#2> .
<#2> s:prefLabel "B"; s:broader <#set> . <#set> s:member <#2> .`)
	equal(t, "categories", edges(file), "1=A; 2=B")
	equal(t, "warnings", file.Warnings, []string{
		`line 2: the concept "#1" has several preferred labels in one language, and is named "A"`,
		`line 3: "#set" is a collection, which has no place in the hierarchy, so the link was dropped`,
		`line 2: "#set" is a collection, which has no place in the hierarchy, so the link was dropped`,
		`line 2: the mapping of "B" to "A" gives no parent; only skos:broader and skos:narrower do`,
	})
}

func TestDeprecatedConceptsAreNoEndCategories(t *testing.T) {
	file := mustRead(t, otherPrefixes+`<#1> s:prefLabel "A" . <#2> s:prefLabel "B"; s:broader <#1>; o:deprecated true .
<#3> s:prefLabel "C" . <#4> s:prefLabel "D"; s:broader <#3>; o:deprecated "1" . <#5> s:prefLabel "E"; s:broader <#4>; o:deprecated false .`)
	var ends []string
	for i := range file.Taxonomy.Len() {
		if file.Taxonomy.End(i) {
			ends = append(ends, file.Taxonomy.ID(i))
		}
	}
	equal(t, "end categories", ends, []string{"1", "5"})
	equal(t, "warnings", file.Warnings, []string{
		`line 3: "B" is deprecated, so it is no end category`, `line 4: "D" is deprecated, so it is no end category`,
	})
}
