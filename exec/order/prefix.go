package order

import (
	"encoding/binary"
	"math"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

func hasPrefixes(v *batch.Vector) bool { return v.Kind != batch.Null && v.Kind <= batch.Dict }

// fillPrefixes gives each item a number in the order of its key: the whole key for a number,
// and for a string its eight bytes from depth.
func fillPrefixes(items []item, v *batch.Vector, depth int, descending bool) {
	flip := -uint64(flow.Bit(descending))
	switch v.Kind {
	case batch.Bool:
		for i := range items {
			items[i].prefix = uint64(1+flow.Bit(v.Bools[items[i].row])) ^ flip
		}
	case batch.Float:
		for i := range items {
			items[i].prefix = floatPrefix(v.Floats[items[i].row]) ^ flip
		}
	case batch.String, batch.Dict:
		for i := range items {
			text := v.Str(int(items[i].row))
			var bytes [8]byte
			copy(bytes[:], text[min(depth, len(text)):])
			items[i].prefix = binary.BigEndian.Uint64(bytes[:]) ^ flip
		}
	default:
		for i := range items {
			items[i].prefix = uint64(v.Ints[items[i].row]) ^ 1<<63 ^ flip
		}
	}
	if len(v.Nulls) != 0 {
		for i := range items {
			if v.Nulls[items[i].row] {
				items[i].prefix = math.MaxUint64 ^ flip
			}
		}
	}
}

// floatPrefix puts NaN after every number, and makes the two zeros one.
func floatPrefix(x float64) uint64 {
	if math.IsNaN(x) {
		return math.MaxUint64 - 1
	}
	if x == 0 {
		return 1 << 63
	}
	bits := math.Float64bits(x)
	return bits ^ (uint64(int64(bits)>>63) | 1<<63)
}
