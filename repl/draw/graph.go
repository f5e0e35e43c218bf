// Package draw writes nodes and edges as DOT, as Mermaid and as a page of HTML.
//
// It is part of the engine and not offered as API.
package draw

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/repl/cells"
)

// Formats maps the name of each kind of drawing to its writer.
var Formats = map[string]func(context.Context, io.Writer, *Graph) error{
	"dot":     writeDOT,
	"mermaid": writeMermaid,
	"html":    writeHTML,
}

// Graph is what a drawing shows. The zero Graph is empty.
type Graph struct {
	nodes []node
	edges []edge
	// nodeAt finds a node by its id, and hasEdge an edge.
	nodeAt  map[int64]int
	hasEdge map[int64]bool
}

type node struct {
	id int64
	// caption is the lines of text in the node's shape, the first of which names it.
	caption    []string
	labels     []string
	properties map[string]any
}

type edge struct {
	// from and to index the nodes.
	from, to   int
	name       string
	properties map[string]any
}

// Empty reports whether there is nothing to draw.
func (g *Graph) Empty() bool { return len(g.nodes) == 0 }

// Add adds the nodes and edges in a result's value, however deep. An edge's end that is never
// added itself is drawn by its id alone.
func (g *Graph) Add(x any) {
	switch x := x.(type) {
	case uniq.Node:
		i := g.place(x.ID)
		g.nodes[i] = node{x.ID, captionOf(x), x.Labels, x.Properties}
	case uniq.Edge:
		if from, to := g.place(x.Source), g.place(x.Target); !g.hasEdge[x.ID] {
			g.hasEdge[x.ID] = true
			g.edges = append(g.edges, edge{from, to, x.Type, x.Properties})
		}
	case uniq.Path:
		addAll(g, x.Nodes)
		addAll(g, x.Edges)
	case []any:
		addAll(g, x)
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(x)) {
			g.Add(x[key])
		}
	}
}

func addAll[T any](g *Graph, values []T) {
	for _, x := range values {
		g.Add(x)
	}
}

// place returns the index of the node with an id, which it adds if need be.
func (g *Graph) place(id int64) int {
	if g.nodeAt == nil {
		g.nodeAt, g.hasEdge = map[int64]int{}, map[int64]bool{}
	}
	i, ok := g.nodeAt[id]
	if !ok {
		i = len(g.nodes)
		g.nodeAt[id] = i
		g.nodes = append(g.nodes, node{id: id, caption: []string{fmt.Sprintf("#%d", id)}})
	}
	return i
}

// captionKeys are the properties that name a node best, the best first.
var captionKeys = []string{"name", "title", "label", "text", "id", "_id"}

const captionWidth = 40

func captionOf(n uniq.Node) []string {
	name := fmt.Sprintf("#%d", n.ID)
	for _, key := range slices.Concat(captionKeys, slices.Sorted(maps.Keys(n.Properties))) {
		x := n.Properties[key]
		if text, ok := x.(string); ok && text != "" {
			name = text
			break
		}
		if x != nil && slices.Contains(captionKeys, key) {
			name = inside.Format(x, 3)
			break
		}
	}
	caption := []string{cells.Truncate(cells.Escape(name), captionWidth)}
	if len(n.Labels) > 0 {
		caption = append(caption, cells.Escape(":"+strings.Join(n.Labels, ":")))
	}
	return caption
}

// palette holds light colours on which dark text reads well.
var palette = []string{
	"#8ecae6", "#ffb703", "#95d5b2", "#f4978e", "#cdb4db", "#f6e27f", "#7bdff2", "#ffafcc", "#c9ada7", "#b5c99a",
}

const unlabelledColour = "#d9d9d9"

// colours returns the first labels of the nodes in order of appearance, and the colour of each.
func (g *Graph) colours() (labels []string, colourOf map[string]string) {
	colourOf = map[string]string{"": unlabelledColour}
	for _, n := range g.nodes {
		if label := n.label(); colourOf[label] == "" {
			colourOf[label] = palette[len(labels)%len(palette)]
			labels = append(labels, label)
		}
	}
	return labels, colourOf
}

func (n node) label() string {
	if len(n.labels) == 0 {
		return ""
	}
	return n.labels[0]
}
