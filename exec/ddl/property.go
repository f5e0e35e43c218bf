package ddl

import (
	"cmp"
	"errors"
	"slices"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/enforce"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// alterable returns a copy of the definition of an owner, which is empty if it has none.
func (e *editor) alterable(o schema.Owner) (schema.Definition, error) {
	d := schema.Definition{Owner: o}
	if old := e.catalog().Definition(o); old != nil {
		d = *old
		d.Properties = slices.Clone(old.Properties)
	}
	return d, e.known(o)
}

func (e *editor) addProperty(c *schema.AddProperty) error {
	d, err := e.alterable(c.Owner)
	if err != nil {
		return err
	}
	switch old, ok := d.Property(c.Property.Name); {
	case !ok:
		d.Properties = append(d.Properties, c.Property)
	case c.IfNotExists:
		return nil
	case !e.repeatable || !old.Equal(&c.Property):
		return schema.Errorf("the property %s of %s is already declared, as %s", value.FormatName(old.Name), c.Owner, old.Type)
	}
	if err := e.declare(d); err != nil || !c.Unique {
		return err
	}
	return e.requireUnique(c.Owner, c.Property.Name)
}

var errFound = errors.New("found")

// has reports whether a property is declared or held by some entity of d's owner.
func (e *editor) has(d *schema.Definition, name string) (bool, error) {
	if _, declared := d.Property(name); declared {
		return true, nil
	}
	s := e.data()
	key, ok := s.Catalog().KeyID(name)
	if !ok || !slices.Contains(enforce.Keys(s, d.Owner), key) {
		return false, nil
	}
	var column batch.Vector
	err := enforce.EachBatch(e.ctx, s, d.Owner, func(ids *batch.Vector) error {
		if err := s.ReadProperty(key, ids, &column); err != nil {
			return err
		}
		for i := range column.N {
			if !column.IsNull(i) {
				return errFound
			}
		}
		return nil
	})
	if errors.Is(err, errFound) {
		return true, nil
	}
	return false, err
}

func noProperty(d *schema.Definition, name string) error {
	names := make([]string, len(d.Properties))
	for i, p := range d.Properties {
		names[i] = p.Name
	}
	return missing("property of "+d.Owner.String()+" named", name, names)
}

func movable(d *schema.Definition, names ...string) error {
	if slices.Contains(names, schema.IDKey) {
		return schema.Errorf("the property %s is immutable: it cannot be dropped or renamed, or be given by renaming", schema.IDKey)
	}
	return enforce.Writable(d.Owner, d.State)
}

func (e *editor) dropProperty(c *schema.DropProperty) error {
	d, err := e.alterable(c.Owner)
	if err != nil {
		return err
	}
	switch found, err := e.has(&d, c.Name); {
	case err != nil || !found && (c.IfExists || e.repeatable):
		return err
	case !found:
		return noProperty(&d, c.Name)
	}
	if err := movable(&d, c.Name); err != nil {
		return err
	}
	if err := e.dropDependents(e.dependents(c.Owner, c.Name)); err != nil {
		return err
	}
	d.Properties = slices.DeleteFunc(d.Properties, func(p schema.Property) bool { return p.Name == c.Name })
	return e.move(&d, c.Name, 0)
}

func (e *editor) renameProperty(c *schema.RenameProperty) error {
	d, err := e.alterable(c.Owner)
	if err != nil {
		return err
	}
	hasOld, errOld := e.has(&d, c.From)
	hasNew, errNew := e.has(&d, c.To)
	switch err := cmp.Or(errOld, errNew, validNames("property", c.To)); {
	case err != nil || !hasOld && hasNew && e.repeatable:
		return err
	case !hasOld:
		return noProperty(&d, c.From)
	case hasNew:
		return schema.Errorf("the %s already has a property %s", c.Owner, value.FormatName(c.To))
	}
	if p, ok := d.Property(c.From); ok {
		p.Name = c.To
	}
	if err := cmp.Or(movable(&d, c.From, c.To), validDefinition(&d, nil)); err != nil {
		return err
	}
	to, err := e.tx.KeyID(c.To)
	if err != nil {
		return err
	}
	// Indexes and constraints are taken off while the values move, and return under their names.
	counts, before := e.Result, e.catalog()
	names := e.dependents(c.Owner, c.From)
	if err := e.dropDependents(names); err != nil {
		return err
	}
	e.Result = counts
	if err := e.move(&d, c.From, to); err != nil {
		return err
	}
	after := e.catalog()
	for _, name := range names {
		if after, err = withRenamed(after, before, name, c); err != nil {
			return err
		}
	}
	if err := e.install(after, nil); err != nil {
		return err
	}
	return e.recheck(c.Owner)
}

// withRenamed adds to c the index and the constraint of a name in before, with a property renamed.
func withRenamed(c, before *schema.Catalog, name string, rename *schema.RenameProperty) (_ *schema.Catalog, err error) {
	renamed := func(properties []string) []string {
		properties = slices.Clone(properties)
		properties[slices.Index(properties, rename.From)] = rename.To
		return properties
	}
	if k := before.Constraint(name); k != nil {
		next := *k
		next.Properties = renamed(k.Properties)
		if c, err = c.WithConstraint(next); err != nil {
			return nil, err
		}
	}
	if x := before.Index(name); x != nil {
		next := *x
		next.Properties = renamed(x.Properties)
		return c.WithIndex(next)
	}
	return c, nil
}

// move installs d and moves a property's values to another key, or with 0 removes them.
func (e *editor) move(d *schema.Definition, name string, to value.KeyID) error {
	if e.catalog().Definition(d.Owner) != nil {
		if err := e.install(e.catalog().WithDefinition(*d)); err != nil {
			return err
		}
	}
	from, _ := e.catalog().KeyID(name)
	e.Changed = true
	if err := e.tx.MoveProperty(e.ctx, d.Owner, from, to); err != nil {
		return err
	}
	return e.recheck(e.entangled(d.Owner)...)
}
