package taxonomy

// Ancestors returns every category strictly above one of from, over all parents, nearest first.
func (t *Taxonomy) Ancestors(from ...int) []int {
	var found []int
	if len(from) > 0 && t.nodes[from[0]].depth > 1 {
		found = make([]int, 0, t.nodes[from[0]].depth-1)
	}
	var seen map[int]bool // needless along a single chain
	visit := func(category int) {
		parents := t.Parents(category)
		if seen == nil && len(from) == 1 && len(parents) <= 1 {
			found = append(found, parents...)
			return
		}
		if seen == nil {
			seen = map[int]bool{} // the chain so far lies below, and cannot come up again
		}
		for _, parent := range parents {
			if !seen[parent] {
				seen[parent] = true
				found = append(found, parent)
			}
		}
	}
	for _, category := range from {
		visit(category)
	}
	for visited := 0; visited != len(found); visited++ {
		visit(found[visited])
	}
	return found
}
