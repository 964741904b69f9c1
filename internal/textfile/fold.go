package textfile

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// plainLetters spells the lower-case letters that Unicode does not decompose.
var plainLetters = map[rune]string{
	'ß': "ss", 'æ': "ae", 'œ': "oe", 'ø': "o", 'ł': "l", 'đ': "d", 'ð': "d", 'þ': "th", 'ħ': "h", 'ı': "i", 'ς': "σ",
}

// Fold returns text as searches compare it: in lower case, without accents, with full-width and half-width forms
// made ordinary, and with hiragana as katakana. Marks that make another letter, such as dakuten, stay.
func Fold(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ToLower(text)
	}
	var folded strings.Builder
	folded.Grow(len(text))
	for _, r := range norm.NFKD.String(text) {
		r = unicode.ToLower(r)
		switch plain, special := plainLetters[r]; {
		case special:
			folded.WriteString(plain)
		case r >= '\u0300' && r <= '\u036f', unicode.Is(unicode.Cf, r): // accents and invisible characters
		case r >= 'ぁ' && r <= 'ゖ':
			folded.WriteRune(r + 'ァ' - 'ぁ')
		default:
			folded.WriteRune(r)
		}
	}
	return norm.NFC.String(folded.String())
}
