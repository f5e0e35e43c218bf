package schema

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// The reserved properties that the engine gives a meaning.
const (
	// IDKey holds the identifier that an imported entity had in its source. It cannot change.
	IDKey = "_id"
	// AltIDsKey holds a list of further identifiers of an imported node.
	AltIDsKey = "_altids"
	// DocumentKey holds the document of a node.
	DocumentKey = "_doc"
)

// Reserved reports whether a property is one of those in which importers keep what a format holds
// beside properties. They need no declaration.
func Reserved(name string) bool { return strings.HasPrefix(name, "_") && name != DocumentKey }

// Owner is the label or edge type that a declaration is about.
type Owner struct {
	Name string `json:"name"`
	Edge bool   `json:"edge,omitempty"`
}

// Noun is "label" or "edge type".
func (o Owner) Noun() string {
	if o.Edge {
		return "edge type"
	}
	return "label"
}

func (o Owner) String() string { return o.Noun() + " " + value.FormatName(o.Name) }

// State is where a label or edge type stands in its life.
type State string

// The states.
const (
	Active     State = "active"
	Deprecated State = "deprecated"
	Hidden     State = "hidden"
	Tombstone  State = "tombstone"
)

// ParseState finds a state by its name, in any letter case.
func ParseState(name string) (State, bool) {
	state := State(strings.ToLower(name))
	return state, slices.Contains([]State{Active, Deprecated, Hidden, Tombstone}, state)
}

// Visible reports whether queries may read and write what is in the state.
func (s State) Visible() bool { return s != Hidden && s != Tombstone }

// Definition declares a label or an edge type.
type Definition struct {
	Owner Owner `json:"owner"`
	// Strict refuses undeclared properties. Otherwise only the declared ones are bound.
	Strict bool `json:"strict,omitempty"`
	// Document lets the nodes of a strict label have DocumentKey.
	Document bool `json:"document,omitempty"`
	// State is Active when left empty.
	State State `json:"state"`
	// CreatedAt is an RFC 3339 time, or empty.
	CreatedAt  string     `json:"created_at,omitempty"`
	Properties []Property `json:"properties,omitempty"`
	// Sources and Targets are the labels of which an edge's ends must have one. Empty allows any.
	Sources []string `json:"sources,omitempty"`
	Targets []string `json:"targets,omitempty"`
}

// Property finds a declared property.
func (d *Definition) Property(name string) (*Property, bool) {
	for i := range d.Properties {
		if d.Properties[i].Name == name {
			return &d.Properties[i], true
		}
	}
	return nil, false
}

// Allows reports whether the definition by itself lets its entities have a property.
func (d *Definition) Allows(name string) bool {
	_, declared := d.Property(name)
	return declared || !d.Strict || Reserved(name) || d.Document && name == DocumentKey
}

// Property declares one property.
type Property struct {
	Name     string `json:"name"`
	Type     Type   `json:"type"`
	Required bool   `json:"required,omitempty"`
	Rules    Rules  `json:"rules,omitzero"`
}

// Equal reports whether two declarations of a property say the same.
func (p *Property) Equal(q *Property) bool { return sameJSON(p, q) }

// Equal reports whether two definitions say the same.
func (d *Definition) Equal(e *Definition) bool { return sameJSON(d, e) }

// sameJSON compares stored forms, in which an empty list and a missing one are alike.
func sameJSON[T any](a, b T) bool {
	x, errX := json.Marshal(a)
	y, errY := json.Marshal(b)
	return errX == nil && errY == nil && bytes.Equal(x, y)
}

// Rules are WIA's validation rules, under WIA's names. Its itemType is Type.Element.
type Rules struct {
	MinLength    *int        `json:"minLength,omitempty"`
	MaxLength    *int        `json:"maxLength,omitempty"`
	Pattern      string      `json:"pattern,omitempty"`
	Min          json.Number `json:"min,omitempty"`
	Max          json.Number `json:"max,omitempty"`
	Precision    *int        `json:"precision,omitempty"`
	MinItems     *int        `json:"minItems,omitempty"`
	MaxItems     *int        `json:"maxItems,omitempty"`
	RequiredKeys []string    `json:"requiredKeys,omitempty"`
	// AllowedKeys allows any key when nil, and none when empty.
	AllowedKeys []string `json:"allowedKeys,omitzero"`
}

// ConstraintKind is what a constraint demands.
type ConstraintKind string

// The kinds of constraint. A key is both of the others.
const (
	Unique    ConstraintKind = "unique"
	Existence ConstraintKind = "existence"
	NodeKey   ConstraintKind = "key"
)

// Constraint binds some properties of a label or an edge type. Unless it is of kind Existence,
// it owns a scalar index of the same name.
type Constraint struct {
	Name       string         `json:"name"`
	Kind       ConstraintKind `json:"kind"`
	Owner      Owner          `json:"owner"`
	Properties []string       `json:"properties"`
}

// Metadata describes the graph as a whole, after section 8 of WIA-DATA-015.
type Metadata struct {
	GraphID     string `json:"graph_id,omitempty"`
	Name        string `json:"name,omitempty"`
	Description string `json:"description,omitempty"`
	// Version is that of the data, and SchemaVersion that of the schema, as their author gave them.
	Version       string `json:"version,omitempty"`
	SchemaVersion string `json:"schema_version,omitempty"`
	// SchemaFile is the name under which the source referred to its schema.
	SchemaFile string `json:"schema_file,omitempty"`
	// Created and Modified are the times that the source gave.
	Created  string `json:"created,omitempty"`
	Modified string `json:"modified,omitempty"`
	// Extra holds whatever else an imported file said about its graph.
	Extra value.Map `json:"-"`
}
