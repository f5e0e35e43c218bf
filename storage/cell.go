package storage

import (
	"io"
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/storage/columnar"
	"github.com/uniq-db/uniq/storage/cow"
)

// A cell is one row group of a property or of an Adjacency: an immutable base of type T, and a
// patch that has a P for each row changed since.
//
// Readers lay the patch over the base, and count the work that this wastes. Once that has cost as
// much as a merge would, one of them merges, and all use the result. The next writer takes the
// result as its base. So neither a write nor a read between writes pays for a whole group.
type cell[T, P any] struct {
	epoch cow.Epoch
	base  *base[T]
	patch cow.Map[P]
	// patchBytes estimates the memory of the patch.
	patchBytes int64

	// waste is counted since the last merge, and recentWaste since the last write.
	waste, recentWaste atomic.Int64
	merging            sync.Mutex
	merged             atomic.Pointer[base[T]]
}

// A base is in a data file, or else only in memory until a checkpoint writes it. No two cells of
// a snapshot share one, so its address tells which later cells descend from a checkpoint's.
type base[T any] struct {
	// Summary.Count is the number of edges in the case of a CSR.
	columnar.Summary
	size   int64
	blob   *blob
	decode func([]byte) (*T, error)
	loaded atomic.Pointer[T]
	// loops is what loopsOf has found in a CSR.
	loops atomic.Pointer[[]uint32]
}

// layout is what differs between the two kinds of cell.
type layout[T, P any] struct {
	empty  *T
	decode func([]byte) (*T, error)
	write  func(*T, io.Writer) error
	// merge returns a base in memory that shares nothing with the cell's.
	merge func(*cell[T, P]) (*base[T], error)
	// since returns a patch, and its bytes, that has at least the changes after an epoch and is
	// right over a base that has all up to it.
	since func(patch *cow.Map[P], after cow.Epoch) (cow.Map[P], int64)
}

func heapBase[T any](content *T, summary columnar.Summary, size int64) *base[T] {
	b := &base[T]{Summary: summary, size: size}
	b.loaded.Store(content)
	return b
}

func (l *layout[T, P]) storedBase(blob *blob, summary columnar.Summary) *base[T] {
	return &base[T]{Summary: summary, size: blob.size, blob: blob, decode: l.decode}
}

func (b *base[T]) load() (*T, error) {
	if content := b.loaded.Load(); content != nil {
		return content, nil
	}
	data, err := b.blob.bytes()
	if err != nil {
		return nil, err
	}
	content, err := b.decode(data)
	if err != nil {
		return nil, b.blob.damaged(err)
	}
	b.loaded.CompareAndSwap(nil, content)
	return b.loaded.Load(), nil
}

// heapBytes is the memory that only a checkpoint can free.
func (b *base[T]) heapBytes() int64 {
	if b.blob != nil {
		return 0
	}
	return b.size
}

// current returns the base to read, and whether the patch must be laid over it.
func (c *cell[T, P]) current() (b *base[T], patched bool) {
	if c.patch.Len() == 0 {
		return c.base, false
	}
	if merged := c.merged.Load(); merged != nil {
		return merged, false
	}
	return c.base, true
}

// whole returns a base that needs no patch, and keeps it for other readers.
func (l *layout[T, P]) whole(c *cell[T, P]) (*base[T], error) {
	c.merging.Lock()
	defer c.merging.Unlock()
	b, patched := c.current()
	if !patched {
		return b, nil
	}
	b, err := l.merge(c)
	if err == nil {
		c.merged.Store(b)
	}
	return b, err
}

// peek is whole for a reader that comes once.
func (l *layout[T, P]) peek(c *cell[T, P]) (*base[T], error) {
	if b, patched := c.current(); !patched {
		return b, nil
	}
	return l.merge(c)
}

// edit returns a group's cell, ready to be changed under epoch e.
func (l *layout[T, P]) edit(e cow.Epoch, cells *cow.Map[*cell[T, P]], group uint32) *cell[T, P] {
	old := cells.Get(group)
	if old != nil && old.epoch == e && old.merged.Load() == nil {
		if old.recentWaste.Load() != 0 {
			old.recentWaste.Store(0)
		}
		return old
	}
	c := &cell[T, P]{epoch: e}
	if old == nil {
		c.base = heapBase(l.empty, columnar.Summary{}, 0)
	} else if c.base = old.merged.Load(); c.base == nil {
		c.base, c.patch, c.patchBytes = old.base, old.patch, old.patchBytes
		c.waste.Store(old.waste.Load())
	}
	*cells.Edit(e, group) = c
	return c
}

// fold merges the patch of a cell that is being edited into its base.
func (l *layout[T, P]) fold(c *cell[T, P], held *footprint) error {
	b, err := l.merge(c)
	if err != nil {
		return err
	}
	held.patches -= c.patchBytes
	held.bases += b.size - c.base.heapBytes()
	c.base, c.patch, c.patchBytes = b, cow.Map[P]{}, 0
	c.waste.Store(0)
	return nil
}

// footprint estimates the bytes that a transaction has added.
type footprint struct {
	patches, bases int64
}
