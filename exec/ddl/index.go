package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/fulltext"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/jsonpath"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/enforce"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/vector"
)

func (e *editor) createIndex(x schema.Index, ifNotExists bool) error {
	warning, err := e.normalize(&x)
	if err != nil {
		return err
	}
	c := e.catalog()
	if taken := c.Index(x.Name) != nil || c.Constraint(x.Name) != nil; taken {
		if old := c.Index(x.Name); ifNotExists || e.repeatable && old != nil && sameIndex(old, &x) {
			return nil
		}
		return nameTaken(x.Name)
	}
	for _, old := range c.Indexes() {
		// One that an import or a constraint made does not stand in the way of a named one.
		switch implicit := old.Unique || old.Imported(); {
		case !x.Covers(old) || implicit && x.Name != "":
		case implicit || ifNotExists || e.repeatable && sameIndex(old, &x):
			return nil
		default:
			return schema.Errorf("the index %s already covers the same", value.FormatName(old.Name)).
				WithHint("add IF NOT EXISTS, or drop it first")
		}
	}
	if err := enforce.Writable(x.Owner, c.State(x.Owner)); err != nil {
		return err
	}
	x.Name = cmp.Or(x.Name, c.FreeName(x.DefaultName()))
	if err := cmp.Or(validNames("index", x.Name), e.declaredProperties(x.Owner, x.Properties)); err != nil {
		return err
	}
	if warning != "" {
		e.warn("Index", "%s", warning)
	}
	e.IndexesAdded++
	return e.install(c.WithIndex(x))
}

// sameIndex ignores the options of ordered indexes, which all name the same structure.
func sameIndex(a, b *schema.Index) bool {
	tuned := a.Kind == schema.VectorIndex || a.Kind == schema.FullTextIndex
	return a.Covers(b) && (!tuned || len(a.Options)+len(b.Options) == 0 || value.Equivalent(a.Options, b.Options))
}

func nameTaken(name string) error {
	return schema.Errorf("an index or a constraint is already named %s", value.FormatName(name)).
		WithHint("add IF NOT EXISTS, choose another name, or drop it first")
}

// declaredProperties refuses properties that a strict owner can never have.
func (e *editor) declaredProperties(o schema.Owner, names []string) error {
	d := e.catalog().Definition(o)
	for _, name := range names {
		if d != nil && !d.Allows(name) {
			return noProperty(d, name)
		}
	}
	return nil
}

// normalize checks a definition and brings its path and options into their one spelling.
func (e *editor) normalize(x *schema.Index) (warning string, err error) {
	if err := validShape(x); err != nil {
		return "", err
	}
	switch x.Kind {
	case schema.VectorIndex:
		config, err := vector.ParseConfig(x.Options)
		if err != nil {
			return "", err
		}
		x.Options = config.Options()
		return config.Warning(), e.holdsVectors(x, &config)
	case schema.FullTextIndex:
		config, err := fulltext.ParseConfig(x.Options)
		x.Options = config.Options()
		return "", err
	case schema.JSONIndex:
		path, err := jsonpath.Parse(x.Path)
		if err != nil {
			return "", err
		}
		x.Path = path.String()
	case schema.ScalarIndex, schema.UIDIndex:
	}
	if x.Owner.Edge {
		warning = "queries do not use an index on edges: they reach edges from their nodes"
	}
	return warning, validOrderedOptions(x)
}

func validShape(x *schema.Index) error {
	searches := x.Kind == schema.VectorIndex || x.Kind == schema.FullTextIndex
	switch n := len(x.Properties); {
	case x.Owner.Edge && x.Kind != schema.ScalarIndex:
		return fault.New(fault.Unsupported, "", "a %s index is for nodes, not for the %s", x.Kind, x.Owner)
	case searches && x.AllNodes():
		return schema.Errorf("a %s index needs a label", x.Kind)
	case x.Kind == schema.UIDIndex && n > 0:
		return schema.Errorf("a uid index names no properties")
	case x.Kind != schema.UIDIndex && n == 0:
		return schema.Errorf("a %s index needs a property", x.Kind)
	case (x.Kind == schema.VectorIndex || x.Kind == schema.JSONIndex) && n > 1:
		return schema.Errorf("a %s index is on one property, not %d", x.Kind, n)
	case (x.Kind == schema.JSONIndex) != (x.Path != ""):
		return schema.Errorf("a JSON index needs a path, and no other kind takes one")
	}
	if !x.AllNodes() {
		if err := validNames(x.Owner.Noun(), x.Owner.Name); err != nil {
			return err
		}
	}
	return validNames("property", x.Properties...)
}

// orderedTypes are the names that other systems give to what the ordered index does.
var orderedTypes = []string{"btree", "range", "hash", "bitmap"}

func validOrderedOptions(x *schema.Index) error {
	for _, name := range x.Options.Keys() {
		if name != "index_type" {
			return fault.New(fault.Argument, "InvalidArgumentValue", "unknown option %s for a %s index", value.FormatName(name), x.Kind)
		}
		if text, _ := x.Options[name].(value.String); !slices.Contains(orderedTypes, strings.ToLower(string(text))) {
			return fault.New(fault.Argument, "InvalidArgumentValue", "unknown index_type %s for a %s index", value.Brief(x.Options[name]), x.Kind).
				WithHint("use 'btree'")
		}
	}
	return nil
}

func (e *editor) holdsVectors(x *schema.Index, config *vector.Config) error {
	d := e.catalog().Definition(x.Owner)
	if d == nil {
		return nil
	}
	switch p, ok := d.Property(x.Properties[0]); {
	case !ok || slices.Contains([]schema.Base{schema.Any, schema.JSON, schema.List}, p.Type.Base):
		return nil
	case p.Type.Base == schema.Vector:
		return config.Admit(p.Type.Dimensions)
	default:
		return schema.Errorf("the property %s of %s is declared %s, so it cannot have a vector index", value.FormatName(p.Name), x.Owner, p.Type)
	}
}

func (e *editor) dropIndex(c *schema.DropIndex) error {
	switch x := e.catalog().Index(c.Name); {
	case x == nil && (c.IfExists || e.repeatable):
		return nil
	case x == nil:
		var names []string
		for _, other := range e.catalog().Indexes() {
			names = append(names, other.Name)
		}
		return missing("index", c.Name, names)
	case x.Unique:
		return schema.Errorf("the index %s belongs to a constraint", value.FormatName(c.Name)).WithHint("use DROP CONSTRAINT")
	}
	return e.dropDependents([]string{c.Name})
}

// dependents names the constraints and indexes of an owner that are on a property, or with "" all.
func (e *editor) dependents(o schema.Owner, property string) (names []string) {
	for _, k := range e.catalog().Constraints() {
		if k.Owner == o && (property == "" || slices.Contains(k.Properties, property)) {
			names = append(names, k.Name)
		}
	}
	for _, x := range e.catalog().Indexes() {
		if x.Owner == o && !x.Unique && (property == "" || slices.Contains(x.Properties, property)) {
			names = append(names, x.Name)
		}
	}
	return names
}

// dropDependents drops constraints, with their indexes, and indexes.
func (e *editor) dropDependents(names []string) (err error) {
	if len(names) == 0 {
		return nil
	}
	c := e.catalog()
	for _, name := range names {
		if c.Constraint(name) != nil {
			e.ConstraintsRemoved++
		} else {
			e.IndexesRemoved++
		}
		if c, err = c.WithoutConstraint(name); err != nil {
			return err
		}
		if c, err = c.WithoutIndex(name); err != nil {
			return err
		}
	}
	return e.install(c, nil)
}
