package draw

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/uniq-db/uniq/repl/cells"
)

func writeMermaid(_ context.Context, w io.Writer, g *Graph) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "flowchart LR")
	labels, colourOf := g.colours()
	classOf := map[string]string{}
	for i, label := range labels {
		classOf[label] = fmt.Sprintf(":::label%d", i)
	}
	for _, n := range g.nodes {
		fmt.Fprintf(out, "  n%d(\"%s\")%s\n", n.id, mermaidText(n.caption...), classOf[n.label()])
	}
	for _, e := range g.edges {
		fmt.Fprintf(out, "  n%d -->|\"%s\"| n%d\n", g.nodes[e.from].id, mermaidText(cells.Escape(e.name)), g.nodes[e.to].id)
	}
	for i, label := range labels {
		fmt.Fprintf(out, "  classDef label%d fill:%s,color:#111\n", i, colourOf[label])
	}
	return out.Flush()
}

// mermaidText writes as entities all the characters that Mermaid, Markdown or HTML could act on.
func mermaidText(lines ...string) string {
	var text strings.Builder
	for i, line := range lines {
		if i > 0 {
			text.WriteString("<br>")
		}
		var previous rune
		for _, r := range line {
			inWord := r == '_' && unicode.IsLetter(previous) || r == ':' && previous == 0
			if r > unicode.MaxASCII || unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" ,'?", r) || inWord {
				text.WriteRune(r)
			} else {
				fmt.Fprintf(&text, "#%d;", r)
			}
			previous = r
		}
	}
	return text.String()
}
