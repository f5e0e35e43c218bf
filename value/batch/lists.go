package batch

import (
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/value"
)

const (
	// listsPerBlock is how many lists are boxed together, to share their allocations.
	listsPerBlock = 64
	// shortList is the most items in a list that is boxed anew each time, if they share none.
	shortList = 32
	// boxedAtOnce is how many items are boxed between two looks at whether to stop.
	boxedAtOnce = 1 << 14
)

// Lists holds numbered lists whose elements stay typed until a list is wanted as a value. It never
// changes, unless it is a ListPile's, and several workers may read it.
type Lists struct {
	// Items has the elements of one list after another.
	Items  Vector
	starts []int32
	blocks []listBlock
	// itemBytes is what an item takes on average, once it is boxed.
	itemBytes int64
	// Borrowed says that the memory of Items is not theirs to pass on.
	Borrowed bool
}

type listBlock struct {
	boxing sync.Mutex
	boxed  atomic.Bool
	lists  []value.Value
}

// NewLists goes on using the memory of items, which take so many bytes, and starts. A list ends where
// the next starts.
func NewLists(items *Vector, bytes int64, starts []int32) *Lists {
	return &Lists{
		Items: *items, starts: starts, blocks: make([]listBlock, (len(starts)+listsPerBlock-2)/listsPerBlock),
		itemBytes: bytesPerItem(bytes, items.N),
	}
}

func bytesPerItem(bytes int64, items int) int64 { return value.SlotSize + bytes/int64(max(items, 1)) }

// LoadLists makes v hold each of NewLists(items, bytes, starts) in turn.
func (v *Vector) LoadLists(items *Vector, bytes int64, starts []int32) {
	v.Reset(List, len(starts)-1)
	for i := range v.Ints {
		v.Ints[i] = int64(i)
	}
	v.Lists = NewLists(items, bytes, starts)
}

// ListMemory returns an empty vector and the zeroed starts of n lists, for LoadLists. They have the
// memory of v.Lists, which must be nil unless nothing will read those again.
func (v *Vector) ListMemory(kind Kind, n int) (items Vector, starts []int32) {
	if v.Lists != nil {
		if starts = v.Lists.starts; !v.Lists.Borrowed {
			items = v.Lists.Items
		}
	}
	items.Reset(kind, 0)
	starts = Resize(starts, n+1)
	clear(starts)
	return items, starts
}

// Range returns where a list lies in Items.
func (l *Lists) Range(list int64) (from, to int) { return int(l.starts[list]), int(l.starts[list+1]) }

func (l *Lists) get(list int64) value.Value {
	if !l.isKept(list) {
		from, to := l.Range(list)
		items := make(value.List, to-from)
		for i := range items {
			items[i] = l.Items.Get(from + i)
		}
		return items
	}
	_ = l.box(list, func() error { return nil })
	return l.blocks[list/listsPerBlock].lists[list%listsPerBlock]
}

func (l *Lists) isKept(list int64) bool {
	from, to := l.Range(list)
	return to-from > shortList || l.Items.Kind != Edge && l.Items.Kind != Composite
}

// BoxLists does the slow part of Get for each element of a List vector, and ends if check fails.
func (v *Vector) BoxLists(check func() error) error {
	for i, list := range v.Ints {
		if !v.IsNull(i) && v.Lists.isKept(list) {
			if err := v.Lists.box(list, check); err != nil {
				return err
			}
		}
	}
	return nil
}

// box boxes the block that holds a list.
func (l *Lists) box(list int64, check func() error) error {
	first, block := int(list/listsPerBlock*listsPerBlock), &l.blocks[list/listsPerBlock]
	if block.boxed.Load() {
		return nil
	}
	block.boxing.Lock()
	defer block.boxing.Unlock()
	if block.boxed.Load() {
		return nil
	}
	starts := l.starts[first:min(first+listsPerBlock+1, len(l.starts))]
	all := make(value.List, starts[len(starts)-1]-starts[0])
	var items Vector
	for at := 0; at < len(all); at += boxedAtOnce {
		if err := check(); err != nil {
			return err
		}
		items.Window(&l.Items, int(starts[0])+at, int(starts[0])+min(at+boxedAtOnce, len(all)))
		items.GetAll(all[at:])
	}
	slab := make([]value.List, len(starts)-1)
	for i := range slab {
		from, to := starts[i]-starts[0], starts[i+1]-starts[0]
		slab[i] = all[from:to:to]
	}
	block.lists = make([]value.Value, len(slab))
	BoxSlab(block.lists, slab)
	block.boxed.Store(true)
	return nil
}
