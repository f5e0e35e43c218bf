package value

// PathFrom returns the path that leaves start along edges, and keeps them.
func PathFrom(start VID, edges []Edge) Path {
	nodes := append(make([]VID, 0, len(edges)+1), start)
	for _, edge := range edges {
		nodes = append(nodes, edge.Beyond(nodes[len(nodes)-1]))
	}
	return Path{nodes, edges}
}

// Beyond returns the other end of the edge, whichever way it points.
func (e Edge) Beyond(end VID) VID { return e.Src + e.Dst - end }

// AppendEdges appends an edge, or those of a list. It reports false if step holds anything else.
func AppendEdges(edges []Edge, step Value) ([]Edge, bool) {
	list, isList := AsList(step)
	if !isList {
		list = List{step}
	}
	for _, x := range list {
		edge, ok := x.(Edge)
		if !ok {
			return edges, false
		}
		edges = append(edges, edge)
	}
	return edges, true
}
