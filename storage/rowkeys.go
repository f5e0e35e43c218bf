package storage

import (
	"slices"
	"sync"

	"github.com/uniq-db/uniq/value"
)

// Up to manyKeys columns, asking each for a row is quick enough.
const manyKeys = 32

// rowKeys tells which keys a row has in a table with many, most of them rare. It belongs to one
// version of the table, and is built for a group once asking every column has cost as much.
// Removing values leaves it true enough: it may name too many keys, never too few.
type rowKeys struct {
	mu     sync.Mutex
	groups map[uint32]*groupKeys
}

type groupKeys struct {
	// asked counts the rows for which every column was asked, and affordable is how many pay for the lists.
	asked, affordable int
	// Row r's keys are keys[starts[r]:starts[r+1]].
	starts []uint32
	keys   []value.KeyID
}

// eachCellOf visits at least the cells in which a row has a value, in order of key.
func (t *Table) eachCellOf(offset uint32, visit func(value.KeyID, *propertyCell) error) error {
	group, row := t.locate(offset)
	if t.columns.Len() > manyKeys {
		g, err := t.keysOf(group)
		if err != nil {
			return err
		}
		if g != nil {
			for _, key := range g.keys[g.starts[row]:g.starts[row+1]] {
				if err := visit(key, t.cell(key, group)); err != nil {
					return err
				}
			}
			return nil
		}
	}
	for key, col := range t.columns.All() {
		if err := visit(value.KeyID(key), col.cells.Get(group)); err != nil {
			return err
		}
	}
	return nil
}

// keysOf returns nil until the lists are worth building.
func (t *Table) keysOf(group uint32) (*groupKeys, error) {
	t.rowKeys.mu.Lock()
	defer t.rowKeys.mu.Unlock()
	g := t.rowKeys.groups[group]
	if g == nil {
		values := 1 << t.shift
		for _, col := range t.columns.All() {
			if c := col.cells.Get(group); c != nil {
				values += c.base.Count + c.patch.Len()
			}
		}
		if g = (&groupKeys{affordable: 2 + values/t.columns.Len()}); t.rowKeys.groups == nil {
			t.rowKeys.groups = map[uint32]*groupKeys{}
		}
		t.rowKeys.groups[group] = g
	}
	if g.starts == nil {
		if g.asked++; g.asked < g.affordable {
			return nil, nil
		}
		return g, t.listKeys(group, g)
	}
	return g, nil
}

func (t *Table) listKeys(group uint32, g *groupKeys) error {
	starts := make([]uint32, 1<<t.shift+1)
	if err := t.eachValued(group, func(_ value.KeyID, row uint32) { starts[row+1]++ }); err != nil {
		return err
	}
	for row := 1; row < len(starts); row++ {
		starts[row] += starts[row-1]
	}
	next := slices.Clone(starts)
	g.starts, g.keys = starts, make([]value.KeyID, starts[len(starts)-1])
	return t.eachValued(group, func(key value.KeyID, row uint32) {
		g.keys[next[row]] = key
		next[row]++
	})
}

// eachValued visits, once each, the rows that are in a column's base or patch.
func (t *Table) eachValued(group uint32, visit func(key value.KeyID, row uint32)) error {
	for key, col := range t.columns.All() {
		c := col.cells.Get(group)
		if c == nil {
			continue
		}
		chunk, err := c.base.load()
		if err != nil {
			return err
		}
		for _, row := range chunk.Rows() {
			visit(value.KeyID(key), uint32(row))
		}
		for row := range c.patch.All() {
			if !chunk.Has(row) {
				visit(value.KeyID(key), row)
			}
		}
	}
	return nil
}
