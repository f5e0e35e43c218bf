package storage

import (
	"slices"

	"github.com/uniq-db/uniq/storage/columnar"
	"github.com/uniq-db/uniq/storage/cow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// A property's patch holds each changed row's value, or nil for one that was removed.
type (
	propertyCell = cell[columnar.Chunk, value.Value]
	propertyBase = base[columnar.Chunk]
)

var propertyLayout = layout[columnar.Chunk, value.Value]{
	empty:  columnar.Empty,
	decode: columnar.ReadChunk,
	write:  (*columnar.Chunk).Write,
	merge:  mergeProperty,
	since: func(patch *cow.Map[value.Value], after cow.Epoch) (cow.Map[value.Value], int64) {
		recent := patch.Since(after)
		return recent, patchEntryBytes * int64(recent.Len())
	},
}

// patchEntryBytes is a value's share of the patch's trie.
const patchEntryBytes = 24

func cellValue(c *propertyCell, row uint32) (value.Value, error) {
	if c == nil {
		return nil, nil
	}
	if v := c.patch.Find(row); v != nil {
		return *v, nil
	}
	chunk, err := c.base.load()
	if err != nil {
		return nil, err
	}
	return chunk.Get(row)
}

func cellHas(c *propertyCell, row uint32) (bool, error) {
	if c == nil {
		return false, nil
	}
	if v := c.patch.Find(row); v != nil {
		return *v != nil, nil
	}
	chunk, err := c.base.load()
	return err == nil && chunk.Has(row), err
}

// put keeps v. It needs t to be of epoch e.
func (t *Table) put(e cow.Epoch, key value.KeyID, offset uint32, v value.Value, held *footprint) error {
	group, row := t.locate(offset)
	c := propertyLayout.edit(e, &t.editColumn(e, key).cells, group)
	if v != nil {
		t.rowKeys.groups = nil
	}
	place := c.patch.Edit(e, row)
	size := int64(value.Size(v))
	if *place == nil {
		size += patchEntryBytes
	} else {
		size -= int64(value.Size(*place))
	}
	*place = v
	c.patchBytes += size
	held.patches += size
	// Boxed values take several times the room of a chunk's, so a patch stops at half a group.
	if 2*c.patch.Len() < 1<<t.shift {
		return nil
	}
	return propertyLayout.fold(c, held)
}

func mergeProperty(c *propertyCell) (*propertyBase, error) {
	chunk, err := c.base.load()
	if err != nil {
		return nil, err
	}
	old := chunk.Rows()
	rows := make([]uint16, 0, len(old)+c.patch.Len())
	places := make([]int32, 0, c.patch.Len())
	for row, v := range c.patch.All() {
		for ; len(old) != 0 && uint32(old[0]) <= row; old = old[1:] {
			if uint32(old[0]) != row {
				rows = append(rows, old[0])
			}
		}
		if v != nil {
			places, rows = append(places, int32(len(rows))), append(rows, uint16(row))
		}
	}
	rows = append(rows, old...)

	var values batch.Vector
	if len(places) == len(rows) {
		values.Reset(batch.Null, len(rows))
	} else {
		ids := make([]int64, len(rows))
		for i, row := range rows {
			ids[i] = int64(row)
		}
		if err := chunk.Gather(ids, columnar.MaxRows-1, &values); err != nil {
			return nil, err
		}
	}
	for _, v := range c.patch.All() {
		if v != nil {
			overlay(&values, int(places[0]), v)
			places = places[1:]
		}
	}
	values.Nulls = values.Nulls[:0]
	return buildBase(&values, rows)
}

func buildBase(values *batch.Vector, rows []uint16) (*propertyBase, error) {
	chunk, summary, err := columnar.Build(values, rows)
	if err != nil {
		return nil, err
	}
	return heapBase(chunk, summary, chunk.Size()), nil
}

// searchedWords is the largest dictionary in which overlay looks for a string.
const searchedWords = 64

// overlay sets element i of dst, and widens dst's kind if it has to.
func overlay(dst *batch.Vector, i int, v value.Value) {
	kind := batch.KindFor(v)
	switch {
	case v == nil:
		setNull(dst, i)
		return
	case dst.Kind == batch.Null:
		n := dst.N
		dst.Reset(kind, 0)
		dst.AppendNulls(n)
	case dst.Kind == batch.Dict && kind == batch.String:
		if code := wordCode(dst.Dict, v); code >= 0 {
			dst.Codes[i] = uint16(code)
		} else {
			dst.Flatten()
		}
	case dst.Kind == batch.Document && columnar.IsDocument(v):
		dst.Strs[i] = value.EncodeDocument(v)
	case dst.Kind != kind:
		dst.Box()
	}
	switch dst.Kind {
	case batch.Bool:
		dst.Bools[i] = bool(v.(value.Bool))
	case batch.Int, batch.Date, batch.DateTime, batch.LocalDateTime:
		_, dst.Ints[i] = batch.Ordinal(v)
	case batch.Float:
		dst.Floats[i] = float64(v.(value.Float))
	case batch.String:
		dst.Strs[i] = string(v.(value.String))
	case batch.Embedding:
		dst.Vecs[i] = v.(value.Vector)
	case batch.Boxed:
		dst.Vals[i] = v
	default:
	}
	if len(dst.Nulls) != 0 {
		dst.Nulls[i] = false
	}
}

func setNull(dst *batch.Vector, i int) {
	switch dst.Kind {
	case batch.Null:
	case batch.Boxed:
		dst.Vals[i] = nil
	case batch.String, batch.Document:
		dst.Strs[i], dst.NullMask()[i] = "", true
	default:
		dst.NullMask()[i] = true
	}
}

func wordCode(dict *batch.Dictionary, v value.Value) int {
	if len(dict.Values) > searchedWords {
		return -1
	}
	return slices.Index(dict.Values, string(v.(value.String)))
}

// trimNulls drops a mask that overlay has left without a null.
func trimNulls(v *batch.Vector) {
	if !wide.Any(v.Nulls) {
		v.Nulls = v.Nulls[:0]
	}
}
