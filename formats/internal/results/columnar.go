package results

import (
	"bufio"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats/internal/parquetfile"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// Arrow writes an Arrow IPC file.
func Arrow(out *bufio.Writer, rows *uniq.Rows) error {
	batches, err := rows.Arrow()
	if err != nil {
		return err
	}
	defer batches.Release()
	w, err := ipc.NewFileWriter(out, ipc.WithSchema(batches.Schema()))
	for err == nil && batches.Next() {
		err = w.Write(batches.RecordBatch())
	}
	if err == nil {
		err = batches.Err()
	}
	if err != nil {
		return err
	}
	return w.Close()
}

// Parquet writes a Parquet file, with the types that Arrow would have.
func Parquet(out *bufio.Writer, rows *uniq.Rows) error {
	batches, err := rows.Arrow()
	if err != nil {
		return err
	}
	defer batches.Release()
	var columns []parquetfile.Column
	for _, field := range batches.Schema().Fields() {
		columns = append(columns, columnOf(field.Name, field.Type))
	}
	if len(columns) == 0 {
		return fault.New(fault.Argument, "", "Parquet cannot hold a result that has no columns")
	}
	w, err := parquetfile.NewWriter(out, columns, nil)
	row := make([]value.Value, len(columns))
	for err == nil && batches.Next() {
		batch := batches.RecordBatch()
		for i := 0; i < int(batch.NumRows()) && err == nil; i++ {
			for column := range row {
				row[column] = element(batch.Column(column), i)
			}
			err = w.Append(row)
		}
	}
	if err == nil {
		err = batches.Err()
	}
	if err != nil {
		return err
	}
	return w.Close()
}

var kinds = map[arrow.Type]parquetfile.Kind{
	arrow.BOOL: parquetfile.Bool, arrow.INT64: parquetfile.Int64, arrow.FLOAT32: parquetfile.Float32,
	arrow.FLOAT64: parquetfile.Float64, arrow.DATE32: parquetfile.Date, arrow.TIME64: parquetfile.TimeNanos,
}

func columnOf(name string, t arrow.DataType) parquetfile.Column {
	c := parquetfile.Column{Name: name, Kind: kinds[t.ID()]}
	switch t := t.(type) {
	case arrow.ListLikeType:
		c = columnOf(name, t.Elem())
		c.Lists++
	case *arrow.TimestampType:
		micros, nanos := parquetfile.LocalMicros, parquetfile.LocalNanos
		if t.TimeZone != "" {
			micros, nanos = parquetfile.InstantMicros, parquetfile.InstantNanos
		}
		if c.Kind = micros; t.Unit == arrow.Nanosecond {
			c.Kind = nanos
		}
	}
	return c
}

// element returns a value as the column that columnOf gives takes it.
func element(a arrow.Array, i int) value.Value {
	if a.DataType().ID() == arrow.NULL || a.IsNull(i) {
		return nil
	}
	switch a := a.(type) {
	case *array.Boolean:
		return value.Bool(a.Value(i))
	case *array.Int64:
		return value.Int(a.Value(i))
	case *array.Date32:
		return value.Int(a.Value(i))
	case *array.Time64:
		return value.Int(a.Value(i))
	case *array.Timestamp:
		return value.Int(a.Value(i))
	case *array.Float32:
		return value.Float(a.Value(i))
	case *array.Float64:
		return value.Float(a.Value(i))
	case array.ListLike:
		from, to := a.ValueOffsets(i)
		list := make(value.List, to-from)
		for j := range list {
			list[j] = element(a.ListValues(), int(from)+j)
		}
		return list
	}
	return value.String(strings.Clone(a.ValueStr(i)))
}
