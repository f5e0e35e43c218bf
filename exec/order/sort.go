// Package order sorts rows by their keys, as ORDER BY does.
//
// It is part of the engine and not offered as API.
package order

import (
	"cmp"
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// BytesPerRow is the memory that sorting takes beside the rows themselves.
const BytesPerRow = 36

const (
	// shortRun is the length below which comparing rows beats making prefixes of their keys.
	shortRun = 12
	// radixRun is the length from which sorting prefixes by their bytes beats comparing them.
	radixRun = 192
	// deepestPrefix bounds how far strings are sorted eight bytes at a time.
	deepestPrefix = 64
)

// item is a row and a number that orders it, as far as numbers that differ can tell.
type item struct {
	prefix uint64
	row    int32
}

// Sorter sorts by the first key's prefixes, then each run of ties by what follows.
type Sorter struct {
	Worker     *flow.Worker
	Descending []bool

	keys         []*batch.Vector
	items, spare []item
	rows         []int32
	work         int
	err          error
}

// Sort returns the first limit rows of keys in order. Rows with equal keys keep their order.
// The result lasts until the next call.
func (s *Sorter) Sort(keys []*batch.Vector, limit int) ([]int32, error) {
	n := keys[0].N
	s.keys, s.err, s.items = keys, nil, batch.Resize(s.items, n)
	for i := range s.items {
		s.items[i].row = int32(i)
	}
	limit = min(limit, n)
	s.sort(s.items, limit, 0, 0)
	s.rows = batch.Resize(s.rows, limit)
	for i := range s.rows {
		s.rows[i] = s.items[i].row
	}
	return s.rows, s.err
}

// spend notices cancellation, after which the sort only unwinds.
func (s *Sorter) spend(work int) bool {
	if s.work += work; s.work > 1<<14 && s.err == nil {
		s.work, s.err = 0, s.Worker.Check()
	}
	return s.err == nil
}

// sort puts the first limit of items in order. They are in order of row, and agree on the keys
// before key and on that one's first depth bytes.
func (s *Sorter) sort(items []item, limit, key, depth int) {
	if len(items) < 2 || key == len(s.keys) || !s.spend(len(items)) {
		return
	}
	v := s.keys[key]
	if len(items) < shortRun || depth > deepestPrefix || !hasPrefixes(v) {
		slices.SortFunc(items, func(a, b item) int { return s.compareRows(a.row, b.row, key) })
		return
	}
	fillPrefixes(items, v, depth, s.Descending[key])
	if limit < len(items)/4 {
		items = s.keepLeast(items, limit)
	}
	s.sortPrefixes(items)
	for to := 0; to < limit; {
		from := to
		for to++; to < len(items) && items[to].prefix == items[from].prefix; {
			to++
		}
		switch ties := items[from:to]; {
		case len(ties) == 1:
		case allSame(v, ties):
			s.sort(ties, min(limit, to)-from, key+1, 0)
		case v.IsText():
			s.sort(ties, min(limit, to)-from, key, depth+8)
		default:
			s.sort(ties, min(limit, to)-from, key, deepestPrefix+1)
		}
	}
}

// keepLeast moves to the front, in order of row, the items that may be among the least limit.
func (s *Sorter) keepLeast(items []item, limit int) []item {
	// The greatest of the least prefixes of limit stripes has at least limit items at or below it.
	var bound uint64
	for stripe := range limit {
		least := uint64(math.MaxUint64)
		for i := stripe; i < len(items); i += limit {
			least = min(least, items[i].prefix)
		}
		bound = max(bound, least)
	}
	n := 0
	for _, it := range items {
		items[n] = it
		n += flow.Bit(it.prefix <= bound)
	}
	return items[:n]
}

func (s *Sorter) sortPrefixes(items []item) {
	if len(items) < radixRun {
		slices.SortFunc(items, func(a, b item) int {
			if a.prefix != b.prefix {
				return 2*flow.Bit(a.prefix > b.prefix) - 1
			}
			return int(a.row - b.row)
		})
		return
	}
	var varying uint64
	for _, it := range items {
		varying |= it.prefix ^ items[0].prefix
	}
	s.spare = batch.Resize(s.spare, len(items))
	from, to := items, s.spare
	for shift := 0; shift < 64 && s.spend(len(items)); shift += 8 {
		if byte(varying>>shift) == 0 {
			continue
		}
		var places [256]int
		for _, it := range from {
			places[byte(it.prefix>>(shift&63))]++
		}
		start := 0
		for digit, count := range places {
			places[digit], start = start, start+count
		}
		for _, it := range from {
			digit := byte(it.prefix >> (shift & 63))
			to[places[digit]] = it
			places[digit]++
		}
		from, to = to, from
	}
	if &from[0] != &items[0] {
		copy(items, from)
	}
}

func (s *Sorter) compareRows(a, b int32, key int) int {
	if !s.spend(1) {
		return 0
	}
	for ; key < len(s.keys); key++ {
		if c := compareElements(s.keys[key], int(a), int(b)); c != 0 {
			if s.Descending[key] {
				return -c
			}
			return c
		}
	}
	return int(a - b)
}

func compareElements(v *batch.Vector, a, b int) int {
	if nullA, nullB := v.IsNull(a), v.IsNull(b); nullA || nullB {
		return flow.Bit(nullA) - flow.Bit(nullB)
	}
	switch v.Kind {
	case batch.Int, batch.Date, batch.Node, batch.Edge:
		return cmp.Compare(v.Ints[a], v.Ints[b])
	case batch.Float:
		return cmp.Compare(floatPrefix(v.Floats[a]), floatPrefix(v.Floats[b]))
	case batch.String, batch.Dict:
		return cmp.Compare(v.Str(a), v.Str(b))
	default:
		return value.Order(v.Get(a), v.Get(b))
	}
}

// allSame reports whether items with the same prefix have the same key too.
func allSame(v *batch.Vector, items []item) bool {
	if prefix := items[0].prefix; !v.IsText() && prefix != 0 && prefix != math.MaxUint64 {
		return true // only a null shares its prefix with a number
	}
	return !slices.ContainsFunc(items[1:], func(it item) bool { return compareElements(v, int(items[0].row), int(it.row)) != 0 })
}
