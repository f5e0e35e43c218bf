package ddl

import (
	"cmp"
	"slices"
	"time"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/schema/conform"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/storage/enforce"
	"github.com/uniq-db/uniq/value"
)

func (e *editor) define(c *schema.Define) error {
	d := c.Definition
	switch old := e.catalog().Definition(d.Owner); {
	case old == nil:
	case old.State == schema.Tombstone && !e.repeatable:
		return enforce.Writable(old.Owner, old.State)
	case c.IfNotExists && declares(old):
		return nil
	case e.repeatable || !declares(old):
		d = merged(old, &d)
	default:
		return schema.Errorf("the %s is already declared", d.Owner).WithHint("add IF NOT EXISTS, or change it with ALTER")
	}
	if err := e.declare(d); err != nil {
		return err
	}
	return e.requireUnique(d.Owner, c.Unique...)
}

// declares reports whether a definition does more than hold a state.
func declares(d *schema.Definition) bool {
	return d.Strict || d.Document || len(d.Properties)+len(d.Sources)+len(d.Targets) > 0
}

// merged returns old with all that more says put in.
func merged(old, more *schema.Definition) schema.Definition {
	d := *old
	d.Strict, d.Document = old.Strict || more.Strict, old.Document || more.Document
	d.Properties = slices.Clone(old.Properties)
	for _, p := range more.Properties {
		if earlier, ok := d.Property(p.Name); ok {
			*earlier = p
		} else {
			d.Properties = append(d.Properties, p)
		}
	}
	if len(more.Sources) > 0 {
		d.Sources = more.Sources
	}
	if len(more.Targets) > 0 {
		d.Targets = more.Targets
	}
	return d
}

func (e *editor) requireUnique(o schema.Owner, properties ...string) error {
	for _, name := range properties {
		if err := e.createConstraint(schema.Constraint{Kind: schema.Unique, Owner: o, Properties: []string{name}}, true); err != nil {
			return err
		}
	}
	return nil
}

// declare puts d in place of any definition of its owner, whose state it keeps, and checks the data.
func (e *editor) declare(d schema.Definition) error {
	old := e.catalog().Definition(d.Owner)
	d.State = e.catalog().State(d.Owner)
	if old != nil {
		if d.CreatedAt = cmp.Or(d.CreatedAt, old.CreatedAt); d.Equal(old) {
			return nil
		}
	}
	d.CreatedAt = cmp.Or(d.CreatedAt, time.Now().UTC().Format(time.RFC3339))
	if err := cmp.Or(validDefinition(&d, old), enforce.Writable(d.Owner, d.State)); err != nil {
		return err
	}
	if err := e.install(e.catalog().WithDefinition(d)); err != nil {
		return err
	}
	return e.recheck(d.Owner)
}

func validDefinition(d, old *schema.Definition) error {
	names := make([]string, len(d.Properties))
	for i, p := range d.Properties {
		names[i] = p.Name
		if err := conform.Validate(d.Owner, &p); err != nil {
			return err
		}
		if p.Name == schema.DocumentKey && d.Strict && !d.Document {
			return schema.Errorf("the %s is not a document label, so it cannot have the property %s", d.Owner, p.Name)
		}
		if old == nil || p.Type.Base != schema.Vector {
			continue
		}
		if was, ok := old.Property(p.Name); ok && was.Type.Base == schema.Vector && was.Type.Dimensions != p.Type.Dimensions {
			return schema.Errorf("the property %s of %s is declared %s and cannot become %s", value.FormatName(p.Name), d.Owner, was.Type, p.Type).
				WithHint("drop the property and add it again")
		}
	}
	switch {
	case d.Owner.Edge && d.Document:
		return schema.Errorf("the %s cannot be a document: only labels can", d.Owner)
	case !d.Owner.Edge && len(d.Sources)+len(d.Targets) > 0:
		return schema.Errorf("the %s cannot have FROM or TO: only edge types can", d.Owner)
	}
	return cmp.Or(validNames(d.Owner.Noun(), d.Owner.Name), validNames("property", names...),
		validNames("source label", d.Sources...), validNames("target label", d.Targets...))
}

