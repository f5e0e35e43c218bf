package ddl

import (
	"cmp"
	"slices"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/enforce"
	"github.com/uniq-db/uniq/value"
)

func (e *editor) createConstraint(k schema.Constraint, ifNotExists bool) error {
	if len(k.Properties) == 0 {
		return schema.Errorf("a constraint on %s needs a property", k.Owner)
	}
	c := e.catalog()
	for _, old := range c.Constraints() {
		switch {
		case old.Kind != k.Kind || old.Owner != k.Owner || !slices.Equal(old.Properties, k.Properties):
		case ifNotExists || e.repeatable:
			return nil
		default:
			return schema.Errorf("the constraint %s already demands the same", value.FormatName(old.Name)).WithHint("add IF NOT EXISTS")
		}
	}
	if c.Index(k.Name) != nil || c.Constraint(k.Name) != nil {
		if ifNotExists {
			return nil
		}
		return nameTaken(k.Name)
	}
	k.Name = cmp.Or(k.Name, c.FreeName(k.DefaultName()))
	err := cmp.Or(validNames(k.Owner.Noun(), k.Owner.Name), validNames("property", k.Properties...), validNames("constraint", k.Name),
		e.declaredProperties(k.Owner, k.Properties), enforce.Writable(k.Owner, c.State(k.Owner)))
	if err != nil {
		return err
	}
	if c, err = c.WithConstraint(k); err == nil && k.Kind != schema.Existence {
		c, err = c.WithIndex(schema.Index{Name: k.Name, Kind: schema.ScalarIndex, Owner: k.Owner, Properties: k.Properties, Unique: true})
	}
	if err := e.install(c, err); err != nil {
		return err
	}
	e.ConstraintsAdded++
	return enforce.Constraints(e.ctx, e.data(), k.Owner)
}

func (e *editor) dropConstraint(c *schema.DropConstraint) error {
	switch {
	case e.catalog().Constraint(c.Name) != nil:
		return e.dropDependents([]string{c.Name})
	case c.IfExists || e.repeatable:
		return nil
	}
	var names []string
	for _, k := range e.catalog().Constraints() {
		names = append(names, k.Name)
	}
	return missing("constraint", c.Name, names)
}
