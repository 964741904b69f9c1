package rdf

import (
	"strings"

	"github.com/taxoweb/taxoweb/internal/jsonwalk"
)

const otherSyntax = "save the file as Turtle or RDF/XML"

// ldContext says what the keys and short names of JSON-LD stand for.
type ldContext struct {
	outer                      *ldContext
	terms                      map[string]ldTerm
	base, vocabulary, language string
}

// ldTerm is the definition of a key.
type ldTerm struct {
	iri       string // as written; empty if the key is to be passed over
	reverse   bool
	holds     string // "@id" or "@vocab" if its strings name resources
	container string // "@language", "@index" or "@id" if its value is a map
	language  *string
	key       string // of the value at hand, in a map by "@id"
}

// context returns outer with what v adds to it.
func (p *jsonLD) context(v jsonwalk.Value, outer *ldContext) *ldContext {
	c := &ldContext{outer, map[string]ldTerm{}, outer.base, outer.vocabulary, outer.language}
	p.define(v, c)
	return c
}

func (p *jsonLD) define(v jsonwalk.Value, c *ldContext) {
	if p.line = v.Line; v.IsString() {
		p.fail(`the JSON-LD context is kept at %.200q, which is never fetched: put its content in "@context", or %s`, v.Text(), otherSyntax)
	} else if v.IsScalar() {
		*c = ldContext{terms: map[string]ldTerm{}}
	}
	for key, value := range v.All() {
		switch p.line = value.Line; {
		case v.IsArray() || key == "@import":
			p.define(value, c)
		case key == "@base":
			c.base = p.namespace(resolve(c.base, value.Text()))
		case key == "@vocab":
			c.vocabulary = p.namespace(c.withPrefix(value.Text()))
		case key == "@language":
			c.language = value.Text()
		case !strings.HasPrefix(key, "@"):
			c.terms[key] = p.newTerm(key, value)
			p.namespace(c.terms[key].iri)
		}
	}
}

func (p *jsonLD) newTerm(name string, definition jsonwalk.Value) ldTerm {
	if !definition.IsObject() {
		return ldTerm{iri: definition.Text()}
	}
	term := ldTerm{iri: name}
	for key, value := range definition.All() {
		switch key {
		case "@id", "@reverse":
			term.iri, term.reverse = value.Text(), key == "@reverse"
		case "@type":
			term.holds = value.Text()
		case "@language":
			term.language = new(value.Text())
		case "@context":
			p.fail("the JSON-LD term %.200q has a context of its own, which is not read: %s", name, otherSyntax)
		case "@container":
			term.container = mapKind(value)
		}
	}
	return term
}

// mapKind returns the one of a term's containers that makes its value a map, if any.
func mapKind(containers jsonwalk.Value) string {
	for _, container := range containers.All() {
		if kind := mapKind(container); kind != "" {
			return kind
		}
	}
	if kind := containers.Text(); kind == "@language" || kind == "@index" || kind == "@id" {
		return kind
	}
	return ""
}

func (c *ldContext) term(name string) (ldTerm, bool) {
	for ; c != nil; c = c.outer {
		if term, found := c.terms[name]; found {
			return term, true
		}
	}
	return ldTerm{}, false
}

// expand returns the IRI or keyword that name stands for. Keys and types are in the vocabulary; ids are relative to the base.
func (c *ldContext) expand(name string, inVocabulary bool) string {
	if term, found := c.term(name); found && inVocabulary {
		name = term.iri
	}
	switch {
	case name == "" || name[0] == '@':
		return name
	case strings.Contains(name, ":"):
		return c.withPrefix(name)
	case inVocabulary:
		return c.vocabulary + name
	}
	return resolve(c.base, name)
}

func (c *ldContext) withPrefix(name string) string {
	const mostSteps = 4 // a prefix may be defined by another, or by itself
	for range mostSteps {
		prefix, rest, cut := strings.Cut(name, ":")
		term, found := c.term(prefix)
		if !cut || !found || strings.HasPrefix(rest, "//") {
			break
		}
		name = term.iri + rest
	}
	return name
}

func (c *ldContext) resource(name string, inVocabulary bool) Term {
	if label, blank := strings.CutPrefix(name, "_:"); blank {
		return Term{Kind: Blank, Value: label}
	}
	return Term{Value: c.expand(name, inVocabulary)}
}
