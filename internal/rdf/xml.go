package rdf

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/taxoweb/taxoweb/internal/textfile"
)

const xmlNS = "http://www.w3.org/XML/1998/namespace"

var xmlDeclaration = regexp.MustCompile(`^\s*<\?xml\s[^>]*>`)

// ReadXML calls yield with each statement of RDF/XML text. It returns yield's error, or a *SyntaxError.
func ReadXML(text string, yield func(Triple) error) error {
	// The text is decoded already, so the encoding that it declares no longer holds.
	declaration := xmlDeclaration.FindString(text)
	text = text[len(declaration):]
	p := xmlParser{
		output:     output{yield: yield},
		text:       text,
		decoder:    xml.NewDecoder(strings.NewReader(text)),
		linesAbove: strings.Count(declaration, "\n"),
	}
	for root, ok := p.child(nil); ok; root, ok = p.child(nil) {
		switch {
		case nameOf(root.Name) == syntaxNS+"RDF":
			inner := p.scopeOf(root, scope{})
			for node, ok := p.child(nil); ok; node, ok = p.child(nil) {
				p.node(node, inner)
			}
		case root.Name.Space != "" && strings.Contains(text, syntaxNS):
			p.node(root, scope{})
		default:
			p.fail("the file is XML, but not RDF/XML: it starts with the element %s, not rdf:RDF", textfile.Quote(root.Name.Local))
		}
	}
	return p.err
}

type xmlParser struct {
	output
	text       string
	decoder    *xml.Decoder
	linesAbove int
	sawDoctype bool
}

// scope is what an element inherits.
type scope struct{ base, lang string }

func nameOf(name xml.Name) string { return name.Space + name.Local }

// child returns the next element inside the open one, or false at its end. It adds the text on the way to text.
func (p *xmlParser) child(text *strings.Builder) (xml.StartElement, bool) {
	for p.err == nil {
		line, _ := p.decoder.InputPos()
		p.line = p.linesAbove + line
		token, err := p.decoder.Token()
		if err != nil {
			p.failXML(err)
			break
		}
		switch token := token.(type) {
		case xml.StartElement:
			return token, true
		case xml.EndElement:
			return xml.StartElement{}, false
		case xml.CharData:
			if text != nil {
				text.Write(token)
			}
		case xml.Directive:
			p.declareEntities(string(token))
		}
	}
	return xml.StartElement{}, false
}

func (p *xmlParser) failXML(err error) {
	if errors.Is(err, io.EOF) {
		return
	}
	message := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		p.line, message = p.linesAbove+syntax.Line, syntax.Msg
	}
	if strings.HasPrefix(message, "unexpected EOF") {
		p.fail("the file ends in the middle of an element: it may be cut short")
	} else if entity, ok := strings.CutPrefix(message, "invalid character entity "); ok && strings.HasSuffix(entity, ";") {
		p.fail("the entity %s is not defined in the file; external entities are never read", textfile.Quote(entity))
	} else {
		p.fail("this is not valid XML: %.200s", message)
	}
}

func (p *xmlParser) scopeOf(element xml.StartElement, s scope) scope {
	p.checkName(element.Name)
	for _, attr := range element.Attr {
		switch attr.Name {
		case xml.Name{Space: xmlNS, Local: "base"}:
			s.base = p.namespace(resolve(s.base, attr.Value))
		case xml.Name{Space: xmlNS, Local: "lang"}:
			s.lang = strings.ToLower(attr.Value)
		default:
			p.checkName(attr.Name)
		}
	}
	return s
}

// checkName finds undeclared prefixes, which encoding/xml passes off as namespaces.
func (p *xmlParser) checkName(name xml.Name) {
	if space := p.namespace(name.Space); space != "" && space != "xmlns" && !strings.ContainsAny(space, ":/#") {
		p.fail("the prefix %s is not declared", textfile.Quote(space+":"))
	}
}

