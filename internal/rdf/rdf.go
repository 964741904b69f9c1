// Package rdf reads the statements in Turtle, N-Triples, RDF/XML and JSON-LD text. It never opens a file or an address.
package rdf

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const (
	syntaxNS = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	// Type is the predicate that Turtle writes as "a".
	Type = syntaxNS + "type"

	maxNesting = 256
	// maxNamespace bounds prefixes and bases, which are copied into every IRI that uses them.
	maxNamespace = 1000
)

// Kind tells what a Term is.
type Kind uint8

// The kinds of term.
const (
	IRI     Kind = iota // relative only if the text states no base
	Blank               // its value is its label, or a number in brackets if it has none
	Literal             // its datatype is not kept
)

// Term is the subject or the object of a statement.
type Term struct {
	Kind  Kind
	Value string
	Lang  string // of a literal, in lower case
}

// Triple is one statement.
type Triple struct {
	Subject   Term
	Predicate string
	Object    Term
	Line      int
}

// SyntaxError is a fault in the text.
type SyntaxError struct {
	Line    int
	Message string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

// output is what the parsers share. After the first failure it passes nothing on, and the parser winds down.
type output struct {
	yield         func(Triple) error
	line          int
	blanks, depth int
	err           error
}

func (o *output) fail(format string, args ...any) {
	if o.err == nil {
		o.err = &SyntaxError{o.line, fmt.Sprintf(format, args...)}
	}
}

func (o *output) emit(subject Term, predicate string, object Term) {
	if o.err == nil {
		o.err = o.yield(Triple{subject, predicate, object, o.line})
	}
}

func (o *output) newBlank() Term {
	o.blanks++
	return Term{Kind: Blank, Value: "[" + strconv.Itoa(o.blanks) + "]"}
}

func (o *output) enter() {
	if o.depth++; o.depth > maxNesting {
		o.fail("the file is nested more than %d levels deep", maxNesting)
	}
}

func (o *output) leave() { o.depth-- }

func (o *output) namespace(iri string) string {
	if len(iri) > maxNamespace {
		o.fail("a prefix or base is longer than %d characters", maxNamespace)
	}
	return iri
}

// list links the members that next gives, until it has no more, and returns the head.
func (o *output) list(next func() (Term, bool)) Term {
	end := Term{Value: syntaxNS + "nil"}
	head, last := end, end
	for member, ok := next(); ok && o.err == nil; member, ok = next() {
		cell := o.newBlank()
		if head == end {
			head = cell
		} else {
			o.emit(last, syntaxNS+"rest", cell)
		}
		o.emit(cell, syntaxNS+"first", member)
		last = cell
	}
	if head != end {
		o.emit(last, syntaxNS+"rest", end)
	}
	return head
}

var (
	hasScheme = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*:`)
	baseParts = regexp.MustCompile(`^([^:/?#]+:)?(//[^/?#]*)?([^?#]*)`)
)

// resolve follows RFC 3986. net/url would escape spaces and accents, and so give one resource two spellings.
func resolve(base, ref string) string {
	if base == "" || hasScheme.MatchString(ref) {
		return ref
	}
	if ref == "" || ref[0] == '#' {
		document, _, _ := strings.Cut(base, "#")
		return document + ref
	}
	parts := baseParts.FindStringSubmatch(base)
	scheme, host, basePath := parts[1], parts[2], parts[3]
	path, rest := ref, ""
	if i := strings.IndexAny(ref, "?#"); i >= 0 {
		path, rest = ref[:i], ref[i:]
	}
	switch {
	case strings.HasPrefix(ref, "//"):
		return scheme + ref
	case path == "":
		path = basePath
	case path[0] == '/':
	case host != "" && basePath == "":
		path = "/" + path
	default:
		path = basePath[:strings.LastIndexByte(basePath, '/')+1] + path
	}
	return scheme + host + withoutDots(path) + rest
}

func withoutDots(path string) string {
	var kept []string
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		if segment == ".." && len(kept) > 1 {
			kept = kept[:len(kept)-1]
		}
		if segment != "." && segment != ".." {
			kept = append(kept, segment)
		} else if i == len(segments)-1 {
			kept = append(kept, "")
		}
	}
	return strings.Join(kept, "/")
}
