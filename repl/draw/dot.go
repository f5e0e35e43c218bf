package draw

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/uniq-db/uniq/repl/cells"
)

// dotEscapes also covers &, since Graphviz expands entities in any label.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`)

func writeDOT(_ context.Context, w io.Writer, g *Graph) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, `digraph {
  rankdir=LR;
  node [shape=box, style="rounded,filled", fontname="Helvetica"];
  edge [fontname="Helvetica", fontsize=10];
`)
	_, colourOf := g.colours()
	for _, n := range g.nodes {
		label := dotEscapes.Replace(strings.Join(n.caption, "\n"))
		fmt.Fprintf(out, "  n%d [label=\"%s\", fillcolor=\"%s\"];\n", n.id, label, colourOf[n.label()])
	}
	for _, e := range g.edges {
		label := dotEscapes.Replace(cells.Escape(e.name))
		fmt.Fprintf(out, "  n%d -> n%d [label=\"%s\"];\n", g.nodes[e.from].id, g.nodes[e.to].id, label)
	}
	fmt.Fprintln(out, "}")
	return out.Flush()
}
