package taxonomy

import (
	"slices"
	"strings"

	"github.com/taxoweb/taxoweb/internal/rdf"
)

// skosMapping aligns concepts of two schemes. Taken as a parent, it would turn one scheme's leaves into branches.
type skosMapping struct {
	narrow, broad rdf.Term
	line          int
}

func (g *skosGraph) parents(r *skosResource) []string {
	var ids []string
	for _, link := range r.broader {
		if link.to.id != "" {
			ids = append(ids, link.to.id)
		} else if !link.to.grouping {
			g.b.warn("links to concepts outside the file", link.line,
				"the broader concept %s of %s is not in the file, so the link was dropped", quote(link.to.term.Value), quote(r.name))
		}
	}
	return ids
}

func (g *skosGraph) warnOfMissingChildren() {
	var missing []*skosResource
	for _, r := range g.resources {
		if r.line == 0 && len(r.broader) > 0 {
			missing = append(missing, r)
		}
	}
	slices.SortFunc(missing, func(a, b *skosResource) int { return strings.Compare(a.term.Value, b.term.Value) })
	for _, r := range missing {
		g.b.warn("links to concepts outside the file", r.broader[0].line,
			"the narrower concept %s is not in the file, so the link was dropped", quote(r.term.Value))
	}
}

// warnOfUnusedLinks names the links within the file that look like parents, but give none.
func (g *skosGraph) warnOfUnusedLinks() {
	for _, r := range g.described {
		for _, link := range r.broader {
			for _, end := range []*skosResource{r, link.to} {
				if end.collection && end.id == "" {
					g.b.warn("links to collections", link.line,
						"%s is a collection, which has no place in the hierarchy, so the link was dropped", quote(end.term.Value))
				}
			}
		}
	}
	for _, m := range g.mappings {
		narrow, broad := g.resources[m.narrow], g.resources[m.broad]
		if narrow != nil && broad != nil && narrow.id != "" && broad.id != "" {
			g.b.warn("mappings", m.line, "the mapping of %s to %s gives no parent; only skos:broader and skos:narrower do", quote(narrow.name), quote(broad.name))
		}
	}
}

// markLiveBranches sets liveBelow if any concept is deprecated, and reports whether one is.
func (g *skosGraph) markLiveBranches(concepts []*skosResource) bool {
	if !slices.ContainsFunc(concepts, func(r *skosResource) bool { return r.deprecated }) {
		return false
	}
	var open []*skosResource
	for _, r := range concepts {
		if r.deprecated {
			g.b.warn("deprecated concepts", r.line, "%s is deprecated, so it is no end category", quote(r.name))
		} else {
			open = append(open, r)
		}
	}
	for len(open) > 0 {
		below := open[len(open)-1]
		open = open[:len(open)-1]
		for _, link := range below.broader {
			if link.to != below && link.to.id != "" && !link.to.liveBelow {
				link.to.liveBelow = true
				open = append(open, link.to)
			}
		}
	}
	return true
}
