package columnar

import (
	"math"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// A chunk is sparse if fewer than one row in sparseRatio has a value.
	sparseRatio = 4
	// Strings get a dictionary if each comes dictionaryRatio times on average.
	dictionaryRatio = 4
)

// Build makes the chunk in which rows[i] has element i of v. The rows ascend, and v has no nulls.
// The chunk shares no memory with either; v is left in any state.
func Build(v *batch.Vector, rows []uint16) (*Chunk, Summary, error) {
	if v.N == 0 {
		return Empty, Summary{}, nil
	}
	narrow(v)
	summary := summarize(v)
	b := builder{rows: rows, slots: int(rows[len(rows)-1]) + 1}
	if b.slots == v.N {
		b.rows = nil
	} else if b.slots > sparseRatio*v.N || v.Kind == batch.Embedding || v.Kind == batch.Boxed {
		b.rows, b.slots, b.sparse = nil, v.N, slices.Clone(rows)
	}
	encoding, data := b.encode(v, summary)
	c, err := fromArrow(encoding, array.MakeFromData(data), b.sparse)
	return c, summary, err
}

// narrow gives v the kind in which it will be stored.
func narrow(v *batch.Vector) {
	if v.Flatten(); v.Kind == batch.List || v.Kind == batch.Composite {
		v.Box()
	}
	if v.Kind == batch.Boxed {
		v.Load(v.Vals)
	}
	switch v.Kind {
	case batch.Date:
		if slices.ContainsFunc(v.Ints, func(days int64) bool { return days != int64(int32(days)) }) {
			v.Box()
		}
	case batch.Embedding:
		if slices.ContainsFunc(v.Vecs, func(vec []float32) bool { return len(vec) == 0 || len(vec) != len(v.Vecs[0]) }) {
			v.Box()
		}
	case batch.Boxed:
		if !slices.ContainsFunc(v.Vals, func(x value.Value) bool { return !IsDocument(x) }) {
			v.Reset(batch.Document, v.N)
			for i, x := range v.Vals {
				v.Strs[i] = value.EncodeDocument(x)
			}
		}
	default:
	}
}

// IsDocument reports whether x is stored in the form of a document.
func IsDocument(x value.Value) bool { return is[value.Map](x) || is[value.Array](x) }

// builder lays values out in slots.
type builder struct {
	slots int
	// rows holds the slot of each value, or is nil if they follow one another.
	rows   []uint16
	sparse []uint16
}

func (b *builder) slot(i int) int {
	if b.rows == nil {
		return i
	}
	return int(b.rows[i])
}

func (b *builder) encode(v *batch.Vector, summary Summary) (string, arrow.ArrayData) {
	switch v.Kind {
	case batch.Bool:
		return encodingBool, b.flags(v.Bools)
	case batch.Int:
		return encodingInt, b.ints(v.Ints, int64(summary.Min.(value.Int)), int64(summary.Max.(value.Int)))
	case batch.Date:
		return encodingDate, b.data(arrow.FixedWidthTypes.Date32, spread[int32](b, v.Ints))
	case batch.DateTime, batch.LocalDateTime:
		return b.stamps(v)
	case batch.Float:
		if slices.ContainsFunc(v.Floats, func(x float64) bool { return x != float64(float32(x)) }) {
			return encodingFloat, b.data(arrow.PrimitiveTypes.Float64, spread[float64](b, v.Floats))
		}
		return encodingFloat, b.data(arrow.PrimitiveTypes.Float32, spread[float32](b, v.Floats))
	case batch.String:
		if summary.Distinct*dictionaryRatio <= v.N {
			if data, ok := b.dictionary(v.Strs); ok {
				return encodingString, data
			}
		}
		return encodingString, b.text(v.Strs, arrow.BinaryTypes.String, arrow.BinaryTypes.LargeString)
	case batch.Document:
		return encodingDocument, b.text(v.Strs, arrow.BinaryTypes.Binary, arrow.BinaryTypes.LargeBinary)
	case batch.Embedding:
		typ := arrow.FixedSizeListOfNonNullable(int32(len(v.Vecs[0])), arrow.PrimitiveTypes.Float32)
		return encodingVector, parentArray(typ, v.N, fixedArray(typ.Elem(), slices.Concat(v.Vecs...)))
	default:
		return encodeBoxed(v.Vals)
	}
}

