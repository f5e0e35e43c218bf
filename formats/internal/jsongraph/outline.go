// Package jsongraph reads and writes the two graph formats that are JSON: WIA's, and the JSON
// Graph Format. They have the same outline, and differ in their nodes and edges.
//
// It is part of the engine and not offered as API.
package jsongraph

import (
	"slices"

	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/schema/schemafile"
	"github.com/uniq-db/uniq/value"
)

// Document is what a file says beside its nodes and edges. That may come after them, and so is
// read in a pass of its own.
type Document struct {
	// WIA tells WIA's nodes and edges from those of the JSON Graph Format.
	WIA bool

	file *input.File
	// top holds the other members of the outermost object, and graphs those of each graph.
	top    value.Map
	graphs []value.Map
	// many is set if the graphs were in an array, and hasGraph if there is any sign of one.
	many, hasGraph bool
	// jgf is set by what WIA never has: a relation, or nodes by their ids.
	jgf bool
	// loose is set if the file is WIA's nodes and edges themselves, in an array or one after another.
	loose bool
	// rule is the whole file, if that is the rule for one property.
	rule value.Map
}

// The members that hold a graph's elements. "links" is what D3 and NetworkX call edges.
const (
	nodesMember      = "nodes"
	edgesMember      = "edges"
	linksMember      = "links"
	hyperedgesMember = "hyperedges"
)

// holdsElements goes by a member's name in a graph, and in the outermost object, which may be
// a row of a table, by its value too.
func holdsElements(graph int, name string, r *jsontext.Reader) bool {
	return slices.Contains([]string{nodesMember, edgesMember, linksMember, hyperedgesMember}, name) &&
		(graph != outermost && name != linksMember || r.Peek() == '[' || r.Peek() == '{' && name == nodesMember)
}

// outliner is told of the parts of a document. The outermost object may have elements itself,
// which count as the first graph's.
type outliner struct {
	other    func(graph int, name string) error
	elements func(graph int, name string) error
	graph    func(graph int, inArray bool)
}

const outermost = -1

func (o outliner) walk(r *jsontext.Reader) error {
	count := 0
	members := func(graph int) func(string) error {
		return func(name string) error {
			if holdsElements(graph, name, r) {
				return o.elements(max(graph, 0), name)
			}
			return o.other(graph, name)
		}
	}
	one := func(inArray bool) error {
		o.graph(count, inArray)
		count++
		return r.Object(members(count - 1))
	}
	return r.Object(func(name string) error {
		switch {
		case name == "graph" && r.Peek() == '{':
			return one(false)
		case name == "graphs" && r.Peek() == '[':
			o.graph(outermost, true)
			return r.Array(func() error { return one(true) })
		}
		return members(outermost)(name)
	})
}

// Outline reads a JSON file once. It returns nil if the file holds neither format, unless it must.
func Outline(f *input.File, must bool) (*Document, error) {
	d := &Document{file: f, top: value.Map{}}
	several := false
	err := f.JSON(func(r *jsontext.Reader) error {
		if several = r.Take('['); several && r.Peek() != '{' {
			return nil
		}
		if r.Peek() != '{' {
			return r.Expected("an object or an array")
		}
		if err := d.outline(r); err != nil {
			return err
		}
		if d.loose = d.isElement(); d.hasGraph && !several && r.Peek() != '{' {
			return r.End()
		}
		several = several || r.More()
		return nil
	})
	switch {
	case err != nil:
		return nil, err
	case d.loose:
		d.WIA, d.top, d.graphs = true, nil, nil
	case several && (must || d.hasGraph && len(d.graphs) > 0 && len(d.top) == 0):
		return nil, input.Errorf(`expected one object with "graph" or "graphs", and the file has several values`)
	case several:
		return nil, nil
	case d.hasGraph:
		d.WIA = !d.jgf && (d.WIA || d.top["schema"] != nil || d.top["constraints"] != nil || !d.many && d.top["metadata"] != nil)
	case d.isSchema():
		d.WIA = true
	case d.top[schemafile.RuleKey] != nil && (d.top["dataType"] != nil || d.top["validation"] != nil):
		d.WIA, d.rule, d.top = true, d.top, nil
	case must:
		return nil, input.Errorf(`found neither "graph" nor "graphs" in the outermost object`)
	default:
		return nil, nil
	}
	return d, nil
}

func (d *Document) outline(r *jsontext.Reader) error {
	reach := func(graph int) {
		for d.hasGraph = true; len(d.graphs) <= graph; {
			d.graphs = append(d.graphs, value.Map{})
		}
	}
	notice := func(name string) error {
		d.WIA = d.WIA || name == "properties" && r.Peek() == '{' || name == "labels" && r.Peek() == '['
		d.jgf = d.jgf || name == "relation"
		return r.Skip()
	}
	return outliner{
		graph: func(graph int, inArray bool) {
			reach(graph)
			d.many = d.many || inArray
		},
		other: func(graph int, name string) (err error) {
			members := d.top
			if graph != outermost {
				members = d.graphs[graph]
			}
			members[name], err = r.Value()
			if list, _ := members[name].(value.List); graph != outermost && len(list) > 0 && value.KindOf(list[0]) == value.KindMap &&
				!slices.Contains(declarationMembers, name) {
				d.file.Warn("%s: the graph's member %s holds neither nodes nor edges, and is kept as metadata", d.file.Name, input.Quote(name))
			}
			return err
		},
		elements: func(graph int, _ string) error {
			if reach(graph); r.Peek() != '[' {
				d.jgf = d.jgf || r.Peek() == '{'
				return r.Skip()
			}
			return r.Array(func() error {
				if r.Peek() != '{' {
					return r.Skip()
				}
				return r.Object(notice)
			})
		},
	}.walk(r)
}

// isElement reports whether the outermost object is one of WIA's nodes or edges.
func (d *Document) isElement() bool {
	_, hasLabels := graph.Strings(d.top["labels"])
	_, hasProperties := d.top["properties"].(value.Map)
	for name := range d.top {
		if !slices.Contains([]string{"id", "labels", "properties", "metadata", "type", "source", "target"}, name) {
			return false
		}
	}
	return !d.hasGraph && (d.top["id"] != nil && (hasLabels || hasProperties) || d.top["source"] != nil && hasProperties)
}

// isSchema reports whether the file only declares or describes a graph.
func (d *Document) isSchema() bool {
	for name := range d.top {
		if !slices.Contains(declarationMembers, name) {
			return false
		}
	}
	return len(d.top) > 0
}

var declarationMembers = []string{"schema", "constraints", "metadata"}
