package columnar

import (
	"math"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/uniq-db/uniq/value/batch"
)

var itemKinds = map[arrow.Type]batch.Kind{
	arrow.INT64: batch.Int, arrow.FLOAT64: batch.Float, arrow.LARGE_STRING: batch.String, arrow.DATE32: batch.Date,
}

// viewLists lets a chunk's lists be read unboxed, if their elements can be.
func (c *Chunk) viewLists(lists *array.List) {
	items := lists.ListValues()
	if kind, ok := itemKinds[items.DataType().ID()]; ok {
		c.i32, c.items = lists.Offsets(), &Chunk{}
		if items.Len() > 0 {
			c.items.view(kind, items)
		}
	}
}

// listMemory is dst.ListMemory from the lists that the caller has offered, if any.
func listMemory(dst *batch.Vector, n int) (items batch.Vector, starts []int32) {
	dst.Lists, dst.Spare = dst.Spare, nil
	return dst.ListMemory(batch.Null, n)
}

// readLists is ReadRange for lists that have elements to be read unboxed, in the slots from one up to another.
func (c *Chunk) readLists(from, to int, dst *batch.Vector) {
	items, starts := listMemory(dst, to-from)
	first, end := int(c.i32[from]), int(c.i32[to])
	for i, offset := range c.i32[from : to+1] {
		starts[i] = offset - int32(first)
	}
	kind, bytes := c.items.kind, 8*(end-first)
	switch kind {
	case batch.Int:
		items = batch.Vector{Kind: kind, N: end - first, Ints: c.items.i64[first:end:end]}
	case batch.Float:
		items = batch.Vector{Kind: kind, N: end - first, Floats: c.items.f64[first:end:end]}
	default:
		items.Reset(kind, end-first)
		if c.items.copyItems(&items, 0, first, end); items.Kind == batch.String {
			bytes = 16*items.N + int(c.items.i64[end]-c.items.i64[first])
		}
	}
	dst.LoadLists(&items, int64(bytes), starts)
	dst.Lists.Borrowed = kind == batch.Int || kind == batch.Float
}

// gatherLists makes dst hold the rows of ids as typed lists, and reports whether they all are lists of one kind.
// ids may be dst.Ints.
func gatherLists(p *picker, ids []int64, dst *batch.Vector) bool {
	if len(ids) < minLaneRows || p.chunk(ids[0]).items == nil {
		return false
	}
	items, starts := listMemory(dst, len(ids))
	total := 0
	for i, id := range ids {
		c := p.chunk(id)
		if at := c.slot(uint32(id) & p.mask); at >= 0 {
			if c.items == nil || c.items.kind != items.Kind && c.items.kind != batch.Null && items.Kind != batch.Null {
				return false
			}
			items.Kind, total = max(items.Kind, c.items.kind), total+int(c.i32[at+1]-c.i32[at])
		}
		starts[i+1] = int32(total)
	}
	if total == 0 || total > math.MaxInt32 {
		return false
	}
	items.Reset(items.Kind, total)
	dst.Reset(batch.List, len(ids))
	for i, id := range ids {
		c := p.chunk(id)
		if at := c.slot(uint32(id) & p.mask); at < 0 {
			dst.NullMask()[i] = true
		} else if starts[i] < starts[i+1] {
			c.items.copyItems(&items, int(starts[i]), int(c.i32[at]), int(c.i32[at+1]))
		}
		dst.Ints[i] = int64(i)
	}
	dst.Lists = batch.NewLists(&items, items.Bytes(), starts)
	return true
}

// copyItems copies the elements from one up to another to a place in dst.
func (c *Chunk) copyItems(dst *batch.Vector, at, from, to int) {
	switch c.kind {
	case batch.Int:
		copy(dst.Ints[at:], c.i64[from:to])
	case batch.Date:
		convert(dst.Ints[at:], c.i32[from:to])
	case batch.Float:
		copy(dst.Floats[at:], c.f64[from:to])
	default:
		cut(dst.Strs[at:], c.text, c.i64[from:to+1])
	}
}
