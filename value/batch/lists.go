package batch

import (
	"sync"

	"github.com/uniq-db/uniq/value"
)

// listsPerBlock is how many lists are boxed together, to share their allocations.
const listsPerBlock = 64

// Lists holds numbered lists whose elements stay typed until a list is wanted as a value. It never
// changes, and several workers may read it.
type Lists struct {
	// Items has the elements of one list after another.
	Items  Vector
	starts []int32
	blocks []listBlock
	// itemBytes is what an item takes on average, once it is boxed.
	itemBytes int64
}

type listBlock struct {
	once  sync.Once
	lists []value.Value
}

// NewLists goes on using the memory of items, which take so many bytes, and starts. A list ends where
// the next starts.
func NewLists(items *Vector, bytes int64, starts []int32) *Lists {
	return &Lists{
		Items: *items, starts: starts, blocks: make([]listBlock, (len(starts)+listsPerBlock-2)/listsPerBlock),
		itemBytes: value.SlotSize + bytes/int64(max(items.N, 1)),
	}
}

// Range returns where a list lies in Items.
func (l *Lists) Range(list int64) (from, to int) { return int(l.starts[list]), int(l.starts[list+1]) }

func (l *Lists) get(list int64) value.Value {
	block := &l.blocks[list/listsPerBlock]
	block.once.Do(func() {
		var items Vector
		starts := l.blockStarts(int(list / listsPerBlock))
		items.Window(&l.Items, int(starts[0]), int(starts[len(starts)-1]))
		block.cut(items.GetAll(value.List{}), starts)
	})
	return block.lists[list%listsPerBlock]
}

func (l *Lists) blockStarts(block int) []int32 {
	return l.starts[block*listsPerBlock : min((block+1)*listsPerBlock+1, len(l.starts))]
}

func (b *listBlock) cut(all value.List, starts []int32) {
	slab := make([]value.List, len(starts)-1)
	for i := range slab {
		from, to := starts[i]-starts[0], starts[i+1]-starts[0]
		slab[i] = all[from:to:to]
	}
	b.lists = make([]value.Value, len(slab))
	BoxSlab(b.lists, slab)
}

// BoxLong boxes now, through box, each run of more than most items that would later be boxed in one go.
func (l *Lists) BoxLong(most int, box func(from, to int) (value.List, error)) error {
	for i := range l.blocks {
		starts := l.blockStarts(i)
		if from, to := int(starts[0]), int(starts[len(starts)-1]); to-from > most {
			all, err := box(from, to)
			if err != nil {
				return err
			}
			l.blocks[i].once.Do(func() { l.blocks[i].cut(all, starts) })
		}
	}
	return nil
}

// bytes is Vector.Bytes for some of the lists.
func (l *Lists) bytes(lists []int64, nulls []bool) (size int64) {
	for i, list := range lists {
		if size += 4 * value.SlotSize; len(nulls) == 0 || !nulls[i] {
			from, to := l.Range(list)
			size += int64(to-from) * l.itemBytes
		}
	}
	return size
}
