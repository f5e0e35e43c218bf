package order

import (
	"encoding/binary"
	"math"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// fillPrefixes gives each item a number in the order of its key: the whole key for a number,
// for a string its eight bytes from depth, and for anything else as much as fits.
func fillPrefixes(items []item, v *batch.Vector, depth int, descending bool) {
	flip := -uint64(flow.Bit(descending))
	switch v.Kind {
	case batch.Bool:
		for i := range items {
			items[i].prefix = uint64(1+flow.Bit(v.Bools[items[i].row])) ^ flip
		}
	case batch.Float:
		for i := range items {
			items[i].prefix = value.FloatPrefix(v.Floats[items[i].row]) ^ flip
		}
	case batch.String, batch.Dict:
		for i := range items {
			items[i].prefix = textPrefix(v.Str(int(items[i].row)), depth) ^ flip
		}
	case batch.Int, batch.Date, batch.DateTime, batch.LocalDateTime, batch.Node, batch.Edge:
		for i := range items {
			items[i].prefix = uint64(v.Ints[items[i].row]) ^ 1<<63 ^ flip
		}
	default:
		if v.FieldsDecide(v) && len(v.Fields) > 0 {
			fillPrefixes(items, &v.Fields[0], 0, descending)
			break
		}
		for i := range items {
			items[i].prefix = value.OrderPrefix(v.Get(int(items[i].row))) ^ flip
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

func textPrefix(text string, depth int) (prefix uint64) {
	if len(text) >= depth+8 {
		return binary.BigEndian.Uint64([]byte(text[depth : depth+8]))
	}
	for i := depth; i < len(text); i++ {
		prefix |= uint64(text[i]) << ((56 - 8*(i-depth)) & 63)
	}
	return prefix
}
