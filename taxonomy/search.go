package taxonomy

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/textfile"
)

// maxQueryWords bounds the work of one search; further words are ignored.
const maxQueryWords = 64

// tier is the kind of a match; lower is better. The examples are for the query "pen".
type tier uint8

const (
	exactName      tier = iota // Pen
	inflectedName              // Pens
	listedInName               // Pens & Pencils
	leadingWords               // Pen Refills
	wordsInName                // Fountain Pens
	namePrefix                 // Pencils
	prefixesInName             // Coloured Pencils
	needsAncestors             // "office pen": Office > Pens
	insideName                 // Sharpeners
	onlyAncestors              // Pens > Ballpoints
)

// hit is a matching category, with what it is sorted by.
type hit struct {
	category int
	tier     tier
	misfit   int // the sum of the terms' fits
	spare    int // words of the name that were not asked for
}

// Search returns the best matches for a query, at most limit of them, and the number of all matches.
//
// A category matches if each word of the query occurs in its name or in an ancestor's, whatever its case,
// accents, width or kind of kana; English singulars and plurals find each other. First comes the category that
// the query is the id or path of, then exact names, names that start with or hold the query's words, names that
// hold parts of words, and last the categories that match through their ancestors alone. Fewer words, higher
// levels and more subcategories break ties.
func (t *Taxonomy) Search(query string, limit int) (matches []int, total int) {
	limit = min(max(limit, 0), t.Len())
	named, err := t.Resolve(query)
	if err == nil {
		matches, total = append(matches, named), 1
	}
	best := shortlist{limit: limit, compare: t.compareHits}
	for h := range t.hits(words(textfile.Fold(query))) {
		if err != nil || h.category != named {
			total++
			best.offer(h)
		}
	}
	for _, h := range best.trim() {
		matches = append(matches, h.category)
	}
	return matches[:min(limit, total)], total
}

// PrepareSearch builds the indexes that the first Search or Resolve would otherwise wait for.
func (t *Taxonomy) PrepareSearch() {
	t.names()
	t.paths()
}

func (t *Taxonomy) hits(query []string) iter.Seq[hit] {
	return func(yield func(hit) bool) {
		if len(query) == 0 {
			return
		}
		terms := make([]term, min(len(query), maxQueryWords))
		for k := range terms {
			terms[k] = t.newTerm(query[k])
		}
		names := t.names()
		for i := range names {
			if h, ok := match(terms, i, &names[i]); ok && !yield(h) {
				return
			}
		}
	}
}

// shortlist finds the first hits in order, without holding or sorting the thousands that a single letter finds.
type shortlist struct {
	limit   int
	compare func(a, b hit) int
	kept    []hit
	full    bool // whether kept starts with limit hits in order
}

func (s *shortlist) offer(h hit) {
	if s.limit == 0 || s.full && s.compare(h, s.kept[s.limit-1]) > 0 {
		return
	}
	if s.kept = append(s.kept, h); len(s.kept) == 2*s.limit {
		s.kept, s.full = s.trim(), true
	}
}

func (s *shortlist) trim() []hit {
	slices.SortFunc(s.kept, s.compare)
	return s.kept[:min(s.limit, len(s.kept))]
}

func (t *Taxonomy) compareHits(a, b hit) int {
	if order := cmp.Or(int(a.tier)-int(b.tier), a.misfit-b.misfit, a.spare-b.spare); order != 0 {
		return order
	}
	x, y := &t.nodes[a.category], &t.nodes[b.category]
	return cmp.Or(int(x.depth)-int(y.depth), len(y.children)-len(x.children), len(x.name)-len(y.name), a.category-b.category)
}

func match(terms []term, category int, name *searchName) (hit, bool) {
	h := hit{category: category, spare: len(name.words)}
	best, worst := absent, wholeWord
	for k := range terms {
		inName, inPath := terms[k].name[category], terms[k].path[category]
		if inPath == absent {
			return hit{}, false
		}
		h.misfit += int(inPath)
		if inName != absent {
			h.spare = max(h.spare-1, 0)
		}
		best, worst = min(best, inName), max(worst, inName)
	}
	switch {
	case worst <= wordStart:
		h.tier = tierInName(terms, name, worst)
	case best == absent:
		h.tier, h.spare = onlyAncestors, 0
	case worst == absent && best <= wordStart:
		h.tier = needsAncestors
	default:
		h.tier = insideName
	}
	return h, true
}

// tierInName grades a name in which every term is a word or starts one.
func tierInName(terms []term, name *searchName, worst fit) tier {
	leading := name.words[:min(len(terms), len(name.words))]
	if worst == wordStart {
		if slices.EqualFunc(terms, leading, func(q term, word string) bool { return q.is(word) || strings.HasPrefix(word, q.word) }) {
			return namePrefix
		}
		return prefixesInName
	}
	isQuery := func(words []string) bool {
		return slices.EqualFunc(terms, words, func(q term, word string) bool { return q.is(word) })
	}
	switch {
	case slices.EqualFunc(terms, name.words, func(q term, word string) bool { return q.word == word }):
		return exactName
	case isQuery(name.words):
		return inflectedName
	case slices.ContainsFunc(name.items, isQuery):
		return listedInName
	case isQuery(leading):
		return leadingWords
	}
	return wordsInName
}
