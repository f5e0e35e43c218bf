package columnar

import (
	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"
)

// These make arrays without nulls. Arrow's own builders would bring its JSON decoder, which adds
// megabytes to every program.

func fixedArray[E arrow.FixedWidthType](typ arrow.DataType, elements []E) arrow.ArrayData {
	return (&builder{slots: len(elements)}).data(typ, arrow.GetBytes(elements))
}

func flagArray(_ arrow.DataType, elements []bool) arrow.ArrayData {
	return (&builder{slots: len(elements)}).flags(elements)
}

func textArray(typ arrow.DataType, elements []string) arrow.ArrayData {
	b := &builder{slots: len(elements)}
	if typ.ID() == arrow.LARGE_STRING {
		return b.data(typ, offsetsOf[int64](b, elements), joined(elements))
	}
	return b.data(typ, offsetsOf[int32](b, elements), joined(elements))
}

func listArray[O int32 | int64](typ arrow.DataType, offsets []O, elements arrow.ArrayData) arrow.ArrayData {
	buffers := []*memory.Buffer{nil, memory.NewBufferBytes(arrow.GetBytes(offsets))}
	return array.NewData(typ, len(offsets)-1, buffers, []arrow.ArrayData{elements}, 0, 0)
}

// parentArray makes an array that has no buffer of its own: of structs, or of lists of one length.
func parentArray(typ arrow.DataType, n int, children ...arrow.ArrayData) arrow.ArrayData {
	return array.NewData(typ, n, []*memory.Buffer{nil}, children, 0, 0)
}
