package graph

import (
	"slices"

	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// The reserved properties, which hold what a format has beside labels and properties.
const (
	IDKey       = schema.IDKey
	AltIDsKey   = schema.AltIDsKey
	GraphKey    = "_graph"
	DirectedKey = "_directed"
	ShadowKey   = "_shadow"
)

// DefaultType is the type of an edge that comes without one.
const DefaultType = "RELATED"

// Prop is a property.
type Prop struct {
	Key   string
	Value value.Value
}

// Props is the properties of a node or an edge. Of two with one key, the later counts.
type Props []Prop

// Node is a node on its way in or out.
type Node struct {
	// ID is an integer or a string.
	ID     value.Value
	Labels []string
	Props  Props
	// Line is set by a reader. The rest is set by a Source.
	Line  int
	VID   value.VID
	IDKey string
}

// Edge is an edge on its way in or out. Its own id, if it has one, is the property IDKey.
type Edge struct {
	Source, Target value.Value
	Type           string
	Props          Props
	// Line is set by a reader, and Src and Dst by a Source.
	Line     int
	Src, Dst value.VID
}

// Add appends a property, unless v is null.
func (p *Props) Add(key string, v value.Value) {
	if v != nil {
		*p = append(*p, Prop{key, v})
	}
}

// Get returns a property's value, or nil.
func (p Props) Get(key string) value.Value {
	for _, prop := range slices.Backward(p) {
		if prop.Key == key {
			return prop.Value
		}
	}
	return nil
}

// Cut removes and returns a property if its value is a T.
func Cut[T value.Value](p *Props, key string) (v T, ok bool) {
	if v, ok = p.Get(key).(T); ok {
		*p = slices.DeleteFunc(*p, func(prop Prop) bool { return prop.Key == key })
	}
	return v, ok
}

// Strings returns the elements of a list of strings.
func Strings(v value.Value) ([]string, bool) {
	list, ok := value.AsList(v)
	texts := make([]string, len(list))
	for i, x := range list {
		text, isText := x.(value.String)
		texts[i], ok = string(text), ok && isText
	}
	return texts, ok
}

// StringList is the reverse of Strings.
func StringList(texts []string) value.List {
	list := make(value.List, len(texts))
	for i, text := range texts {
		list[i] = value.String(text)
	}
	return list
}

// ReadJSON adds the members of the object that r is at.
func (p *Props) ReadJSON(r *jsontext.Reader) error {
	return r.Object(func(name string) error {
		v, err := r.Value()
		p.Add(name, v)
		return err
	})
}

// RestoreTypes applies, and removes, the notes that Notes made.
func (p *Props) RestoreTypes() (err error) {
	notes, ok := Cut[value.Map](p, jsontext.TypesKey)
	if !ok {
		return nil
	}
	for i, prop := range slices.Backward(*p) {
		if (*p)[i].Value, err = jsontext.Restore(prop.Value, notes[prop.Key]); err != nil {
			return input.Within("property", prop.Key, err)
		}
		delete(notes, prop.Key) // it is about the value that counts
	}
	return nil
}

// Notes returns the notes on the types that JSON lacks, or nil if none are needed.
func (p Props) Notes() (notes value.Map) {
	for _, prop := range p {
		if note := jsontext.Note(prop.Value); note != nil {
			if notes == nil {
				notes = value.Map{}
			}
			notes[prop.Key] = note
		}
	}
	return notes
}

// AppendJSON appends the properties as an object.
func (p Props) AppendJSON(dst []byte) []byte {
	dst = append(dst, '{')
	for i, prop := range p {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = value.AppendJSON(append(value.AppendJSONString(dst, prop.Key), ':'), prop.Value)
	}
	return append(dst, '}')
}

// IDText returns an id as text.
func IDText(id value.Value) string {
	text, _ := value.Text(id)
	return text
}

// AdoptID takes a node's id from the property IDKey, where a format whose ids are all text keeps an integer.
func (n *Node) AdoptID() {
	if id := n.Props.Get(IDKey); id != nil && n.ID != nil && IDText(id) == IDText(n.ID) {
		n.ID, _ = Cut[value.Value](&n.Props, IDKey)
	}
}

// KeepIntegerID is the reverse of AdoptID.
func (n *Node) KeepIntegerID() {
	if id, ok := n.ID.(value.Int); ok {
		n.Props.Add(IDKey, id)
	}
}

// CutID removes and returns an edge's id, if it has a string or an integer for one.
func (e *Edge) CutID() value.Value {
	if id, ok := Cut[value.Int](&e.Props, IDKey); ok {
		return id
	}
	if id, ok := Cut[value.String](&e.Props, IDKey); ok {
		return id
	}
	return nil
}
