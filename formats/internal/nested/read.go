// Package nested splits nested JSON entities into nodes and edges, as PQG lays down: every object
// is a node, and every member that holds objects is an edge to each.
//
// It is part of the engine and not offered as API.
package nested

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strings"
	"unicode"

	"github.com/zeebo/xxh3"

	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

var (
	classMembers = []string{"otype", "@type"}
	aliasMembers = []string{"altids", "alternate_identifiers"}
	// classes holds the classes that PQG's specification gives to the members of a MaterialSample.
	classes = map[string]string{
		"has_registrant": "Agent", "responsibility": "Agent", "produced_by": "SamplingEvent",
		"curation_event": "MaterialSampleCuration", "sampling_site": "SamplingSite", "location": "GeospatialCoordLocation",
	}
	sampleMembers = []string{"has_registrant", "produced_by", "curation_event"}
)

// Splitter shares entities among the files of one import.
type Splitter struct {
	// seen counts the nodes and edges that have been added, by a hash of all that they are.
	seen  map[xxh3.Uint128]int
	bytes []byte

	file *input.File
	rows *graph.Rows
	line int
}

// Import adds a file of entities: one, an array of them, or JSON Lines.
func (s *Splitter) Import(f *input.File, sink *graph.Sink) error {
	if s.file = f; s.seen == nil {
		s.seen = map[xxh3.Uint128]int{}
	}
	class := f.Label
	return sink.Rows(graph.Origin{Place: f.Lines(), IDKey: graph.IDKey, Repeat: graph.Merge}, func(rows *graph.Rows) error {
		s.rows = rows
		return f.JSON(func(r *jsontext.Reader) error {
			return r.Each(func() error {
				if s.line = r.Line(); r.Peek() != '{' {
					return r.Expected("an object")
				}
				v, err := r.Value()
				if err != nil {
					return err
				}
				entity := v.(value.Map)
				if class == "" && slices.ContainsFunc(sampleMembers, func(name string) bool { return entity[name] != nil }) {
					class = "MaterialSample"
				}
				class = cmp.Or(class, f.Stem())
				_, err = s.entity(entity, class, func() value.List { return value.List{entity, value.Int(s.count(entity))} })
				return err
			})
		})
	})
}

func (s *Splitter) hash(parts ...value.Value) xxh3.Uint128 {
	s.bytes = value.AppendBinary(s.bytes[:0], value.List(parts))
	return xxh3.Hash128(s.bytes)
}

// count returns how often it has been called with these values.
func (s *Splitter) count(parts ...value.Value) int {
	hash := s.hash(parts...)
	s.seen[hash]++
	return s.seen[hash]
}

func (s *Splitter) identifier(entity value.Map) value.Value {
	for i, name := range slices.Concat(s.file.IDColumns, schema.IdentifierKeys) {
		if id := entity[name]; id != nil && id.Kind() != value.KindMap && id.Kind() != value.KindList && graph.IDText(id) != "" {
			if i < len(s.file.IDColumns) {
				s.file.NoteColumn(name)
			}
			return id
		}
	}
	return nil
}

// entity adds a node with all that is in it, and returns its id. One without an identifier gets
// it from its place, so that it is shared exactly when what holds it is.
func (s *Splitter) entity(entity value.Map, class string, place func() value.List) (value.Value, error) {
	n := graph.Node{ID: s.identifier(entity), Line: s.line}
	isReference := n.ID != nil && len(entity) == 1
	if n.ID == nil {
		hash := s.hash(place()...).Bytes()
		if n.ID = value.String("_:" + hex.EncodeToString(hash[:])); s.file.IDType == input.IntegerIDs {
			return nil, s.rows.Fail(s.line, input.Errorf("an object has no identifier, so --id-type integer cannot hold"))
		}
	}
	literals := value.Map{}
	for _, name := range entity.Keys() {
		v := entity[name]
		if children, inList := childrenOf(v); len(children) > 0 {
			if err := s.link(n.ID, name, children, inList); err != nil {
				return nil, err
			}
			continue
		}
		literals[name] = v
		n.Props.Add(name, v)
		if text, ok := v.(value.String); ok && slices.Contains(classMembers, name) {
			n.Labels = append(n.Labels, string(text))
		}
		if names, ok := graph.Strings(v); ok && len(names) > 0 && slices.Contains(aliasMembers, name) {
			n.Props.Add(graph.AltIDsKey, v)
		}
	}
	if len(n.Labels) == 0 {
		n.Labels = strings.Split(class, ":")
	}
	n.AdoptID()
	switch {
	case s.count(n.ID, value.Bool(isReference), graph.StringList(n.Labels), literals) > 1:
		return n.ID, nil
	case isReference:
		return n.ID, s.rows.Stub(&n)
	}
	return n.ID, s.rows.Node(&n)
}

// childrenOf returns the objects that a member holds, if it holds nothing else.
func childrenOf(v value.Value) (children value.List, inList bool) {
	if children, inList = v.(value.List); !inList {
		children = value.List{v}
	}
	if slices.ContainsFunc(children, func(x value.Value) bool { return value.KindOf(x) != value.KindMap }) {
		return nil, false
	}
	return children, inList
}

func (s *Splitter) link(parent value.Value, member string, children value.List, inList bool) error {
	repeats := map[string]int{}
	for i, child := range children {
		id, err := s.entity(child.(value.Map), className(member), func() value.List {
			return value.List{parent, value.String(member), value.Int(i)}
		})
		if err != nil {
			return err
		}
		repeats[graph.IDText(id)]++
		if s.count(parent, value.String(member), id, value.Int(repeats[graph.IDText(id)])) > 1 {
			continue
		}
		e := graph.Edge{Source: parent, Target: id, Type: member, Line: s.line}
		if inList {
			e.Props.Add(schema.PositionKey, value.Int(i))
		}
		if err := s.rows.Edge(&e); err != nil {
			return err
		}
	}
	return nil
}

// className returns the label for the objects in a member: sample_site gives SampleSite.
func className(member string) string {
	if class, ok := classes[member]; ok {
		return class
	}
	var name []rune
	for _, word := range strings.FieldsFunc(member, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		letters := []rune(word)
		letters[0] = unicode.ToUpper(letters[0])
		name = append(name, letters...)
	}
	return string(name)
}
