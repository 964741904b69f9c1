package rdf

import (
	"errors"
	"strings"

	"github.com/taxoweb/taxoweb/internal/jsonwalk"
)

// IsJSONLD reports whether text is JSON with a context or a graph, or with keywords and whole IRIs for keys.
func IsJSONLD(text string) bool {
	if !strings.Contains(text, `"@`) || !jsonwalk.Detect(text) {
		return false
	}
	top, _ := jsonwalk.Parse(text) // a fault leaves no keys
	if top.IsObject() {
		return isLinked(top)
	}
	for _, object := range top.All() {
		if isLinked(object) {
			return true
		}
	}
	return false
}

func isLinked(object jsonwalk.Value) bool {
	keyword, iri := false, false
	for key, value := range object.All() {
		if key == "@context" || key == "@graph" {
			return true
		}
		keyword = keyword || key == "@id" || key == "@type"
		iri = iri || strings.Contains(key, "://") || key == "@type" && value.IsArray()
	}
	return keyword && iri
}

// ReadJSONLD calls yield for each statement in JSON-LD, compacted or expanded, and stops at its first error.
// All graphs count as one, and lists as sets. A fault in the text is a *SyntaxError.
func ReadJSONLD(text string, yield func(Triple) error) error {
	top, err := jsonwalk.Parse(text)
	if syntax, ok := errors.AsType[*jsonwalk.SyntaxError](err); ok {
		return &SyntaxError{syntax.Line, syntax.Message}
	}
	p := jsonLD{output{yield: yield}}
	p.values(top, &ldContext{}, ldTerm{}, func(Term) {})
	return p.err
}

type jsonLD struct{ output }

// values calls found with each thing that v holds, where v stands under the key that term defines.
func (p *jsonLD) values(v jsonwalk.Value, c *ldContext, term ldTerm, found func(Term)) {
	p.line = v.Line
	switch {
	case p.err != nil:
	case v.IsArray():
		term.container = ""
		for _, element := range v.All() {
			p.values(element, c, term, found)
		}
	case v.IsObject() && term.container != "":
		for key, element := range v.All() {
			inner := ldTerm{holds: term.holds, language: term.language}
			switch term.container {
			case "@language":
				inner.language = new(strings.TrimPrefix(key, "@none"))
			case "@id":
				inner.key = key
			}
			p.values(element, c, inner, found)
		}
	case v.IsObject():
		p.object(v, c, term, found)
	case v.Text() == "":
	case term.holds == "@id" || term.holds == "@vocab":
		found(c.resource(v.Text(), term.holds == "@vocab"))
	case term.language != nil:
		found(Term{Literal, v.Text(), strings.ToLower(*term.language)})
	default:
		found(Term{Literal, v.Text(), strings.ToLower(c.language)})
	}
}

// object reads a literal, a list or a resource.
func (p *jsonLD) object(v jsonwalk.Value, c *ldContext, term ldTerm, found func(Term)) {
	if own := v.Member("@context"); own.Exists() {
		c = p.context(own, c)
	}
	var literal jsonwalk.Value
	id, language := term.key, ""
	for key, value := range v.All() {
		switch c.expand(key, true) {
		case "@list", "@set":
			p.values(value, c, term, found)
			return
		case "@id":
			id = value.Text()
		case "@value":
			literal = value
		case "@language":
			language = value.Text()
		}
	}
	if literal.Exists() {
		p.values(literal, c, ldTerm{language: &language}, found)
		return
	}
	subject := c.resource(id, false)
	if id == "" {
		subject = p.newBlank()
	}
	found(subject)
	p.properties(v, c, subject, false)
}

func (p *jsonLD) properties(v jsonwalk.Value, c *ldContext, subject Term, reversed bool) {
	for key, value := range v.All() {
		term, _ := c.term(key)
		predicate := c.expand(key, true)
		switch predicate {
		case "@type":
			predicate, term = Type, ldTerm{holds: "@vocab"}
		case "@graph", "@included":
			p.values(value, c, ldTerm{}, func(Term) {})
		case "@reverse", "@nest":
			p.properties(value, c, subject, predicate == "@reverse")
		}
		if !strings.Contains(predicate, ":") {
			continue
		}
		p.values(value, c, term, func(object Term) {
			if term.reverse != reversed {
				p.emit(object, predicate, subject)
			} else {
				p.emit(subject, predicate, object)
			}
		})
	}
}
