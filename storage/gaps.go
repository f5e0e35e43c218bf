package storage

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// A few deleted rows must not cost a scan its speed. While at most one row in gapShare is missing,
// ids are listed run by run, and a property is read as a range whose gaps are then closed.
const gapShare = 48

// listAround leaves in dst, which stands for the rows from row on, those not in the set. It
// declines if the set has many rows in the group.
func (s *rowSet) listAround(group, row uint32, shift uint, first int64, dst *batch.Vector) bool {
	g := s.groups.Find(group)
	if g == nil || g.rows.GetCardinality() > 1<<shift/gapShare+1 {
		return false
	}
	var gaps roaring.IntIterator
	gaps.Initialize(g.rows)
	gaps.AdvanceIfNeeded(row)
	ids, runs, kept := dst.Ints, dst.Runs[:0], 0
	for from := 0; from < len(ids); {
		to := len(ids)
		if gaps.HasNext() {
			to = min(to, int(gaps.Next()-row))
		}
		if to > from {
			// Counting on to the end of a block spares a branch, and the next run writes over it.
			wide.Count(ids[kept:min(kept+(to-from+15)&^15, len(ids))], first+int64(from))
			kept += to - from
			runs = append(runs, int32(kept))
		}
		from = to + 1
	}
	if dst.Reset(dst.Kind, kept); dst.Kind == batch.Node {
		dst.Runs, dst.Dense = runs, len(runs) == 1
	}
	return true
}

// closeGaps leaves in v, which holds the whole range that ids cover, only the rows of ids.
func closeGaps(v *batch.Vector, ids []int64, runs []int32) {
	for i, at := range runs[:len(runs)-1] {
		moveRows(v, int(at), int(ids[at]-ids[0]), int(runs[i+1]-at))
	}
	dict, nulls := v.Dict, v.Nulls[:min(len(v.Nulls), len(ids))]
	v.Reset(v.Kind, len(ids))
	v.Dict, v.Nulls = dict, nulls
	trimNulls(v)
}

// closesGaps lists the kinds that moveRows knows.
func closesGaps(kind batch.Kind) bool {
	return kind.IsOrdinal() || kind == batch.Float || kind == batch.Dict || kind == batch.String
}

func moveRows(v *batch.Vector, to, from, n int) {
	switch v.Kind {
	case batch.Float:
		copy(v.Floats[to:], v.Floats[from:from+n])
	case batch.Dict:
		copy(v.Codes[to:], v.Codes[from:from+n])
	case batch.String:
		copy(v.Strs[to:], v.Strs[from:from+n])
	case batch.Boxed:
		copy(v.Vals[to:], v.Vals[from:from+n])
	default:
		copy(v.Ints[to:], v.Ints[from:from+n])
	}
	if len(v.Nulls) != 0 {
		copy(v.Nulls[to:], v.Nulls[from:from+n])
	}
}
