package group

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// hasher hashes rows of keys. Equivalent values agree whatever kind of vector holds them.
type hasher struct {
	hashes, column []uint64
}

// hash returns a hash for each row, which last until the next call. If ofGroups is not empty, the
// last key is a place in it, or Absent.
func (h *hasher) hash(keys []*batch.Vector, ofGroups []uint64) []uint64 {
	h.hashes = hashColumn(h.hashes, keys[0])
	for k, key := range keys[1:] {
		if len(ofGroups) == 0 || k+2 < len(keys) {
			h.column = hashColumn(h.column, key)
		} else {
			h.column = batch.Resize(h.column, key.N)
			for i, g := range key.Ints {
				h.column[i] = ofGroups[max(g, 0)]
			}
		}
		for i, next := range h.column {
			h.hashes[i] = value.CombineHashes(h.hashes[i], next)
		}
	}
	return h.hashes
}

func hashColumn(dst []uint64, v *batch.Vector) []uint64 {
	dst = batch.Resize(dst, v.N)
	switch v.Kind {
	case batch.Int, batch.Date, batch.Node, batch.Edge:
		for i, x := range v.Ints {
			dst[i] = value.HashInt(x)
		}
	case batch.Bool:
		for i, x := range v.Bools {
			dst[i] = value.HashInt(int64(flow.Bit(x)))
		}
	case batch.Float:
		for i, x := range v.Floats {
			dst[i] = value.HashFloat(x)
		}
	case batch.String, batch.Dict:
		for i := range dst {
			dst[i] = value.HashString(v.Str(i))
		}
	default:
		for i := range dst {
			dst[i] = value.Hash(v.Get(i))
		}
	}
	for i, null := range v.Nulls {
		if null {
			dst[i] = value.HashNull
		}
	}
	return dst
}
