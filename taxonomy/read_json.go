package taxonomy

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/taxoweb/taxoweb/internal/jsonwalk"
	"github.com/taxoweb/taxoweb/internal/table"
	"github.com/taxoweb/taxoweb/internal/textfile"
)

// jsonReader finds each mention of a category in a JSON file.
type jsonReader struct {
	b        *builder
	mentions []jsonMention
	products bool // some record looks like a product
}

type jsonMention struct {
	row
	within   int  // the mention that it is nested in, or topLevel
	bare     bool // a string or a number: a name, or the id of a record elsewhere
	doubtful bool // a key and a value that only a hierarchy around them shows to be a category
}

const topLevel = -1

func readJSON(text string, b *builder) error {
	b.file.Format = "json"
	root, err := jsonwalk.Parse(text)
	if syntax, ok := errors.AsType[*jsonwalk.SyntaxError](err); ok {
		return errorAt(syntax.Line, "%s", syntax.Message)
	}
	root = withoutDumpHeader(root)
	if l, err := jsonTableLayout(root); err != nil {
		return err
	} else if l != nil {
		return l.read(b)
	}
	j := jsonReader{b: b}
	if err := j.document(root); err != nil {
		return err
	}
	return j.build()
}

func notJSONTaxonomy(line int) error {
	return errorAt(line, `the file is JSON, but not a taxonomy: expected paths such as "A > B", `+
		`or records with a "name" and a "parent_id", a "path" or "children"`)
}

// jsonWrappers are the keys that hold a whole taxonomy, the most telling first.
var jsonWrappers = strings.Fields("verticals categories productcategories taxonomy tree nodes data results result rows records items")

// document takes off what is wrapped around the categories.
func (j *jsonReader) document(v jsonwalk.Value) error {
	if _, listed := graphQLNodes(v); listed || !v.IsObject() {
		return j.collection(v, topLevel, 1)
	}
	var wrapped, list jsonwalk.Value
	best, lists, others := len(jsonWrappers), 0, 0
	for name, value := range v.All() {
		key := table.Key(name)
		rank := slices.Index(jsonWrappers, key)
		switch {
		case value.IsScalar():
			if key == "version" {
				j.b.file.Version = cleanName(value.Text())
			}
		case rank >= 0 && rank < best && (rank < 4 || name[0] >= 'a'): // "Data" may well be a category
			wrapped, best = value, rank
		case holdsJSONCategories(value):
			list = value
			lists++
		case value.IsArray() || !value.First().IsScalar():
			others++
		}
	}
	switch r := newJSONRecord(v); {
	case isJSONRoot(&r):
		return j.record(v, "", topLevel, 1)
	case best == 0:
		return j.verticals(wrapped)
	case wrapped.Exists():
		return j.document(wrapped)
	case lists == 1 && others == 0:
		return j.document(list)
	case r.named():
		return notJSONTaxonomy(v.Line)
	}
	return j.collection(v, topLevel, 1)
}

// isJSONRoot tells the record of a single top-level category from a file's title above its categories.
func isJSONRoot(r *jsonRecord) bool {
	if !r.named() || r.childrenKey == "" {
		return false
	}
	return !slices.Contains(jsonWrappers, r.childrenKey) ||
		newJSONRecord(r.fields[jsonChildren].First()).childrenKey == r.childrenKey
}

// holdsJSONCategories reports whether v holds records or paths, and not the names under one category.
func holdsJSONCategories(v jsonwalk.Value) bool {
	for key, value := range jsonEntries(v) {
		if r := newJSONRecord(value); r.named() || v.IsArray() && r.isRecord() || strings.Contains(key+value.Text(), pathSeparator) {
			return true
		}
	}
	return false
}

// verticals reads Shopify's groups, each of which lists its own top-level category with the rest.
func (j *jsonReader) verticals(groups jsonwalk.Value) error {
	for _, group := range groups.All() {
		r := newJSONRecord(group)
		first := newJSONRecord(r.fields[jsonChildren].First())
		if !first.fields[jsonParents].Exists() {
			return j.collection(groups, topLevel, 1)
		}
		if err := j.collection(r.fields[jsonChildren], topLevel, 1); err != nil {
			return err
		}
	}
	return nil
}

