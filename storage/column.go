package storage

import (
	"sync/atomic"

	"github.com/uniq-db/uniq/storage/columnar"
	"github.com/uniq-db/uniq/storage/cow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// column is one property of a table. Only groups that have had a value have a cell.
type column struct {
	epoch cow.Epoch
	shift uint
	cells cow.Map[*propertyCell]

	// demand counts the reads that a view would have served better, and viewWork what the last
	// view of this column or an ancestor took to make.
	demand, viewWork atomic.Int64
	view             atomic.Pointer[columnView]
	stats            atomic.Pointer[Stats]
}

// columnView has all of a column's chunks loaded and in an array, for reads in random order.
type columnView struct {
	chunks *columnar.Column
	// patched holds, by group, the cells whose patch the chunk lacks. It ends at the last such.
	patched   []patchedCell
	mergeCost int64
	waste     atomic.Int64
}

// patchedCell has a bit for each row in a cell's patch, which is far quicker to ask than the patch.
type patchedCell struct {
	*propertyCell
	rows []uint64
}

func newPatchedCell(c *propertyCell, shift uint) patchedCell {
	rows := make([]uint64, 1<<shift/64+1)
	for row := range c.patch.All() {
		rows[row/64] |= 1 << (row % 64)
	}
	return patchedCell{c, rows}
}

func (v *columnView) patch(group uint32) *propertyCell {
	if int(group) < len(v.patched) {
		return v.patched[group].propertyCell
	}
	return nil
}

// overlay lays the patches over the rows of ids in dst, and counts the entries that it met.
func (v *columnView) overlay(ids []int64, shift uint, dst *batch.Vector) (entries int) {
	for i, id := range ids {
		group, row := locate(uint32(id), shift)
		if int(group) >= len(v.patched) {
			continue
		}
		if c := &v.patched[group]; int(row/64) < len(c.rows) && c.rows[row/64]>>(row%64)&1 != 0 {
			overlay(dst, i, c.patch.Get(row))
			entries++
		}
	}
	return entries
}

// forget drops what was derived from the cells, which are about to change.
func (col *column) forget() {
	if col.demand.Load() != 0 {
		col.demand.Store(0)
		col.view.Store(nil)
	}
	if col.stats.Load() != nil {
		col.stats.Store(nil)
	}
}

// Waste is priced in rows merged.
const (
	// probesPerRow looks into a patch cost as much as merging a row, and so do testsPerRow of a bit.
	probesPerRow, testsPerRow = 8, 32
	// A cell that is not being written is likely to be read again, so its recent waste is marked
	// up: enough that one pass over a group with 0.2% of its rows changed brings the merge.
	entryMarkup, maxRowMarkup = 1024, 4
	// A large query gathers only a part of a column, so that counts for more: an eighth brings the merge.
	gatherMarkup = 8
)

func markUp(entries, rows int) int64 { return int64(1 + min(entryMarkup*entries, maxRowMarkup*rows)) }

func mergeCost(c *propertyCell) int64 {
	return 4096 + int64(c.base.Count+2*c.patch.Len()) + (c.base.size+c.patchBytes)/32
}

// wantView returns the view, or nil until reads have cost about as much as making it. So a few
// lookups do not load a whole column.
func (col *column) wantView(reads int) (*columnView, error) {
	if view := col.view.Load(); view != nil {
		return view, nil
	}
	if col.demand.Add(int64(reads)) <= 4*int64(col.cells.Len())+col.viewWork.Load() {
		return nil, nil
	}
	view := &columnView{}
	var chunks []*columnar.Chunk
	work := 0
	for group, c := range col.cells.All() {
		b, patched := c.current()
		chunk, err := b.load()
		if err != nil {
			return nil, err
		}
		for len(chunks) < int(group) {
			chunks = append(chunks, columnar.Empty)
		}
		if chunks = append(chunks, chunk); patched {
			view.patched = append(view.patched, make([]patchedCell, len(chunks)-len(view.patched))...)
			view.patched[group] = newPatchedCell(c, col.shift)
			work += c.patch.Len() + len(view.patched[group].rows)/16
			view.mergeCost += mergeCost(c)
		}
	}
	view.chunks = columnar.NewColumn(chunks, col.shift)
	col.viewWork.Store(int64(work + view.chunks.Work()))
	if !col.view.CompareAndSwap(nil, view) {
		return col.view.Load(), nil
	}
	return view, nil
}

// readGroup reads ids that are all in one group.
func (col *column) readGroup(ids []int64, known spacing, dst *batch.Vector) error {
	group, first := locate(uint32(ids[0]), col.shift)
	c := col.cells.Get(group)
	if c == nil {
		dst.Reset(batch.Null, len(ids))
		return nil
	}
	b, patched := c.current()
	chunk, err := b.load()
	if err != nil {
		return err
	}
	if kind := chunk.Kind(); (kind == batch.Dict || kind == batch.String) && col.cells.Len() > 1 {
		// The view's chunk has the dictionary of the whole column. Reading single rows does not need it.
		view := col.view.Load()
		if view == nil && kind == batch.Dict && len(ids) > 1 {
			if view, err = col.wantView(len(ids)); err != nil {
				return err
			}
		}
		if view != nil && (view.patch(group) != nil) == patched {
			chunk = view.chunks.Chunk(group)
		} else if view != nil {
			col.view.Store(nil)
		}
	}
	span, ranged := int(ids[len(ids)-1]-ids[0])+1, known.dense || len(known.runs) != 0 && closesGaps(chunk.Kind())
	if ranged {
		err = chunk.ReadRange(first, span, dst)
	} else {
		err = chunk.Gather(ids, 1<<col.shift-1, dst)
	}
	if err == nil && patched {
		err = col.patchGroup(c, ids, ranged, dst)
	}
	if err == nil && ranged && !known.dense {
		closeGaps(dst, ids, known.runs)
	}
	return err
}

// patchGroup lays a cell's patch over dst, which holds the rows of ids, or if ranged all that they span.
func (col *column) patchGroup(c *propertyCell, ids []int64, ranged bool, dst *batch.Vector) (err error) {
	group, first := locate(uint32(ids[0]), col.shift)
	var view *columnView
	if !ranged && len(ids) >= 8*probesPerRow {
		if view, err = col.wantView(len(ids) / probesPerRow); err != nil {
			return err
		}
	}
	kind, entries, waste := dst.Kind, 0, 0
	switch {
	case ranged:
		entries = overlayRange(c, first, dst)
	case view != nil && view.patch(group) == c:
		entries, waste = view.overlay(ids, col.shift, dst), len(ids)/testsPerRow
	default:
		for i, id := range ids {
			if v := c.patch.Find(uint32(id) & (1<<col.shift - 1)); v != nil {
				overlay(dst, i, *v)
				entries++
			}
		}
		waste = len(ids) / probesPerRow
	}
	if waste += entries; dst.Kind != kind && kind != batch.Null {
		waste += len(ids) // all were flattened or boxed
	}
	trimNulls(dst)
	// A vector is read where it lies, patch or not, and merging would copy a great deal.
	if dst.Kind != batch.Embedding && max(c.waste.Add(int64(waste)), c.recentWaste.Add(markUp(entries, len(ids)))) >= mergeCost(c) {
		_, err = propertyLayout.whole(c)
	}
	return err
}

// overlayRange lays a patch over the rows in dst, and counts the entries that it met.
func overlayRange(c *propertyCell, first uint32, dst *batch.Vector) (entries int) {
	c.patch.Each(first, first+uint32(dst.N)-1, func(row uint32, v value.Value) bool {
		overlay(dst, int(row-first), v)
		entries++
		return true
	})
	return entries
}

// read reads ids from several groups.
func (col *column) read(ids []int64, dst *batch.Vector) error {
	view := col.view.Load()
	if view == nil {
		runs := 0
		for rest := ids; len(rest) != 0; runs++ {
			rest = rest[col.run(rest):]
		}
		var err error
		if view, err = col.wantView(runs); err != nil {
			return err
		} else if view == nil {
			return col.readRuns(ids, dst)
		}
	}
	if err := view.chunks.Gather(ids, dst); err != nil || view.patched == nil {
		return err
	}
	entries := view.overlay(ids, col.shift, dst)
	trimNulls(dst)
	if dst.Kind == batch.Embedding || view.waste.Add(int64(len(ids)/testsPerRow)+gatherMarkup*markUp(entries, len(ids))) < view.mergeCost {
		return nil
	}
	for _, c := range view.patched {
		if c.propertyCell != nil {
			if _, err := propertyLayout.whole(c.propertyCell); err != nil {
				return err
			}
		}
	}
	col.view.CompareAndSwap(view, nil)
	return nil
}

// run counts the leading ids that share a group.
func (col *column) run(ids []int64) int {
	n := 1
	for n < len(ids) && (ids[n]^ids[0])>>col.shift == 0 {
		n++
	}
	return n
}

func (col *column) readRuns(ids []int64, dst *batch.Vector) error {
	scratch := readScratches.Get().(*readScratch)
	defer readScratches.Put(scratch)
	dst.Reset(batch.Null, 0)
	for len(ids) != 0 {
		n := col.run(ids)
		if err := col.readGroup(ids[:n], spacing{}, &scratch.part); err != nil {
			return err
		}
		dst.Append(&scratch.part)
		ids = ids[n:]
	}
	return nil
}
