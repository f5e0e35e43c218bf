package parquetfile

import (
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/uniq-db/uniq/value"
)

const levelsAtOnce = 1024

// leaf reads one stored column.
type leaf struct {
	converter
	index int
	// fetch reads levels into the buffers, and returns how many, and how many of them have values.
	fetch func() (levels int64, values int, err error)
	value func(i int) (value.Value, error)
	err   error

	defined, repeats []int16
	at, levels       int
	next, values     int
}

func (r *Reader) newLeaf(index int, f *field) *leaf {
	column := r.parquet.MetaData().Schema.Column(index)
	_, geometry := column.LogicalType().(schema.GeometryLogicalType)
	_, geography := column.LogicalType().(schema.GeographyLogicalType)
	return &leaf{index: index, converter: converter{
		file: r.File, column: column, logical: column.LogicalType(),
		wkb: geometry || geography || column.LogicalType().IsNone() && (f.name == "geometry" || f.name == "geom"),
	}}
}

func (l *leaf) open(chunk file.ColumnChunkReader) {
	l.at, l.levels, l.err = 0, 0, nil
	if l.defined == nil {
		l.defined, l.repeats = make([]int16, levelsAtOnce), make([]int16, levelsAtOnce)
	}
	switch chunk := chunk.(type) {
	case *file.BooleanColumnChunkReader:
		attach(l, chunk, chunk.ReadBatch, func(b bool) (value.Value, error) { return value.Bool(b), nil })
	case *file.Int32ColumnChunkReader:
		attach(l, chunk, chunk.ReadBatch, l.fromInt32)
	case *file.Int64ColumnChunkReader:
		attach(l, chunk, chunk.ReadBatch, l.fromInt64)
	case *file.Int96ColumnChunkReader:
		attach(l, chunk, chunk.ReadBatch, func(t parquet.Int96) (value.Value, error) { return value.DateTimeOf(t.ToTime().UTC()), nil })
	case *file.Float32ColumnChunkReader:
		attach(l, chunk, chunk.ReadBatch, l.fromFloat32)
	case *file.Float64ColumnChunkReader:
		attach(l, chunk, chunk.ReadBatch, func(f float64) (value.Value, error) { return value.Float(f), nil })
	case *file.ByteArrayColumnChunkReader:
		attach(l, chunk, chunk.ReadBatchInPage, func(b parquet.ByteArray) (value.Value, error) { return l.fromBytes(b) })
	case *file.FixedLenByteArrayColumnChunkReader:
		attach(l, chunk, chunk.ReadBatchInPage, func(b parquet.FixedLenByteArray) (value.Value, error) { return l.fromBytes(b) })
	default:
		l.err = damaged("a column has an unknown type")
	}
}

func attach[T any](l *leaf, chunk file.ColumnChunkReader, read func(int64, []T, []int16, []int16) (int64, int, error), convert func(T) (value.Value, error)) {
	buffer := make([]T, levelsAtOnce)
	l.fetch = func() (levels int64, values int, err error) {
		if levels, values, err = read(levelsAtOnce, buffer, l.defined, l.repeats); err == nil && levels == 0 {
			err = chunk.Err()
		}
		return levels, values, err
	}
	l.value = func(i int) (value.Value, error) { return convert(buffer[i]) }
}

// more reports whether there is a level at l.at.
func (l *leaf) more() bool { return l.at < l.levels || l.refill() }

func (l *leaf) refill() bool {
	if l.err != nil || l.fetch == nil {
		return false
	}
	l.at, l.levels, l.next = 0, 0, 0
	l.err = guarded(func() error {
		levels, values, err := l.fetch()
		if err != nil {
			return damaged(err)
		}
		l.levels, l.values = int(min(levels, levelsAtOnce)), min(values, levelsAtOnce)
		return nil
	})
	return l.levels > 0
}

func (l *leaf) ended() error {
	if l.err != nil {
		return l.err
	}
	return damaged("a column has fewer values than the file counts")
}

func (l *leaf) take() (value.Value, error) {
	if !l.more() || l.next >= l.values {
		return nil, l.ended()
	}
	l.at++
	l.next++
	return l.value(l.next - 1)
}
