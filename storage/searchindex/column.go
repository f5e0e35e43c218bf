package searchindex

import (
	"sync"

	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/vector"
)

// column reads one property of nodes as vectors. It is an index.Source.
type column struct {
	snapshot    *storage.Snapshot
	key         value.KeyID
	ids, values batch.Vector
}

var columns = sync.Pool{New: func() any { return new(column) }}

// openColumn returns a column to close.
func openColumn(s *storage.Snapshot, key value.KeyID) *column {
	c, _ := columns.Get().(*column)
	c.snapshot, c.key = s, key
	return c
}

func (c *column) close() {
	c.snapshot = nil
	columns.Put(c)
}

// Vectors appends each node's vector, or nil if it has none. They last as long as the snapshot.
func (c *column) Vectors(dst [][]float32, ids []int64) (_ [][]float32, err error) {
	const most = 2048
	for ; len(ids) > 0; ids = ids[c.ids.N:] {
		c.ids.Reset(batch.Node, min(most, len(ids)))
		copy(c.ids.Ints, ids)
		if dst, err = c.read(dst, &c.ids); err != nil {
			return nil, err
		}
	}
	return dst, nil
}

func (c *column) read(dst [][]float32, ids *batch.Vector) ([][]float32, error) {
	if err := c.snapshot.ReadProperty(c.key, ids, &c.values); err != nil {
		return nil, err
	}
	for i := range ids.N {
		var v []float32
		switch {
		case c.values.IsNull(i):
		case c.values.Kind == batch.Embedding:
			v = c.values.Vecs[i]
		default:
			var err error
			if v, err = vector.FromValue(c.values.Get(i), nil); err != nil {
				return nil, atNode(ids.Ints[i], err)
			}
		}
		dst = append(dst, v)
	}
	// What stays in the pool must not point into a file that may be unmapped.
	clear(c.values.Vecs)
	clear(c.values.Vals)
	clear(c.values.Strs)
	return dst, nil
}

// each visits the nodes of a label in batches, with their vectors.
func (c *column) each(label value.LabelID, visit func(ids []int64, vectors [][]float32) error) error {
	var vectors [][]float32
	return c.snapshot.EachNodeBatch(label, func(ids *batch.Vector) (err error) {
		if vectors, err = c.read(vectors[:0], ids); err != nil {
			return err
		}
		return visit(ids.Ints[:ids.N], vectors)
	})
}

func atNode(id int64, err error) error { return prefixed(err, "the node with id %d", id) }
