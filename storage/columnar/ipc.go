package columnar

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"unsafe"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/uniq-db/uniq/storage/columnar/arrowfile"
	"github.com/uniq-db/uniq/value/batch"
)

// A chunk's first field is named for its encoding: one of these, or a codec's name.
const (
	encodingBool     = "bool"
	encodingInt      = "int"
	encodingDate     = "date"
	encodingFloat    = "float"
	encodingString   = "string"
	encodingDocument = "document"
	encodingVector   = "vector"

	fieldRow = "row"
)

// Write writes the chunk, which must not be Empty, as an Arrow IPC file.
func (c *Chunk) Write(w io.Writer) error {
	columns := []arrowfile.Column{{Name: c.encoding, Data: c.array.Data()}}
	if c.rows != nil {
		columns = append(columns, arrowfile.Column{Name: fieldRow, Data: fixedArray(arrow.PrimitiveTypes.Uint16, c.rows)})
	}
	return arrowfile.Write(w, columns...)
}

// ReadChunk returns the chunk in data, which it goes on using.
func ReadChunk(data []byte) (*Chunk, error) {
	return readRecord(data, func(record arrow.RecordBatch) (*Chunk, error) {
		var rows []uint16
		if record.NumCols() > 1 {
			rows = record.Column(1).(*array.Uint16).Values()
		}
		return fromArrow(record.ColumnName(0), record.Column(0), rows)
	})
}

// readRecord decodes the one record of an IPC file. Arrow panics on arrays that make no sense.
func readRecord[T any](data []byte, decode func(arrow.RecordBatch) (*T, error)) (result *T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			result, err = nil, fmt.Errorf("malformed Arrow data: %v", cause)
		}
	}()
	file, err := ipc.NewMappedFileReader(data, ipc.WithBodySizeLimit(int64(len(data))))
	if err != nil {
		return nil, err
	}
	record, err := file.RecordBatchAt(0)
	if err != nil {
		return nil, err
	}
	return decode(record)
}

func fromArrow(encoding string, values arrow.Array, rows []uint16) (*Chunk, error) {
	c := &Chunk{encoding: encoding, array: values, slots: values.Len()}
	if c.slots > MaxRows {
		return nil, errors.New("a chunk has too many rows")
	}
	if values.NullN() == 0 {
		c.plain = uint32(c.slots)
	} else {
		c.valid = values.NullBitmapBytes()
	}
	if rows != nil {
		c.setRows(rows)
	}
	switch encoding {
	case encodingBool:
		c.kind, c.flags = batch.Bool, values.Data().Buffers()[1].Bytes()
	case encodingInt:
		c.view(batch.Int, values)
	case encodingDate:
		c.view(batch.Date, values)
	case encodingFloat:
		c.view(batch.Float, values)
	case encodingDocument:
		c.view(batch.Document, values)
	case encodingString:
		if coded, ok := values.(*array.Dictionary); ok {
			c.view(batch.Dict, coded.Indices())
			c.dict = readDictionary(coded.Dictionary())
		} else {
			c.view(batch.String, values)
		}
	case encodingVector:
		c.view(batch.Embedding, values.(*array.FixedSizeList).ListValues())
		c.dim = int(values.DataType().(*arrow.FixedSizeListType).Len())
	default:
		at := slices.IndexFunc(codecs(), func(k *codec) bool { return k.name == encoding })
		if at < 0 {
			return nil, fmt.Errorf("unknown encoding %q", encoding)
		}
		c.kind, c.codec = batch.Boxed, codecs()[at]
		switch typ := c.codec.typ.(type) {
		case *arrow.TimestampType:
			c.viewStamps(typ)
		case *arrow.MonthDayNanoIntervalType:
			c.intervals = values.(*array.MonthDayNanoInterval).MonthDayNanoIntervalValues()
		case *arrow.ListType:
			c.viewLists(values.(*array.List))
		}
	}
	c.lanes = newLanes(c.kind, []*Chunk{c})
	return c, nil
}

// view points the chunk's typed slices at an array's buffers.
func (c *Chunk) view(kind batch.Kind, values arrow.Array) {
	c.kind = kind
	data, n := values.Data(), values.Len()
	if _, ok := values.DataType().(arrow.BinaryDataType); ok {
		n++
		if text := data.Buffers()[2]; text != nil {
			c.text = unsafe.String(unsafe.SliceData(text.Bytes()), text.Len())
		}
	}
	content := data.Buffers()[1].Bytes()
	switch values.DataType().ID() {
	case arrow.INT8:
		c.width, c.i8 = 1, arrow.GetData[int8](content)[:n]
	case arrow.INT16:
		c.width, c.i16 = 2, arrow.GetData[int16](content)[:n]
	case arrow.INT32, arrow.DATE32, arrow.STRING, arrow.BINARY:
		c.width, c.i32 = 4, arrow.GetData[int32](content)[:n]
	case arrow.FLOAT32:
		c.width, c.f32 = 4, arrow.GetData[float32](content)[:n]
	case arrow.FLOAT64:
		c.width, c.f64 = 8, arrow.GetData[float64](content)[:n]
	default:
		c.width, c.i64 = 8, arrow.GetData[int64](content)[:n]
	}
}

// readDictionary copies, because a kernel may keep a dictionary for longer than its file is mapped.
func readDictionary(words arrow.Array) *batch.Dictionary {
	dict := &batch.Dictionary{Values: make([]string, words.Len())}
	for i := range dict.Values {
		dict.Values[i] = element[string](words, i)
	}
	Pack(dict.Values)
	return dict
}
