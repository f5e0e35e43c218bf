package jsongraph

import (
	"cmp"
	"maps"
	"slices"

	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/value"
)

const (
	captionKey = "label"
	// secondCaptionKey keeps a "label" in the metadata of something that also has a caption.
	secondCaptionKey = "_label"
	labelsKey        = "_labels"

	// The graph's metadata keeps the members of a single graph, of each of several, and of the
	// object around several.
	oneGraphEntry   = "graph"
	manyGraphsEntry = "graphs"
	collectionEntry = "collection"
)

// describe keeps what the file says about its graphs.
func (d *Document) describe(sink *graph.Sink, names []value.Value) {
	switch {
	case d.many:
		extra := sink.Metadata().Extra
		graphs, _ := value.AsList(extra[manyGraphsEntry])
		graphs = slices.Clone(graphs)
		for i, members := range d.graphs {
			members[graph.GraphKey] = names[i]
			if graphIndex(graphs, names[i]) < 0 {
				graphs = append(graphs, members)
			}
		}
		if extra[manyGraphsEntry] = value.Array(graphs); len(d.top) > 0 {
			extra[collectionEntry] = d.top
		}
	case len(d.graphs) > 0 && len(d.graphs[0])+len(d.top) > 0:
		members, metadata := d.top, sink.Metadata()
		maps.Copy(members, d.graphs[0])
		metadata.Extra[oneGraphEntry] = members
		metadata.Name = cmp.Or(metadata.Name, graph.IDText(members[captionKey]))
	}
}

func graphIndex(graphs value.List, name value.Value) int {
	return slices.IndexFunc(graphs, func(g value.Value) bool {
		members, _ := g.(value.Map)
		return name != nil && value.Equivalent(members[graph.GraphKey], name)
	})
}

// jgfObject reads an element's caption and metadata, and leaves its other members to member.
func (r *reader) jgfObject(props *graph.Props, member func(name string) error) error {
	var caption value.Value
	err := r.Object(func(name string) (err error) {
		switch name {
		case captionKey:
			caption, err = r.Value()
			return err
		case "metadata":
			return props.ReadJSON(r.Reader)
		}
		return member(name)
	})
	if caption != nil {
		second, _ := graph.Cut[value.Value](props, captionKey)
		props.Add(secondCaptionKey, second)
		props.Add(captionKey, caption)
	}
	return err
}

func (r *reader) jgfNode() error {
	n := &r.node
	err := r.jgfObject(&n.Props, func(name string) (err error) {
		switch {
		case name == "id" && n.ID == nil:
			n.ID, err = r.Value()
			return err
		case name == "type":
			return r.labels(name)
		}
		return r.property(&n.Props, name)
	})
	if labels, ok := graph.Strings(n.Props.Get(labelsKey)); ok {
		n.Labels = append(n.Labels, labels...)
		graph.Cut[value.Value](&n.Props, labelsKey)
	}
	return err
}

func (r *reader) jgfEdge() error {
	e, undirected := &r.edge, r.undirected
	var fallback value.Value
	err := r.jgfObject(&e.Props, func(name string) error {
		known, err := r.endMember(name)
		switch {
		case known:
		case name == "relation":
			e.Type, err = r.text(name)
		case name == "type":
			fallback, err = r.Value()
		case name == "directed" && (r.Peek() == 't' || r.Peek() == 'f'):
			undirected, err = r.Peek() == 'f', r.Skip()
		default:
			err = r.property(&e.Props, name)
		}
		return err
	})
	if typ, ok := fallback.(value.String); ok && e.Type == "" {
		e.Type = string(typ)
	} else {
		e.Props.Add("type", fallback)
	}
	if undirected {
		e.Props.Add(graph.DirectedKey, value.Bool(false))
	}
	return err
}

func (r *reader) hyperedge() error {
	h := graph.Hyperedge{Line: r.Line(), Graph: r.name}
	sides := map[string]*[]value.Value{"source": &h.Sources, "target": &h.Targets, nodesMember: &h.Members}
	err := r.jgfObject(&h.Props, func(name string) (err error) {
		switch side := sides[name]; {
		case side != nil:
			return r.Array(func() error {
				id, err := r.Value()
				*side = append(*side, id)
				return err
			})
		case name == "id":
			h.ID, err = r.Value()
		case name == "relation":
			h.Type, err = r.text(name)
		default:
			err = r.property(&h.Props, name)
		}
		return err
	})
	if err != nil {
		return err
	}
	if len(h.Sources)+len(h.Targets)+len(h.Members) == 0 {
		return r.rows.Fail(h.Line, input.Errorf(`a hyperedge needs "nodes", or "source" and "target"`))
	}
	if err := h.Props.RestoreTypes(); err != nil {
		return r.rows.Fail(h.Line, err)
	}
	return r.rows.Hyperedge(&h)
}
