package storage

import (
	"slices"
	"sync"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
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
		return s.readWithNulls(key, ids, dst)
	}
	return s.read(key, ids.Kind == batch.Edge, ids.Ints[:ids.N], spacing{ids.Dense, ids.Runs}, dst)
}

// spacing is what a vector's Dense and Runs promise of some ids.
type spacing struct {
	dense bool
	runs  []int32
}

func (s *Snapshot) read(key value.KeyID, edges bool, ids []int64, known spacing, dst *batch.Vector) error {
	differing := ids[0] ^ ids[len(ids)-1]
	if !known.dense && len(known.runs) == 0 && len(ids) > 2 {
		differing = wide.DifferingBits(ids)
	}
	if differing>>value.OffsetBits != 0 {
		return s.readByTable(key, edges, ids, dst)
	}
	col := s.tableOf(entity{ids[0], edges}).columns.Get(uint32(key))
	switch {
	case col == nil:
		dst.Reset(batch.Null, len(ids))
		return nil
	case differing>>s.shift == 0:
		return col.readGroup(ids, known, dst)
	}
	return col.read(ids, dst)
}

type readScratch struct {
	part, all batch.Vector
	ids       []int64
	places    []int32
	runs      []idRun
}

var readScratches = sync.Pool{New: func() any { return new(readScratch) }}

// readWithNulls reads some real id in the place of each null, and then blanks those places.
func (s *Snapshot) readWithNulls(key value.KeyID, ids, dst *batch.Vector) error {
	first := slices.Index(ids.Nulls, false)
	if first < 0 {
		dst.Reset(batch.Null, ids.N)
		return nil
	}
	w := readScratches.Get().(*readScratch)
	defer readScratches.Put(w)
	w.ids, w.places = batch.Resize(w.ids, ids.N), batch.Resize(w.places, ids.N)
	standIn, nulls := ids.Ints[first], 0
	for i, null := range ids.Nulls {
		id, step := ids.Ints[i], 0
		if null {
			id, step = standIn, 1
		}
		w.ids[i], w.places[nulls] = id, int32(i)
		nulls += step
	}
	if err := s.read(key, ids.Kind == batch.Edge, w.ids, spacing{}, dst); err != nil {
		return err
	}
	for _, i := range w.places[:nulls] {
		setNull(dst, int(i))
	}
	return nil
}

// readByTable reads one table's ids after another's, and then puts the values in the order asked.
func (s *Snapshot) readByTable(key value.KeyID, edges bool, ids []int64, dst *batch.Vector) error {
	w := readScratches.Get().(*readScratch)
	defer readScratches.Put(w)
	w.all.Reset(batch.Null, 0)
	w.places = batch.Resize(w.places, len(ids))
	for w.runs = tableRuns(w.runs, ids); len(w.runs) != 0; {
		part, first, others := w.ids[:0], ids[w.runs[0].from], w.runs[:0]
		for _, run := range w.runs {
			if (ids[run.from]^first)>>value.OffsetBits != 0 {
				others = append(others, run)
				continue
			}
			places, start := w.places[run.from:run.to], int32(w.all.N+len(part))
			for i := range places {
				places[i] = start + int32(i)
			}
			part = append(part, ids[run.from:run.to]...)
		}
		w.ids, w.runs = part, others
		if err := s.read(key, edges, part, spacing{}, &w.part); err != nil {
			return err
		}
		w.all.Append(&w.part)
	}
	dst.Take(&w.all, w.places)
	return nil
}

// idRun is the places of some ids of one table.
type idRun struct{ from, to int32 }

func tableRuns(runs []idRun, ids []int64) []idRun {
	runs = runs[:0]
	for from := 0; from < len(ids); {
		to, first := from+1, ids[from]
		for to < len(ids) && (ids[to]^first)>>value.OffsetBits == 0 {
			to++
		}
		runs, from = append(runs, idRun{int32(from), int32(to)}), to
	}
	return runs
}

// KeysOf lists the properties that the elements of a Node or Edge vector without nulls may have, if there are at most so many.
func (s *Snapshot) KeysOf(ids *batch.Vector, most int) (keys []value.KeyID, few bool) {
	tables, last, samples := make([]int64, 0, 8), int64(-1), ids.Ints
	if len(samples) > 2 && wide.DifferingBits(samples)>>value.OffsetBits == 0 {
		samples = samples[:1]
	}
	for _, id := range samples {
		if id>>value.OffsetBits == last {
			continue
		}
		if last = id >> value.OffsetBits; slices.Contains(tables, last) {
			continue
		}
		table := s.tableOf(entity{id, ids.Kind == batch.Edge})
		if tables = append(tables, last); max(table.columns.Len(), len(tables)) > most {
			return nil, false
		}
		for _, key := range table.Keys() {
			if !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
		if len(keys) > most {
			return nil, false
		}
	}
	return keys, true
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
	props := value.Map{}
	return props, s.eachProperty(e, func(name string, v value.Value) error {
		props[name] = v
		return nil
	})
}

// EachProperty is Properties without the map. The names are not in a mapped file.
func (s *Snapshot) EachProperty(of value.Value, visit func(name string, v value.Value) error) error {
	e, err := entityOf(of)
	if err != nil {
		return err
	}
	return s.eachProperty(e, visit)
}

func (s *Snapshot) eachProperty(e entity, visit func(name string, v value.Value) error) error {
	t := s.tableOf(e)
	_, row := t.locate(e.offset())
	return t.eachCellOf(e.offset(), func(key value.KeyID, c *propertyCell) error {
		v, err := cellValue(c, row)
		if v == nil {
			return err
		}
		return visit(s.catalog.KeyName(key), v)
	})
}
