package taxonomy

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/taxoweb/taxoweb/internal/rdf"
)

// Where a concept's name may come from, the best first.
const (
	prefLabel = iota
	rdfsLabel
	altLabel
	skosNotation
	labelSources
)

var labelPredicates = map[string]int{
	skosNS + "prefLabel":     prefLabel,
	skosXLNS + "prefLabel":   prefLabel,
	skosXLNS + "literalForm": prefLabel, // the text of a resource that a SKOS-XL label points to
	rdfsNS + "label":         rdfsLabel,
	skosNS + "altLabel":      altLabel,
	skosXLNS + "altLabel":    altLabel,
	skosNS + "notation":      skosNotation,
}

func (g *skosGraph) addLabel(t rdf.Triple) {
	source, isLabel := labelPredicates[t.Predicate]
	if !isLabel || cleanName(t.Object.Value) == "" {
		return
	}
	r := g.subject(t)
	r.labels[source] = append(r.labels[source], t.Object)
	if t.Object.Lang != "" && source != altLabel {
		g.languages[t.Object.Lang]++
	}
	if t.Predicate == skosXLNS+"literalForm" {
		r.labels[source] = r.labels[source][:1] // SKOS-XL allows one
	}
}

func (g *skosGraph) commonestLanguage() string {
	best := ""
	for language, count := range g.languages {
		if count > g.languages[best] || count == g.languages[best] && language < best {
			best = language
		}
	}
	return best
}

// name does not depend on the order of the statements.
func (g *skosGraph) name(r *skosResource, commonest string) string {
	rank := func(label rdf.Term) int {
		return slices.Index([]bool{
			label.Lang == "en", strings.HasPrefix(label.Lang, "en-"), label.Lang == "" && !r.isCode(label),
			label.Lang != "" && label.Lang == commonest, label.Lang != "", true,
		}, true)
	}
	for source, labels := range r.labels {
		texts := g.texts(labels)
		if len(texts) == 0 {
			continue
		}
		best := slices.MinFunc(texts, func(a, b rdf.Term) int {
			return cmp.Or(rank(a)-rank(b), strings.Compare(a.Lang, b.Lang), strings.Compare(a.Value, b.Value))
		})
		if source == prefLabel && slices.ContainsFunc(texts, func(other rdf.Term) bool {
			return other.Lang == best.Lang && other != best && rank(other) == rank(best)
		}) {
			g.b.warn("concepts with several names", r.line, "the concept %s has several preferred labels in one language, and is named %s",
				quote(r.term.Value), quote(best.Value))
		}
		return strings.Clone(best.Value)
	}
	iri := strings.TrimRight(r.term.Value, "/#:")
	name := cmp.Or(cleanName(iri[strings.LastIndexAny(iri, "/#:")+1:]), "Unnamed")
	g.b.warn("concepts without a label", r.line, "the concept %s has no label, so it is named %s", quote(r.term.Value), quote(name))
	return strings.Clone(name)
}

// isCode tells a notation that is given as a label in no language from a name.
func (r *skosResource) isCode(label rdf.Term) bool {
	const mostCompared = 16
	notations := r.labels[skosNotation]
	return !strings.ContainsFunc(label.Value, unicode.IsLetter) || len(notations) <= mostCompared && slices.Contains(notations, label)
}

// texts replaces the labels that are resources with their text.
func (g *skosGraph) texts(labels []rdf.Term) []rdf.Term {
	var texts []rdf.Term
	for _, label := range labels {
		if r := g.resources[label]; r != nil && len(r.labels[prefLabel]) > 0 {
			label = r.labels[prefLabel][0]
		}
		if label.Kind == rdf.Literal {
			texts = append(texts, label)
		}
	}
	return texts
}
