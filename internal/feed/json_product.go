package feed

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/taxoweb/taxoweb/internal/table"
	"github.com/taxoweb/taxoweb/internal/textfile"
)

// jsonLayout keeps the members that mean something, also those that the Merchant API keeps in lists and under "attributes".
func jsonLayout(members object) (*layout, []json.RawMessage) {
	var keys []string
	var raw []json.RawMessage
	var collect func(members object, top bool)
	collect = func(members object, top bool) {
		for _, name := range slices.Sorted(maps.Keys(members)) {
			key := table.Key(name)
			for key, value := range merchantMember(key, members[name]) {
				if _, known := meanings[key]; known || key == "score" {
					keys, raw = append(keys, key), append(raw, value)
				}
			}
			var inner object
			if top && (key == "attributes" || key == "productattributes") && json.Unmarshal(members[name], &inner) == nil {
				collect(inner, false)
			}
		}
	}
	collect(members, true)
	return newLayout(keys), raw
}

func (r *jsonReader) product(line int, l *layout, raw []json.RawMessage) error {
	if len(r.file.Products) == 0 {
		if err := l.refuseOtherKind(line); err != nil {
			return err
		}
	}
	if !l.has(roleID) {
		l.positions[roleID] = l.positions[roleHandle]
	}
	values := make([]string, len(raw))
	for i, value := range raw {
		if slices.Index(l.positions[roleID], i) == 0 && strings.IndexByte("[tf", value[0]) >= 0 {
			return errorAt(line, "an id must be a string or a number, not %s", textfile.Quote(string(value)))
		}
		values[i] = textfile.Trim(jsonText(value, 0))
	}
	p, origin := l.product(line, values)
	if r.file.add(p, origin); p.ID == "" {
		return errors.New(r.file.Place(len(r.file.Products)-1) + `: the product has no id; each needs an "id" or a "sku"`)
	}
	return nil
}

// jsonText returns a string, a number as written, a list's first entry, or the telling member of an object.
func jsonText(value json.RawMessage, depth int) string {
	var text string
	var list []json.RawMessage
	var members object
	switch {
	case value[0] == '"' && !bytes.ContainsRune(value, '\\'):
		return string(value[1 : len(value)-1])
	case value[0] == '"' && json.Unmarshal(value, &text) == nil:
		return strings.Map(dropControl, lineEnds.Replace(text))
	case value[0] == '-' || value[0] >= '0' && value[0] <= '9':
		return string(value)
	case depth == mostWrappers:
	case value[0] == '[' && json.Unmarshal(value, &list) == nil && len(list) > 0:
		return jsonText(list[0], depth+1)
	case value[0] == '{' && json.Unmarshal(value, &members) == nil:
		for _, name := range []string{"url", "src", "path", "fullName", "rendered", "content", "value", "en", "name", "id", "$oid"} {
			if inner, ok := members[name]; ok {
				return jsonText(inner, depth+1)
			}
		}
	}
	return ""
}

// lineEnds and dropControl do for escaped characters what decoding the file did for the others.
var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func dropControl(r rune) rune {
	if r < ' ' && !unicode.IsSpace(r) {
		return -1
	}
	return r
}
