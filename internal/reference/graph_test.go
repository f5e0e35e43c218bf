package reference

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// graph is two lists. A value.VID or a value.EID is a position in one, and deleted entities keep theirs.
type graph struct{ nodes, edges []entity }

// entity is a node, or an edge whose one label is its type.
type entity struct {
	labels     []string
	properties value.Map
	src, dst   value.VID
	deleted    bool
}

func (g *graph) clone() *graph {
	c := &graph{slices.Clone(g.nodes), slices.Clone(g.edges)}
	for _, entities := range [][]entity{c.nodes, c.edges} {
		for i, e := range entities {
			entities[i].labels, entities[i].properties = slices.Clone(e.labels), maps.Clone(e.properties)
		}
	}
	return c
}

// find returns the entity that v is, or nil.
func (g *graph) find(v value.Value) *entity {
	switch v := v.(type) {
	case value.VID:
		return &g.nodes[v]
	case value.Edge:
		return &g.edges[v.ID]
	}
	return nil
}

func (g *graph) edge(i int) value.Edge {
	return value.Edge{ID: value.EID(i), Src: g.edges[i].src, Dst: g.edges[i].dst}
}

func (g *graph) detachDelete(node value.VID) {
	g.nodes[node].deleted = true
	for i, e := range g.edges {
		g.edges[i].deleted = e.deleted || e.src == node || e.dst == node
	}
}

// touching lists, for each node, the edges that have it at either end.
func (g *graph) touching() [][]int {
	lists := make([][]int, len(g.nodes))
	for i, e := range g.edges {
		if lists[e.src] = append(lists[e.src], i); e.src != e.dst {
			lists[e.dst] = append(lists[e.dst], i)
		}
	}
	return lists
}

// String returns the statement that creates the graph.
func (g *graph) String() string {
	var parts []string
	for i, n := range g.nodes {
		if !n.deleted {
			parts = append(parts, fmt.Sprintf("(n%d%s)", i, n))
		}
	}
	for _, e := range g.edges {
		if !e.deleted {
			parts = append(parts, fmt.Sprintf("(n%d)-[%s]->(n%d)", e.src, e, e.dst))
		}
	}
	if len(parts) == 0 {
		return "RETURN 'an empty graph'"
	}
	return "CREATE " + strings.Join(parts, ", ")
}

func (e entity) String() string {
	return prefixed(":", strings.Join(e.labels, ":")) + strings.TrimSuffix(" "+literal{e.properties}.String(), " {}")
}

// prefixed returns prefix and text, or nothing for no text.
func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}

func joined[T fmt.Stringer](items []T, separator string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = item.String()
	}
	return strings.Join(texts, separator)
}
