// Package order sorts rows by their keys, as ORDER BY does.
//
// It is part of the engine and not offered as API.
package order

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// BytesPerRow is the memory that sorting takes beside the rows themselves.
const BytesPerRow = 37

const (
	// shortRun is the length below which comparing rows beats making prefixes of their keys.
	shortRun = 12
	// radixRun is the length from which sorting prefixes by their bytes beats comparing them.
	radixRun = 192
	// deepestPrefix bounds how far strings are sorted eight bytes at a time.
	deepestPrefix = 64
	// longestEncoding bounds the bytes that are kept to compare a list or a map by.
	longestEncoding = 128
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
	marks        []uint8
	rows         []int32
	work         int
	err          error
	// emit is set during Stream, and has had the places below emitted.
	emit    func(rows []int32) error
	emitted int
}

// run is items to sort, with as many spare ones. They are in order of row, and agree on the keys
// before key and on that one's first depth bytes. Only the places from first up to end are wanted.
type run struct {
	items, spare []item
	first, end   int
	key, depth   int
	// at is the place of the first item among all.
	at int
}

func (r run) part(from, to int) run {
	return run{r.items[from:to], r.spare[from:to], max(r.first-from, 0), min(r.end, to) - from, r.key, r.depth, r.at + from}
}

// Sort returns the rows of keys that take the places from first up to end. Rows with equal keys
// keep their order. The result lasts until the next call.
func (s *Sorter) Sort(keys []*batch.Vector, first, end int) ([]int32, error) {
	end = min(end, keys[0].N)
	if s.sortAll(keys, first, end); s.err == nil {
		s.rows, s.err = flow.Resize(s.Worker.Run, s.rows, end-first)
	}
	for from := first; from < end && s.spend(min(end-from, flow.PieceRows)); from += flow.PieceRows {
		copyRows(s.rows[from-first:], s.items[from:min(from+flow.PieceRows, end)])
	}
	return s.rows, s.err
}

// Stream is Sort that gives the rows to emit, a batch at a time. Other workers sort the later rows
// while it has the first.
func (s *Sorter) Stream(keys []*batch.Vector, first, end int, emit func(rows []int32) error) error {
	end, s.emit, s.emitted = min(end, keys[0].N), emit, first
	defer func() { s.emit = nil }()
	if s.sortAll(keys, first, end); s.err != nil {
		return s.err
	}
	return s.emitBelow(end, 1)
}

// emitBelow passes on the places below end, which must be in order, while there are at least so many.
func (s *Sorter) emitBelow(end, least int) (err error) {
	for err == nil && s.emit != nil && end-s.emitted >= least {
		s.rows = batch.Resize(s.rows, min(end-s.emitted, s.Worker.BatchRows))
		copyRows(s.rows, s.items[s.emitted:][:len(s.rows)])
		if s.emitted, err = s.emitted+len(s.rows), s.Worker.Check(); err == nil {
			err = s.emit(s.rows)
		}
	}
	return err
}

func copyRows(rows []int32, items []item) {
	for i, it := range items {
		rows[i] = it.row
	}
}

func (s *Sorter) sortAll(keys []*batch.Vector, first, end int) {
	n, w := keys[0].N, s.Worker
	s.keys = keys
	if s.items, s.err = flow.Resize(w.Run, s.items, n); s.err == nil {
		s.spare, s.err = flow.Resize(w.Run, s.spare, n)
	}
	if s.err == nil && n > 4*w.StretchRows() {
		s.marks, s.err = flow.Resize(w.Run, s.marks, n)
	}
	if s.err == nil && n <= w.StretchRows() {
		s.err = s.number(w, nil, 0, n)
	} else if s.err == nil {
		s.err = flow.ShareRows(w, n, s.number)
	}
	if s.err == nil {
		s.sort(run{items: s.items, spare: s.spare, first: first, end: end})
	}
}

func (s *Sorter) number(_ *flow.Worker, _ *struct{}, from, to int) error {
	for i := from; i < to; i++ {
		s.items[i].row = int32(i)
	}
	return nil
}

