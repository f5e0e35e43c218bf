package storage

import (
	"context"
	"slices"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// SetCatalog installs a catalog that came from the view's. It builds the indexes whose IDs are new
// and drops those that are gone, but does not check the data. The transaction will commit by
// checkpoint, so that no index is ever built from the log.
func (tx *Tx) SetCatalog(ctx context.Context, c *schema.Catalog) error {
	if tx.ended {
		return errEnded
	}
	if c == tx.view.catalog {
		return nil
	}
	for _, old := range tx.view.catalog.Indexes() {
		if !slices.ContainsFunc(c.Indexes(), func(def *schema.Index) bool { return def.ID == old.ID }) {
			tx.view.indexes.Delete(tx.epoch, old.ID)
		}
	}
	tx.view.setCatalog(c)
	tx.adoptRules()
	tx.dropRecord()
	for _, def := range c.Indexes() {
		if tx.view.indexes.Get(def.ID) == nil {
			if err := tx.buildIndex(ctx, def); err != nil {
				return err
			}
		}
	}
	return nil
}

// eachOwned visits the entities of a label or a type, hidden or not, as they are when it starts.
func (tx *Tx) eachOwned(ctx context.Context, edges bool, id uint16, visit func(value.Value) error) error {
	if tx.ended {
		return errEnded
	}
	s := tx.Freeze()
	defer s.Release()
	each := func(ids *batch.Vector) error {
		err := canceled(ctx)
		for i := 0; i < ids.N && err == nil; i++ {
			if err = visit(ids.Get(i)); err == nil {
				err = tx.wrote()
			}
		}
		return err
	}
	if edges {
		return s.Unhidden().EachEdgeBatch(value.TypeID(id), each)
	}
	return s.Unhidden().EachNodeBatch(value.LabelID(id), each)
}

// DropLabel deletes, with their edges, the nodes that have a label and no other, and takes it off the rest.
func (tx *Tx) DropLabel(ctx context.Context, label value.LabelID) error {
	return tx.eachOwned(ctx, false, uint16(label), func(v value.Value) (err error) {
		node := v.(value.VID)
		if tx.labels = tx.view.appendLabels(tx.labels[:0], node); len(tx.labels) > 1 {
			_, err = tx.setLabel(node, label, false)
		} else {
			_, _, err = tx.DeleteNode(node, true)
		}
		return err
	})
}

// DropType deletes the edges of a type.
func (tx *Tx) DropType(ctx context.Context, typ value.TypeID) error {
	return tx.eachOwned(ctx, true, uint16(typ), func(v value.Value) error {
		_, err := tx.deleteEdge(v.(value.Edge))
		return err
	})
}

// MoveProperty renames a property on all entities of owner, or removes it if to is 0. It keeps the
// indexes right, and bypasses the guard.
func (tx *Tx) MoveProperty(ctx context.Context, owner schema.Owner, from, to value.KeyID) error {
	id, known := tx.view.catalog.ID(owner)
	if !known || from == to {
		return nil
	}
	return tx.eachOwned(ctx, owner.Edge, id, func(of value.Value) error {
		e, err := entityOf(of)
		if err != nil {
			return err
		}
		if to != 0 {
			v, err := tx.view.tableOf(e).get(from, e.offset())
			if v == nil || err != nil {
				return err
			}
			if _, err := tx.setProperty(e, to, value.Clone(v)); err != nil {
				return err
			}
		}
		_, err = tx.setProperty(e, from, nil)
		return err
	})
}