// data wraps buffers, and puts the validity bitmap before them.
func (b *builder) data(typ arrow.DataType, contents ...[]byte) *array.Data {
	buffers, nulls := []*memory.Buffer{nil}, 0
	if b.rows != nil {
		valid := make([]byte, (b.slots+7)/8)
		for _, row := range b.rows {
			valid[row>>3] |= 1 << (row & 7)
		}
		buffers[0], nulls = memory.NewBufferBytes(valid), b.slots-len(b.rows)
	}
	for _, content := range contents {
		buffers = append(buffers, memory.NewBufferBytes(content))
	}
	return array.NewData(typ, b.slots, buffers, nil, nulls, 0)
}

func spread[D int8 | int16 | int32 | int64 | float32 | float64, S number](b *builder, values []S) []byte {
	slots := make([]D, b.slots)
	if b.rows == nil {
		convert(slots, values)
	}
	for i, row := range b.rows {
		slots[row] = D(values[i])
	}
	return arrow.GetBytes(slots)
}

func (b *builder) ints(values []int64, low, high int64) *array.Data {
	switch reach := max(high, ^low); {
	case reach <= math.MaxInt8:
		return b.data(arrow.PrimitiveTypes.Int8, spread[int8](b, values))
	case reach <= math.MaxInt16:
		return b.data(arrow.PrimitiveTypes.Int16, spread[int16](b, values))
	case reach <= math.MaxInt32:
		return b.data(arrow.PrimitiveTypes.Int32, spread[int32](b, values))
	}
	return b.data(arrow.PrimitiveTypes.Int64, spread[int64](b, values))
}

func (b *builder) flags(values []bool) *array.Data {
	flags := make([]byte, (b.slots+7)/8)
	for i, set := range values {
		if at := b.slot(i); set {
			flags[at>>3] |= 1 << (at & 7)
		}
	}
	return b.data(arrow.FixedWidthTypes.Boolean, flags)
}

func (b *builder) text(strs []string, small, large arrow.DataType) *array.Data {
	text := joined(strs)
	if len(text) <= math.MaxInt32 {
		return b.data(small, offsetsOf[int32](b, strs), text)
	}
	return b.data(large, offsetsOf[int64](b, strs), text)
}

func joined(strs []string) []byte {
	size := 0
	for _, s := range strs {
		size += len(s)
	}
	text := make([]byte, 0, size)
	for _, s := range strs {
		text = append(text, s...)
	}
	return text
}

func offsetsOf[O int32 | int64](b *builder, strs []string) []byte {
	offsets := make([]O, b.slots+1)
	for i, s := range strs {
		offsets[b.slot(i)+1] = O(len(s))
	}
	for at := range b.slots {
		offsets[at+1] += offsets[at]
	}
	return arrow.GetBytes(offsets)
}

// dictionary gives up if the estimate that led here was far too low.
func (b *builder) dictionary(strs []string) (*array.Data, bool) {
	known, codes := map[string]int64{}, make([]int64, len(strs))
	var words []string
	for i, s := range strs {
		code, ok := known[s]
		if !ok {
			code = int64(len(words))
			known[s], words = code, append(words, s)
		}
		codes[i] = code
	}
	if len(words) > math.MaxInt16 {
		return nil, false
	}
	// Sorted, the dictionaries of a column's chunks tend to be the same, and need no recoding.
	sorted := make([]int64, len(words))
	slices.Sort(words)
	for code, s := range words {
		sorted[known[s]] = int64(code)
	}
	for i, code := range codes {
		codes[i] = sorted[code]
	}
	indices := b.ints(codes, 0, int64(len(words)-1))
	values := (&builder{slots: len(words)}).text(words, arrow.BinaryTypes.String, arrow.BinaryTypes.LargeString)
	typ := &arrow.DictionaryType{IndexType: indices.DataType(), ValueType: values.DataType()}
	return array.NewDataWithDictionary(typ, b.slots, indices.Buffers(), indices.NullN(), 0, values), true
}
