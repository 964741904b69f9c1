package taxonomy

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/taxoweb/taxoweb/internal/rdf"
)

const (
	skosNS   = "http://www.w3.org/2004/02/skos/core#"
	skosXLNS = "http://www.w3.org/2008/05/skos-xl#"
	rdfsNS   = "http://www.w3.org/2000/01/rdf-schema#"
	owlNS    = "http://www.w3.org/2002/07/owl#"
	// maxResources leaves room for several labels to each category, which SKOS-XL makes resources.
	maxResources = 4 * MaxCategories
)

var (
	xmlStart = regexp.MustCompile(`^\s*(<\?xml\s[^>]*>\s*)?(?s:<!--.*?-->\s*|<\?.*?\?>\s*)*<(!DOCTYPE\s+)?([\w:.-]+)(\s+xmlns|[\s/>\[])`)
	htmlTag  = regexp.MustCompile(`^(?i:html|head|meta|body|pre|div|span|p|table)$`)
)

// isXML leaves out web pages, which may hold a path list, and names such as "<Unsorted>".
func isXML(text string) bool {
	found := xmlStart.FindStringSubmatch(text[:min(len(text), 1<<16)])
	if found == nil || htmlTag.MatchString(found[3]) {
		return false
	}
	return found[1] != "" || found[2] != "" || len(found[4]) > 1 ||
		strings.HasSuffix(found[3], ":RDF") || strings.HasSuffix(strings.TrimSpace(text), "</"+found[3]+">")
}

// skosReader returns the reader of SKOS in one syntax.
func skosReader(format string, parse func(string, func(rdf.Triple) error) error) func(string, *builder) error {
	return func(text string, b *builder) error {
		b.file.Format = format
		g := skosGraph{b: b, resources: map[rdf.Term]*skosResource{}, languages: map[string]int{}}
		add, err := withExtensions(b.ctx, text, parse, g.add)
		if err == nil {
			err = parse(text, add)
		}
		if syntax, ok := errors.AsType[*rdf.SyntaxError](err); ok {
			return errorAt(syntax.Line, "%s", syntax.Message)
		} else if err != nil {
			return err
		}
		return g.build()
	}
}

// skosGraph gathers what a file says about its resources, in whatever order it says it.
type skosGraph struct {
	b         *builder
	resources map[rdf.Term]*skosResource
	described []*skosResource // the subjects, in file order
	languages map[string]int  // how many labels each has
	mappings  []skosMapping
}

type skosResource struct {
	term       rdf.Term
	line       int  // where it is first a subject; 0 if the file only points to it
	concept    bool // by its type, or by a property that only concepts have
	typed      bool // as a concept
	grouping   bool // a scheme or a collection
	collection bool
	related    bool // to a concept, which makes it one if it has a label
	deprecated bool
	liveBelow  bool // a concept below it is not deprecated; set only if some are
	broader    []skosLink
	labels     [labelSources][]rdf.Term
	version    string
	id, name   string        // set once it is known to be a category
	farAbove   *skosResource // the last concept found to be two or more links below it
}

type skosLink struct {
	to         *skosResource
	line       int
	transitive bool // to an ancestor, which need not be a parent
}

func (g *skosGraph) resource(term rdf.Term) *skosResource {
	r := g.resources[term]
	if r == nil {
		r = &skosResource{term: term}
		g.resources[term] = r
	}
	return r
}

func (g *skosGraph) subject(t rdf.Triple) *skosResource {
	r := g.resource(t.Subject)
	if r.line == 0 {
		r.line = t.Line
		g.described = append(g.described, r)
	}
	return r
}

// object returns what a link points to. Some files give its IRI as text.
func (g *skosGraph) object(t rdf.Triple) *skosResource {
	if t.Object.Kind == rdf.Literal {
		return g.resource(rdf.Term{Value: strings.TrimSpace(t.Object.Value)})
	}
	return g.resource(t.Object)
}

