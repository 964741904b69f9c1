// Package jsonwalk walks JSON text in place: keys keep their order, numbers their spelling and values their lines,
// and no tree is built.
package jsonwalk

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"strings"
	"unicode"
)

const (
	maxNesting = 200
	space      = " \t\r\n"
)

// Value is a valid JSON value, or the zero Value, which stands for none.
type Value struct {
	Line int
	raw  string
	many bool // raw is a series of values with no brackets around it
}

// SyntaxError is a fault in the text.
type SyntaxError struct {
	Line    int
	Message string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

var start = regexp.MustCompile(`^\s*(?:[\[\s]*\{\s*(?:["'].*["']\s*:|\w+\s*:\s*["'\[{])|(?:\[\s*)+"(?:[^"\\]|\\.)*"\s*(?:,|\][ \t]*(?:\n|$)|$)|\[{8})`)

// Detect reports whether text is meant as JSON, valid or not, unlike "[New] Shoes".
func Detect(text string) bool {
	text = strings.TrimLeft(text, space)
	return text != "" && (text[0] == '[' || text[0] == '{') &&
		(start.MatchString(text[:min(len(text), 4096)]) || json.Valid([]byte(text)))
}

// Parse checks text and returns its value. Several values, as in JSON Lines, come as one array.
// Every error is a *SyntaxError.
func Parse(text string) (Value, error) {
	var first Value
	c := cursor{text, 1}
	c.skip(space)
	all := Value{Line: c.line, raw: c.rest, many: true}
	for ; c.rest != ""; c.skip(space) {
		if length(c.rest) < 0 {
			return Value{}, &SyntaxError{c.line, fmt.Sprintf("the JSON is nested more than %d levels deep", maxNesting)}
		}
		v := c.next()
		if err := v.check(); err != nil {
			return Value{}, err
		}
		if first.raw == "" {
			first = v
		} else {
			first = all
		}
	}
	return first, nil
}

func (v Value) check() error {
	data := []byte(v.raw)
	if json.Valid(data) {
		return nil
	}
	line, message := v.Line, "this is not valid JSON"
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, new(any))); ok {
		line += strings.Count(v.raw[:max(0, min(int(syntax.Offset), len(v.raw))-1)], "\n")
		message += ": " + syntax.Error()
		if strings.Contains(message, "unexpected end") {
			message = "the file ends in the middle of a JSON value: it may be cut short"
		}
	}
	return &SyntaxError{line, message}
}

// IsObject reports whether v is an object.
func (v Value) IsObject() bool { return !v.many && strings.HasPrefix(v.raw, "{") }

// IsArray reports whether v is an array.
func (v Value) IsArray() bool { return v.many || strings.HasPrefix(v.raw, "[") }

// IsString reports whether v is a string.
func (v Value) IsString() bool { return !v.many && strings.HasPrefix(v.raw, `"`) }

// IsScalar reports whether v is neither an object nor an array.
func (v Value) IsScalar() bool { return !v.IsObject() && !v.IsArray() }

// Exists reports whether v is a value, null included.
func (v Value) Exists() bool { return v.raw != "" }

// Text returns a string's content without control characters, a number or a boolean as it is written,
// and "" for anything else.
func (v Value) Text() string {
	switch {
	case !v.IsScalar() || v.raw == "null":
		return ""
	case !v.IsString():
		return strings.Clone(v.raw)
	case !strings.Contains(v.raw, `\`):
		return strings.Clone(v.raw[1 : len(v.raw)-1])
	}
	var text string
	_ = json.Unmarshal([]byte(v.raw), &text) // Parse checked it
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && !unicode.IsSpace(r) {
			return -1
		}
		return r
	}, text)
}

// All yields an object's members, or an array's elements with empty keys.
func (v Value) All() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		if v.IsScalar() {
			return
		}
		c := cursor{v.raw, v.Line}
		if !v.many {
			c.rest = v.raw[1 : len(v.raw)-1]
		}
		for c.skip(space); c.rest != ""; c.skip(space + ",") {
			key := ""
			if v.IsObject() {
				key = c.next().Text()
				c.skip(space + ":")
			}
			if !yield(key, c.next()) {
				return
			}
		}
	}
}

// First returns the first value of All, if there is one.
func (v Value) First() Value {
	for _, first := range v.All() {
		return first
	}
	return Value{}
}

// Member returns an object's value for a key, if it has one.
func (v Value) Member(key string) Value {
	for name, value := range v.All() {
		if name == key {
			return value
		}
	}
	return Value{}
}

type cursor struct {
	rest string
	line int
}

func (c *cursor) take(length int) string {
	taken := c.rest[:length]
	c.rest = c.rest[length:]
	c.line += strings.Count(taken, "\n")
	return taken
}

func (c *cursor) skip(set string) { c.take(len(c.rest) - len(strings.TrimLeft(c.rest, set))) }

func (c *cursor) next() Value {
	line := c.line
	return Value{Line: line, raw: c.take(length(c.rest))}
}

// length measures the value that text starts with, without checking it. It is -1 if the value is nested too deeply.
func length(text string) int {
	depth := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		case '[', '{':
			if depth++; depth > maxNesting {
				return -1
			}
		case ']', '}':
			depth--
		default:
			if depth == 0 && i+1 < len(text) && strings.IndexByte(space+`,[]{}"`, text[i+1]) < 0 {
				continue
			}
		}
		if depth <= 0 {
			return min(i+1, len(text))
		}
	}
	return len(text)
}
