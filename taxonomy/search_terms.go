package taxonomy

import (
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/textfile"
)

// searchName is a category's name, folded and split.
type searchName struct {
	text  string // the words, joined by spaces
	words []string
	items [][]string // the words of each item of a list such as "Shirts & Tops"; nil for other names
}

func (t *Taxonomy) indexNames() []searchName {
	names := make([]searchName, len(t.nodes))
	for i := range names {
		folded := textfile.Fold(t.nodes[i].name)
		name := &names[i]
		name.words = words(folded)
		name.text = strings.Join(name.words, " ")
		items := strings.FieldsFunc(folded, func(r rune) bool { return strings.ContainsRune("&,/・、", r) })
		if len(items) > 1 {
			for _, item := range items {
				name.items = append(name.items, words(item))
			}
		}
	}
	return names
}

// endsWith reports whether word is the last of the name or of one of its items: the thing that it names.
func (n *searchName) endsWith(word string) bool {
	ends := func(words []string) bool { return len(words) > 0 && words[len(words)-1] == word }
	return ends(n.words) || slices.ContainsFunc(n.items, ends)
}

// fit is how well one word of a query matches; lower is better.
type fit uint8

const (
	wholeWord fit = iota
	wordStart
	insideWord
	absent
)

// term is one word of a query.
type term struct {
	word  string
	forms []string // the word, its singular and its plural
	stem  string   // what all forms start with
	name  []fit    // by category: the fit in its name
	path  []fit    // by category: the best fit in its name or any ancestor's
}

func (t *Taxonomy) newTerm(word string) term {
	q := term{word: word, forms: inflections(word), stem: word, name: make([]fit, t.Len()), path: make([]fit, t.Len())}
	for _, form := range q.forms {
		for !strings.HasPrefix(form, q.stem) {
			q.stem = q.stem[:len(q.stem)-1]
		}
	}
	names := t.names()
	for _, i := range t.topDown {
		q.name[i] = q.fitIn(&names[i])
		q.path[i] = q.name[i]
		for _, parent := range t.nodes[i].parents {
			q.path[i] = min(q.path[i], q.path[parent])
		}
	}
	return q
}

func (q *term) is(word string) bool { return slices.Contains(q.forms, word) }

func (q *term) fitIn(name *searchName) fit {
	best := absent
	if !strings.Contains(name.text, q.stem) {
		return best
	}
	for _, word := range name.words {
		switch {
		case q.is(word) && (len(word) <= len(q.word) || !strings.HasPrefix(word, q.word) || name.endsWith(word)):
			// A longer form that only qualifies the name, as in "Jew's Harps", is no better than any word begun.
			return wholeWord
		case strings.HasPrefix(word, q.word):
			best = wordStart
		case strings.Contains(word, q.word):
			best = min(best, insideWord)
		}
	}
	return best
}
