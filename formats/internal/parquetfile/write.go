package parquetfile

import (
	"errors"
	"io"
	"maps"
	"slices"
	"unsafe"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/uniq-db/uniq/value"
)

// Kind is the type of a column, or of the elements of its lists.
type Kind uint8

// The kinds. Those that count days or fractions of a second take that count as a value.Int.
const (
	String Kind = iota
	Bool
	Int32
	Int64
	Float32
	Float64
	Date
	TimeNanos
	LocalMicros
	LocalNanos
	InstantMicros
	InstantNanos
	// Geometry takes what IsGeometry allows.
	Geometry
)

func (k Kind) types() (parquet.Type, schema.LogicalType) {
	switch k {
	case String:
		return parquet.Types.ByteArray, schema.StringLogicalType{}
	case Bool:
		return parquet.Types.Boolean, schema.NoLogicalType{}
	case Int32:
		return parquet.Types.Int32, schema.NewIntLogicalType(32, true)
	case Int64:
		return parquet.Types.Int64, schema.NoLogicalType{}
	case Float32:
		return parquet.Types.Float, schema.NoLogicalType{}
	case Float64:
		return parquet.Types.Double, schema.NoLogicalType{}
	case Date:
		return parquet.Types.Int32, schema.DateLogicalType{}
	case TimeNanos:
		return parquet.Types.Int64, schema.NewTimeLogicalType(false, schema.TimeUnitNanos)
	case LocalMicros, InstantMicros:
		return parquet.Types.Int64, schema.NewTimestampLogicalType(k == InstantMicros, schema.TimeUnitMicros)
	case LocalNanos, InstantNanos:
		return parquet.Types.Int64, schema.NewTimestampLogicalType(k == InstantNanos, schema.TimeUnitNanos)
	default:
		return parquet.Types.ByteArray, schema.NoLogicalType{}
	}
}

// Column describes a column to write.
type Column struct {
	Name string
	Kind Kind
	// Lists is the number of lists around each value.
	Lists    int
	Required bool
}

func (c Column) node() (node schema.Node, err error) {
	repetition := parquet.Repetitions.Optional
	if c.Required {
		repetition = parquet.Repetitions.Required
	}
	physical, logical := c.Kind.types()
	node, err = schema.NewPrimitiveNodeLogical(c.Name, repetition, logical, physical, -1, -1)
	for i := 0; i < c.Lists && err == nil; i++ {
		node, err = schema.ListOfWithName(c.Name, node, repetition, -1)
	}
	return node, err
}

// The sizes at which a row group ends.
const (
	groupRows  = 1 << 17
	groupBytes = 32 << 20
)

// Writer writes a file.
type Writer struct {
	parquet     *file.Writer
	buffers     []buffer
	rows, bytes int
}

// buffer holds a column of the open row group.
type buffer struct {
	Column
	physical         parquet.Type
	defined, repeats []int16
	bools            []bool
	int32s           []int32
	int64s           []int64
	float32s         []float32
	float64s         []float64
	texts            []parquet.ByteArray
}

// NewWriter starts a file, with entries for its footer.
func NewWriter(out io.Writer, columns []Column, footer map[string]string) (*Writer, error) {
	w := &Writer{}
	var nodes schema.FieldList
	for _, c := range columns {
		node, err := c.node()
		if err != nil {
			return nil, err
		}
		physical, _ := c.Kind.types()
		nodes, w.buffers = append(nodes, node), append(w.buffers, buffer{Column: c, physical: physical})
	}
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, nodes, -1)
	if err != nil {
		return nil, err
	}
	properties := parquet.NewWriterProperties(parquet.WithCompression(compress.Codecs.Snappy), parquet.WithRootRepetition(parquet.Repetitions.Required))
	// The wrapper hides any Close method of out from the library.
	if w.parquet, err = file.NewParquetWriterWithError(struct{ io.Writer }{out}, root, file.WithWriterProps(properties)); err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(footer)) {
		if err := w.parquet.AppendKeyValueMetadata(key, footer[key]); err != nil {
			return nil, err
		}
	}
	return w, nil
}

