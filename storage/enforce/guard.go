// Package enforce holds every write to the declarations of the catalog. Single values are checked
// as they are written, and whatever spans properties or entities when the statement ends.
//
// It is part of the engine and not offered as API.
package enforce

import (
	"strings"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/spelling"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/schema/conform"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func init() {
	storage.RegisterGuard(func(c *schema.Catalog) storage.Guard {
		if len(c.Definitions())+len(c.Constraints()) == 0 {
			return nil
		}
		return compile(c)
	})
}

// guard is the declarations of one catalog, arranged by id. It never changes.
type guard struct {
	catalog *schema.Catalog
	// labels and types are indexed by id, and hold nil where nothing is declared.
	labels, types []*ruleSet
	// all lists the rule sets in the order of their declaration.
	all []*ruleSet
}

// ruleSet is all that binds one label or edge type.
type ruleSet struct {
	// Definition is empty, apart from its owner, where only constraints bind.
	schema.Definition
	id       uint16
	bindings map[value.KeyID]*conform.Binding
	required []requirement
	unique   []*schema.Index
	// sources and targets are the ids of those of Sources and Targets that exist.
	sources, targets []value.LabelID
}

// requirement is a property that must not be null, with the words that name the rule.
type requirement struct {
	key  value.KeyID
	rule string
}

var documentProperty = schema.Property{Name: schema.DocumentKey, Type: schema.Type{Base: schema.JSON}}

func compile(c *schema.Catalog) *guard {
	g := &guard{catalog: c}
	for _, d := range c.Definitions() {
		r := g.ruleSet(d.Owner)
		r.Definition = *d
		r.sources, r.targets = g.ends(d.Sources), g.ends(d.Targets)
		if key, ok := c.KeyID(schema.DocumentKey); ok && d.Document {
			r.bindings[key] = conform.Bind(d.Owner, &documentProperty)
		}
		for i, p := range d.Properties {
			key, _ := c.KeyID(p.Name)
			r.bindings[key] = conform.Bind(d.Owner, &d.Properties[i])
			if p.Required {
				r.required = append(r.required, requirement{key, "is declared NOT NULL"})
			}
		}
	}
	for _, k := range c.Constraints() {
		r := g.ruleSet(k.Owner)
		if x := c.Index(k.Name); x != nil {
			r.unique = append(r.unique, x)
		}
		for i := 0; k.Kind != schema.Unique && i < len(k.Properties); i++ {
			key, _ := c.KeyID(k.Properties[i])
			r.required = append(r.required, requirement{key, "must exist by the constraint " + value.FormatName(k.Name)})
		}
	}
	return g
}

// ruleSet finds or adds the rules of a label or an edge type that has an id.
func (g *guard) ruleSet(o schema.Owner) *ruleSet {
	table := &g.labels
	if o.Edge {
		table = &g.types
	}
	id, _ := g.catalog.ID(o)
	for len(*table) <= int(id) {
		*table = append(*table, nil)
	}
	if (*table)[id] == nil {
		(*table)[id] = &ruleSet{Definition: schema.Definition{Owner: o}, id: id, bindings: map[value.KeyID]*conform.Binding{}}
		g.all = append(g.all, (*table)[id])
	}
	return (*table)[id]
}

// ends returns the ids of labels, and watches them, since a node that loses one may strand an edge.
func (g *guard) ends(labels []string) (ids []value.LabelID) {
	for _, name := range labels {
		if id, ok := g.catalog.LabelID(name); ok {
			g.ruleSet(schema.Owner{Name: name})
			ids = append(ids, id)
		}
	}
	return ids
}

func at[ID ~uint16](table []*ruleSet, id ID) *ruleSet {
	if int(id) < len(table) {
		return table[id]
	}
	return nil
}

func (g *guard) WatchesLabel(label value.LabelID) bool { return at(g.labels, label) != nil }
func (g *guard) WatchesType(typ value.TypeID) bool     { return at(g.types, typ) != nil }
func (g *guard) AdmitLabel(label value.LabelID) error  { return at(g.labels, label).admit() }
func (g *guard) AdmitType(typ value.TypeID) error      { return at(g.types, typ).admit() }

func (r *ruleSet) admit() error {
	if r == nil {
		return nil
	}
	return Writable(r.Owner, r.State)
}

// Writable refuses a write to a label or an edge type in a state that allows none.
func Writable(o schema.Owner, state schema.State) error {
	if state.Visible() {
		return nil
	}
	err := fault.New(fault.Constraint, "State", "the %s is in the state %s and cannot be written", o, state)
	if state == schema.Tombstone {
		return err.WithHint("to use the name again, run DROP %s %s", strings.ToUpper(o.Noun()), value.FormatName(o.Name))
	}
	return err.WithHint("to bring it back, run ALTER %s %s SET STATE active", strings.ToUpper(o.Noun()), value.FormatName(o.Name))
}

func (g *guard) NodeValue(labels []value.LabelID, key value.KeyID, v value.Value) (value.Value, error) {
	return admitValue(g, g.labels, labels, key, v)
}

func (g *guard) EdgeValue(typ value.TypeID, key value.KeyID, v value.Value) (value.Value, error) {
	return admitValue(g, g.types, []value.TypeID{typ}, key, v)
}

// admitValue applies every declaration of the key. Where one of a node's labels is strict, one of
// them, not necessarily the same, must declare it.
func admitValue[ID ~uint16](g *guard, table []*ruleSet, ids []ID, key value.KeyID, v value.Value) (_ value.Value, err error) {
	var strict *ruleSet
	declared := false
	for _, id := range ids {
		r := at(table, id)
		if r == nil {
			continue
		}
		if b := r.bindings[key]; b != nil {
			if v, err = b.Apply(v); err != nil {
				return nil, err
			}
			declared = true
		} else if r.Strict && strict == nil {
			strict = r
		}
	}
	if strict != nil && !declared && !schema.Reserved(g.catalog.KeyName(key)) {
		return nil, strict.undeclared(g.catalog.KeyName(key), v)
	}
	return v, nil
}

func (r *ruleSet) undeclared(name string, v value.Value) error {
	if name == schema.DocumentKey {
		return fault.New(fault.Constraint, "NotADocument", "the %s is not a document label, so the property %s cannot hold the value %s",
			r.Owner, name, value.Brief(v)).WithHint("only a label declared with DOCUMENT or is_document has one")
	}
	err := fault.New(fault.Constraint, "UndeclaredProperty", "the property %s of %s is not declared, so it cannot hold the value %s",
		value.FormatName(name), r.Owner, value.Brief(v))
	names := make([]string, len(r.Properties))
	for i, p := range r.Properties {
		names[i] = p.Name
	}
	if closest, ok := spelling.Closest(name, names); ok {
		return err.WithHint("did you mean %s?", value.FormatName(closest))
	}
	return err.WithHint("declare it with ALTER %s %s ADD PROPERTY", strings.ToUpper(r.Owner.Noun()), value.FormatName(r.Owner.Name))
}

func (g *guard) NodeColumn(labels []value.LabelID, key value.KeyID, v *batch.Vector) bool {
	for _, label := range labels {
		if !g.keeps(at(g.labels, label), key, v) {
			return false
		}
	}
	return true
}

func (g *guard) EdgeColumn(typ value.TypeID, key value.KeyID, v *batch.Vector) bool {
	return g.keeps(at(g.types, typ), key, v)
}

// keeps reports whether it is plain that r takes all of a column as it is.
func (g *guard) keeps(r *ruleSet, key value.KeyID, v *batch.Vector) bool {
	if r == nil || v.Kind == batch.Null {
		return true
	}
	if b := r.bindings[key]; b != nil {
		return b.Keeps(v)
	}
	return !r.Strict || schema.Reserved(g.catalog.KeyName(key))
}
