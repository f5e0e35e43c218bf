package enforce

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/storage/index"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// batchRows is the number of entities whose properties are read together.
const batchRows = 2048

func (g *guard) Verify(tx *storage.Tx, nodes, relabelled []value.VID, edges []value.Edge) error {
	for _, node := range relabelled {
		if err := g.conformNode(tx, node); err != nil {
			return err
		}
	}
	v := verifier{s: tx.View().Unhidden()}
	for _, r := range g.all {
		var err error
		if r.Owner.Edge {
			err = v.changedEdges(r, edges, relabelled)
		} else if len(r.required)+len(r.unique) > 0 {
			err = v.changedNodes(r, nodes)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// verifier checks the rules that span properties or entities.
type verifier struct {
	s       *storage.Snapshot
	ids     batch.Vector
	columns []*batch.Vector
	found   []int64
	list    storage.ListBuffer
}

func (v *verifier) changedNodes(r *ruleSet, nodes []value.VID) error {
	for part := range slices.Chunk(nodes, batchRows) {
		v.ids.Reset(batch.Node, len(part))
		v.ids.Ints = v.ids.Ints[:0]
		for _, node := range part {
			if v.s.HasLabel(node, value.LabelID(r.id)) {
				v.ids.Ints = append(v.ids.Ints, int64(node))
			}
		}
		v.ids.N = len(v.ids.Ints)
		if err := v.properties(r, &v.ids); err != nil {
			return err
		}
	}
	return nil
}

func (v *verifier) changedEdges(r *ruleSet, edges []value.Edge, relabelled []value.VID) error {
	for part := range slices.Chunk(edges, batchRows) {
		v.ids.Reset(batch.Edge, len(part))
		v.ids.Ints = v.ids.Ints[:0]
		for _, edge := range part {
			if edge.ID.Type() != value.TypeID(r.id) {
				continue
			}
			if err := v.ends(r, edge.Src, edge.Dst); err != nil {
				return blame(err, r.Owner, int64(edge.ID))
			}
			v.ids.Ints = append(v.ids.Ints, int64(edge.ID))
		}
		v.ids.N = len(v.ids.Ints)
		if err := v.properties(r, &v.ids); err != nil {
			return err
		}
	}
	for _, node := range relabelled {
		for _, dir := range []storage.Direction{storage.Outgoing, storage.Incoming} {
			if err := v.stranded(r, node, dir); err != nil {
				return err
			}
		}
	}
	return nil
}

func (v *verifier) ends(r *ruleSet, src, dst value.VID) error {
	if err := v.end(r, src, storage.Outgoing); err != nil {
		return err
	}
	return v.end(r, dst, storage.Incoming)
}

// end says why an edge of r's type may not leave or reach the node.
func (v *verifier) end(r *ruleSet, node value.VID, dir storage.Direction) error {
	names, ids, verb, rule := r.Sources, r.sources, "start", "src_labels"
	if dir == storage.Incoming {
		names, ids, verb, rule = r.Targets, r.targets, "end", "dst_labels"
	}
	if len(names) == 0 || slices.ContainsFunc(ids, func(label value.LabelID) bool { return v.s.HasLabel(node, label) }) {
		return nil
	}
	var pattern strings.Builder
	for _, label := range v.s.Labels(node) {
		pattern.WriteString(":" + value.FormatName(v.s.Catalog().LabelName(label)))
	}
	return fault.New(fault.Constraint, "EdgeEnds", "the %s must %s at a node labelled %s (%s), not at (%s) with id %d",
		r.Owner, verb, joinNames(names, " or "), rule, pattern.String(), int64(node))
}

// stranded checks the edges that a node had before its labels changed.
func (v *verifier) stranded(r *ruleSet, node value.VID, dir storage.Direction) error {
	refusal := v.end(r, node, dir)
	if refusal == nil {
		return nil
	}
	for _, a := range v.s.Adjacencies(value.TypeID(r.id), dir, node.Partition()) {
		switch neighbours, _, err := a.List(node.Offset(), &v.list); {
		case err != nil:
			return err
		case len(neighbours) > 0:
			return refusal
		}
	}
	return nil
}

// properties checks existence and uniqueness for entities that all belong to r.
func (v *verifier) properties(r *ruleSet, ids *batch.Vector) error {
	if ids.N == 0 {
		return nil
	}
	for _, need := range r.required {
		columns, err := v.read(ids, need.key)
		if err != nil {
			return err
		}
		for i := range ids.N {
			if columns[0].IsNull(i) {
				return blame(fault.New(fault.Constraint, "PropertyMissing", "the property %s of %s %s, but its value is null on %s",
					value.FormatName(v.s.Catalog().KeyName(need.key)), r.Owner, need.rule, entity(r.Owner, ids.Ints[i])), r.Owner, ids.Ints[i])
			}
		}
	}
	for _, x := range r.unique {
		if err := v.unique(x, ids); err != nil {
			return err
		}
	}
	return nil
}

func (v *verifier) read(ids *batch.Vector, keys ...value.KeyID) ([]*batch.Vector, error) {
	for i, key := range keys {
		if i == len(v.columns) {
			v.columns = append(v.columns, &batch.Vector{})
		}
		if err := v.s.ReadProperty(key, ids, v.columns[i]); err != nil {
			return nil, err
		}
	}
	return v.columns[:len(keys)], nil
}

func (v *verifier) unique(x *schema.Index, ids *batch.Vector) error {
	lookup, err := index.Open(v.s, x)
	if err != nil {
		return err
	}
	columns, err := v.read(ids, x.Keys...)
	if err != nil {
		return err
	}
	for i := range ids.N {
		if v.found, err = lookup.EqualRow(v.found[:0], columns, i); err != nil {
			return err
		}
		if len(v.found) > 1 {
			return blame(duplicate(x, columns, i, v.found[0]), x.Owner, v.found[1])
		}
	}
	return nil
}

func duplicate(x *schema.Index, columns []*batch.Vector, row int, holder int64) error {
	values := make([]string, len(columns))
	for i, column := range columns {
		values[i] = value.Brief(column.Get(row))
	}
	subject, held := "property "+joinNames(x.Properties, ", "), "value "+values[0]
	if len(values) > 1 {
		subject, held = "properties ("+joinNames(x.Properties, ", ")+")", "values ("+strings.Join(values, ", ")+")"
	}
	return fault.New(fault.Constraint, "NotUnique", "the %s of %s must be unique by the constraint %s, but %s already has the %s",
		subject, x.Owner, value.FormatName(x.Name), entity(x.Owner, holder), held)
}

func entity(o schema.Owner, id int64) string {
	if o.Edge {
		return fmt.Sprintf("the edge with id %d", id)
	}
	return fmt.Sprintf("the node with id %d", id)
}

func joinNames(names []string, separator string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = value.FormatName(name)
	}
	return strings.Join(quoted, separator)
}
