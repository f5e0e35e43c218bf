package ddl

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/schema/schemafile"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// ApplyFile makes the database hold all that a schema file declares, and leaves alone what the
// file does not mention. After an error, roll the transaction back to before the call.
func ApplyFile(ctx context.Context, tx *storage.Tx, f *schemafile.File) (Result, error) {
	e := editor{ctx: ctx, tx: tx, repeatable: true}
	for _, warning := range f.Warnings {
		e.warn("Schema", "%s", warning)
	}
	err := e.applyFile(f)
	return e.finish(err)
}

// applyRule gives a property's rule to every label that declares the property or has it.
func (e *editor) applyRule(f *schemafile.File) error {
	name, bound := f.Definitions[0].Properties[0].Name, false
	for _, label := range e.catalog().Labels() {
		owner := schema.Owner{Name: e.catalog().LabelName(label)}
		has, err := e.hasProperty(label, owner, name)
		if err == nil && has {
			bound, err = true, e.applyFile(f.For(owner))
		}
		if err != nil {
			return err
		}
	}
	if !bound {
		e.warn("Schema", "the rule for %s binds nothing, since no label has that property; name one with \"nodeLabel\"", value.FormatName(name))
	}
	return nil
}

func (e *editor) hasProperty(label value.LabelID, owner schema.Owner, name string) (has bool, _ error) {
	if d := e.catalog().Definition(owner); d != nil {
		if _, declared := d.Property(name); declared {
			return d.State.Visible(), nil
		}
	}
	key, known := e.catalog().KeyID(name)
	if !known {
		return false, nil
	}
	var values batch.Vector
	err := e.tx.View().EachNodeBatch(label, func(ids *batch.Vector) (err error) {
		if !has {
			err = e.tx.View().ReadProperty(key, ids, &values)
		}
		for i := 0; !has && err == nil && i < values.N; i++ {
			has = !values.IsNull(i)
		}
		return cmp.Or(err, e.ctx.Err())
	})
	return has, err
}

func (e *editor) applyFile(f *schemafile.File) error {
	if f.Unowned {
		return e.applyRule(f)
	}
	if err := e.assignIDs(f); err != nil {
		return err
	}
	for _, d := range f.Definitions {
		if err := e.declareFrom(f, d); err != nil {
			return err
		}
	}
	for _, k := range f.Constraints {
		if err := e.createConstraint(k, false); err != nil {
			return err
		}
	}
	for _, x := range f.Indexes {
		if err := e.createIndex(x, false); err != nil {
			return err
		}
	}
	// States come last, since what is hidden cannot be changed.
	for _, d := range f.Definitions {
		if d.State == "" {
			continue
		}
		if err := e.setState(d.Owner, d.State); err != nil {
			return err
		}
	}
	return e.describeGraph(f.Metadata)
}

func (e *editor) declareFrom(f *schemafile.File, d schema.Definition) error {
	switch old := e.catalog().Definition(d.Owner); {
	case old == nil:
	case f.Partial:
		// A WIA export that is imported again must not widen the types that it could not name.
		d.Properties = slices.Clone(d.Properties)
		for i, p := range d.Properties {
			if was, ok := old.Property(p.Name); ok && schemafile.Refines(&was.Type, &p.Type) {
				d.Properties[i].Type = was.Type
			}
		}
		d = merged(old, &d)
	case !old.State.Visible() && d.State.Visible():
		if err := e.setState(d.Owner, d.State); err != nil {
			return err
		}
	}
	return e.declare(d)
}

// assignIDs gives labels and edge types the ids that the file has for them. An id is part of
// every VID or EID, so one that is in use cannot move.
func (e *editor) assignIDs(f *schemafile.File) error {
	before := e.catalog()
	c := before
	for _, d := range f.Definitions {
		id, ok := f.IDs[d.Owner]
		if old, known := before.ID(d.Owner); !ok || old == id {
			continue
		} else if known && e.populated(d.Owner) {
			return schema.Errorf("the schema gives the %s the id %d, but it has data under the id %d", d.Owner, id, old).
				WithHint("leave the ids out of the schema, or apply it to a new database and import the data there")
		}
		holder := schema.Owner{Name: before.LabelName(value.LabelID(id))}
		if d.Owner.Edge {
			holder = schema.Owner{Name: before.TypeName(value.TypeID(id)), Edge: true}
		}
		if holder.Name != "" && e.populated(holder) {
			return schema.Errorf("the schema gives the %s the id %d, but the %s has data under that id", d.Owner, id, holder).
				WithHint("leave the ids out of the schema, or apply it to a new database and import the data there")
		}
		c = c.WithID(d.Owner, id)
	}
	if c == before {
		return nil
	}
	return e.install(c.Resolved())
}

func (e *editor) populated(o schema.Owner) bool {
	id, _ := e.catalog().ID(o)
	return count(e.data(), o) > 0 || !o.Edge && e.data().Nodes(value.LabelID(id)).Count() > 0
}

func (e *editor) describeGraph(m schema.Metadata) error {
	old := e.catalog().Metadata()
	entries := schemafile.MetadataMap(old)
	maps.Copy(entries, schemafile.MetadataMap(m))
	next := schemafile.WIAMetadata(entries)
	next.SchemaVersion = cmp.Or(m.SchemaVersion, old.SchemaVersion)
	if next.SchemaVersion == old.SchemaVersion && value.Equivalent(entries, schemafile.MetadataMap(old)) {
		return nil
	}
	return e.install(e.catalog().WithMetadata(next))
}
