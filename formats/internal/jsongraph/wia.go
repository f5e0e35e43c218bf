package jsongraph

import (
	"bufio"
	"context"
	"maps"

	"github.com/uniq-db/uniq/exec/ddl"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/schema/schemafile"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

const metadataKey = "_metadata"

// Declare applies the schema and the metadata of a WIA file. They may stand beside the graph or in it.
func (d *Document) Declare(sink *graph.Sink) error {
	if !d.WIA {
		return nil
	}
	declared := value.Map{}
	for _, members := range append([]value.Map{d.top}, d.graphs...) {
		for _, name := range declarationMembers {
			if members[name] != nil {
				declared[name] = members[name]
			}
			delete(members, name)
		}
	}
	if len(declared) == 0 {
		return nil
	}
	if declared["schema"] == nil {
		declared["schema"] = value.Map{}
	}
	return d.apply(declared, sink)
}

// Conclude applies a file that is the rule for one property. Which labels have that is known only
// after the last node.
func (d *Document) Conclude(sink *graph.Sink) error {
	if d.rule == nil {
		return nil
	}
	return d.apply(d.rule, sink)
}

func (d *Document) apply(declared value.Map, sink *graph.Sink) error {
	file, err := schemafile.Parse(value.AppendJSON(nil, declared))
	if err != nil {
		return err
	}
	return sink.Declare(func(ctx context.Context, tx *storage.Tx) error {
		result, err := ddl.ApplyFile(ctx, tx, file)
		for _, warning := range result.Warnings {
			sink.Warn("%s: %s", d.file.Name, warning.Message)
		}
		return err
	})
}

func (r *reader) wiaNodeMember(name string) (err error) {
	switch name {
	case "id":
		r.node.ID, err = r.Value()
		return err
	case "labels":
		return r.labels(name)
	}
	return r.wiaMember(&r.node.Props, name)
}

func (r *reader) wiaEdgeMember(name string) error {
	known, err := r.endMember(name)
	switch {
	case known:
		return err
	case name == "type":
		r.edge.Type, err = r.text(name)
		return err
	}
	return r.wiaMember(&r.edge.Props, name)
}

func (r *reader) wiaMember(props *graph.Props, name string) error {
	switch name {
	case "properties":
		return props.ReadJSON(r.Reader)
	case "metadata":
		v, err := r.Value()
		if m, ok := v.(value.Map); ok && m[jsontext.TypesKey] != nil {
			props.Add(jsontext.TypesKey, m[jsontext.TypesKey])
			if delete(m, jsontext.TypesKey); len(m) == 0 {
				return err
			}
		}
		props.Add(metadataKey, v)
		return err
	}
	return r.property(props, name)
}

// looseElement reads a node or an edge that stands outside any graph.
func (r *reader) looseElement() error {
	n, e := &r.node, &r.edge
	*n, *e = graph.Node{Line: r.Line()}, graph.Edge{Line: r.Line()}
	err := r.Object(func(name string) error {
		if name == "labels" {
			return r.labels(name)
		}
		return r.wiaEdgeMember(name)
	})
	if err == nil {
		err = r.finish(&e.Props, e.Line)
	}
	switch {
	case err != nil:
		return err
	case e.Source != nil || e.Target != nil:
		return r.rows.Edge(e)
	}
	n.ID, _ = graph.Cut[value.Value](&e.Props, graph.IDKey)
	if n.Props = e.Props; e.Type != "" {
		n.Props.Add("type", value.String(e.Type))
	}
	return r.rows.Node(n)
}

// WriteWIA writes WIA's JSON: the schema, the graph, and its metadata.
func WriteWIA(g *graph.Source, out *bufio.Writer) error {
	if err := g.AssignIDs(graph.IDRules{}); err != nil {
		return err
	}
	text, losses := schemafile.WIA(g.Catalog)
	for _, loss := range losses {
		g.Warn("a WIA schema does not hold %s", loss)
	}
	declared, err := jsontext.Parse(string(text), value.MaxDepth)
	if err != nil {
		return err
	}
	w := &writer{g: g, out: out}
	w.put(`{"schema":`, value.AppendJSON(nil, declared.(value.Map)["schema"]), `,`+"\n"+`"graph":{"nodes":[`)
	if err := g.Nodes(func(n *graph.Node) error {
		w.line = value.AppendJSON(append(w.start(), `{"id":`...), n.ID)
		w.line = value.AppendJSON(append(w.line, `,"labels":`...), graph.StringList(n.Labels))
		return w.wiaProps(n.Props)
	}); err != nil {
		return err
	}
	w.put("\n],", nil, `"edges":[`)
	if err := g.Edges(func(e *graph.Edge) error {
		w.line = append(w.start(), '{')
		if id := e.CutID(); id != nil {
			w.line = append(value.AppendJSON(append(w.line, `"id":`...), id), ',')
		}
		w.line = value.AppendJSONString(append(w.line, `"type":`...), e.Type)
		w.line = value.AppendJSON(append(w.line, `,"source":`...), e.Source)
		w.line = value.AppendJSON(append(w.line, `,"target":`...), e.Target)
		return w.wiaProps(e.Props)
	}); err != nil {
		return err
	}
	metadata := schemafile.MetadataMap(g.Catalog.Metadata())
	metadata["nodeCount"], metadata["edgeCount"] = value.Int(g.Counts.Nodes), value.Int(g.Counts.Edges)
	w.put("\n]},\n"+`"metadata":`, value.AppendJSON(nil, metadata), "}\n")
	return nil
}

func (w *writer) wiaProps(props graph.Props) error {
	notes := w.g.Notes(&props)
	metadata, isMap := props.Get(metadataKey).(value.Map)
	if _, clashes := metadata[jsontext.TypesKey]; isMap && len(metadata) > 0 && !clashes {
		graph.Cut[value.Map](&props, metadataKey)
	} else {
		metadata = nil
	}
	if notes != nil {
		noted := value.Map{jsontext.TypesKey: notes}
		maps.Copy(noted, metadata)
		metadata = noted
	}
	if w.line = props.AppendJSON(append(w.line, `,"properties":`...)); metadata != nil {
		w.line = value.AppendJSON(append(w.line, `,"metadata":`...), metadata)
	}
	return w.end()
}

// writer writes one element a line.
type writer struct {
	g    *graph.Source
	out  *bufio.Writer
	line []byte
	// follows is set once the open array or object has an element.
	follows bool
}

// put writes structure around some JSON. A failure shows at the next element, or the flush.
func (w *writer) put(before string, json []byte, after string) {
	_, _ = w.out.Write(append(append([]byte(before), json...), after...))
	w.follows = false
}

func (w *writer) start() []byte {
	if w.line = w.line[:0]; w.follows {
		w.line = append(w.line, ',')
	}
	w.follows = true
	return append(w.line, '\n')
}

func (w *writer) end() error {
	w.line = append(w.line, '}')
	_, err := w.out.Write(w.line)
	return err
}
