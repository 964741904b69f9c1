package taxonomy

import (
	"iter"

	"github.com/taxoweb/taxoweb/internal/jsonwalk"
)

// jsonEntries is v.All, but for a list from GraphQL, whose records it yields as those of an array.
func jsonEntries(v jsonwalk.Value) iter.Seq2[string, jsonwalk.Value] {
	nodes, listed := graphQLNodes(v)
	if !listed {
		return v.All()
	}
	return func(yield func(string, jsonwalk.Value) bool) {
		for _, node := range nodes {
			if !yield("", node) {
				return
			}
		}
	}
}

// graphQLNodes returns the records of a list as GraphQL answers with it: {"edges": [{"node": {...}}]}.
func graphQLNodes(v jsonwalk.Value) (nodes []jsonwalk.Value, ok bool) {
	for key, value := range v.All() {
		switch key {
		case "edges":
			for _, edge := range value.All() {
				node := edge.Member("node")
				if !node.IsObject() {
					return nil, false
				}
				nodes = append(nodes, node)
			}
			ok = value.IsArray()
		case "pageInfo", "totalCount", "__typename":
		default:
			return nil, false
		}
	}
	return nodes, ok
}
