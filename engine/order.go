package engine

import (
	"fmt"
	"math"
	"slices"
	"sync"
)

// Edge says that the variable Lower is at most the variable Upper.
type Edge struct{ Lower, Upper int }

// Order is a compiled partial order. It is immutable and safe for concurrent use.
type Order struct {
	// A node is a set of tied variables. Node 0 has none: it stands for the bound 1, above everything.
	// Parents precede their children, and a node's subtree is the nodes from it up to its end.
	node      []int32 // by variable
	uppers    lists   // by variable: the edges as given, for explaining contradictions
	variables lists   // by node, ascending
	parents   lists   // by node, descending, none implied; the first is the parent in the spanning tree
	children  lists   // by node, ascending
	end       []int32 // by node

	// The mesh is node 0, the nodes with several parents, and all above them. The rest hang from it in trees.
	mesh   []int32
	inMesh []bool
	shrink []shrinkage // by node: from the nearest mesh node down to it, when nothing below has a value

	solve   func(*system) solution
	blank   func() *layout // for no values, shared by all new states
	scratch *sync.Pool     // of *builder; apart, since the runtime holds on to a pool and all around it
}

// maxSize keeps variables and edges, with those added for node 0, countable in an int32.
const maxSize = math.MaxInt32/2 - 2

// NewOrder compiles the order on the variables 0 to n-1. The edges may form any directed graph:
// the variables on a cycle are tied, and repeated or implied edges change nothing.
func NewOrder(n int, edges []Edge) (*Order, error) {
	if n < 0 || n > maxSize || len(edges) > maxSize {
		return nil, fmt.Errorf("an order has 0 to %d variables and edges, not %d and %d", maxSize, n, len(edges))
	}
	for i, e := range edges {
		if min(e.Lower, e.Upper) < 0 || max(e.Lower, e.Upper) >= n {
			return nil, fmt.Errorf("edge %d (%d ≤ %d) names a variable that is not among the order's %d", i, e.Lower, e.Upper, n)
		}
	}
	o := &Order{solve: solveQuickly, scratch: new(sync.Pool)}
	uppers := newGrouping(n)
	for _, e := range edges {
		uppers.count(int32(e.Lower))
	}
	uppers.allot()
	for _, e := range edges {
		uppers.add(int32(e.Lower), int32(e.Upper))
	}
	o.uppers = uppers.done()
	o.link()
	o.measure()
	o.blank = sync.OnceValue(func() *layout {
		l, _ := o.lay(nil, &layout{}) // without values nothing contradicts
		return l
	})
	return o, nil
}

// link merges ties into nodes, numbers the nodes and joins them.
func (o *Order) link() {
	component, count := components(o.uppers)
	nodes := int(count) + 1
	uppers := o.condense(component, positions(nodes, component))
	rank := preorder(uppers.transposed())
	for v, c := range component {
		component[v] = rank[c]
	}
	o.node, o.variables = component, positions(nodes, component)
	parents := o.condense(o.node, o.variables)
	for node := range int32(nodes) {
		if above := parents.of(node); len(above) > 1 {
			slices.Sort(above)
			slices.Reverse(above)
		}
	}
	o.parents = reduce(parents)
	o.children = o.parents.transposed()
}

// condense lists, for each set of tied variables, the sets right above it, or else the empty set 0.
func (o *Order) condense(setOf []int32, members lists) lists {
	above := lists{make([]int32, len(members.start)), make([]int32, 0, max(len(o.uppers.items), len(setOf)))}
	for set := int32(1); int(set) < members.keys(); set++ {
		for _, v := range members.of(set) {
			for _, upper := range o.uppers.of(v) {
				if setOf[upper] != set {
					above.items = append(above.items, setOf[upper])
				}
			}
		}
		if len(above.items) == int(above.start[set]) {
			above.items = append(above.items, 0)
		}
		above.start[set+1] = int32(len(above.items))
	}
	return above
}

// measure finds the subtrees, the mesh and the shrinkage outside it.
func (o *Order) measure() {
	nodes := int32(o.parents.keys())
	o.end = subtreeEnds(o.parents)
	o.inMesh = make([]bool, nodes)
	o.inMesh[0] = true
	for node := nodes - 1; node > 0; node-- {
		if above := o.parents.of(node); o.inMesh[node] || len(above) > 1 {
			o.inMesh[node] = true
			for _, parent := range above {
				o.inMesh[parent] = true
			}
		}
	}
	o.shrink = make([]shrinkage, nodes)
	for node := range nodes {
		switch {
		case o.inMesh[node]:
			o.mesh = append(o.mesh, node)
			o.shrink[node] = noShrinkage
		case o.end[node] == node+1 && !o.inMesh[node-1] && o.parent(node-1) == o.parent(node):
			o.shrink[node] = o.shrink[node-1] // most nodes are leaves that follow a sibling leaf
		default:
			o.shrink[node] = o.shrink[o.parent(node)].times(subtreeShrinkage(o.end[node] - node))
		}
	}
}

// parent is the node's parent in the spanning tree, which outside the mesh is its only one.
func (o *Order) parent(node int32) int32 { return o.parents.items[o.parents.start[node]] }

// path returns a shortest chain of the given edges from the variable lower up to upper, which must exist.
func (o *Order) path(lower, upper int32) []int {
	from := map[int32]int32{lower: lower}
	for queue := []int32{lower}; queue[0] != upper; queue = queue[1:] {
		for _, next := range o.uppers.of(queue[0]) {
			if _, seen := from[next]; !seen {
				from[next] = queue[0]
				queue = append(queue, next)
			}
		}
	}
	path := []int{int(upper)}
	for v := upper; v != lower; v = from[v] {
		path = append(path, int(from[v]))
	}
	slices.Reverse(path)
	return path
}