func (e *editor) setState(o schema.Owner, state schema.State) error {
	if err := e.known(o); err != nil {
		return err
	}
	d := schema.Definition{Owner: o, State: schema.Active}
	if old := e.catalog().Definition(o); old != nil {
		d = *old
	}
	switch {
	case d.State == state:
		return nil
	case d.State == schema.Tombstone:
		return schema.Errorf("the %s is a tombstone: its data is deleted and it cannot become %s", o, state).
			WithHint("drop it, and declare it again")
	case state == schema.Active && !declares(&d):
		return e.install(e.catalog().WithoutDefinition(o))
	case state == schema.Tombstone:
		if err := e.purge(o); err != nil {
			return err
		}
	case state == schema.Hidden && !o.Edge:
		if err := e.hideable(o); err != nil {
			return err
		}
	}
	d.State = state
	return e.install(e.catalog().WithDefinition(d))
}

// hideable looks at what hiding a label would do, since storage hides the label's whole partition.
func (e *editor) hideable(o schema.Owner) error {
	s := e.data()
	label, _ := s.Catalog().LabelID(o.Name)
	primary := s.LabelCount(label, label)
	if former := s.Nodes(label).Count() - primary; former > 0 {
		return schema.Errorf("hiding the %s would also hide the nodes that were created with it and no longer have it (%d)", o, former).
			WithHint("create those nodes anew under their present labels")
	}
	if others := count(s, o) - primary; others > 0 {
		e.warn("Schema", "the nodes whose first label was not %s (%d) stay visible, without that label", value.FormatName(o.Name), others)
	}
	return nil
}

func (e *editor) drop(c *schema.Drop) error {
	catalog := e.catalog()
	if catalog.Definition(c.Owner) == nil && count(e.data(), c.Owner) == 0 && len(e.dependents(c.Owner, "")) == 0 {
		if c.IfExists || e.repeatable {
			return nil
		}
		return cmp.Or(e.known(c.Owner), missing(c.Owner.Noun(), c.Owner.Name, nil))
	}
	return e.purge(c.Owner)
}

// purge deletes the data, the definition, the constraints and the indexes of an owner.
func (e *editor) purge(o schema.Owner) error {
	affected := e.entangled(o)
	if err := e.dropDependents(e.dependents(o, "")); err != nil {
		return err
	}
	if err := e.install(e.catalog().WithoutDefinition(o)); err != nil {
		return err
	}
	nodes, edges := totals(e.data())
	var err error
	if id, _ := e.catalog().ID(o); o.Edge {
		err = e.tx.DropType(e.ctx, value.TypeID(id))
	} else {
		err = e.tx.DropLabel(e.ctx, value.LabelID(id))
	}
	if err != nil {
		return err
	}
	nodesLeft, edgesLeft := totals(e.data())
	e.NodesDeleted += nodes - nodesLeft
	e.EdgesDeleted += edges - edgesLeft
	for _, d := range e.catalog().Definitions() {
		if !o.Edge && (slices.Contains(d.Sources, o.Name) || slices.Contains(d.Targets, o.Name)) {
			affected = append(affected, d.Owner)
		}
	}
	return e.recheck(affected...)
}

// entangled lists the other labels that nodes with a label may have too.
func (e *editor) entangled(o schema.Owner) (others []schema.Owner) {
	if o.Edge {
		return nil
	}
	s := e.data()
	label, _ := s.Catalog().LabelID(o.Name)
	partitions := s.LabelPartitions(label)
	for _, other := range s.Catalog().Labels() {
		if other != label && slices.ContainsFunc(partitions, func(p value.LabelID) bool { return s.LabelCount(other, p) > 0 }) {
			others = append(others, schema.Owner{Name: s.Catalog().LabelName(other)})
		}
	}
	return others
}

// count returns the number of nodes with a label, or of edges of a type.
func count(s *storage.Snapshot, o schema.Owner) (n int64) {
	id, ok := s.Catalog().ID(o)
	switch {
	case !ok:
		return 0
	case o.Edge:
		return s.Edges(value.TypeID(id)).Count()
	}
	for _, partition := range s.LabelPartitions(value.LabelID(id)) {
		n += s.LabelCount(value.LabelID(id), partition)
	}
	return n
}

func totals(s *storage.Snapshot) (nodes, edges int64) {
	for _, partition := range s.Partitions() {
		nodes += s.Nodes(partition).Count()
	}
	for _, typ := range s.EdgeTypes() {
		edges += s.Edges(typ).Count()
	}
	return nodes, edges
}
