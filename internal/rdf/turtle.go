package rdf

import (
	"regexp"
	"strings"

	"github.com/taxoweb/taxoweb/internal/textfile"
)

var turtleStart = regexp.MustCompile(`^(?:(?i:@prefix\s*[^\s:]*:|@base\s*<|@?version\s*["'][\d.]+[a-z-]*["'][\s.]*(?:[@<]|#|prefix|base)|prefix\s+[^\s:]*:\s*<|base\s*<[^\s>]*[:/])` +
	`|(?:<[^\s<>]*>|_:\S+|\[\s*\]?)\s*(?:a\s*)?<[^\s<>]+:[^\s<>]+>|\w*:\S+\s+a\s+\w*:\w)`)

// IsTurtle reports whether text starts as Turtle or N-Triples does.
func IsTurtle(text string) bool {
	p := turtle{rest: text}
	p.skipSpace()
	return turtleStart.MatchString(p.rest[:min(len(p.rest), 4096)])
}

// ReadTurtle calls yield with each statement of Turtle or N-Triples text. It returns yield's error, or a *SyntaxError.
func ReadTurtle(text string, yield func(Triple) error) error {
	p := turtle{output: output{yield: yield, line: 1}, rest: text, prefixes: map[string]string{}}
	for p.peek() != 0 {
		p.statement()
	}
	return p.err
}

type turtle struct {
	output
	rest     string
	base     string
	prefixes map[string]string
}

func (p *turtle) statement() {
	needsDot := p.accept('@')
	word := p.rest[:nameLength(p.rest, false)]
	isPrefix, isBase, isVersion := strings.EqualFold(word, "prefix"), strings.EqualFold(word, "base"), strings.EqualFold(word, "version")
	switch {
	case (isPrefix || isBase || isVersion) && (needsDot || !strings.HasPrefix(p.rest[len(word):], ":")):
		p.advance(len(word))
		switch {
		case isVersion:
			if next := p.peek(); next == '"' || next == '\'' {
				p.quoted()
			} else {
				p.unexpected("a version in quotes")
			}
		case isBase:
			p.base = p.namespace(p.iriRef())
		default:
			p.skipSpace()
			prefix := p.advance(nameLength(p.rest, false))
			p.expect(':')
			p.prefixes[prefix] = p.namespace(p.iriRef())
		}
		if needsDot {
			p.expect('.')
		}
		return
	case needsDot:
		p.unexpected("@prefix or @base")
	case p.peek() == '[', strings.HasPrefix(p.rest, "<<"):
		if subject := p.resource(); p.peek() != '.' {
			p.properties(subject)
		}
	default:
		p.properties(p.resource())
	}
	p.expect('.')
}

func (p *turtle) verb() string {
	if p.peek() == 'a' && nameLength(p.rest, false) == 1 && !strings.HasPrefix(p.rest, "a:") {
		p.advance(1)
		return Type
	}
	return p.iri()
}

func (p *turtle) properties(subject Term) {
	for {
		predicate := p.verb()
		for more := true; more; more = p.accept(',') {
			p.emit(subject, predicate, p.object())
			p.annotations()
		}
		if p.peek() != ';' {
			return
		}
		for p.peek() == ';' {
			p.advance(1)
		}
		if next := p.peek(); next == '.' || next == ']' || next == '|' || next == 0 {
			return
		}
	}
}

func (p *turtle) resource() Term {
	p.enter()
	defer p.leave()
	switch {
	case p.accept('['):
		node := p.newBlank()
		if p.peek() != ']' {
			p.properties(node)
		}
		p.expect(']')
		return node
	case p.accept('('):
		return p.list(func() (Term, bool) {
			if p.accept(')') {
				return Term{}, false
			}
			return p.object(), true
		})
	case strings.HasPrefix(p.rest, "<<"):
		return p.quotedStatement()
	case strings.HasPrefix(p.rest, "_:"):
		p.advance(2)
		label := p.advance(nameLength(p.rest, false))
		if label == "" {
			p.unexpected("the label of a blank node")
		}
		return Term{Kind: Blank, Value: label}
	}
	return Term{Value: p.iri()}
}

var (
	number      = regexp.MustCompile(`^[+-]?(?:(?:\d+\.?\d*|\.\d+)[eE][+-]?\d+|\d*\.\d+|\d+)`)
	languageTag = regexp.MustCompile(`^[A-Za-z]+(?:--?[A-Za-z0-9]+)*`)
)

func (p *turtle) object() Term {
	switch next := p.peek(); {
	case next == '"' || next == '\'':
		literal := Term{Kind: Literal, Value: p.quoted()}
		if p.accept('@') {
			if literal.Lang = strings.ToLower(p.advance(len(languageTag.FindString(p.rest)))); literal.Lang == "" {
				p.unexpected("a language")
			}
			literal.Lang, _, _ = strings.Cut(literal.Lang, "--") // the direction of writing
		} else if p.accept('^') {
			p.expect('^')
			p.iri()
		}
		return literal
	case strings.IndexByte("+-.0123456789", next) >= 0:
		digits := number.FindString(p.rest)
		if digits == "" {
			p.unexpected("a value")
		}
		return Term{Kind: Literal, Value: p.advance(len(digits))}
	}
	word := p.rest[:nameLength(p.rest, false)]
	if (word == "true" || word == "false") && !strings.HasPrefix(p.rest[len(word):], ":") {
		return Term{Kind: Literal, Value: p.advance(len(word))}
	}
	return p.resource()
}

func (p *turtle) iri() string {
	if p.peek() == '<' {
		return p.iriRef()
	}
	prefix := p.rest[:nameLength(p.rest, false)]
	if !strings.HasPrefix(p.rest[len(prefix):], ":") {
		p.unexpected("an IRI or a prefixed name")
		return ""
	}
	namespace, declared := p.prefixes[prefix]
	if !declared {
		p.fail("the prefix %s is not declared", textfile.Quote(prefix+":"))
	}
	p.advance(len(prefix) + 1)
	return namespace + strings.ReplaceAll(p.advance(nameLength(p.rest, true)), `\`, "")
}
