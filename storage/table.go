package storage

import (
	"github.com/uniq-db/uniq/storage/cow"
	"github.com/uniq-db/uniq/value"
)

// Table is the nodes of a partition or the edges of a type.
//
// Like everything under a Snapshot, it changes in place only under the epoch that made it. A
// deleted row is in dead, and in no label's set, column or edge list.
type Table struct {
	epoch   cow.Epoch
	shift   uint
	end     uint32
	dead    rowSet
	columns cow.Map[*column]
	rowKeys *rowKeys

	// unlabelled holds the nodes that lost their partition's label, and labels those that have others.
	unlabelled rowSet
	labels     cow.Map[rowSet]

	// lists holds edges by direction and near partition.
	lists [2]cow.Map[[]*Adjacency]
	// unseen counts the edges with a hidden end, in the copy that Snapshot.Edges makes.
	unseen int64
}

var noTable = &Table{}

// End returns the offset that the next row will get.
func (t *Table) End() uint32 { return t.end }

// Count returns the number of living rows.
func (t *Table) Count() int64 { return int64(t.end) - t.dead.count - t.unseen }

// Keys lists the properties that rows may have.
func (t *Table) Keys() []value.KeyID {
	keys := make([]value.KeyID, 0, t.columns.Len())
	for key := range t.columns.All() {
		keys = append(keys, value.KeyID(key))
	}
	return keys
}

func (t *Table) locate(offset uint32) (group, row uint32) { return locate(offset, t.shift) }

func locate(offset uint32, shift uint) (group, row uint32) {
	shift &= 31
	return offset >> shift, offset & (1<<shift - 1)
}

func (t *Table) alive(offset uint32) bool { return offset < t.end && !t.dead.has(t.locate(offset)) }

func (s *Snapshot) editTable(e cow.Epoch, edges bool, id uint32) *Table {
	tables := s.tables(edges)
	old := tables.Get(id)
	if old != nil && old.epoch == e {
		return old
	}
	t := &Table{shift: s.shift}
	if old != nil {
		*t = *old
	}
	t.epoch, t.rowKeys, *tables.Edit(e, id) = e, &rowKeys{}, t
	return t
}

func (t *Table) cell(key value.KeyID, group uint32) *propertyCell {
	if col := t.columns.Get(uint32(key)); col != nil {
		return col.cells.Get(group)
	}
	return nil
}

func (t *Table) get(key value.KeyID, offset uint32) (value.Value, error) {
	group, row := t.locate(offset)
	return cellValue(t.cell(key, group), row)
}

// editColumn needs t to be of epoch e.
func (t *Table) editColumn(e cow.Epoch, key value.KeyID) *column {
	old := t.columns.Get(uint32(key))
	if old != nil && old.epoch == e {
		old.forget()
		return old
	}
	col := &column{epoch: e, shift: t.shift}
	if old != nil {
		col.cells = old.cells
		col.viewWork.Store(old.viewWork.Load())
	}
	*t.columns.Edit(e, uint32(key)) = col
	return col
}

// setLabel needs t to be of epoch e.
func (t *Table) setLabel(e cow.Epoch, node value.VID, label value.LabelID, on bool) {
	group, row := t.locate(node.Offset())
	switch own := label == node.Partition(); {
	case own && on:
		t.unlabelled.remove(e, group, row)
	case own:
		t.unlabelled.add(e, group, row)
	case on:
		t.labels.Edit(e, uint32(label)).add(e, group, row)
	default:
		rows := t.labels.Edit(e, uint32(label))
		if rows.remove(e, group, row); rows.count == 0 {
			t.labels.Delete(e, uint32(label))
		}
	}
}