// Append adds a row, whose strings must stay as they are until the writer is closed.
func (w *Writer) Append(row []value.Value) error {
	for i, v := range row {
		w.bytes += w.buffers[i].add(v, 0, 0)
	}
	if w.rows++; w.rows >= groupRows || w.bytes >= groupBytes {
		return w.flush()
	}
	return nil
}

// add puts a value that is inside some lists, and returns about how many bytes it takes.
func (b *buffer) add(v value.Value, lists int, repeat int16) (size int) {
	const levelBytes = 4
	level := func(defined int) {
		b.defined, b.repeats = append(b.defined, int16(defined)), append(b.repeats, repeat)
	}
	if v == nil {
		level(2 * lists)
		return levelBytes
	}
	if lists == b.Lists {
		level(2*lists + 1)
		return levelBytes + b.put(v)
	}
	list, _ := value.AsList(v)
	if len(list) == 0 {
		level(2*lists + 1)
	}
	for _, x := range list {
		size += b.add(x, lists+1, repeat)
		repeat = int16(lists + 1)
	}
	return size + levelBytes
}

func (b *buffer) put(v value.Value) (size int) {
	switch b.physical {
	case parquet.Types.Boolean:
		b.bools = append(b.bools, bool(v.(value.Bool)))
	case parquet.Types.Int32:
		b.int32s = append(b.int32s, int32(v.(value.Int)))
	case parquet.Types.Int64:
		b.int64s = append(b.int64s, int64(v.(value.Int)))
	case parquet.Types.Float:
		b.float32s = append(b.float32s, float32(v.(value.Float)))
	case parquet.Types.Double:
		b.float64s = append(b.float64s, float64(v.(value.Float)))
	default:
		var text []byte
		if s, ok := v.(value.String); !ok {
			text = appendWKB(nil, v)
		} else if text = unsafe.Slice(unsafe.StringData(string(s)), len(s)); len(s) == 0 {
			text = []byte{}
		}
		b.texts = append(b.texts, text)
		return 24 + len(text)
	}
	return 8
}

func (w *Writer) flush() error {
	if w.rows == 0 {
		return nil
	}
	w.rows, w.bytes = 0, 0
	group, err := w.parquet.AppendRowGroupChecked()
	for i := 0; i < len(w.buffers) && err == nil; i++ {
		var chunk file.ColumnChunkWriter
		if chunk, err = group.NextColumn(); err == nil {
			err = errors.Join(w.buffers[i].writeTo(chunk), chunk.Close())
		}
	}
	if err != nil {
		return err
	}
	return group.Close()
}

func (b *buffer) writeTo(chunk file.ColumnChunkWriter) error {
	switch chunk := chunk.(type) {
	case *file.BooleanColumnChunkWriter:
		return drain(b, &b.bools, chunk.WriteBatch)
	case *file.Int32ColumnChunkWriter:
		return drain(b, &b.int32s, chunk.WriteBatch)
	case *file.Int64ColumnChunkWriter:
		return drain(b, &b.int64s, chunk.WriteBatch)
	case *file.Float32ColumnChunkWriter:
		return drain(b, &b.float32s, chunk.WriteBatch)
	case *file.Float64ColumnChunkWriter:
		return drain(b, &b.float64s, chunk.WriteBatch)
	}
	return drain(b, &b.texts, chunk.(*file.ByteArrayColumnChunkWriter).WriteBatch)
}

func drain[T any](b *buffer, values *[]T, write func([]T, []int16, []int16) (int64, error)) error {
	defined, repeats := b.defined, b.repeats
	if b.Required {
		defined = nil
	}
	if b.Lists == 0 {
		repeats = nil
	}
	_, err := write(*values, defined, repeats)
	*values, b.defined, b.repeats = (*values)[:0], b.defined[:0], b.repeats[:0]
	return err
}

// Close writes the last rows and the footer.
func (w *Writer) Close() error {
	if err := w.flush(); err != nil {
		return err
	}
	return w.parquet.Close()
}
