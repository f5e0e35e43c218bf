package jsongraph

import (
	"bufio"
	"maps"
	"slices"

	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/value"
)

// mostGraphs bounds the graphs that are written apart, since each takes a walk over everything.
const mostGraphs = 64

type jgfWriter struct {
	writer
	// graphs is empty if everything goes into one.
	graphs value.List
	// hubs holds the nodes that go out as hyperedges.
	hubs map[value.VID]*graph.Hyperedge
}

// WriteJGF writes version 2 of the JSON Graph Format.
func WriteJGF(g *graph.Source, out *bufio.Writer) error {
	if err := g.AssignIDs(graph.IDRules{}); err != nil {
		return err
	}
	g.WarnOfSchema()
	w := &jgfWriter{writer: writer{g: g, out: out}}
	if err := w.findHyperedges(); err != nil {
		return err
	}
	if err := w.findGraphs(); err != nil {
		return err
	}
	metadata := g.Catalog.Metadata()
	if len(w.graphs) == 0 {
		g.WarnOfMetadata(oneGraphEntry)
		members, _ := metadata.Extra[oneGraphEntry].(value.Map)
		if members == nil && metadata.Name != "" {
			members = value.Map{captionKey: value.String(metadata.Name)}
		}
		w.put(`{"graph":`, nil, "")
		err := w.graph(members, nil)
		w.put("}\n", nil, "")
		return err
	}
	g.WarnOfMetadata(manyGraphsEntry, collectionEntry)
	collection, _ := metadata.Extra[collectionEntry].(value.Map)
	w.put("", openObject(collection), `"graphs":[`)
	for i, members := range w.graphs {
		members := maps.Clone(members.(value.Map))
		name := members[graph.GraphKey]
		if delete(members, graph.GraphKey); i > 0 {
			w.put(",\n", nil, "")
		}
		if err := w.graph(members, name); err != nil {
			return err
		}
	}
	w.put("]}\n", nil, "")
	return nil
}

// openObject returns the start of an object with some members, ready for one more.
func openObject(members value.Map) []byte {
	if len(members) == 0 {
		return []byte{'{'}
	}
	text := value.AppendJSON(nil, members)
	text[len(text)-1] = ','
	return text
}

func graphsOf(props graph.Props) value.List {
	v := props.Get(graph.GraphKey)
	if list, ok := value.AsList(v); ok && len(list) > 1 {
		return list
	}
	return value.List{v}
}

// findGraphs keeps the imported graphs apart if every node and edge still belongs to one.
func (w *jgfWriter) findGraphs() error {
	graphs, _ := value.AsList(w.g.Catalog.Metadata().Extra[manyGraphsEntry])
	apart := len(graphs) > 0 && len(graphs) <= mostGraphs &&
		!slices.ContainsFunc(graphs, func(g value.Value) bool { return g.Kind() != value.KindMap })
	if !apart {
		return nil
	}
	check := func(props graph.Props, most int) error {
		names := graphsOf(props)
		apart = apart && len(names) <= most && !slices.ContainsFunc(names, func(name value.Value) bool { return graphIndex(graphs, name) < 0 })
		return nil
	}
	err := w.g.Nodes(func(n *graph.Node) error { return check(n.Props, len(graphs)) })
	if err == nil {
		err = w.g.Edges(func(e *graph.Edge) error { return check(e.Props, 1) })
	}
	if apart {
		w.graphs = graphs
	}
	return err
}

// findHyperedges gathers the hubs whose edges say nothing that a hyperedge could not.
func (w *jgfWriter) findHyperedges() error {
	if !w.g.HasKey(graph.HubKey) {
		return nil
	}
	w.hubs = map[value.VID]*graph.Hyperedge{}
	irregular := map[value.VID]bool{}
	if err := w.g.Nodes(func(n *graph.Node) error {
		if id := n.Props.Get(graph.HubKey); id != nil && slices.Equal(n.Labels, []string{graph.HubLabel}) {
			graph.Cut[value.Value](&n.Props, graph.HubKey)
			w.hubs[n.VID] = &graph.Hyperedge{ID: id, Props: slices.Clone(n.Props)}
		}
		return nil
	}); err != nil {
		return err
	}
	err := w.g.Edges(func(e *graph.Edge) error {
		from, to := w.hubs[e.Src], w.hubs[e.Dst]
		if from == nil && to == nil {
			return nil
		}
		undirected := isFalse(e.Props.Get(graph.DirectedKey))
		h, hub := to, e.Dst
		switch {
		case from != nil:
			h, hub = from, e.Src
			h.Targets = append(h.Targets, e.Target)
		case undirected:
			h.Members = append(h.Members, e.Source)
			graph.Cut[value.Bool](&e.Props, graph.DirectedKey)
		default:
			h.Sources = append(h.Sources, e.Source)
		}
		name, _ := graph.Cut[value.Value](&e.Props, graph.GraphKey)
		if from != nil && to != nil {
			irregular[e.Src], irregular[e.Dst] = true, true
		} else if len(e.Props) > 0 || h.Type != "" && h.Type != e.Type || !value.Equivalent(name, h.Props.Get(graph.GraphKey)) {
			irregular[hub] = true
		}
		h.Type = e.Type
		return nil
	})
	maps.DeleteFunc(w.hubs, func(hub value.VID, h *graph.Hyperedge) bool { return irregular[hub] || h.Type == "" })
	return err
}