// collection reads an array of categories, or an object that has their ids or names as its keys.
func (j *jsonReader) collection(v jsonwalk.Value, within, depth int) error {
	for key, value := range jsonEntries(v) {
		if depth > MaxDepth {
			return tooDeep(value.Line)
		}
		var err error
		switch r := newJSONRecord(value); {
		case r.isRecord(), v.IsObject() && r.hasChildren:
			err = j.record(value, key, within, depth)
		case v.IsObject():
			err = j.member(key, value, within, depth)
		case value.IsScalar():
			err = j.scalar(value, within)
		case value.IsArray() && within == topLevel && value.First().IsString():
			levels := jsonRecord{fields: [jsonRoles]jsonwalk.Value{jsonPath: value}}
			err = j.mention(jsonMention{row: row{line: value.Line, path: levels.path()}, within: within})
		default:
			err = j.collection(value, within, depth)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (j *jsonReader) scalar(v jsonwalk.Value, within int) error {
	text := cleanName(v.Text())
	if within == topLevel && text != "" && !v.IsString() {
		return notJSONTaxonomy(v.Line)
	}
	if text == "" || within == topLevel && isComment(text) {
		return nil
	}
	m := jsonMention{row: row{line: v.Line, name: text}, within: within, bare: true}
	if id, path := cutID(text); within == topLevel && id != "" {
		m.id, m.name = id, path
	}
	return j.mention(m)
}

// member reads "id": "path", "path": id, or "name": its children.
func (j *jsonReader) member(key string, value jsonwalk.Value, within, depth int) error {
	m := jsonMention{row: row{line: value.Line, name: key}, within: within, doubtful: value.IsScalar() && !isNumber(key)}
	switch text := cleanName(value.Text()); {
	case text == "" || text == "true" || text == key:
	case value.IsString() && !strings.Contains(key, pathSeparator) && (isNumber(key) || !isNumber(text)):
		if within != topLevel && !strings.ContainsAny(key, "0123456789") {
			return notJSONTaxonomy(value.Line)
		}
		m.id, m.name = textfile.Trim(key), text
	case !isNumber(text) && !value.IsString():
		return notJSONTaxonomy(value.Line)
	default:
		m.id = text
		if within != topLevel {
			j.b.warn("numbers read as ids", value.Line, "%s was read as the id of %s", quote(text), quote(key))
		}
	}
	if within == topLevel && isNumber(key) && value.IsArray() && value.First().IsString() {
		levels := jsonRecord{fields: [jsonRoles]jsonwalk.Value{jsonPath: value}}
		return j.mention(jsonMention{row: row{line: value.Line, id: key, path: levels.path()}, within: within})
	}
	if err := j.mention(m); err != nil {
		return err
	}
	return j.collection(value, len(j.mentions)-1, depth+1)
}

// record reads one category and those nested in it. The key that it stands under is its name or else its id.
func (j *jsonReader) record(v jsonwalk.Value, key string, within, depth int) error {
	r := newJSONRecord(v)
	m := jsonMention{row: row{line: v.Line, id: r.id(), name: r.name(), path: r.path(), parents: r.parents()}, within: within}
	if !r.named() {
		m.name = key
	} else if m.id == "" && key != m.name {
		m.id = textfile.Trim(key)
	}
	if text := r.fields[jsonEnd].Text(); text != "" {
		end, err := strconv.ParseBool(textfile.Trim(text))
		if err != nil {
			return errorAt(r.fields[jsonEnd].Line, `"end" is %s: expected true or false`, quote(text))
		}
		m.end = &end
	}
	j.products = j.products || r.fields[jsonOfProduct].Exists()
	children := r.fields[jsonChildren]
	if child := newJSONRecord(r.other.First()); !children.Exists() && child.named() && !r.fields[jsonParents].Exists() && (m.path == nil || len(r.levels) == 1) {
		children = r.other
		j.b.warn("lists read as children", children.Line, "the list %s was read as the children of %s", quote(r.otherKey), quote(cmp.Or(m.name, m.id)))
	}
	if err := j.mention(m); err != nil {
		return err
	}
	if only := newJSONRecord(children); only.named() {
		return j.record(children, "", len(j.mentions)-1, depth+1)
	}
	return j.collection(children, len(j.mentions)-1, depth+1)
}

func (j *jsonReader) mention(m jsonMention) error {
	// A category may be mentioned twice: in its own record, and among its parent's children.
	if len(j.mentions) == 2*MaxCategories {
		return tooMany(m.line)
	}
	m.name = cleanName(m.name)
	j.mentions = append(j.mentions, m)
	return j.b.ctx.Err()
}
