package graphml

import (
	"bufio"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/value"
)

// declaration is a key. A property has one for each type that its values have.
type declaration struct {
	domain, name string
	typ          cell.Type
}

type writer struct {
	g    *graph.Source
	out  *bufio.Writer
	keys map[declaration]int
	// taken holds the domains in which a property has the name that APOC uses for labels or types.
	taken map[string]bool
	// undirected is set if every edge is. NetworkX refuses a mix, so a mix goes out as data.
	undirected bool
	edgeIDs    graph.IDSet
	line, text []byte
}

// Write writes GraphML, with labels and types as APOC has them.
func Write(g *graph.Source, out *bufio.Writer) error {
	if err := g.AssignIDs(graph.IDRules{Valid: fitsXML}); err != nil {
		return err
	}
	g.WarnOfSchema()
	g.WarnOfMetadata(dataEntry)
	w := &writer{g: g, out: out, keys: map[declaration]int{}, taken: map[string]bool{}}
	described := graphProps(g)
	if err := w.survey(described); err != nil {
		return err
	}
	w.head()
	w.data("graph", described)
	if err := w.flush("\n"); err != nil {
		return err
	}
	if err := g.Nodes(w.node); err != nil {
		return err
	}
	w.edgeIDs = graph.IDSet{}
	if err := g.Edges(w.edge); err != nil {
		return err
	}
	return w.flush("</graph>\n</graphml>\n")
}

func graphProps(g *graph.Source) (props graph.Props) {
	metadata := g.Catalog.Metadata()
	data, _ := metadata.Extra[dataEntry].(value.Map)
	if metadata.Name != "" && data["name"] == nil {
		props.Add("name", value.String(metadata.Name))
	}
	for _, name := range data.Keys() {
		props.Add(name, data[name])
	}
	return props
}

func isUndirected(e *graph.Edge) bool {
	directed, ok := e.Props.Get(graph.DirectedKey).(value.Bool)
	return ok && !bool(directed)
}

func (w *writer) survey(described graph.Props) error {
	declare := func(domain string, props graph.Props) error {
		for _, prop := range props {
			d := declaration{domain, prop.Key, typeOf(prop.Value)}
			if _, ok := w.keys[d]; !ok {
				w.keys[d] = len(w.keys)
				w.taken[domain] = w.taken[domain] || prop.Key == map[string]string{"node": labelsName, "edge": typeName}[domain]
			}
		}
		return nil
	}
	if err := w.g.Nodes(func(n *graph.Node) error {
		n.KeepIntegerID()
		return declare("node", n.Props)
	}); err != nil {
		return err
	}
	directed := false
	err := w.g.Edges(func(e *graph.Edge) error {
		directed = directed || !isUndirected(e)
		w.cutID(e)
		return declare("edge", e.Props)
	})
	if w.undirected = !directed && w.g.Counts.Edges > 0; err != nil {
		return err
	}
	return declare("graph", described)
}

// cutID removes and returns an edge's id if an attribute can hold it. Any other stays a property.
func (w *writer) cutID(e *graph.Edge) (string, bool) {
	id, ok := e.Props.Get(graph.IDKey).(value.String)
	if ok = ok && fitsXML(string(id)) && w.edgeIDs.Add(string(id)); ok {
		e.CutID()
	}
	return string(id), ok
}

// typeOf is cell.TextTypeOf, but JSON for text with characters that XML cannot hold.
func typeOf(v value.Value) cell.Type {
	t := cell.TextTypeOf(v)
	if t.Kind == cell.String && !fitsXML(string(cell.AppendText(nil, t, v))) {
		return cell.Type{Kind: cell.JSON}
	}
	return t
}

func isXML(r rune) bool {
	return r >= ' ' && r != 0xFFFE && r != 0xFFFF || r == '\t' || r == '\n' || r == '\r'
}

func fitsXML(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool { return !isXML(r) })
}