// belongs reports whether an element is in the graph of a name, and then drops the property that
// says so. Everything is in the graph nil.
func belongs(props *graph.Props, name value.Value) bool {
	if name == nil {
		return true
	}
	names := graphsOf(*props)
	graph.Cut[value.Value](props, graph.GraphKey)
	return slices.ContainsFunc(names, func(n value.Value) bool { return value.Equivalent(n, name) })
}

func (w *jgfWriter) graph(members value.Map, name value.Value) error {
	w.put("", openObject(members), `"nodes":{`)
	if err := w.g.Nodes(func(n *graph.Node) error {
		if w.hubs[n.VID] != nil || !belongs(&n.Props, name) {
			return nil
		}
		if _, had := graph.Cut[value.Value](&n.Props, labelsKey); had {
			w.g.Warn("the property %s is left out, since this format keeps labels under that name", labelsKey)
		}
		if n.KeepIntegerID(); len(n.Labels) > 0 {
			n.Props.Add(labelsKey, graph.StringList(n.Labels))
		}
		w.line = append(value.AppendJSONString(w.start(), graph.IDText(n.ID)), ":{"...)
		return w.jgfProps(n.Props)
	}); err != nil {
		return err
	}
	w.put("\n}", nil, "")
	// The format's schema allows a graph edges or hyperedges, so an empty list is left out.
	opened := false
	if err := w.g.Edges(func(e *graph.Edge) error {
		if w.hubs[e.Src] != nil || w.hubs[e.Dst] != nil || !belongs(&e.Props, name) {
			return nil
		}
		if !opened {
			w.put(`,"edges":[`, nil, "")
			opened = true
		}
		return w.edge(e, isFalse(members["directed"]))
	}); err != nil {
		return err
	}
	switch {
	case opened:
		w.put("\n]", nil, "")
	case len(w.hubs) == 0:
		w.put(`,"edges":[]`, nil, "")
	}
	err := w.hyperedges(name)
	w.put("}", nil, "")
	return err
}

func (w *jgfWriter) member(name string, v value.Value) {
	if w.line[len(w.line)-1] != '{' {
		w.line = append(w.line, ',')
	}
	w.line = value.AppendJSON(append(value.AppendJSONString(w.line, name), ':'), v)
}

func (w *jgfWriter) edge(e *graph.Edge, inUndirected bool) error {
	w.line = append(w.start(), '{')
	if id, ok := graph.Cut[value.String](&e.Props, graph.IDKey); ok {
		w.member("id", id)
	}
	w.member("source", asText(e.Source))
	w.member("target", asText(e.Target))
	w.member("relation", value.String(e.Type))
	undirected := isFalse(e.Props.Get(graph.DirectedKey))
	if undirected {
		graph.Cut[value.Bool](&e.Props, graph.DirectedKey)
	}
	if undirected != inUndirected {
		w.member("directed", value.Bool(!undirected))
	}
	return w.jgfProps(e.Props)
}

func asText(id value.Value) value.Value {
	if id.Kind() == value.KindString {
		return id
	}
	return value.String(graph.IDText(id))
}

func (w *jgfWriter) hyperedges(name value.Value) error {
	hubs := slices.DeleteFunc(slices.Sorted(maps.Keys(w.hubs)), func(hub value.VID) bool {
		return !belongs(new(slices.Clone(w.hubs[hub].Props)), name)
	})
	if len(hubs) == 0 {
		return nil
	}
	w.put(`,"hyperedges":[`, nil, "")
	for _, hub := range hubs {
		h := w.hubs[hub]
		props := slices.Clone(h.Props)
		belongs(&props, name)
		if w.line = append(w.start(), '{'); h.ID.Kind() != value.KindBool {
			w.member("id", h.ID)
		}
		for side, ids := range [][]value.Value{h.Sources, h.Targets, h.Members} {
			for i, id := range ids {
				ids[i] = asText(id)
			}
			if len(ids) > 0 {
				w.member([]string{"source", "target", nodesMember}[side], value.List(ids))
			}
		}
		w.member("relation", value.String(h.Type))
		if err := w.jgfProps(props); err != nil {
			return err
		}
	}
	w.put("\n]", nil, "")
	return nil
}

func (w *jgfWriter) jgfProps(props graph.Props) error {
	if caption, ok := graph.Cut[value.String](&props, captionKey); ok {
		w.member(captionKey, caption)
		if second := props.Get(secondCaptionKey); second != nil && (graph.Props{{Value: second}}).Notes() == nil {
			graph.Cut[value.Value](&props, secondCaptionKey)
			props.Add(captionKey, second)
		}
	}
	if len(props) > 0 {
		if w.line[len(w.line)-1] != '{' {
			w.line = append(w.line, ',')
		}
		w.line = w.g.AppendNoted(append(w.line, `"metadata":`...), props)
	}
	return w.end()
}
