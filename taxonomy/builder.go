package taxonomy

import (
	"context"
	"fmt"
	"hash/maphash"
	"iter"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/taxoweb/taxoweb/internal/textfile"
)

// row is one category as a file gives it: by its path, or by its id, name and parents. The builder cleans the names.
type row struct {
	line    int
	id      string   // may be empty if there is a path
	path    []string // names from the top level down
	name    string
	parents []string // ids
	end     *bool    // nil if the file does not say: then a leaf is an end category
}

// builder turns the rows of any format into a File. A format sets the file's Format and Version.
type builder struct {
	ctx  context.Context
	file File

	longFile  bool // it has enough lines for too many categories
	pathBytes int

	entries []entry
	byPath  map[string]int // the latest entry with each path
	warned  map[string]int // how often each kind of warning came up
	kinds   []string       // in order of appearance
}

type entry struct {
	Category
	line      int
	statedEnd *bool
	path      string // empty if the row named its parents
	// levels holds the names above a category whose parent is still to be found.
	levels []string
}

func newBuilder(ctx context.Context, warnings []string) *builder {
	return &builder{
		ctx:    ctx,
		file:   File{Warnings: append([]string{}, warnings...)},
		byPath: map[string]int{},
		warned: map[string]int{},
	}
}

const warningsPerKind = 10

// warn notes something for a person to check. Only the first few of a kind, named in the plural, are spelled out.
func (b *builder) warn(kind string, line int, format string, args ...any) {
	if b.warned[kind]++; b.warned[kind] == 1 {
		b.kinds = append(b.kinds, kind)
	}
	if b.warned[kind] <= warningsPerKind {
		b.file.Warnings = append(b.file.Warnings, errorAt(line, format, args...).Error())
	}
}

func (b *builder) add(r row) error {
	b.file.HasIDs = b.file.HasIDs || r.id != ""
	if r.path == nil {
		if r.name = cleanName(r.name); r.name == "" {
			return errorAt(r.line, "the category has no name")
		}
		return b.store(entry{Category: Category{ID: r.id, Name: r.name, Parents: b.otherParents(r)}, line: r.line, statedEnd: r.end})
	}
	if len(r.path) > MaxDepth {
		return tooDeep(r.line)
	}
	for level, name := range r.path {
		r.path[level] = cleanName(name)
	}
	path := strings.Join(r.path, pathSeparator)
	if path == "" {
		return errorAt(r.line, "the category has no name")
	}
	if slices.Contains(r.path, "") {
		return errorAt(r.line, "the path %s has a level with no name", quote(path))
	}
	if twin, repeated := b.byPath[path]; repeated {
		earlier := b.entries[twin]
		if r.id == "" {
			b.warn("repeated paths", r.line, "%s is also on line %d; it was read once", quote(path), earlier.line)
			return nil
		}
		b.warn("shared paths", r.line, "the ids %s and %s (line %d) have the same path, %s; both were kept",
			quote(r.id), quote(earlier.ID), earlier.line, quote(path))
	}
	e := b.pathEntry(r.line, r.id, path, r.path)
	e.statedEnd = r.end
	return b.store(e)
}

// otherParents returns a row's parents without the row itself, which is how some files mark the top level.
func (b *builder) otherParents(r row) []string {
	if !slices.Contains(r.parents, r.id) {
		return r.parents
	}
	others := slices.DeleteFunc(slices.Clone(r.parents), func(id string) bool { return id == r.id })
	outcome := "it was read as a top-level category"
	if len(others) > 0 {
		outcome = "only its other parents were kept"
	}
	b.warn("categories that are their own parent", r.line, "%s (id %s) names itself as its parent; %s", quote(r.name), quote(r.id), outcome)
	return others
}

// cleanName makes names that look the same equal: macOS may save "é" as "e" and an accent.
func cleanName(name string) string { return norm.NFC.String(textfile.Clean(name)) }

// pathEntry places a category under the latest one with its parent's path, if there is one yet.
func (b *builder) pathEntry(line int, id, path string, levels []string) entry {
	if id == "" {
		id = path
	}
	e := entry{Category: Category{ID: id, Name: levels[len(levels)-1]}, line: line, path: path}
	if len(levels) == 1 {
		return e
	}
	if parent, known := b.byPath[e.parentPath()]; known {
		e.Parents = []string{b.entries[parent].ID}
	} else {
		e.levels = levels[:len(levels)-1]
	}
	return e
}

func (e *entry) parentPath() string { return e.path[:len(e.path)-len(e.Name)-len(pathSeparator)] }

// refuseTooMany counts the different keys, each of which will be a category. That is far quicker than building them.
func (b *builder) refuseTooMany(keys iter.Seq2[int, string]) error {
	if !b.longFile {
		return nil
	}
	seen, seed := make(map[uint64]struct{}, MaxCategories), maphash.MakeSeed()
	for line, key := range keys {
		if seen[maphash.String(seed, key)] = struct{}{}; len(seen) > MaxCategories {
			return tooMany(line)
		}
	}
	return b.ctx.Err()
}

func (b *builder) store(e entry) error {
	if len(b.entries) == MaxCategories {
		return tooMany(e.line)
	}
	if b.pathBytes += len(e.path); b.pathBytes > maxPathBytes {
		return pathsTooLong(e.line)
	}
	if e.path != "" {
		b.byPath[e.path] = len(b.entries)
	}
	b.entries = append(b.entries, e)
	return b.ctx.Err()
}

// findParents places the categories that came before their parents, and creates the ancestors that never came.
// It returns the entries in file order, each created ancestor just before the category that first needed it.
func (b *builder) findParents() ([]int, error) {
	listed := len(b.entries)
	order := make([]int, 0, listed)
	for i := range listed {
		start := len(order)
		order = append(order, i)
		for child := i; b.entries[child].levels != nil; {
			e := b.entries[child]
			parent, known := b.byPath[e.parentPath()]
			if !known {
				parent = len(b.entries)
				if err := b.store(b.pathEntry(e.line, "", e.parentPath(), e.levels)); err != nil {
					return nil, err
				}
				b.warn("missing ancestors", e.line, "the ancestor %s is missing, so it was created", quote(e.parentPath()))
				order = append(order, parent)
			}
			b.entries[child].Parents, b.entries[child].levels = []string{b.entries[parent].ID}, nil
			if !known {
				child = parent
			}
		}
		slices.Reverse(order[start:])
	}
	return order, nil
}

func (b *builder) finish() (*File, error) {
	b.warnOfSuspects()
	if len(b.entries) == 0 {
		return nil, errorAt(0, "the file has no categories")
	}
	order, err := b.findParents()
	if err != nil {
		return nil, err
	}
	categories := make([]Category, len(order))
	for i, e := range order {
		categories[i] = b.entries[e].Category
	}
	t, err := link(categories, func(i int) int { return b.entries[order[i]].line })
	if err != nil {
		return nil, err
	}
	for i := range t.nodes {
		t.nodes[i].end = len(t.nodes[i].children) == 0
		if stated := b.entries[order[i]].statedEnd; stated != nil {
			t.nodes[i].end = *stated
		}
	}
	file := b.file
	file.Taxonomy = t
	for _, kind := range b.kinds {
		if more := b.warned[kind] - warningsPerKind; more > 0 {
			file.Warnings = append(file.Warnings, fmt.Sprintf("%s: %d more like those above", kind, more))
		}
	}
	return &file, nil
}
