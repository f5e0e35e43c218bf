package storage

import (
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/storage/columnar"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Column is the values of one property for a batch of rows.
type Column struct {
	Key    value.KeyID
	Values *batch.Vector
}

// RowError is a loader's refusal of one row, counted from 0 within the Append that brought it.
type RowError struct {
	Row int
	Err error
}

func (e *RowError) Error() string { return e.Err.Error() }
func (e *RowError) Unwrap() error { return e.Err }

// chunkBuilder turns batches of columns into the chunks of consecutive groups.
type chunkBuilder struct {
	shift uint
	// next is the offset of the next row.
	next    uint64
	pending map[value.KeyID]*pendingChunk
	// active lists the pending chunks that have values, so that a key costs nothing where it is absent.
	active []*pendingChunk
	built  []builtChunk
	// heapBytes is the size of the built chunks that are still in memory.
	heapBytes int64
	// out takes the chunks once they are too many to hold. The first stored of them are in it.
	out    *dataWriter
	stored int

	picks []int32
	part  batch.Vector
}

// pendingChunk holds the values of one key in the group being filled.
type pendingChunk struct {
	key    value.KeyID
	values batch.Vector
	rows   []uint16
}

type builtChunk struct {
	key   value.KeyID
	group uint32
	base  *propertyBase
}

// add copies n rows. The columns' boxed values become the builder's.
func (b *chunkBuilder) add(n int, columns []Column) error {
	size := uint64(1) << b.shift
	for from := 0; from < n; {
		row := int(b.next & (size - 1))
		to := min(n, from+int(size)-row)
		for _, c := range columns {
			b.addValues(c, from, to, row)
		}
		if b.next, from = b.next+uint64(to-from), to; b.next&(size-1) == 0 {
			if err := b.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *chunkBuilder) addValues(c Column, from, to, row int) {
	b.picks = b.picks[:0]
	for i := from; i < to; i++ {
		if !c.Values.IsNull(i) {
			b.picks = append(b.picks, int32(i))
		}
	}
	if len(b.picks) == 0 {
		return
	}
	p := b.pending[c.Key]
	if p == nil {
		if p = (&pendingChunk{key: c.Key}); b.pending == nil {
			b.pending = map[value.KeyID]*pendingChunk{}
		}
		b.pending[c.Key] = p
	}
	if len(p.rows) == 0 {
		b.active = append(b.active, p)
	}
	for _, i := range b.picks {
		p.rows = append(p.rows, uint16(row+int(i)-from))
	}
	part := &b.part
	part.Take(c.Values, b.picks)
	part.Nulls = part.Nulls[:0]
	switch part.Kind {
	case batch.String, batch.Document:
		columnar.Pack(part.Strs)
	case batch.Embedding:
		floats := slices.Concat(part.Vecs...)
		for i, vec := range part.Vecs {
			part.Vecs[i], floats = floats[:len(vec):len(vec)], floats[len(vec):]
		}
	default:
	}
	p.values.Append(part)
}

// flush builds the chunks of the group that has the last row.
func (b *chunkBuilder) flush() error {
	for _, p := range b.active {
		base, err := buildBase(&p.values, p.rows)
		if err != nil {
			return err
		}
		b.built = append(b.built, builtChunk{p.key, uint32((b.next - 1) >> b.shift), base})
		b.heapBytes += base.size
		p.rows = p.rows[:0]
		p.values.Reset(batch.Null, 0)
	}
	b.active = b.active[:0]
	return nil
}

// loaderShare divides what a transaction may hold in memory, to give what one loader may.
const loaderShare = 4

// spill moves the built chunks to a data file, if they are many.
func (b *chunkBuilder) spill(tx *Tx) (err error) {
	if b.heapBytes <= tx.limit/loaderShare {
		return nil
	}
	if b.out == nil {
		b.out = tx.newSpill()
	}
	for b.heapBytes = 0; b.stored < len(b.built) && err == nil; b.stored++ {
		built := &b.built[b.stored]
		built.base, err = propertyLayout.store(b.out, built.base)
	}
	return err
}

// finish builds the last chunks, and makes the stored ones readable.
func (b *chunkBuilder) finish() error {
	if err := b.flush(); err != nil || b.out == nil {
		return err
	}
	return b.out.seal()
}

// admitColumns checks a batch, and returns it in the form to store.
func (tx *Tx) admitColumns(w watch, n int, columns []Column) ([]Column, error) {
	admitted, keys := slices.Clone(columns), make(map[value.KeyID]bool, len(columns))
	for i, c := range columns {
		switch {
		case c.Values.N != n:
			return nil, fault.New(fault.Argument, "", "the column %s has %d values for %d rows", tx.keyName(c.Key), c.Values.N, n)
		case keys[c.Key]:
			return nil, fault.New(fault.Argument, "", "the column %s is given twice", tx.keyName(c.Key))
		}
		keys[c.Key] = true
		var err error
		if admitted[i].Values, err = tx.admitVector(w, c.Key, c.Values); err != nil {
			return nil, err
		}
	}
	return admitted, nil
}

func (tx *Tx) admitVector(w watch, key value.KeyID, v *batch.Vector) (_ *batch.Vector, err error) {
	asIs := w.guard == nil || w.typ != 0 && w.guard.EdgeColumn(w.typ, key, v) || w.typ == 0 && w.guard.NodeColumn(w.labels, key, v)
	if !asIs || v.Kind == batch.Boxed || v.Kind == batch.Node || v.Kind == batch.Edge {
		vals := make([]value.Value, v.N)
		for i := range vals {
			if vals[i], err = tx.admit(w, key, v.Get(i)); err != nil {
				return nil, &RowError{i, err}
			}
		}
		admitted := &batch.Vector{Vals: vals}
		admitted.Load(vals)
		return admitted, nil
	}
	text := v.Kind == batch.String || v.Kind == batch.Dict || v.Kind == batch.Document
	for i := 0; i < v.N && (text || v.Kind == batch.Embedding); i++ {
		switch {
		case v.IsNull(i):
		case text:
			err = tx.checkSize(key, len(v.Str(i)))
		default:
			err = tx.checkVector(key, v.Vecs[i])
		}
		if err != nil {
			return nil, &RowError{i, err}
		}
	}
	return v, nil
}

// installChunks gives new rows their values. t is being edited.
func (tx *Tx) installChunks(t *Table, chunks []builtChunk) error {
	t.rowKeys.groups = nil
	for _, built := range chunks {
		if t.cell(built.key, built.group) == nil {
			*t.editColumn(tx.epoch, built.key).cells.Edit(tx.epoch, built.group) = &propertyCell{base: built.base}
			tx.held.bases += built.base.heapBytes()
			continue
		}
		// The group has older rows.
		chunk, err := built.base.load()
		if err != nil {
			return err
		}
		for _, row := range chunk.Rows() {
			v, err := chunk.Get(uint32(row))
			if err == nil {
				err = t.put(tx.epoch, built.key, built.group<<t.shift|uint32(row), value.Clone(v), &tx.held)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
