package draw

import (
	"cmp"

	"github.com/uniq-db/uniq/exec/ddl"
	"github.com/uniq-db/uniq/repl/cells"
)

// Schema returns a graph with a node for each label, and an edge for each way in which an edge
// type joins two labels.
func Schema(d *ddl.Description) *Graph {
	g := &Graph{}
	placeOf := map[string]int{}
	place := func(label string) int {
		i, ok := placeOf[label]
		if !ok {
			i = len(g.nodes)
			placeOf[label] = i
			n := node{id: int64(i), caption: []string{cells.Escape(cmp.Or(label, "(no label)"))}}
			if label != "" {
				n.labels = []string{label}
			}
			g.nodes = append(g.nodes, n)
		}
		return i
	}
	for _, label := range d.Labels {
		i := place(label.Name)
		n := &g.nodes[i]
		n.properties = typesOf(label)
		for _, property := range label.Properties {
			n.caption = append(n.caption, cells.Escape(property.Name+" "+property.Type))
		}
	}
	for _, edgeType := range d.EdgeTypes {
		for _, ends := range edgeType.Ends {
			g.edges = append(g.edges, edge{place(ends[0]), place(ends[1]), edgeType.Name, typesOf(edgeType)})
		}
	}
	return g
}

func typesOf(e ddl.Element) map[string]any {
	types := map[string]any{}
	for _, property := range e.Properties {
		types[property.Name] = property.Type
	}
	return types
}