func (w *writer) escape(text string) {
	for _, r := range text {
		switch {
		case r == '<' || r == '>' || r == '&' || r == '"' || r < ' ' && isXML(r):
			w.line = append(w.line, escapes[r]...)
		case isXML(r):
			w.line = utf8.AppendRune(w.line, r)
		default:
			w.g.Warn("a label, type or property name has a character that XML cannot hold, which is replaced")
			w.line = utf8.AppendRune(w.line, utf8.RuneError)
		}
	}
}

var (
	escapes = [...]string{'<': "&lt;", '>': "&gt;", '&': "&amp;", '"': "&quot;", '\t': "&#9;", '\n': "&#10;", '\r': "&#13;"}
	// nonCharacters escapes in JSON the two characters that JSON allows and XML does not.
	nonCharacters = strings.NewReplacer("\uFFFE", `\ufffe`, "\uFFFF", `\uffff`)
)

func (w *writer) attribute(name, text string) {
	w.line = append(append(append(w.line, ' '), name...), `="`...)
	w.escape(text)
	w.line = append(w.line, '"')
}

func (w *writer) flush(ending string) error {
	_, err := w.out.Write(append(w.line, ending...))
	w.line = w.line[:0]
	return err
}

func (w *writer) head() {
	w.line = append(w.line, `<?xml version="1.0" encoding="UTF-8"?>`+"\n"+`<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`+"\n"...)
	declare := func(id string, d declaration) {
		w.line = append(w.line, "<key"...)
		w.attribute("id", id)
		w.attribute("for", d.domain)
		w.attribute("attr.name", d.name)
		if d.typ.Kind <= cell.Bool && !d.typ.List {
			w.attribute("attr.type", d.typ.String())
		} else {
			w.attribute("attr.type", "string")
			w.attribute(typeAttribute, d.typ.String())
		}
		w.line = append(w.line, "/>\n"...)
	}
	for _, d := range []declaration{{domain: "node", name: labelsName}, {domain: "edge", name: typeName}} {
		if !w.taken[d.domain] {
			declare(d.name, d)
		}
	}
	for _, d := range slices.SortedFunc(maps.Keys(w.keys), func(a, b declaration) int { return w.keys[a] - w.keys[b] }) {
		declare("d"+strconv.Itoa(w.keys[d]), d)
	}
	w.line = fmt.Appendf(w.line, `<graph id="G" edgedefault="%s">`, map[bool]string{false: "directed", true: "undirected"}[w.undirected])
}

func (w *writer) datum(id, text string) {
	w.line = append(append(append(w.line, `<data key="`...), id...), `">`...)
	w.escape(text)
	w.line = append(w.line, "</data>"...)
}

func (w *writer) data(domain string, props graph.Props) {
	for _, prop := range props {
		typ := typeOf(prop.Value)
		w.text = cell.AppendText(w.text[:0], typ, prop.Value)
		text := string(w.text)
		if typ.Kind == cell.JSON {
			text = nonCharacters.Replace(text)
		}
		w.datum("d"+strconv.Itoa(w.keys[declaration{domain, prop.Key, typ}]), text)
	}
}

func (w *writer) node(n *graph.Node) error {
	labels := joinLabels(n.Labels)
	w.line = append(w.line, "<node"...)
	w.attribute("id", graph.IDText(n.ID))
	w.attribute(labelsName, labels)
	if w.line = append(w.line, '>'); labels != "" && !w.taken["node"] {
		w.datum(labelsName, labels)
	}
	n.KeepIntegerID()
	w.data("node", n.Props)
	return w.flush("</node>\n")
}

func (w *writer) edge(e *graph.Edge) error {
	w.line = append(w.line, "<edge"...)
	if id, ok := w.cutID(e); ok {
		w.attribute("id", id)
	}
	w.attribute("source", graph.IDText(e.Source))
	w.attribute("target", graph.IDText(e.Target))
	w.attribute(typeName, e.Type)
	if w.line = append(w.line, '>'); !w.taken["edge"] {
		w.datum(typeName, e.Type)
	}
	if w.undirected {
		graph.Cut[value.Bool](&e.Props, graph.DirectedKey)
	}
	w.data("edge", e.Props)
	return w.flush("</edge>\n")
}