// spend notices cancellation, after which the sort only unwinds.
func (s *Sorter) spend(work int) bool {
	if s.work += work; s.work > 1<<14 && s.err == nil {
		s.work, s.err = 0, s.Worker.Check()
	}
	return s.err == nil
}

func (s *Sorter) isLong(r run) bool { return len(r.items) > 4*s.Worker.StretchRows() }

func (s *Sorter) sort(r run) {
	switch {
	case len(r.items) < 2 || r.key == len(s.keys) || !s.spend(len(r.items)):
	case len(r.items) >= shortRun && r.depth > deepestPrefix && s.keys[r.key].Kind >= batch.Document && s.keys[r.key].Kind != batch.Composite:
		s.sortEncoded(r)
	case len(r.items) < shortRun || r.depth > deepestPrefix:
		slices.SortFunc(r.items, func(a, b item) int { return s.compareRows(a.row, b.row, r.key) })
	case s.isLong(r):
		s.err = s.split(r)
	default:
		fillPrefixes(r.items, s.keys[r.key], r.depth, s.Descending[r.key])
		s.sortFilled(r)
	}
}

// sortEncoded writes each key once as bytes that sort as it does, where comparing would take it apart many times.
func (s *Sorter) sortEncoded(r run) {
	encoded, sign := make([]string, len(r.items)), 1-2*flow.Bit(s.Descending[r.key])
	var buffer []byte
	for i := 0; i < len(r.items) && s.spend(1+len(buffer)/8); i++ {
		buffer = value.AppendKey(buffer[:0], s.keys[r.key].Get(int(r.items[i].row)))
		encoded[i], r.items[i].prefix = string(buffer[:min(len(buffer), longestEncoding)]), uint64(i)
	}
	slices.SortFunc(r.items, func(a, b item) int {
		x, y := encoded[a.prefix], encoded[b.prefix]
		if c := strings.Compare(x, y); c != 0 && s.spend(1) {
			return c * sign
		}
		return s.compareRows(a.row, b.row, r.key+flow.Bit(len(x) < longestEncoding))
	})
}

// sortFilled sorts items that have their prefixes.
func (s *Sorter) sortFilled(r run) {
	items := r.items
	if r.end < len(items)/4 {
		items = s.keepLeast(items, r.end)
	}
	s.sortPrefixes(items, r.spare)
	for to := 0; to < r.end; {
		from := to
		for to++; to < len(items) && items[to].prefix == items[from].prefix; {
			to++
		}
		if to-from > 1 && to > r.first {
			s.sort(s.beyond(r.part(from, to), s.keys[r.key]))
		}
	}
}

// beyond returns items with the same prefix as a run to sort by what follows it.
func (s *Sorter) beyond(r run, v *batch.Vector) run {
	switch {
	case s.allSame(v, r.items):
		r.key, r.depth = r.key+1, 0
	case v.IsText():
		r.depth += 8
	default:
		r.depth = deepestPrefix + 1
	}
	return r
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

func (s *Sorter) sortPrefixes(items, spare []item) {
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
	from, to := items, spare[:len(items)]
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
	case batch.Int, batch.Date, batch.DateTime, batch.LocalDateTime, batch.Node, batch.Edge:
		return cmp.Compare(v.Ints[a], v.Ints[b])
	case batch.Float:
		return cmp.Compare(value.FloatPrefix(v.Floats[a]), value.FloatPrefix(v.Floats[b]))
	case batch.String, batch.Dict:
		return cmp.Compare(v.Str(a), v.Str(b))
	}
	if !v.FieldsDecide(v) {
		return value.Order(v.Get(a), v.Get(b))
	}
	c := 0
	for k := 0; c == 0 && k < len(v.Fields); k++ {
		c = compareElements(&v.Fields[k], a, b)
	}
	return c
}

// allSame reports whether items with the same prefix have the same key too.
func (s *Sorter) allSame(v *batch.Vector, items []item) bool {
	if prefix := items[0].prefix; v.Kind < batch.String && prefix != 0 && prefix != math.MaxUint64 {
		return true // only a null shares its prefix with a number
	}
	return !slices.ContainsFunc(items[1:], func(it item) bool {
		return !s.spend(1) || compareElements(v, int(items[0].row), int(it.row)) != 0
	})
}
