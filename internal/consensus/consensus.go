// Package consensus merges several experts' scores for one item into values that respect the order of the categories.
//
// Experts score different categories, so the means of valid sheets can put a child above its parent. The consensus
// is the order-respecting set of values nearest to those means in least squares, each weighted by its number of
// scores: the isotonic regression. It is found exactly, in integers, by recursive partitioning (Maxwell and
// Muckstadt, 1985; Spouge, Wan and Wilbur, 2003).
package consensus

import "slices"

// full is a score of 1, in millionths.
const full = 1_000_000

// Result is the consensus on one item.
type Result struct {
	// Values has a value in [0, 1] for every category that anyone scored. None is above an ancestor's.
	Values map[int]float64
	// Pools are the groups of categories whose means broke the order, and which now share one value.
	// Each is sorted, and so is the list.
	Pools [][]int
}

// Of returns the consensus of the sheets, one per expert, each from category to score in millionths (0 to 1,000,000).
// parents gives a category's direct parents, in any acyclic graph; it is asked only about the scored categories
// and their ancestors.
func Of(parents func(category int) []int, sheets []map[int]int32) Result {
	longest := 0
	for _, sheet := range sheets {
		longest = max(longest, len(sheet))
	}
	g := graph{parentsOf: parents, index: make(map[int]int, longest), nodes: make([]node, 0, longest+longest/2)}
	for _, sheet := range sheets {
		for category, score := range sheet {
			i := g.include(category)
			g.nodes[i].mean.add(meanOfOne(score))
		}
	}
	g.result.Values = make(map[int]float64, len(g.nodes))
	all := make([]int, len(g.nodes))
	for i := range all {
		all[i] = i
	}
	g.solve(all)
	slices.SortFunc(g.result.Pools, slices.Compare)
	return g.result
}

// mean is an average of scores, kept as a fraction. With a count of 0 it stands for no score.
type mean struct{ sum, count uint64 }

func meanOfOne(score int32) mean { return mean{sum: uint64(min(max(score, 0), full)), count: 1} }

func (m *mean) add(other mean) { m.sum, m.count = m.sum+other.sum, m.count+other.count }

// below is false if either side has no score.
func (m mean) below(other mean) bool {
	return product(m.sum, other.count).less(product(other.sum, m.count))
}

// value rounds once: both operands are exact below 9 billion scores. Rounding is monotonic, so order and ties survive.
func (m mean) value() float64 { return float64(m.sum) / float64(m.count*full) }

// graph holds the scored categories and their ancestors, parents before children.
// A block is a list of its nodes, in that order, whose values can be found without looking at the others.
type graph struct {
	parentsOf func(category int) []int
	index     map[int]int
	nodes     []node
	edges     []int // the nodes' parents, end to end
	result    Result
}

type node struct {
	category int
	parents  []int
	mean     mean
	position int // in the block at hand
}

// include adds a category after its ancestors, if it is new, and returns its node.
func (g *graph) include(category int) int {
	if i, known := g.index[category]; known {
		return i
	}
	var few [4]int
	parents := few[:0]
	for _, parent := range g.parentsOf(category) {
		parents = append(parents, g.include(parent))
	}
	start := len(g.edges)
	g.edges = append(g.edges, parents...)
	g.index[category] = len(g.nodes)
	g.nodes = append(g.nodes, node{category: category, parents: g.edges[start:]})
	return len(g.nodes) - 1
}

// edge joins two positions in a block.
type edge struct{ child, parent int }

// edgesWithin returns the edges between the nodes of a block, in the order of their children.
func (g *graph) edgesWithin(block []int) []edge {
	edges := make([]edge, 0, len(block))
	for child, i := range block {
		g.nodes[i].position = child
		for _, p := range g.nodes[i].parents {
			if parent := g.nodes[p].position; parent < child && block[parent] == p {
				edges = append(edges, edge{child, parent})
			}
		}
	}
	return edges
}

// solve finds the values of a block. Each part in conflict either splits, into the nodes that end up above its
// overall mean and the rest, or is one pool with that mean.
func (g *graph) solve(block []int) {
	for _, part := range g.connectedParts(g.settleUndisputed(block)) {
		var overall mean
		for _, i := range part {
			overall.add(g.nodes[i].mean)
		}
		if upper, lower := g.split(part, overall); len(upper) > 0 {
			g.solve(upper)
			g.solve(lower)
		} else {
			g.pool(part, overall)
		}
	}
}

// settleUndisputed gives their own means to the nodes that are on no path from a mean up to a lower one, and returns
// the others. A node's value always lies between the least mean at or above it and the greatest at or below it, so
// the order through a settled node holds whatever becomes of the others.
func (g *graph) settleUndisputed(block []int) (disputed []int) {
	bounds := make([]struct{ leastAbove, greatestBelow mean }, len(block))
	for k, i := range block {
		bounds[k].leastAbove, bounds[k].greatestBelow = g.nodes[i].mean, g.nodes[i].mean
	}
	edges := g.edgesWithin(block)
	for _, e := range edges {
		if own, other := &bounds[e.child].leastAbove, bounds[e.parent].leastAbove; own.count == 0 || other.below(*own) {
			*own = other
		}
	}
	for _, e := range slices.Backward(edges) {
		if own, other := &bounds[e.parent].greatestBelow, bounds[e.child].greatestBelow; own.count == 0 || own.below(other) {
			*own = other
		}
	}
	for k, i := range block {
		if n := &g.nodes[i]; bounds[k].leastAbove.below(bounds[k].greatestBelow) {
			disputed = append(disputed, i)
		} else if n.mean.count > 0 {
			g.result.Values[n.category] = n.mean.value()
		}
	}
	return disputed
}

// connectedParts groups a block by union-find.
func (g *graph) connectedParts(block []int) [][]int {
	leader := make([]int, len(block))
	for k := range leader {
		leader[k] = k
	}
	find := func(k int) int {
		for leader[k] != k {
			leader[k] = leader[leader[k]]
			k = leader[k]
		}
		return k
	}
	for _, e := range g.edgesWithin(block) {
		leader[find(e.child)] = find(e.parent)
	}
	parts := make([][]int, len(block))
	for k, i := range block {
		parts[find(k)] = append(parts[find(k)], i)
	}
	return slices.DeleteFunc(parts, func(part []int) bool { return part == nil })
}

// split finds the smallest set, closed upwards, whose scores exceed the overall mean by the most in total:
// a maximum-weight closure, and so a minimum cut (Picard, 1976).
func (g *graph) split(block []int, overall mean) (upper, lower []int) {
	flow := newNetwork(len(block))
	for k, i := range block {
		// The excess, sum − count × overall mean, times the overall count so that it is whole.
		own := g.nodes[i].mean
		has, due := product(own.sum, overall.count), product(overall.sum, own.count)
		if due.less(has) {
			flow.connect(flow.source, k, has.minus(due))
		} else if has.less(due) {
			flow.connect(k, flow.sink, due.minus(has))
		}
	}
	for _, e := range g.edgesWithin(block) {
		flow.connect(e.child, e.parent, unlimited)
	}
	flow.saturate()
	for k, i := range block {
		if flow.reaches(k) {
			upper = append(upper, i)
		} else {
			lower = append(lower, i)
		}
	}
	return upper, lower
}

func (g *graph) pool(block []int, overall mean) {
	var categories []int
	for _, i := range block {
		if n := &g.nodes[i]; n.mean.count > 0 {
			g.result.Values[n.category] = overall.value()
			categories = append(categories, n.category)
		}
	}
	slices.Sort(categories)
	g.result.Pools = append(g.result.Pools, categories)
}
