package uniq

// Node is a copy of a node, as a statement saw it.
type Node struct {
	// ID is what id() returns. It never changes, and is never given to another node.
	ID         int64          `json:"id"`
	Labels     []string       `json:"labels"`
	Properties map[string]any `json:"properties"`
}

// Edge is a copy of an edge, or relationship, as a statement saw it.
type Edge struct {
	// ID is what id() returns. Edges are numbered apart from nodes.
	ID   int64  `json:"id"`
	Type string `json:"type"`
	// Source and Target are the IDs of the nodes that the edge leaves and enters.
	Source     int64          `json:"source"`
	Target     int64          `json:"target"`
	Properties map[string]any `json:"properties"`
}

// Path is a walk through the graph: Edges[i] joins Nodes[i] and Nodes[i+1], in either direction.
type Path struct {
	Nodes []Node `json:"nodes"`
	Edges []Edge `json:"edges"`
}

// String returns the node as a Cypher pattern, such as (:Paper {year: 2020}).
func (n Node) String() string { return formatValue(n, 0) }

// String returns the edge as in a Cypher pattern, such as [:CITES {page: 3}].
func (e Edge) String() string { return formatValue(e, 0) }

// String returns the path as a Cypher pattern.
func (p Path) String() string { return formatValue(p, 0) }
