package suggest

import (
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/taxoweb/taxoweb/internal/textfile"
	"github.com/taxoweb/taxoweb/store"
)

// term is the hash of a word or of a part of one. The odd collision costs less than keeping the words would.
type term uint32

// termOf is FNV-1a, which gives the same hash on every run.
func termOf(text string) term {
	hash := term(2166136261)
	for i := range len(text) {
		hash = (hash ^ term(text[i])) * 16777619
	}
	return hash
}

// phrase is the stems of words that belong together. In English its last word says what the thing is.
type phrase []string

// links are the words after which a text goes on to something other than the thing itself: "boots in black".
var links = strings.Fields("in with for by from of mit fur aus avec pour en de con para per com voor met dla")

var apostrophes = strings.NewReplacer("'", "", "’", "")

// phrases splits text at punctuation and links. Scripts without spaces give every two neighbouring characters as a word.
func phrases(text string) []phrase {
	all := []phrase{nil}
	add := func(word string) { all[len(all)-1] = append(all[len(all)-1], word) }
	end := func() {
		if len(all[len(all)-1]) > 0 {
			all = append(all, nil)
		}
	}
	for text = apostrophes.Replace(textfile.Fold(text)); text != ""; {
		first, size := utf8.DecodeRuneInString(text)
		if !inWord(first) {
			if strings.ContainsRune(",;:|/&+()[]–—、。・", first) || strings.HasPrefix(text, " - ") || strings.HasPrefix(text, ". ") {
				end()
			}
			text = text[size:]
			continue
		}
		if size = strings.IndexFunc(text, func(r rune) bool { return !inWord(r) || unspaced(r) != unspaced(first) }); size < 0 {
			size = len(text)
		}
		switch word := text[:size]; {
		case unspaced(first):
			runes := []rune(word)
			for i := range max(1, len(runes)-1) {
				add(string(runes[i:min(i+2, len(runes))]))
			}
		case word == "and", slices.Contains(links, word):
			end()
		default:
			add(stem(word))
		}
		text = text[size:]
	}
	return slices.DeleteFunc(all, func(p phrase) bool { return len(p) == 0 })
}

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r) }

func unspaced(r rune) bool {
	return r >= 0x0e00 && (r == 'ー' || unicode.In(r, unicode.Han, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar))
}

// endings are tried in order, each on what the one before left, so that a singular and its plural end up alike.
var endings = [][2]string{{"sses", "ss"}, {"ives", "ife"}, {"lves", "lf"}, {"rves", "rf"}, {"s", ""}, {"e", ""}, {"y", "i"}, {"man", "men"}}

func stem(word string) string {
	const shortest = 3
	for _, ending := range endings {
		if rest, ok := strings.CutSuffix(word, ending[0]); ok && len(rest)+len(ending[1]) >= shortest && !strings.HasSuffix(word, "ss") {
			word = rest + ending[1]
		}
	}
	return word
}

// text is what a product says of itself.
type text struct{ title, description []phrase }

func textOf(title, description string) text {
	return text{phrases(opening(title)), phrases(opening(description))}
}

func opening(s string) string {
	characters := 0
	for at := range s {
		if characters++; characters > store.PrecedentText {
			return s[:at]
		}
	}
	return s
}

// The most terms that an item is known by.
const (
	titleTerms       = 32
	descriptionTerms = 10
)

// terms returns the distinct terms of the title, then those of the description, and how many are the title's.
// A phrase's last word counts once more, as such. So does the title's rough length, because shops
// title each kind of product by a pattern, and that is all there is to a title of unknown words.
func (t text) terms() (terms []term, ofTitle int) {
	add := func(word string, most int) {
		if next := termOf(word); len(terms) < most && !slices.Contains(terms, next) {
			terms = append(terms, next)
		}
	}
	add("#"+strconv.Itoa(bits.Len(uint(len(slices.Concat(t.title...))))), titleTerms)
	for _, p := range t.title {
		for _, word := range p {
			add(word, titleTerms)
		}
		add(p[len(p)-1]+" ", titleTerms)
	}
	ofTitle = len(terms)
	for _, p := range t.description {
		for _, word := range p {
			add(word, ofTitle+descriptionTerms)
		}
	}
	return terms, ofTitle
}
