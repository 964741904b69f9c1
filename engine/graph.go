package engine

// lists holds one list of numbers per key, all in a single slice.
type lists struct {
	start []int32
	items []int32
}

// grouping builds lists in steps: count each pair's key, allot the room, and add the pairs in their order.
type grouping struct{ next, items []int32 }

func newGrouping(keys int) grouping { return grouping{next: make([]int32, keys+2)} }

func (g *grouping) count(key int32) { g.next[key+2]++ }

func (g *grouping) allot() {
	total := int32(0)
	for i, count := range g.next {
		total += count
		g.next[i] = total
	}
	g.items = make([]int32, total)
}

func (g *grouping) add(key, item int32) {
	g.items[g.next[key+1]] = item
	g.next[key+1]++
}

func (g *grouping) done() lists { return lists{g.next[:len(g.next)-1], g.items} }

// group builds lists from the pairs that each yields, in their order. It calls each twice.
func group(keys int, each func(add func(key, item int32))) lists {
	g := newGrouping(keys)
	each(func(key, _ int32) { g.count(key) })
	g.allot()
	each(g.add)
	return g.done()
}

// positions lists, for each key, where it stands in the slice.
func positions(keys int, slice []int32) lists {
	g := newGrouping(keys)
	for _, key := range slice {
		g.count(key)
	}
	g.allot()
	for i, key := range slice {
		g.add(key, int32(i))
	}
	return g.done()
}

// transposed reverses the edges of a graph.
func (l *lists) transposed() lists {
	g := newGrouping(l.keys())
	for _, item := range l.items {
		g.count(item)
	}
	g.allot()
	for key := range int32(l.keys()) {
		for _, item := range l.of(key) {
			g.add(item, key)
		}
	}
	return g.done()
}

func (l *lists) keys() int { return len(l.start) - 1 }

func (l *lists) of(key int32) []int32 { return l.items[l.start[key]:l.start[key+1]] }

// count is the number of items under the keys in [from, to).
func (l *lists) count(from, to int32) int { return int(l.start[to] - l.start[from]) }

// each yields every pair.
func (l *lists) each(yield func(key, item int32)) {
	for key := range int32(l.keys()) {
		for _, item := range l.of(key) {
			yield(key, item)
		}
	}
}

// components numbers the strongly connected components from 1 to count (Tarjan 1972, without recursion).
func components(next lists) (component []int32, count int32) {
	type frame struct{ vertex, edge, low int32 }
	var (
		calls   []frame
		open    []int32
		visits  int32
		visited = make([]int32, next.keys())
	)
	component = make([]int32, next.keys())
	enter := func(v int32) {
		visits++
		visited[v] = visits
		open = append(open, v)
		calls = append(calls, frame{v, next.start[v], visits})
	}
	for v := range int32(next.keys()) {
		if visited[v] == 0 {
			enter(v)
		}
		for len(calls) > 0 {
			top := &calls[len(calls)-1]
			if top.edge < next.start[top.vertex+1] {
				w := next.items[top.edge]
				top.edge++
				if visited[w] == 0 {
					enter(w)
				} else if component[w] == 0 {
					top.low = min(top.low, visited[w])
				}
				continue
			}
			calls = calls[:len(calls)-1]
			if top.low < visited[top.vertex] {
				caller := &calls[len(calls)-1]
				caller.low = min(caller.low, top.low)
				continue
			}
			count++
			for component[top.vertex] == 0 {
				component[open[len(open)-1]] = count
				open = open[:len(open)-1]
			}
		}
	}
	return component, count
}

// preorder ranks the vertices of a DAG whose only source is 0. Each comes after all its parents,
// and the ranks are a depth-first order of the tree that keeps only each vertex's last parent.
func preorder(children lists) []int32 {
	waiting := make([]int32, children.keys())
	for _, child := range children.items {
		waiting[child]++
	}
	rank := make([]int32, children.keys())
	ready := []int32{0}
	for next := int32(0); len(ready) > 0; next++ {
		v := ready[len(ready)-1]
		ready = ready[:len(ready)-1]
		rank[v] = next
		below := children.of(v)
		for i := len(below) - 1; i >= 0; i-- {
			if waiting[below[i]]--; waiting[below[i]] == 0 {
				ready = append(ready, below[i])
			}
		}
	}
	return rank
}

// subtreeEnds returns where each vertex's subtree ends, in the tree that keeps only the first parents.
func subtreeEnds(parents lists) []int32 {
	end := make([]int32, parents.keys())
	for v := int32(len(end) - 1); v > 0; v-- {
		end[v] = max(end[v], v+1)
		parent := parents.items[parents.start[v]]
		end[parent] = max(end[parent], end[v])
	}
	end[0] = int32(len(end))
	return end
}

// reduce drops repeated and implied edges from a DAG whose parents precede their children.
// It takes and returns each list of parents in descending order. The vertices are ranked by [preorder].
func reduce(parents lists) lists {
	if len(parents.items) < parents.keys() { // a tree
		return parents
	}
	kept := lists{make([]int32, 1, len(parents.start)), make([]int32, 0, len(parents.items))}
	reachedFrom := make([]int32, parents.keys())
	end := subtreeEnds(parents)
	var stack, candidates []int32
	for v := range int32(parents.keys()) {
		// An ancestor of another parent in the spanning tree needs no search, which may be as long as the tree is deep.
		candidates = candidates[:0]
		for _, parent := range parents.of(v) {
			if len(candidates) == 0 || candidates[len(candidates)-1] >= end[parent] {
				candidates = append(candidates, parent)
			}
		}
		for i, parent := range candidates {
			if reachedFrom[parent] == v {
				continue
			}
			kept.items = append(kept.items, parent)
			if i == len(candidates)-1 {
				break
			}
			reachedFrom[parent] = v
			for stack = append(stack, parent); len(stack) > 0; {
				above := kept.of(stack[len(stack)-1])
				stack = stack[:len(stack)-1]
				for _, w := range above {
					if w >= candidates[len(candidates)-1] && reachedFrom[w] != v {
						reachedFrom[w] = v
						stack = append(stack, w)
					}
				}
			}
		}
		kept.start = append(kept.start, int32(len(kept.items)))
	}
	return kept
}
