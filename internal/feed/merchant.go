package feed

import (
	"encoding/json"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/table"
	"github.com/taxoweb/taxoweb/internal/textfile"
)

// mostTypes is how many product types Merchant Center takes for a product.
const mostTypes = 5

const sourceType = `(default|trained[_ ]algorithmic[_ ]media)`

var (
	// subAttributes follow a column's name, as in "structured_title(digital_source_type:content)".
	subAttributes = regexp.MustCompile(`[(（](?i:(digital[_ ]source[_ ]type|content)[:：\s]*)+[)）]`)
	besideContent = regexp.MustCompile(`^` + sourceType + `?:|:` + sourceType + `$`)
	listedType    = regexp.MustCompile(`\s*"([^"]|"")*"\s*|[^,]+`)
	resourceName  = regexp.MustCompile(`^"accounts\\?/\d+\\?/product`)
)

// withoutSourceTypes keeps only the content of a row's structured title and description: `default:"Mug: blue"` is "Mug: blue".
func (l *layout) withoutSourceTypes(cells []string) []string {
	for _, r := range []role{roleTitle, roleDescription} {
		for _, position := range l.positions[r] {
			if position < len(cells) && strings.HasPrefix(l.keys[position], "structured") && besideContent.MatchString(cells[position]) {
				cells = slices.Clone(cells)
				cells[position] = unquote(besideContent.ReplaceAllString(cells[position], ""))
			}
		}
	}
	return cells
}

// listedTypes returns the product types in a value that lists them between commas, or in quotes.
func listedTypes(value string) []string {
	if !strings.ContainsAny(value, `,"`) {
		return nil
	}
	types := listedType.FindAllString(value, mostTypes)
	for i := range types {
		types[i] = unquote(types[i])
	}
	// A figure such as the 5 of "Sizes 4, 5" would be taken for a category's id.
	return slices.DeleteFunc(types, func(name string) bool { return strings.Trim(name, "0123456789.") == "" })
}

func unquote(value string) string {
	if value = textfile.Trim(value); len(value) > 1 && value[0] == '"' && value[len(value)-1] == '"' {
		return textfile.Trim(strings.ReplaceAll(value[1:len(value)-1], `""`, `"`))
	}
	return value
}

// merchantMember returns the keys and values that a member of a JSON object stands for.
// Outside the Merchant API's products, that is the member itself.
func merchantMember(key string, value json.RawMessage) iter.Seq2[string, json.RawMessage] {
	return func(yield func(string, json.RawMessage) bool) {
		var types []json.RawMessage
		var custom []struct {
			Name  string
			Value json.RawMessage
		}
		switch {
		case (key == "name" || key == "product") && resourceName.Match(value):
			// These hold the product's address in the API, not its title.
		case key == "producttypes" && json.Unmarshal(value, &types) == nil:
			for _, productType := range types[:min(len(types), mostTypes)] {
				if !yield(key, productType) {
					return
				}
			}
		case key == "customattributes" && json.Unmarshal(value, &custom) == nil:
			for _, attribute := range custom {
				name := table.Key(attribute.Name)
				meant, isGoogles := meanings["g"+name]
				if isGoogles && meant.role != roleID && attribute.Value != nil && !yield(name, attribute.Value) {
					return
				}
			}
		default:
			yield(key, value)
		}
	}
}
