package taxonomy

import (
	"context"
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/rdf"
)

// extensible are the SKOS terms whose sub-properties and sub-classes count as they do.
var extensible = []string{
	"Concept", "ConceptScheme", "Collection", "OrderedCollection", "prefLabel",
	"broader", "narrower", "broaderTransitive", "narrowerTransitive", "topConceptOf", "hasTopConcept",
}

// withExtensions returns add, made to understand the terms that the text derives from those of SKOS.
// They may be declared after their use, so a text that has any is parsed for them first.
func withExtensions(ctx context.Context, text string, parse func(string, func(rdf.Triple) error) error, add func(rdf.Triple) error) (func(rdf.Triple) error, error) {
	if !strings.Contains(text, "subPropertyOf") && !strings.Contains(text, "subClassOf") {
		return add, nil
	}
	derived, count := map[string][]string{}, 0
	err := parse(text, func(t rdf.Triple) error {
		// A file may include the definition of SKOS itself, whose terms keep their own meanings.
		if (t.Predicate == rdfsNS+"subPropertyOf" || t.Predicate == rdfsNS+"subClassOf") && !strings.HasPrefix(t.Subject.Value, skosNS) {
			derived[t.Object.Value] = append(derived[t.Object.Value], t.Subject.Value)
			if count++; count > maxResources {
				return tooManyResources(t.Line)
			}
		}
		return ctx.Err()
	})
	meanings := standardTerms(derived)
	return func(t rdf.Triple) error {
		term := &t.Predicate
		if t.Predicate == rdf.Type {
			term = &t.Object.Value
		}
		if meanings[*term] == nil {
			return add(t)
		}
		for _, standard := range meanings[*term] {
			*term = standard
			if err := add(t); err != nil {
				return err
			}
		}
		return nil
	}, err
}

// standardTerms returns the SKOS terms from which each term is derived, in any number of steps.
func standardTerms(derived map[string][]string) map[string][]string {
	meanings := map[string][]string{}
	for _, name := range extensible {
		standard := skosNS + name
		for open := []string{standard}; len(open) > 0; open = open[1:] {
			for _, term := range derived[open[0]] {
				if !slices.Contains(meanings[term], standard) {
					meanings[term] = append(meanings[term], standard)
					open = append(open, term)
				}
			}
		}
	}
	return meanings
}
