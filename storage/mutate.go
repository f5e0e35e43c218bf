package storage

import (
	"math"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// The writes in this file change the view, its indexes and the log record. They keep the values
// that they are given. Replaying the log calls them too, so they trust no id.

func notFound(e entity) error {
	noun := "node"
	if e.edge {
		noun = "relationship"
	}
	return fault.New(fault.EntityNotFound, "DeletedEntityAccess", "%s %d does not exist, or has been deleted", noun, e.id)
}

// claim reserves n rows at the end of a table that is being edited, and returns the first.
func (t *Table) claim(n int) (uint32, error) {
	if uint64(t.end)+uint64(n) > math.MaxUint32 {
		return 0, fault.New(fault.Limit, "", "one label or edge type can be given at most %d ids", uint32(math.MaxUint32))
	}
	t.end += uint32(n)
	return t.end - uint32(n), nil
}

func partitionOf(labels []value.LabelID) value.LabelID {
	if len(labels) == 0 {
		return 0
	}
	return labels[0]
}

func (tx *Tx) createNode(labels []value.LabelID, props []Property) (value.VID, error) {
	partition := partitionOf(labels)
	t := tx.view.editTable(tx.epoch, false, uint32(partition))
	offset, err := t.claim(1)
	if err != nil {
		return 0, err
	}
	node := value.MakeVID(partition, offset)
	for _, label := range labels {
		if label != partition {
			t.setLabel(tx.epoch, node, label, true)
		}
	}
	tx.logCreateNode(labels, props)
	return node, tx.fill(t, nodeEntity(node), props)
}

func (tx *Tx) createEdge(typ value.TypeID, src, dst value.VID, props []Property) (value.Edge, error) {
	for _, end := range [...]entity{nodeEntity(src), nodeEntity(dst)} {
		if !tx.view.exists(end) {
			return value.Edge{}, notFound(end)
		}
	}
	t := tx.view.editTable(tx.epoch, true, uint32(typ))
	offset, err := t.claim(1)
	if err != nil {
		return value.Edge{}, err
	}
	edge := value.Edge{ID: value.MakeEID(typ, offset), Src: src, Dst: dst}
	if tx.typesAt != nil && !t.joins(edge) {
		tx.typesAt = nil
	}
	if err := tx.linkEnds(t, edge, false); err != nil {
		return value.Edge{}, err
	}
	tx.logCreateEdge(edge, props)
	return edge, tx.fill(t, edgeEntity(edge.ID), props)
}

// joins reports whether t has edges between the partitions of an edge's ends.
func (t *Table) joins(edge value.Edge) bool {
	_, found := findAdjacency(t.lists[Outgoing].Get(uint32(edge.Src.Partition())), edge.Dst.Partition())
	return found
}

func (tx *Tx) linkEnds(t *Table, edge value.Edge, removed bool) error {
	if err := t.link(tx.epoch, Outgoing, edge.Src, edge.Dst, edge.ID.Offset(), removed, &tx.held); err != nil {
		return err
	}
	return t.link(tx.epoch, Incoming, edge.Dst, edge.Src, edge.ID.Offset(), removed, &tx.held)
}

// fill gives a new entity its properties, and enters it in the indexes.
func (tx *Tx) fill(t *Table, e entity, props []Property) error {
	for _, p := range props {
		if err := t.put(tx.epoch, p.Key, e.offset(), p.Value, &tx.held); err != nil {
			return err
		}
	}
	return tx.indexNew(e)
}

func (tx *Tx) setProperty(e entity, key value.KeyID, v value.Value) (had bool, err error) {
	if !tx.view.exists(e) {
		return false, notFound(e)
	}
	t := tx.view.tableOf(e)
	group, row := t.locate(e.offset())
	if had, err = cellHas(t.cell(key, group), row); err != nil || !had && v == nil {
		return false, err
	}
	if err := tx.beforeChange(e, scope{key: key}); err != nil {
		return false, err
	}
	if err := tx.view.editTable(tx.epoch, e.edge, e.table()).put(tx.epoch, key, e.offset(), v, &tx.held); err != nil {
		return false, err
	}
	tx.logSet(e, key, v)
	return had, tx.afterChange(e)
}

func (tx *Tx) setLabel(node value.VID, label value.LabelID, on bool) (changed bool, err error) {
	e := nodeEntity(node)
	if !tx.view.exists(e) {
		return false, notFound(e)
	}
	if tx.view.hasLabel(node, label) == on {
		return false, nil
	}
	if err := tx.beforeChange(e, scope{label: label}); err != nil {
		return false, err
	}
	tx.view.editTable(tx.epoch, false, e.table()).setLabel(tx.epoch, node, label, on)
	tx.logLabel(node, label, on)
	return true, tx.afterChange(e)
}

func (tx *Tx) deleteEdge(edge value.Edge) (deleted bool, err error) {
	e := edgeEntity(edge.ID)
	if !tx.view.exists(e) {
		return false, nil
	}
	if !tx.view.tableOf(e).joins(edge) {
		return false, fault.New(fault.Internal, "", "relationship %d does not join nodes %d and %d", edge.ID, edge.Src, edge.Dst)
	}
	t, err := tx.erase(e)
	if err == nil {
		err = tx.linkEnds(t, edge, true)
	}
	if err != nil {
		return false, err
	}
	tx.logDeleteEdge(edge)
	return true, tx.afterChange(e)
}

func (tx *Tx) deleteNode(node value.VID) (deleted bool, err error) {
	e := nodeEntity(node)
	if !tx.view.exists(e) {
		return false, nil
	}
	tx.labels = tx.view.appendLabels(tx.labels[:0], node)
	t, err := tx.erase(e)
	if err != nil {
		return false, err
	}
	for _, label := range tx.labels {
		if label != node.Partition() {
			t.setLabel(tx.epoch, node, label, false)
		}
	}
	group, row := t.locate(node.Offset())
	t.unlabelled.remove(tx.epoch, group, row)
	tx.logDeleteNode(node)
	return true, tx.afterChange(e)
}

// erase begins a deletion: it removes the properties, which frees their space at the next
// checkpoint, and marks the row dead.
func (tx *Tx) erase(e entity) (*Table, error) {
	if err := tx.beforeChange(e, scope{}); err != nil {
		return nil, err
	}
	t := tx.view.editTable(tx.epoch, e.edge, e.table())
	group, row := t.locate(e.offset())
	tx.props = tx.props[:0]
	err := t.eachCellOf(e.offset(), func(key value.KeyID, c *propertyCell) error {
		has, err := cellHas(c, row)
		if has {
			tx.props = append(tx.props, Property{Key: key})
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for _, p := range tx.props {
		if err := t.put(tx.epoch, p.Key, e.offset(), nil, &tx.held); err != nil {
			return nil, err
		}
	}
	t.dead.add(tx.epoch, group, row)
	return t, nil
}
