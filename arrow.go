package uniq

import (
	"sync/atomic"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// arrowRows is the number of rows that decide the types of the columns, and about that of a batch.
const arrowRows = 1 << 16

// Arrow returns the result as Arrow record batches. Call it in place of Next. Releasing the
// reader closes the rows.
//
// Cypher's columns have no types, so each takes the one that fits its first 65,536 values, and a
// later value that does not fit is an error. Booleans, integers, floats (or a mix of the two),
// strings, dates, local times, datetimes (in UTC if zoned) and lists have their Arrow types, and
// vectors are fixed-size lists of float32. Durations and zoned times are ISO 8601 strings. All
// else is JSON text: maps, nodes, edges, paths, spatial values and columns of mixed types.
func (r *Rows) Arrow() (_ array.RecordReader, err error) {
	if r.hasRow() {
		return nil, newError(ErrArgument, "Arrow cannot follow Next")
	}
	reader := &arrowReader{rows: r, pending: make([]batch.Vector, len(r.columns()))}
	reader.references.Store(1)
	if c := r.cursor; c != nil && c.lease.Snapshot() != nil {
		reader.snapshot = c.lease.Snapshot()
		reader.snapshot.Retain()
	}
	defer func() {
		if err != nil {
			reader.Release()
		}
	}()
	defer recoverInto(&err)
	more := reader.gather()
	fields := make([]arrow.Field, len(r.columns()))
	for i, name := range r.columns() {
		shape := shapeOfVector(&reader.pending[i])
		if more {
			shape.widenNulls()
		}
		reader.shapes = append(reader.shapes, shape)
		fields[i] = arrow.Field{Name: name, Type: shape.arrowType(), Nullable: true}
	}
	reader.schema = arrow.NewSchema(fields, nil)
	if r.Err() != nil {
		return nil, r.Err()
	}
	return reader, nil
}

type arrowReader struct {
	references atomic.Int64
	rows       *Rows
	// snapshot keeps the strings and entities in pending valid after the rows have ended.
	snapshot *storage.Snapshot
	schema   *arrow.Schema
	shapes   []*shape
	// pending holds, by column, the n rows that are read and not yet converted.
	pending []batch.Vector
	n       int
	current arrow.RecordBatch
}

// gather fills pending, and reports whether more rows may follow.
func (a *arrowReader) gather() bool {
	for a.n < arrowRows {
		if !a.rows.nextBatch() {
			return false
		}
		for i, v := range a.rows.cursor.vectors {
			a.pending[i].Append(v)
		}
		a.n += a.rows.cursor.n
	}
	return true
}

func (a *arrowReader) Next() bool {
	a.dropCurrent()
	if err := a.convert(); err != nil {
		a.rows.finish(err)
	}
	return a.current != nil
}

func (a *arrowReader) convert() (err error) {
	defer recoverInto(&err)
	if a.gather(); a.n == 0 || a.rows.Err() != nil {
		return nil
	}
	builder := array.NewRecordBuilder(memory.DefaultAllocator, a.schema)
	defer builder.Release()
	for i, shape := range a.shapes {
		if err := shape.appendVector(builder.Field(i), snapshotGraph{a.snapshot}, &a.pending[i]); err != nil {
			return within("column "+value.FormatName(a.rows.columns()[i]), err)
		}
		a.pending[i].Reset(batch.Null, 0)
	}
	a.current, a.n = builder.NewRecordBatch(), 0
	return nil
}

func (a *arrowReader) dropCurrent() {
	if a.current != nil {
		a.current.Release()
		a.current = nil
	}
}

func (a *arrowReader) Schema() *arrow.Schema          { return a.schema }
func (a *arrowReader) RecordBatch() arrow.RecordBatch { return a.current }
func (a *arrowReader) Record() arrow.RecordBatch      { return a.current }
func (a *arrowReader) Err() error                     { return a.rows.Err() }
func (a *arrowReader) Retain()                        { a.references.Add(1) }

func (a *arrowReader) Release() {
	if a.references.Add(-1) != 0 {
		return
	}
	a.dropCurrent()
	a.rows.finish(nil)
	a.pending, a.n = nil, 0
	if a.snapshot != nil {
		a.snapshot.Release()
	}
}
