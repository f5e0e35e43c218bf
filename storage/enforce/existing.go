package enforce

import (
	"bytes"
	"context"
	"slices"
	"sort"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Existing holds the entities of a label or an edge type to the transaction's catalog, which has
// just changed. It rewrites the values that a declared type stores in another form, and counts them.
func Existing(ctx context.Context, tx *storage.Tx, o schema.Owner) (converted int64, err error) {
	g := compile(tx.View().Catalog())
	r := g.ruleSet(o)
	if r.Strict || len(r.bindings) > 0 {
		if converted, err = g.conformAll(ctx, tx, r); err != nil {
			return 0, err
		}
	}
	return converted, Constraints(ctx, tx.View().Unhidden(), o)
}

// Constraints checks existence, uniqueness and the ends of edges for all of a label or an edge type.
func Constraints(ctx context.Context, s *storage.Snapshot, o schema.Owner) error {
	r := compile(s.Catalog()).ruleSet(o)
	if len(r.required)+len(r.unique)+len(r.Sources)+len(r.Targets) == 0 {
		return nil
	}
	v := verifier{s: s}
	return EachBatch(ctx, s, o, func(ids *batch.Vector) error {
		for i := 0; o.Edge && i < ids.N; i++ {
			if err := v.ends(r, value.VID(ids.Src[i]), value.VID(ids.Dst[i])); err != nil {
				return err
			}
		}
		return v.properties(r, ids)
	})
}

// EachBatch visits the nodes with a label, or the edges of a type, until the context ends.
func EachBatch(ctx context.Context, s *storage.Snapshot, o schema.Owner, visit func(ids *batch.Vector) error) error {
	checked := func(ids *batch.Vector) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return visit(ids)
	}
	switch id, ok := s.Catalog().ID(o); {
	case !ok:
		return nil
	case o.Edge:
		return s.EachEdgeBatch(value.TypeID(id), checked)
	default:
		return s.EachNodeBatch(value.LabelID(id), checked)
	}
}

func (g *guard) conformAll(ctx context.Context, tx *storage.Tx, r *ruleSet) (converted int64, err error) {
	frozen := tx.Freeze()
	defer frozen.Release()
	s := frozen.Unhidden()
	keys := Keys(s, r.Owner)
	var column batch.Vector
	err = EachBatch(ctx, s, r.Owner, func(ids *batch.Vector) error {
		for _, key := range keys {
			if !r.Strict && r.bindings[key] == nil {
				continue
			}
			if err := s.ReadProperty(key, ids, &column); err != nil {
				return err
			}
			if g.keeps(r, key, &column) {
				continue
			}
			for i := range ids.N {
				changed, err := g.conform(tx, s, ids.Get(i), key, column.Get(i))
				if err != nil {
					return err
				}
				if changed {
					converted++
				}
			}
		}
		return nil
	})
	return converted, err
}

// Keys lists, in order, the properties that entities of a label or an edge type may have.
func Keys(s *storage.Snapshot, o schema.Owner) []value.KeyID {
	var keys []value.KeyID
	switch id, ok := s.Catalog().ID(o); {
	case !ok:
	case o.Edge:
		keys = append(keys, s.Edges(value.TypeID(id)).Keys()...)
	default:
		for _, partition := range s.LabelPartitions(value.LabelID(id)) {
			keys = append(keys, s.Nodes(partition).Keys()...)
		}
	}
	sort.Slice(keys, func(i, j int) bool { return keys[i] < keys[j] })
	return slices.Compact(keys)
}

// conformNode holds all properties of a node to the labels that it has now.
func (g *guard) conformNode(tx *storage.Tx, node value.VID) error {
	properties, err := tx.View().Unhidden().Properties(node)
	if err != nil {
		return err
	}
	for _, name := range properties.Keys() {
		key, _ := g.catalog.KeyID(name)
		if _, err := g.conform(tx, tx.View().Unhidden(), node, key, properties[name]); err != nil {
			return err
		}
	}
	return nil
}

// conform checks a stored value, and stores it again if it should have another form.
func (g *guard) conform(tx *storage.Tx, s *storage.Snapshot, entity value.Value, key value.KeyID, v value.Value) (changed bool, err error) {
	var stored value.Value
	switch node, isNode := entity.(value.VID); {
	case v == nil:
		return false, nil
	case isNode:
		stored, err = g.NodeValue(s.Labels(node), key, v)
	default:
		stored, err = g.EdgeValue(entity.(value.Edge).ID.Type(), key, v)
	}
	if err != nil || bytes.Equal(value.AppendBinary(nil, stored), value.AppendBinary(nil, v)) {
		return false, err
	}
	_, err = tx.SetProperty(entity, key, stored)
	return true, err
}
