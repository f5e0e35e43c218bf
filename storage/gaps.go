package storage

import (
	"sort"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// A few deleted rows must not cost a scan its speed. While at most one row in gapShare is missing,
// ids are listed run by run, and a property is read as a range whose gaps are then closed.
const gapShare = 48

// listAround fills ids, which stand for the rows from row on, with those not in the set, and
// returns their number. It declines if the set has many rows in the group.
func (s *rowSet) listAround(group, row uint32, shift uint, first int64, ids []int64) (kept int, ok bool) {
	g := s.groups.Find(group)
	if g == nil || g.rows.GetCardinality() > 1<<shift/gapShare+1 {
		return 0, false
	}
	var gaps roaring.IntIterator
	gaps.Initialize(g.rows)
	gaps.AdvanceIfNeeded(row)
	for from := 0; from < len(ids); {
		to := len(ids)
		if gaps.HasNext() {
			to = min(to, int(gaps.Next()-row))
		}
		wide.Count(ids[kept:kept+to-from], first+int64(from))
		kept, from = kept+to-from, to+1
	}
	return kept, true
}

// spanWithGaps returns the length of the range that ids cover, if they ascend and leave few gaps in it.
func spanWithGaps(ids []int64) (span int, ok bool) {
	span = int(ids[len(ids)-1]-ids[0]) + 1
	if len(ids) < 8 || span < len(ids) || span > len(ids)+len(ids)/gapShare+1 {
		return 0, false
	}
	var descends [512]bool
	var found [len(descends) + wide.Slack]int32
	for rest := ids; len(rest) > 1; {
		n := min(len(rest)-1, len(descends))
		wide.CompareInts(wide.LessOrEqual, descends[:n], rest[1:n+1], rest[:n])
		if wide.TrueRows(found[:], descends[:n], nil) != 0 {
			return 0, false
		}
		rest = rest[n:]
	}
	return span, true
}

// closeGaps leaves in v, which holds the whole range that ids cover, only the rows of ids.
func closeGaps(v *batch.Vector, ids []int64) {
	for at := 0; at < len(ids); {
		run := ids[at:]
		n := sort.Search(len(run), func(i int) bool { return run[i]-run[0] != int64(i) })
		if from := int(run[0] - ids[0]); from != at {
			moveRows(v, at, from, n)
		}
		at += n
	}
	dict, nulls := v.Dict, v.Nulls[:min(len(v.Nulls), len(ids))]
	v.Reset(v.Kind, len(ids))
	v.Dict, v.Nulls = dict, nulls
	trimNulls(v)
}

// closesGaps lists the kinds that moveRows knows.
func closesGaps(kind batch.Kind) bool {
	return kind == batch.Int || kind == batch.Date || kind == batch.Float || kind == batch.Dict || kind == batch.String
}

func moveRows(v *batch.Vector, to, from, n int) {
	switch v.Kind {
	case batch.Float:
		copy(v.Floats[to:], v.Floats[from:from+n])
	case batch.Dict:
		copy(v.Codes[to:], v.Codes[from:from+n])
	case batch.String:
		copy(v.Strs[to:], v.Strs[from:from+n])
	default:
		copy(v.Ints[to:], v.Ints[from:from+n])
	}
	if len(v.Nulls) != 0 {
		copy(v.Nulls[to:], v.Nulls[from:from+n])
	}
}
