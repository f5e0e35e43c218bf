package index

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"sync/atomic"

	"github.com/uniq-db/uniq/storage"
)

// base is the immutable bulk of an index: blocks in order, each decoded when first needed.
//
// It is stored as one part for each block and then the directory. For each block that holds
// its numbers of entries and of distinct keys, its first id, and the length and bytes of its
// first key; numbers are unsigned varints.
type base struct {
	extents []*extent
	// heads has the head of each block's first key, and before the entries ahead of each block.
	heads           []uint64
	before          []int
	entries, keys   int
	askedForSharing atomic.Bool
}

// extent describes a block, whose bytes are in data or in part.
type extent struct {
	firstKey      []byte
	firstID       int64
	entries, keys int

	data    []byte
	part    *storage.Part
	decoded atomic.Pointer[block]
}

func newBase(extents []*extent) *base {
	b := &base{extents: extents, heads: make([]uint64, len(extents)), before: make([]int, len(extents))}
	for i, e := range extents {
		b.heads[i], b.before[i] = head(e.firstKey), b.entries
		b.entries += e.entries
		b.keys += e.keys
	}
	return b
}

func (e *extent) block() (*block, error) {
	if b := e.decoded.Load(); b != nil {
		return b, nil
	}
	return e.load()
}

func (e *extent) load() (b *block, err error) {
	data := e.data
	if e.part != nil {
		if data, err = e.part.Bytes(); err != nil {
			return nil, err
		}
	}
	if b, err = decodeBlock(data, e.entries); err != nil && e.part != nil {
		err = e.part.Damaged(err)
	}
	e.decoded.Store(b)
	return b, err
}

// starting counts the blocks whose first keys sort before bound.
func (b *base) starting(bound []byte) int {
	h := head(bound)
	low, high := 0, len(b.heads)
	for low < high {
		mid := int(uint(low+high) / 2)
		if b.heads[mid] < h || b.heads[mid] == h && bytes.Compare(b.extents[mid].firstKey, bound) < 0 {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}

// find appends the ids under a key, in ascending order.
func (b *base) find(dst []int64, key []byte) ([]int64, error) {
	next := b.starting(key)
	end := next
	for end < len(b.heads) && b.heads[end] == head(key) && bytes.Equal(b.extents[end].firstKey, key) {
		end++
	}
	for _, e := range b.extents[max(next-1, 0):end] {
		block, err := e.block()
		if err != nil {
			return dst, err
		}
		if k, ok := block.find(key); ok {
			dst = block.appendIDs(dst, block.start(k), block.start(k+1))
		}
	}
	return dst, nil
}

// rank counts the entries whose keys sort before bound.
func (b *base) rank(bound []byte) (int, error) {
	i := b.starting(bound) - 1
	if i < 0 {
		return 0, nil
	}
	block, err := b.extents[i].block()
	if err != nil {
		return 0, err
	}
	return b.before[i] + block.rank(bound), nil
}

// each visits the entries with low <= key < high, a span of a block at a time.
func (b *base) each(low, high []byte, visit func(b *block, from, to int)) error {
	extents := b.extents[max(b.starting(low)-1, 0):b.starting(high)]
	for i, e := range extents {
		block, err := e.block()
		if err != nil {
			return err
		}
		from, to := 0, block.entries
		if i == 0 {
			from = block.rank(low)
		}
		if i == len(extents)-1 {
			to = block.rank(high)
		}
		visit(block, from, to)
	}
	return nil
}

func (b *base) save(w *storage.PartWriter) error {
	write := func(data []byte) error {
		return w.Write(func(out io.Writer) error {
			_, err := out.Write(data)
			return err
		})
	}
	var directory []byte
	for _, e := range b.extents {
		var err error
		if e.part != nil {
			err = w.Keep(e.part)
		} else {
			err = write(e.data)
		}
		if err != nil {
			return err
		}
		for _, n := range []uint64{uint64(e.entries), uint64(e.keys), uint64(e.firstID)} {
			directory = binary.AppendUvarint(directory, n)
		}
		directory = appendText(directory, e.firstKey)
	}
	if len(directory) == 0 {
		return nil
	}
	return write(directory)
}

func openBase(parts []*storage.Part) (*base, error) {
	if len(parts) == 0 {
		return newBase(nil), nil
	}
	directory, blocks := parts[len(parts)-1], parts[:len(parts)-1]
	data, err := directory.Bytes()
	if err != nil {
		return nil, err
	}
	d := decoder{data: data}
	extents := make([]*extent, len(blocks))
	for i, part := range blocks {
		extents[i] = &extent{
			entries: int(d.number(maxBlockEntries)), keys: int(d.number(maxBlockEntries)),
			firstID: int64(d.number(math.MaxInt64)), firstKey: d.text(), part: part,
		}
	}
	if d.failed || len(d.data) != 0 {
		return nil, directory.Damaged(errors.New("the directory of an index is malformed"))
	}
	return newBase(extents), nil
}
