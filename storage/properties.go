package storage

import (
	"sync"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// ReadProperty makes dst hold a property of ids, a Node or Edge vector other than dst. It gives
// null for a null id and for a deleted entity. The strings of Dense ids in one group lie back to
// back, unless some have changed lately.
func (s *Snapshot) ReadProperty(key value.KeyID, ids, dst *batch.Vector) error {
	switch {
	case ids.N == 0 || ids.Kind == batch.Null:
		dst.Reset(batch.Null, ids.N)
		return nil
	case ids.Kind != batch.Node && ids.Kind != batch.Edge:
		return fault.New(fault.Internal, "", "a property was read from a vector of kind %d", ids.Kind)
	case len(ids.Nulls) != 0:
		return s.readByTable(key, ids, dst)
	}
	list := ids.Ints[:ids.N]
	differing := list[0] ^ list[len(list)-1]
	if !ids.Dense {
		differing = differingBits(list)
	}
	if differing>>value.OffsetBits != 0 {
		return s.readByTable(key, ids, dst)
	}
	return s.readTable(key, ids.Kind == batch.Edge, list, differing, ids.Dense, dst)
}

// differingBits returns the bits in which not all ids agree.
func differingBits(ids []int64) int64 {
	first, bits := ids[0], int64(0)
	for ; len(ids) >= 4; ids = ids[4:] {
		bits |= (ids[0] ^ first) | (ids[1] ^ first) | (ids[2] ^ first) | (ids[3] ^ first)
	}
	for _, id := range ids {
		bits |= id ^ first
	}
	return bits
}

func (s *Snapshot) readTable(key value.KeyID, edges bool, ids []int64, differing int64, dense bool, dst *batch.Vector) error {
	col := s.tableOf(entity{ids[0], edges}).columns.Get(uint32(key))
	switch {
	case col == nil:
		dst.Reset(batch.Null, len(ids))
		return nil
	case differing>>s.shift == 0:
		return col.readGroup(ids, dense, dst)
	}
	return col.read(ids, dst)
}

type readScratch struct {
	part, all    batch.Vector
	ids          []int64
	left, places []int32
}

var readScratches = sync.Pool{New: func() any { return new(readScratch) }}

// readByTable reads one table's ids after another's, and then puts the values in the order asked.
func (s *Snapshot) readByTable(key value.KeyID, ids, dst *batch.Vector) error {
	w := readScratches.Get().(*readScratch)
	defer readScratches.Put(w)
	w.all.Reset(batch.Null, 0)
	w.left, w.places = w.left[:0], batch.Resize(w.places, ids.N)
	clear(w.places)
	for i := range ids.N {
		if len(ids.Nulls) == 0 || !ids.Nulls[i] {
			w.left = append(w.left, int32(i))
		}
	}
	if len(w.left) < ids.N {
		w.all.AppendNulls(1)
	}
	for len(w.left) != 0 {
		first, others := ids.Ints[w.left[0]], w.left[:0]
		w.ids = w.ids[:0]
		for _, i := range w.left {
			if id := ids.Ints[i]; (id^first)>>value.OffsetBits == 0 {
				w.places[i], w.ids = int32(w.all.N+len(w.ids)), append(w.ids, id)
			} else {
				others = append(others, i)
			}
		}
		w.left = others
		if err := s.readTable(key, ids.Kind == batch.Edge, w.ids, differingBits(w.ids), false, &w.part); err != nil {
			return err
		}
		w.all.Append(&w.part)
	}
	dst.Take(&w.all, w.places)
	return nil
}

func entityOf(v value.Value) (entity, error) {
	switch v := v.(type) {
	case value.VID:
		return nodeEntity(v), nil
	case value.Edge:
		return edgeEntity(v.ID), nil
	}
	return entity{}, fault.New(fault.Type, "InvalidArgumentType", "a %s has no properties", value.KindOf(v))
}

// Property returns one property of a value.VID or a value.Edge.
func (s *Snapshot) Property(of value.Value, key value.KeyID) (value.Value, error) {
	e, err := entityOf(of)
	if err != nil {
		return nil, err
	}
	return s.tableOf(e).get(key, e.offset())
}

// Properties returns all properties of a value.VID or a value.Edge.
func (s *Snapshot) Properties(of value.Value) (value.Map, error) {
	e, err := entityOf(of)
	if err != nil {
		return nil, err
	}
	return s.properties(e)
}

func (s *Snapshot) properties(e entity) (value.Map, error) {
	t, props := s.tableOf(e), value.Map{}
	_, row := t.locate(e.offset())
	return props, t.eachCellOf(e.offset(), func(key value.KeyID, c *propertyCell) error {
		v, err := cellValue(c, row)
		if v != nil {
			props[s.catalog.KeyName(key)] = v
		}
		return err
	})
}
