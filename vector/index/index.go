// Package index is a vector index that follows writes: an immutable base, and a short log of the
// changes since, which a search measures exactly. Settle folds the log into a new base.
//
// The index keeps no exact copy of the vectors in its base. It reads them from a Source when it
// ranks candidates, so the distances that it returns are exact.
//
// It is part of the engine and not offered as API.
package index

import (
	"sync/atomic"

	"github.com/uniq-db/uniq/internal/grow"
	"github.com/uniq-db/uniq/internal/idset"
	"github.com/uniq-db/uniq/vector"
	"github.com/uniq-db/uniq/vector/simd"
)

// Source gives the vectors of indexed nodes, as of the version of the index that it is used with.
type Source interface {
	// Vectors appends the vector of each id to dst.
	Vectors(dst [][]float32, ids []int64) ([][]float32, error)
}

// Index is one version of a vector index. Any number of goroutines may search it once nobody
// writes to it.
type Index struct {
	config vector.Config
	// dims is the length of the vectors, and zero until that is known.
	dims int
	base *base
	log  grow.Slice[change]
	// resolved caches what the log comes to.
	resolved atomic.Pointer[changes]
}

// base is the part of an index that Settle makes.
type base struct {
	slots *idset.Slots
	// structure is nil when the rows are searched exactly.
	structure vector.Structure
	// fitted is the number of rows when structure was last built or repacked, and drift the number
	// added and removed since.
	fitted, drift int
}

var emptyBase = &base{slots: idset.NewSlots(nil)}

// change gives a node a vector, or with nil takes it away.
type change struct {
	id     int64
	vector []float32
}

// changes is the net effect of a log.
type changes struct {
	// ids and vectors are the rows that the base lacks or has out of date, and at their places.
	ids     []int64
	vectors [][]float32
	at      map[int64]int
	// stale lists the slots of the base that are out of date; staleBits is the same as a bitmap.
	stale     []uint32
	staleBits []uint64
}

var noChanges = &changes{}

// New returns an empty index.
func New(c vector.Config) *Index { return &Index{config: c, dims: c.Dimensions, base: emptyBase} }

// Fork returns a version that can be written to without changing x. It takes constant time.
func (x *Index) Fork() *Index {
	fork := &Index{config: x.config, dims: x.dims, base: x.base, log: x.log}
	fork.resolved.Store(x.resolved.Load())
	return fork
}

// Config returns the options.
func (x *Index) Config() vector.Config { return x.config }

// Dimensions returns the length of the vectors, or zero if any length would do.
func (x *Index) Dimensions() int {
	if x.Len() == 0 {
		return x.config.Dimensions
	}
	return x.dims
}

// Len returns the number of rows.
func (x *Index) Len() int {
	c := x.changes()
	return x.base.slots.Live() - len(c.stale) + len(c.ids)
}

// Put gives a node a finite vector, which the index keeps and nobody may change. The first vector
// of an empty index sets its dimensions, unless the options did. A vector with no distance under
// the metric is not indexed.
func (x *Index) Put(id int64, v []float32) error {
	if len(v) != x.dims || x.base.slots.Live()+len(x.log.Items()) == 0 {
		if err := x.config.Admit(len(v)); err != nil {
			return err
		}
		if x.Len() > 0 {
			return vector.Mismatch(len(v), x.dims)
		}
		x.dims, x.base, x.log = len(v), emptyBase, grow.Slice[change]{}
	}
	if !Measurable(x.config.Metric, v) {
		v = nil
	}
	x.record(change{id, v})
	return nil
}

// Measurable reports whether a vector has distances under a metric.
func Measurable(metric vector.Metric, v []float32) bool {
	return metric != vector.Cosine || simd.Dot(v, v) != 0
}

// Remove takes a node's vector away, if it has one.
func (x *Index) Remove(id int64) { x.record(change{id: id}) }

func (x *Index) record(c change) {
	x.log = x.log.Append(c)
	x.resolved.Store(nil)
}

// Has reports whether a node is indexed.
func (x *Index) Has(id int64) bool {
	c := x.changes()
	if slot, ok := x.base.slots.Find(id); ok && !c.isStale(slot) {
		return true
	}
	_, ok := c.at[id]
	return ok
}

func (x *Index) changes() *changes {
	if len(x.log.Items()) == 0 {
		return noChanges
	}
	c := x.resolved.Load()
	if c == nil {
		c = resolve(x.log.Items(), x.base.slots)
		x.resolved.Store(c)
	}
	return c
}

func resolve(log []change, slots *idset.Slots) *changes {
	c := &changes{at: make(map[int64]int, len(log))}
	for i, entry := range log {
		c.at[entry.id] = i
	}
	for i, entry := range log {
		if c.at[entry.id] != i {
			continue
		}
		if slot, ok := slots.Find(entry.id); ok {
			c.stale = append(c.stale, slot)
		}
		if entry.vector == nil {
			delete(c.at, entry.id)
			continue
		}
		c.at[entry.id] = len(c.ids)
		c.ids, c.vectors = append(c.ids, entry.id), append(c.vectors, entry.vector)
	}
	if len(c.stale) > 0 {
		c.staleBits = make([]uint64, len(slots.IDs())/64+1)
		for _, slot := range c.stale {
			c.staleBits[slot/64] |= 1 << (slot % 64)
		}
	}
	return c
}

func (c *changes) isStale(slot uint32) bool {
	return c.staleBits != nil && c.staleBits[slot/64]>>(slot%64)&1 != 0
}
