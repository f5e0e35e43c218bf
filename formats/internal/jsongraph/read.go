package jsongraph

import (
	"strconv"

	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/value"
)

// reader reads the elements of one graph.
type reader struct {
	*jsontext.Reader
	rows *graph.Rows
	wia  bool
	// name is the graph's, in a file of several.
	name       value.Value
	undirected bool

	node graph.Node
	edge graph.Edge
}

// Import adds the document's nodes and edges.
func (d *Document) Import(sink *graph.Sink) error {
	names := d.graphNames()
	d.describe(sink, names)
	origin := graph.Origin{Place: d.file.Lines(), IDKey: graph.IDKey}
	return d.file.JSON(func(text *jsontext.Reader) error {
		r := &reader{Reader: text, wia: d.WIA}
		if d.loose {
			return sink.Rows(origin, func(rows *graph.Rows) error {
				r.rows = rows
				return text.Each(r.looseElement)
			})
		}
		return outliner{
			graph: func(int, bool) {},
			other: func(int, string) error { return text.Skip() },
			elements: func(index int, member string) error {
				if r.name = nil; d.many {
					r.name = names[index]
				}
				if index > 0 {
					origin.Repeat = graph.Merge
				}
				r.undirected = isFalse(d.graphs[index]["directed"]) || d.graphs[index]["directed"] == nil && isFalse(d.top["directed"])
				return sink.Rows(origin, func(rows *graph.Rows) error {
					r.rows = rows
					return r.elements(member)
				})
			},
		}.walk(text)
	})
}

func isFalse(v value.Value) bool {
	b, ok := v.(value.Bool)
	return ok && !bool(b)
}

// graphNames names each graph by its id, else its label, else its number.
func (d *Document) graphNames() []value.Value {
	var names []value.Value
	var taken graph.IDSet
	for i, members := range d.graphs {
		number := strconv.Itoa(i + 1)
		name := graph.IDText(members["id"])
		if name == "" {
			name = graph.IDText(members["label"])
		}
		if name == "" {
			name = number
		}
		for !taken.Add(name) {
			name += "#" + number
		}
		names = append(names, value.String(name))
	}
	return names
}

func (r *reader) elements(member string) error {
	switch {
	case member == hyperedgesMember:
		return r.Array(r.hyperedge)
	case member != nodesMember:
		return r.Array(r.readEdge)
	case r.Peek() == '{':
		return r.Object(func(id string) error { return r.readNode(value.String(id)) })
	}
	return r.Array(func() error { return r.readNode(nil) })
}

func (r *reader) readNode(id value.Value) (err error) {
	n := &r.node
	*n = graph.Node{ID: id, Line: r.Line(), Labels: n.Labels[:0], Props: n.Props[:0]}
	if r.wia {
		err = r.Object(r.wiaNodeMember)
	} else {
		err = r.jgfNode()
	}
	if err != nil {
		return err
	}
	if err := r.finish(&n.Props, n.Line); err != nil {
		return err
	}
	n.AdoptID()
	return r.rows.Node(n)
}

func (r *reader) readEdge() (err error) {
	e := &r.edge
	*e = graph.Edge{Line: r.Line(), Props: e.Props[:0]}
	if r.wia {
		err = r.Object(r.wiaEdgeMember)
	} else {
		err = r.jgfEdge()
	}
	if err != nil {
		return err
	}
	if err := r.finish(&e.Props, e.Line); err != nil {
		return err
	}
	return r.rows.Edge(e)
}

func (r *reader) finish(props *graph.Props, line int) error {
	if err := props.RestoreTypes(); err != nil {
		return r.rows.Fail(line, err)
	}
	props.Add(graph.GraphKey, r.name)
	return nil
}

// property reads a member that the format does not define as a property of its name.
func (r *reader) property(props *graph.Props, name string) error {
	v, err := r.Value()
	props.Add(name, v)
	return err
}

// text reads a member that is a string or null.
func (r *reader) text(name string) (string, error) {
	if r.Peek() != '"' && r.Peek() != 'n' {
		return "", r.Expected("a string for " + strconv.Quote(name))
	}
	v, err := r.Value()
	return graph.IDText(v), err
}

// labels reads a member that is a string, a list of them, or null.
func (r *reader) labels(name string) error {
	one := func() error {
		label, err := r.text(name)
		r.node.Labels = append(r.node.Labels, label)
		return err
	}
	if r.Peek() == '[' {
		return r.Array(one)
	}
	return one()
}

// endMember reads the members that edges have in both formats, and reports whether name is one.
func (r *reader) endMember(name string) (known bool, err error) {
	switch e := &r.edge; name {
	case "source":
		e.Source, err = r.Value()
	case "target":
		e.Target, err = r.Value()
	case "id":
		err = r.property(&e.Props, graph.IDKey)
	default:
		return false, nil
	}
	return true, err
}