func (g *skosGraph) add(t rdf.Triple) error {
	switch t.Predicate {
	case rdf.Type:
		switch t.Object.Value {
		case skosNS + "Concept":
			r := g.subject(t)
			r.concept, r.typed = true, true
		case skosNS + "ConceptScheme":
			g.subject(t).grouping = true
		case skosNS + "Collection", skosNS + "OrderedCollection":
			r := g.subject(t)
			r.grouping, r.collection = true, true
		}
	case skosNS + "broader", skosNS + "broaderTransitive":
		g.link(g.subject(t), g.object(t), t)
	case skosNS + "narrower", skosNS + "narrowerTransitive":
		g.link(g.object(t), g.subject(t), t)
	case skosNS + "topConceptOf":
		g.subject(t).concept, g.object(t).grouping = true, true
	case skosNS + "hasTopConcept":
		g.subject(t).grouping, g.object(t).concept = true, true
	case skosNS + "member", skosNS + "memberList":
		r := g.subject(t)
		r.grouping, r.collection = true, true
	case skosNS + "related":
		g.resource(t.Subject).related, g.object(t).related = true, true
	case skosNS + "broadMatch":
		g.mappings = append(g.mappings, skosMapping{t.Subject, t.Object, t.Line})
	case skosNS + "narrowMatch":
		g.mappings = append(g.mappings, skosMapping{t.Object, t.Subject, t.Line})
	case owlNS + "deprecated":
		if value := strings.TrimSpace(t.Object.Value); value == "true" || value == "1" {
			g.resource(t.Subject).deprecated = true
		}
	case owlNS + "versionInfo":
		g.resource(t.Subject).version = t.Object.Value
	default:
		g.addLabel(t)
	}
	if len(g.resources)+len(g.mappings) > maxResources {
		return tooManyResources(t.Line)
	}
	return g.b.ctx.Err()
}

func tooManyResources(line int) error {
	return errorAt(line, "there are more than 4,000,000 concepts, labels and mappings, which is the limit")
}

func (g *skosGraph) link(child, parent *skosResource, t rdf.Triple) {
	child.concept, parent.concept = true, true
	transitive := strings.HasSuffix(t.Predicate, "Transitive")
	if !transitive || child != parent { // Some reasoners list each concept among its own ancestors.
		child.broader = append(child.broader, skosLink{parent, t.Line, transitive})
	}
}

func (g *skosGraph) build() error {
	var concepts []*skosResource
	language, unnamed := g.commonestLanguage(), map[string]int{}
	for _, r := range g.described {
		if r.typed || !r.grouping && (r.concept || r.related && len(r.labels[prefLabel]) > 0) {
			r.name = g.name(r, language)
			r.id = g.id(r, unnamed)
			concepts = append(concepts, r)
		} else if r.grouping && g.b.file.Version == "" {
			g.b.file.Version = strings.Clone(cleanName(r.version))
		}
	}
	if len(concepts) == 0 {
		return errorAt(0, "the file is RDF, but has no SKOS concepts (skos:Concept)")
	}
	if err := g.dropDistantAncestors(concepts); err != nil {
		return err
	}
	statesEnds := g.markLiveBranches(concepts)
	for _, r := range concepts {
		category := row{line: r.line, id: r.id, name: r.name, parents: g.parents(r)}
		if statesEnds {
			category.end = new(!r.deprecated && !r.liveBelow)
		}
		if err := g.b.add(category); err != nil {
			return err
		}
	}
	g.warnOfMissingChildren()
	g.warnOfUnusedLinks()
	return nil
}

// id is a concept's whole IRI: any shorter form could clash with a concept that a later version adds.
// Without a base, "#12" is plain "12". A concept with no IRI goes by its name, as its label may change with each save.
func (g *skosGraph) id(r *skosResource, unnamed map[string]int) string {
	if r.term.Kind == rdf.Blank || r.term.Value == "" {
		if unnamed[r.name]++; unnamed[r.name] > 1 {
			return "_" + strconv.Itoa(unnamed[r.name]) + ":" + r.name
		}
		return "_:" + r.name
	}
	if short := strings.TrimPrefix(r.term.Value, "#"); short != "" && g.resources[rdf.Term{Value: short}] == nil {
		return strings.Clone(short)
	}
	return strings.Clone(r.term.Value)
}
