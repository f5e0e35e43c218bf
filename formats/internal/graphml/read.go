package graphml

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/value"
)

const (
	parentKey      = "_parent"
	descriptionKey = "_description"
	// dataEntry is where the graph's metadata keeps the data of the graph itself.
	dataEntry = "graphml"
)

type reader struct {
	*tokens
	sink     *graph.Sink
	rows     *graph.Rows
	keys     map[scoped]*key
	defaults map[string][]*key
	// apoc is set if the file has labels as APOC writes them, so that an edge's "label" is its type.
	apoc   bool
	graphs int
	buffer []byte
}

// Import adds a file's nodes and edges.
func Import(f *input.File, sink *graph.Sink) error {
	declared, err := declaredEncoding(f)
	if err != nil {
		return err
	}
	text, err := f.Text(declared)
	if err != nil {
		return err
	}
	defer text.Close()
	r := &reader{tokens: newTokens(f, text), sink: sink, keys: map[scoped]*key{}, defaults: map[string][]*key{}}
	for roots := 0; ; {
		token, err := r.next()
		root, isElement := token.(xml.StartElement)
		switch {
		case errors.Is(err, io.EOF) && roots > 0:
			return nil
		case errors.Is(err, io.EOF):
			return r.errorf("found no <graphml> element")
		case isElement && root.Name.Local != "graphml":
			return r.errorf("expected <graphml>, found <%s>", root.Name.Local)
		case isElement:
			roots++
			err = r.document(root)
		}
		if err != nil {
			return err
		}
	}
}

func (r *reader) document(root xml.StartElement) error {
	var data []datum
	err := r.content(root, func(child xml.StartElement) error {
		switch child.Name.Local {
		case "key":
			return r.readKey(child)
		case "graph":
			origin := graph.Origin{Place: r.Lines(), IDKey: graph.IDKey}
			if r.graphs++; r.graphs > 1 {
				origin.Repeat = graph.Merge
			}
			return r.sink.Rows(origin, func(rows *graph.Rows) error {
				r.rows = rows
				return r.graph(child, nil, &data)
			})
		}
		return r.readDatum("graphml", child, &data)
	}, nil)
	described := value.Map{}
	for _, d := range r.withDefaults("graph", data) {
		if d.value != nil && !value.Equivalent(d.value, value.String("")) {
			described[d.name] = d.value
		}
	}
	if len(described) > 0 {
		metadata := r.sink.Metadata()
		metadata.Extra[dataEntry] = described
		metadata.Name = cmp.Or(metadata.Name, graph.IDText(described["name"]))
	}
	return err
}

// graph reads a graph. parent is the id of the node that it is in, or nil.
func (r *reader) graph(element xml.StartElement, parent value.Value, data *[]datum) error {
	undirected := optional(element, "edgedefault") == "undirected"
	return r.content(element, func(child xml.StartElement) error {
		switch child.Name.Local {
		case "node":
			return r.node(child, parent)
		case "edge":
			return r.edge(child, undirected)
		case "hyperedge":
			return r.hyperedge(child)
		}
		return r.readDatum("graph", child, data)
	}, nil)
}

func idAttribute(element xml.StartElement, name string) value.Value {
	if id, ok := attribute(element, name); ok {
		return value.String(id)
	}
	return nil
}

// data reads the children of a node or an edge. A graph among them has id for its parent.
func (r *reader) data(domain string, element xml.StartElement, id value.Value) ([]datum, error) {
	var data, inner []datum
	err := r.content(element, func(child xml.StartElement) error {
		if child.Name.Local == "graph" {
			return r.graph(child, id, &inner)
		}
		return r.readDatum(domain, child, &data)
	}, nil)
	return r.withDefaults(domain, data), err
}

func (r *reader) node(element xml.StartElement, parent value.Value) error {
	n := graph.Node{ID: idAttribute(element, "id"), Line: r.line()}
	labels, labelled := attribute(element, labelsName)
	n.Labels, r.apoc = splitLabels(labels), r.apoc || labelled
	data, err := r.data("node", element, n.ID)
	if err != nil {
		return err
	}
	for _, d := range data {
		text, isText := d.value.(value.String)
		switch {
		case isText && (d.id == labelsName || d.name == labelsName && !labelled) && strings.HasPrefix(string(text), ":"):
			n.Labels = append(n.Labels, splitLabels(string(text))...)
		case isText && (d.name == "labelV" && !labelled || d.name == "label" && !d.declared):
			n.Labels = append(n.Labels, strings.TrimSpace(string(text)))
		default:
			n.Props.Add(d.name, d.value)
		}
	}
	n.Props.Add(parentKey, parent)
	n.AdoptID()
	return r.rows.Node(&n)
}

func (r *reader) edge(element xml.StartElement, undirected bool) error {
	e := graph.Edge{Source: idAttribute(element, "source"), Target: idAttribute(element, "target"), Line: r.line()}
	e.Props.Add(graph.IDKey, idAttribute(element, "id"))
	e.Props.Add("_sourceport", idAttribute(element, "sourceport"))
	e.Props.Add("_targetport", idAttribute(element, "targetport"))
	if directed, ok := attribute(element, "directed"); ok {
		undirected = strings.EqualFold(directed, "false") || directed == "0"
	}
	data, err := r.data("edge", element, nil)
	if err != nil {
		return err
	}
	e.Type = r.typeAndProps(element, data, &e.Props)
	if undirected {
		e.Props.Add(graph.DirectedKey, value.Bool(false))
	}
	return r.rows.Edge(&e)
}

// typeAndProps returns the type among an edge's data, and adds the rest to props.
func (r *reader) typeAndProps(element xml.StartElement, data []datum, props *graph.Props) string {
	typ := optional(element, typeName)
	for _, d := range data {
		text, isText := d.value.(value.String)
		switch {
		case isText && d.id == typeName && string(text) == typ:
		case isText && typ == "" && !d.graphics &&
			(d.name == "labelE" || d.name == typeName && (r.apoc || !d.declared) || d.name == "type" && !d.declared):
			typ = strings.TrimSpace(string(text))
		default:
			props.Add(d.name, d.value)
		}
	}
	return typ
}

func (r *reader) hyperedge(element xml.StartElement) error {
	h := graph.Hyperedge{ID: idAttribute(element, "id"), Line: r.line()}
	var data []datum
	if err := r.content(element, func(child xml.StartElement) error {
		if child.Name.Local != "endpoint" {
			return r.readDatum("hyperedge", child, &data)
		}
		side := cmp.Or(map[string]*[]value.Value{"out": &h.Sources, "in": &h.Targets}[optional(child, "type")], &h.Members)
		*side = append(*side, idAttribute(child, "node"))
		return r.skip(child)
	}, nil); err != nil {
		return err
	}
	h.Type = r.typeAndProps(element, r.withDefaults("hyperedge", data), &h.Props)
	return r.rows.Hyperedge(&h)
}
