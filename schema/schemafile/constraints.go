package schemafile

import (
	"strings"

	"github.com/uniq-db/uniq/schema"
)

var constraintKinds = map[string]schema.ConstraintKind{
	"unique": schema.Unique, "uniqueness": schema.Unique, "existence": schema.Existence, "nodekey": schema.NodeKey,
}

// readConstraints reads both of WIA's forms: an array tagged by type, and arrays under their types.
func (f *File) readConstraints(constraints *item) {
	if constraints.isArray() {
		for _, it := range constraints.children {
			if kind := it.need("type"); kind != nil {
				f.readConstraint(readConstraintKind(kind, kind.text()), it)
			}
		}
		return
	}
	for _, group := range constraints.members() {
		kind := readConstraintKind(group, group.name)
		for _, it := range group.elements() {
			f.readConstraint(kind, it)
		}
	}
}

func readConstraintKind(it *item, name string) schema.ConstraintKind {
	kind, ok := constraintKinds[plainWord(name)]
	if !ok {
		it.fail("must be unique, existence or nodeKey")
	}
	return kind
}

// plainWord lets NodeKey, nodeKey and node_key be the same.
func plainWord(word string) string { return strings.ToLower(strings.ReplaceAll(word, "_", "")) }

func (f *File) readConstraint(kind schema.ConstraintKind, it *item) {
	k := schema.Constraint{Name: it.get("name").text(), Kind: kind, Properties: it.need("property", "properties").texts()}
	if typ := it.get("edgeType"); typ != nil {
		k.Owner = schema.Owner{Name: typ.text(), Edge: true}
	} else {
		k.Owner.Name = it.need("nodeLabel").text()
	}
	it.done()
	f.Constraints = append(f.Constraints, k)
}

func constraintsText(c *schema.Catalog) text {
	var constraints []text
	for _, k := range c.Constraints() {
		kind, owner := string(k.Kind), "nodeLabel"
		if k.Kind == schema.NodeKey {
			kind = "nodeKey"
		}
		if k.Owner.Edge {
			owner = "edgeType"
		}
		constraints = append(constraints, object(
			member{"name", quoted(k.Name).when(k.Name != k.DefaultName())},
			member{"type", quoted(kind)}, member{owner, quoted(k.Owner.Name)}, propertyNames(k.Properties)))
	}
	return array(constraints)
}
