package taxonomy

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"github.com/taxoweb/taxoweb/internal/table"
	"github.com/taxoweb/taxoweb/internal/textfile"
)

// isPlainText reports whether text is free of the syntax of other formats, or is a path list in a web page.
func isPlainText(text string) bool {
	top := topLines(text)
	return inWebPage(text) || len(top) == 0 || !otherSyntax.MatchString(top[0])
}

func inWebPage(text string) bool {
	start, _ := findVersion(text)
	return strings.Contains(text[:start], ">")
}

func topLines(text string) []string {
	var top []string
	for _, line := range categoryLines(text) {
		if top = append(top, line); len(top) == sampleLines {
			break
		}
	}
	return top
}

// isProvenPathList reports whether whole lines start with ids or continue one another, as the rows of a table do not.
func isProvenPathList(text string) bool {
	top := topLines(text)
	withID := count(top, func(line string) bool { id, _ := cutID(line); return isCode(id) && !strings.ContainsAny(id, ",;|") })
	return inWebPage(text) || 2*withID > len(top) || listsParents(top, ">")
}

func hasCells(text string) bool {
	top := topLines(text)
	return 2*count(top, cellBoundary.MatchString) > len(top)
}

func isMostlyNested(text string) bool {
	top := topLines(text)
	return 2*count(top, func(line string) bool { return strings.Contains(line, ">") }) > len(top)
}

// isSentence reports whether text is too long for a name, or ends as a sentence does.
func isSentence(text string) bool {
	const fewWords, manyWords = 4, 10
	words := strings.Count(text, " ") + 1
	last, _ := utf8.DecodeLastRuneInString(text)
	return words >= manyWords || last == '。' || words >= fewWords && strings.ContainsRune(".!?:", last)
}

// listSeparator returns what separates the names in a path list, unless its lines are no categories at all.
func listSeparator(text string, withIDs bool) (string, error) {
	top := topLines(text)
	if withIDs {
		for i, line := range top {
			_, top[i] = cutID(line)
		}
	}
	separator := cmp.Or(findSeparator(top, false), ">")
	nested := count(top, func(line string) bool { return strings.Contains(line, separator) })
	if !withIDs && 2*nested < len(top) && (len(top) == 1 || 3*count(top, isSentence) > len(top)) {
		return "", errorAt(0, `the file is not a taxonomy: expected a table, or a category on each line, as "12 - A > B" or "A > B"`)
	}
	return separator, nil
}

// withoutHeading blanks a first line that only names the column, such as "Category".
func withoutHeading(text string) string {
	for number, line := range categoryLines(text) {
		if key := textfile.Fold(table.Key(line)); key != "" && (bareColumn.MatchString(key) || pathColumn.MatchString(key) || nameColumn.MatchString(key)) &&
			!strings.Contains(line, ">") && !strings.Contains(text, line+pathSeparator) && len(key) > len("cat") {
			return strings.Repeat("\n", number) + strings.SplitAfterN(text+"\n", "\n", number+1)[number]
		}
		break
	}
	return text
}
