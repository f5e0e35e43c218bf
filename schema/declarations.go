package schema

import (
	"cmp"
	"slices"

	"github.com/uniq-db/uniq/value"
)

// declarations is the part of a catalog that only DDL changes. Catalogs that differ by names
// alone share it.
type declarations struct {
	definitions []*Definition
	constraints []*Constraint
	indexes     []*Index
	metadata    Metadata
	lastIndexID uint32

	// The rest is derived by resolve.
	byOwner      map[Owner]*Definition
	hiddenLabels []value.LabelID
	hiddenTypes  []value.TypeID
}

// Definitions returns the declared labels and edge types, in the order of their declaration.
func (c *Catalog) Definitions() []*Definition { return c.declared.definitions }

// Definition returns the declaration of a label or an edge type, or nil.
func (c *Catalog) Definition(o Owner) *Definition { return c.declared.byOwner[o] }

// State returns the state of a label or an edge type. One that is not declared is Active.
func (c *Catalog) State(o Owner) State {
	if d := c.Definition(o); d != nil {
		return d.State
	}
	return Active
}

// HiddenLabels returns the labels that are in the state Hidden. A Tombstone has no data to hide.
func (c *Catalog) HiddenLabels() []value.LabelID { return c.declared.hiddenLabels }

// HiddenTypes returns the edge types that are in the state Hidden.
func (c *Catalog) HiddenTypes() []value.TypeID { return c.declared.hiddenTypes }

// Constraints returns all constraints, the oldest first.
func (c *Catalog) Constraints() []*Constraint { return c.declared.constraints }

// Constraint returns the constraint of that name, or nil.
func (c *Catalog) Constraint(name string) *Constraint {
	return find(c.declared.constraints, func(k *Constraint) bool { return k.Name == name })
}

// Indexes returns all indexes, in ascending order of ID.
func (c *Catalog) Indexes() []*Index { return c.declared.indexes }

// Index returns the index of that name, or nil.
func (c *Catalog) Index(name string) *Index {
	return find(c.declared.indexes, func(x *Index) bool { return x.Name == name })
}

// Metadata returns the description of the graph.
func (c *Catalog) Metadata() Metadata { return c.declared.metadata }

// SameDeclarations reports whether c came from other by adding names and nothing else.
func (c *Catalog) SameDeclarations(other *Catalog) bool { return c.declared == other.declared }

// WithDefinition adds a definition, or replaces the one of the same owner. Like the other With
// methods it adds the names that it needs, and does not look at data.
func (c *Catalog) WithDefinition(d Definition) (*Catalog, error) {
	d.State = cmp.Or(d.State, Active)
	return c.edit(func(next *declarations) {
		next.definitions = replaced(next.definitions, c.Definition(d.Owner), &d)
	})
}

// WithoutDefinition removes a definition. The name keeps its id.
func (c *Catalog) WithoutDefinition(o Owner) (*Catalog, error) {
	return c.edit(func(next *declarations) { next.definitions = replaced(next.definitions, c.Definition(o), nil) })
}

// WithConstraint adds a constraint, or replaces the one of the same name. Its index is separate.
func (c *Catalog) WithConstraint(k Constraint) (*Catalog, error) {
	return c.edit(func(next *declarations) { next.constraints = replaced(next.constraints, c.Constraint(k.Name), &k) })
}

// WithoutConstraint removes a constraint.
func (c *Catalog) WithoutConstraint(name string) (*Catalog, error) {
	return c.edit(func(next *declarations) { next.constraints = replaced(next.constraints, c.Constraint(name), nil) })
}

// WithIndex adds an index under a new ID, in place of any of the same name.
func (c *Catalog) WithIndex(x Index) (*Catalog, error) {
	return c.edit(func(next *declarations) {
		next.lastIndexID++
		x.ID = next.lastIndexID
		next.indexes = append(replaced(next.indexes, c.Index(x.Name), nil), &x)
	})
}

// WithoutIndex removes an index.
func (c *Catalog) WithoutIndex(name string) (*Catalog, error) {
	return c.edit(func(next *declarations) { next.indexes = replaced(next.indexes, c.Index(name), nil) })
}

// WithMetadata replaces the description of the graph.
func (c *Catalog) WithMetadata(m Metadata) (*Catalog, error) {
	return c.edit(func(next *declarations) { next.metadata = m })
}

// Resolved brings the ids in declarations up to date after WithID.
func (c *Catalog) Resolved() (*Catalog, error) { return c.edit(func(*declarations) {}) }

func (c *Catalog) edit(change func(*declarations)) (*Catalog, error) {
	next := c.fork()
	next.declared = new(*c.declared)
	change(next.declared)
	return next.resolve()
}

// resolve gives an id to every name that a declaration uses, and derives the lookup tables.
// Nobody else holds c.declared yet.
func (c *Catalog) resolve() (*Catalog, error) {
	d := c.declared
	r := resolver{catalog: c}
	d.byOwner = make(map[Owner]*Definition, len(d.definitions))
	d.hiddenLabels, d.hiddenTypes = nil, nil
	for _, def := range d.definitions {
		d.byOwner[def.Owner] = def
		id := r.owner(def.Owner)
		switch {
		case def.State == Hidden && def.Owner.Edge:
			d.hiddenTypes = append(d.hiddenTypes, value.TypeID(id))
		case def.State == Hidden:
			d.hiddenLabels = append(d.hiddenLabels, value.LabelID(id))
		}
		for _, p := range def.Properties {
			r.keys(p.Name)
		}
	}
	for _, k := range d.constraints {
		r.owner(k.Owner)
		r.keys(k.Properties...)
	}
	d.indexes = slices.Clone(d.indexes)
	for i, x := range d.indexes {
		d.indexes[i] = r.index(x)
	}
	return r.catalog, r.err
}

// resolver adds names to a catalog, and remembers the first failure.
type resolver struct {
	catalog *Catalog
	err     error
}

func (r *resolver) owner(o Owner) uint16 {
	if r.err == nil {
		r.catalog, r.err = r.catalog.withOwner(o)
	}
	id, _ := r.catalog.ID(o)
	return id
}

func (r *resolver) keys(names ...string) []value.KeyID {
	keys := make([]value.KeyID, len(names))
	for i := 0; i < len(names) && r.err == nil; i++ {
		r.catalog, keys[i], r.err = r.catalog.WithKey(names[i])
	}
	return keys
}

// index returns x itself if its ids are right already, so that its address can identify it.
func (r *resolver) index(x *Index) *Index {
	var label value.LabelID
	var typ value.TypeID
	if x.Owner.Edge {
		typ = value.TypeID(r.owner(x.Owner))
	} else if !x.AllNodes() {
		label = value.LabelID(r.owner(x.Owner))
	}
	keys := r.keys(x.Properties...)
	if x.Label == label && x.Type == typ && slices.Equal(x.Keys, keys) {
		return x
	}
	resolved := *x
	resolved.Label, resolved.Type, resolved.Keys = label, typ, keys
	return &resolved
}

func find[T any](list []*T, match func(*T) bool) *T {
	if i := slices.IndexFunc(list, match); i >= 0 {
		return list[i]
	}
	return nil
}

// replaced returns a copy of list with next in place of old. Either may be nil.
func replaced[T any](list []*T, old, next *T) []*T {
	list = slices.Clone(list)
	switch i := slices.Index(list, old); {
	case i >= 0 && next != nil:
		list[i] = next
	case i >= 0:
		list = slices.Delete(list, i, i+1)
	case next != nil:
		list = append(list, next)
	}
	return list
}