// attributes separates an element's attributes into those of the syntax, by local name, and those that are properties.
func attributes(element xml.StartElement) (syntax map[string]string, properties []xml.Attr) {
	syntax = map[string]string{}
	for _, attr := range element.Attr {
		switch space := attr.Name.Space; {
		case attr.Name == xml.Name{Local: "type"}: // from before the prefix was required
			properties = append(properties, xml.Attr{Name: xml.Name{Space: syntaxNS, Local: "type"}, Value: attr.Value})
		case space == "", space == syntaxNS && attr.Name.Local != "type" && attr.Name.Local != "value":
			syntax[attr.Name.Local] = strings.TrimSpace(attr.Value)
		case space != "xmlns" && space != xmlNS:
			properties = append(properties, attr)
		}
	}
	return syntax, properties
}

// identify returns the resource that an element names by the given attribute, or else a blank node.
func (p *xmlParser) identify(syntax map[string]string, attribute string, s scope) (term Term, named bool) {
	if ref, ok := syntax[attribute]; ok {
		return Term{Value: resolve(s.base, ref)}, true
	}
	if label, ok := syntax["nodeID"]; ok {
		return Term{Kind: Blank, Value: label}, true
	}
	return p.newBlank(), false
}

func (p *xmlParser) node(element xml.StartElement, s scope) Term {
	s = p.scopeOf(element, s)
	syntax, properties := attributes(element)
	if id, ok := syntax["ID"]; ok {
		syntax["about"] = "#" + id
	}
	subject, _ := p.identify(syntax, "about", s)
	if class := nameOf(element.Name); class != syntaxNS+"Description" {
		p.emit(subject, Type, Term{Value: class})
	}
	p.propertyAttributes(subject, properties, s)
	p.properties(subject, s)
	return subject
}

func (p *xmlParser) propertyAttributes(subject Term, properties []xml.Attr, s scope) {
	for _, attr := range properties {
		if predicate := nameOf(attr.Name); predicate == Type {
			p.emit(subject, Type, Term{Value: resolve(s.base, attr.Value)})
		} else {
			p.emit(subject, predicate, Term{Literal, attr.Value, s.lang})
		}
	}
}

func (p *xmlParser) properties(subject Term, s scope) {
	p.enter()
	defer p.leave()
	members := 0
	for element, ok := p.child(nil); ok; element, ok = p.child(nil) {
		predicate := nameOf(element.Name)
		if predicate == syntaxNS+"li" {
			members++
			predicate = syntaxNS + "_" + strconv.Itoa(members)
		}
		p.property(subject, predicate, element, p.scopeOf(element, s))
	}
}

func (p *xmlParser) property(subject Term, predicate string, element xml.StartElement, s scope) {
	syntax, properties := attributes(element)
	var text strings.Builder
	switch syntax["parseType"] {
	case "":
	case "Resource":
		object := p.newBlank()
		p.emit(subject, predicate, object)
		p.properties(object, s)
		return
	case "Collection":
		p.emit(subject, predicate, p.list(func() (Term, bool) {
			if member, ok := p.child(nil); ok {
				return p.node(member, s), true
			}
			return Term{}, false
		}))
		return
	default:
		p.innerText(&text)
		p.emit(subject, predicate, Term{Literal, text.String(), s.lang})
		return
	}
	nested := false
	for inner, ok := p.child(&text); ok; inner, ok = p.child(nil) {
		p.emit(subject, predicate, p.node(inner, s))
		nested = true
	}
	if nested {
		return
	}
	object, named := p.identify(syntax, "resource", s)
	if named || len(properties) > 0 && text.Len() == 0 {
		p.emit(subject, predicate, object)
		p.propertyAttributes(object, properties, s)
		return
	}
	if syntax["datatype"] != "" {
		s.lang = ""
	}
	p.emit(subject, predicate, Term{Literal, text.String(), s.lang})
}

// innerText reads to the end of the open element, and keeps its text without the markup.
func (p *xmlParser) innerText(text *strings.Builder) {
	p.enter()
	defer p.leave()
	for _, ok := p.child(text); ok; _, ok = p.child(text) {
		p.innerText(text)
	}
}
