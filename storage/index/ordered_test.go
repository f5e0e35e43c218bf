package index

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

func randomValue(r *rand.Rand, mix int) value.Value {
	switch r.IntN(mix) {
	case 0:
		return value.Int(r.IntN(60) - 20)
	case 1:
		return value.Int([]int64{math.MinInt64, math.MaxInt64, 1<<53 + 1, 1 << 53, -1<<53 - 1, r.Int64()}[r.IntN(6)])
	case 2:
		return value.Float([]float64{1, 1.5, math.Copysign(0, -1), 1 << 53, 1 << 63, math.NaN(), math.Inf(1), math.Inf(-1)}[r.IntN(8)])
	case 3:
		return value.String(strings.Repeat([]string{"a", "\x00", "\xff", "ab"}[r.IntN(4)], r.IntN(4)))
	case 4:
		return value.String(fmt.Sprint(strings.Repeat("long", r.IntN(2)*80), r.IntN(30)))
	case 5:
		return value.Date(r.IntN(5))
	case 6:
		return value.List{value.Int(r.IntN(3)), []value.Value{nil, value.Int(1), value.String("x")}[r.IntN(3)]}
	case 7:
		return value.Bool(r.IntN(2) == 0)
	}
	return nil
}

// model is an index with the rows that it should list.
type model struct {
	index *ordered
	rows  map[int64][]value.Value
}

func (m model) fork() model { return model{m.index.Fork().(*ordered), maps.Clone(m.rows)} }

func (m model) set(t *testing.T, id int64, row []value.Value) {
	if err := m.index.Apply(storage.Change{ID: id, Old: m.rows[id], New: row}); err != nil {
		t.Fatal(err)
	}
	m.rows[id] = row
}

func (m model) rebuilt(limit int) *base {
	b := builder{extractor: m.index.extractor}
	for _, id := range slices.Sorted(maps.Keys(m.rows)) {
		if b.keys(&b.list, nil, id, m.rows[id]) == nil && b.list.len() > len(b.ids) {
			b.ids = append(b.ids, id)
		}
	}
	return b.finish(limit)
}

func passes(row []value.Value, r Range) bool {
	if len(row) == 0 {
		return false
	}
	for i, v := range r.Equal {
		if value.Equal(row[i], v) != value.True {
			return false
		}
	}
	if len(r.Equal) == len(row) {
		return true
	}
	v := row[len(r.Equal)]
	if r.Prefix != nil {
		text, ok := v.(value.String)
		prefix, isText := r.Prefix.(value.String)
		if !ok || !isText || !strings.HasPrefix(string(text), string(prefix)) {
			return false
		}
	}
	low, high := value.Compare(v, r.Low), value.Compare(v, r.High)
	return (r.Low == nil || low == value.Greater || low == value.Same && !r.LowOpen) &&
		(r.High == nil || high == value.Less || high == value.Same && !r.HighOpen)
}

func (m model) compare(t *testing.T, r Range) {
	t.Helper()
	var want []int64
	for id, row := range m.rows {
		if passes(row, r) {
			want = append(want, id)
		}
	}
	slices.Sort(want)
	l := Lookup{index: m.index}
	got, err := l.Range([]int64{-1}, r)
	if err != nil || got[0] != -1 || l.Estimate(r) != len(got)-1 {
		t.Fatalf("%+v: got %v with the estimate %d, %v", r, got, l.Estimate(r), err)
	}
	got = got[1:]
	m.compareWalks(t, r, got)
	loose := func(v value.Value) bool {
		return value.KindOf(v) == value.KindList || v != nil && value.Equal(v, v) != value.True
	}
	if loose(r.Low) || loose(r.High) {
		got = slices.DeleteFunc(got, func(id int64) bool { return !passes(m.rows[id], r) })
	}
	if !slices.Equal(got, want) {
		t.Fatalf("%+v: got %v, want %v", r, got, want)
	}
	if r.Low == nil && r.High == nil && r.Prefix == nil {
		if got, err := l.Equal(nil, r.Equal...); err != nil || !slices.Equal(got, want) {
			t.Fatalf("= %v: got %v, %v, want %v", r.Equal, got, err, want)
		}
	}
}

// compareWalks checks that walks over r give ids, sorted as ORDER BY would.
func (m model) compareWalks(t *testing.T, r Range, ids []int64) {
	t.Helper()
	want := slices.Sorted(slices.Values(ids))
	slices.SortStableFunc(want, func(a, b int64) int { return value.Order(value.List(m.rows[a]), value.List(m.rows[b])) })
	for _, descending := range []bool{false, true} {
		var got []int64
		err := Lookup{index: m.index}.Walk(r, descending, func(part []int64) error {
			got = append(got, part...)
			return nil
		})
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("%+v, descending %v: walked %v, %v, want %v", r, descending, got, err, want)
		}
		slices.Reverse(want)
	}
}

func (m model) listed() (ids []int64) {
	for id, row := range m.rows {
		if len(row) > 0 && row[0] != nil {
			ids = append(ids, id)
		}
	}
	return ids
}

func randomRange(r *rand.Rand, width, mix int) (q Range) {
	for range r.IntN(width + 1) {
		q.Equal = append(q.Equal, randomValue(r, mix))
	}
	for len(q.Equal) < width && q.Low == nil && q.High == nil && q.Prefix == nil {
		switch shape := r.IntN(5); {
		case shape == 0:
			q.Prefix = randomValue(r, 5)
		case shape == 1 && len(q.Equal) > 0:
			return q
		default:
			q.Low, q.High = randomValue(r, mix+1), randomValue(r, 9)
			q.LowOpen, q.HighOpen = r.IntN(2) == 0, r.IntN(2) == 0
		}
	}
	return q
}

func TestSearchesAgreeWithRowsThroughWritesForksAndMerges(t *testing.T) {
	for seed := range uint64(24) {
		r := rand.New(rand.NewPCG(seed, 1))
		width, mix, limit := 1+int(seed%2), []int{1, 2, 9}[seed%3], []int{2, 16, 1000, 7}[seed/6]
		def := &schema.Index{Kind: schema.ScalarIndex, Keys: make([]value.KeyID, width)}
		m := model{&ordered{extractor: extractor{def: def}, base: newBase(nil)}, map[int64][]value.Value{}}
		for round := range 12 {
			older := m
			m = m.fork()
			for range r.IntN(1500) {
				var row []value.Value
				for len(row) < width && round != 8 {
					row = append(row, randomValue(r, mix))
				}
				m.set(t, int64(r.IntN(2))<<48|int64(r.IntN(400)), row)
			}
			switch r.IntN(4) {
			case 0:
				merged, err := m.index.merge(t.Context(), limit)
				if err != nil {
					t.Fatal(err)
				}
				m.index = &ordered{extractor: m.index.extractor, base: merged}
			case 1:
				m.index = &ordered{extractor: m.index.extractor, base: m.rebuilt(limit)}
			}
			m.compareWalks(t, Range{}, m.listed())
			for range 25 {
				q := randomRange(r, width, mix)
				m.compare(t, q)
				older.compare(t, q)
			}
		}
	}
}

func integers(n int, key func(i int64) int64) *ordered {
	var b builder
	for i := range int64(n) {
		b.words = append(b.words, pair{wordOf(key(i)), 1<<48 | i})
	}
	def := &schema.Index{Kind: schema.ScalarIndex, Keys: []value.KeyID{1}}
	return &ordered{extractor: extractor{def: def}, base: b.finish(maxBlockEntries)}
}

func TestEvenlySpacedIdsTakeNoRoom(t *testing.T) {
	o := integers(200_000, func(i int64) int64 { return 3*i - 1000 })
	size := 0
	for _, e := range o.base.extents {
		size += len(e.data)
	}
	if size > 500 {
		t.Errorf("the blocks take %d bytes", size)
	}
	l, found := Lookup{index: o}, make([]int64, 0, 1)
	allocations := testing.AllocsPerRun(10, func() {
		found, _ = l.EqualString(found[:0], "absent")
		found, _ = l.EqualInt(found, 3*150_000-1000)
	})
	if allocations > 0 || !slices.Equal(found, []int64{1<<48 | 150_000}) {
		t.Errorf("found %v with %v allocations", found, allocations)
	}
}

func TestAWalkStopsAtAnError(t *testing.T) {
	o, enough := integers(100_000, func(i int64) int64 { return i }), errors.New("enough")
	o.delta.add(value.AppendIntKey(nil, 50_000), 9, 1)
	for _, descending := range []bool{false, true} {
		seen := 0
		err := Lookup{index: o}.Walk(Range{}, descending, func(part []int64) error {
			seen += len(part)
			return enough
		})
		if !errors.Is(err, enough) || seen != shortestPart {
			t.Errorf("descending %v: saw %d ids and then %v", descending, seen, err)
		}
	}
}

func TestMergeKeepsUntouchedBlocks(t *testing.T) {
	o := integers(4*maxBlockEntries, func(i int64) int64 { return i })
	o.delta.add(value.AppendIntKey(nil, maxBlockEntries+5), 9, 1)
	merged, err := o.merge(t.Context(), maxBlockEntries)
	if err != nil {
		t.Fatal(err)
	}
	kept := slices.DeleteFunc(slices.Clone(merged.extents), func(e *extent) bool { return !slices.Contains(o.base.extents, e) })
	if len(kept) != 3 || len(merged.extents) != 5 {
		t.Errorf("%d of %d blocks were kept", len(kept), len(merged.extents))
	}
}

func TestDamagedBlocksAreRefusedOrHarmless(t *testing.T) {
	for _, mix := range []int{2, 8} {
		r := rand.New(rand.NewPCG(1, 2))
		m := model{integers(0, nil), map[int64][]value.Value{}}
		for id := range int64(40) {
			m.rows[id] = []value.Value{randomValue(r, mix)}
		}
		e := m.rebuilt(100).extents[0]
		for n := range e.data {
			if _, err := decodeBlock(e.data[:n], e.entries); err == nil {
				t.Fatalf("the first %d bytes decode", n)
			}
			data := slices.Clone(e.data)
			data[n] ^= byte(1 + r.IntN(255))
			if b, err := decodeBlock(data, e.entries); err == nil {
				for entry := range b.all {
					b.find(entry.key)
					b.rank(entry.key)
				}
			}
		}
	}
}

func BenchmarkPointLookup(b *testing.B) {
	const n = 1 << 20
	scatter := func(i int64) int64 { return i * 0x1E3779B97F4A7C15 >> 20 }
	names := make([]string, n)
	var text builder
	for i := range names {
		names[i] = fmt.Sprint("user", i*7919%n, "@example.com")
		text.list.text = value.AppendStringKey(text.list.text, names[i])
		text.list.end()
		text.ids = append(text.ids, int64(i))
	}
	dense, sparse := Lookup{index: integers(n, func(i int64) int64 { return i })}, Lookup{index: integers(n, scatter)}
	texts := Lookup{index: &ordered{extractor: dense.index.extractor, base: text.finish(maxBlockEntries)}}
	found := make([]int64, 0, 4)
	for name, find := range map[string]func(i int64) ([]int64, error){
		"dense":  func(i int64) ([]int64, error) { return dense.EqualInt(found, i*7919%n) },
		"sparse": func(i int64) ([]int64, error) { return sparse.EqualInt(found, scatter(i%n)) },
		"string": func(i int64) ([]int64, error) { return texts.EqualString(found, names[i%n]) },
	} {
		b.Run(name, func(b *testing.B) {
			for i := int64(0); b.Loop(); i++ {
				if ids, _ := find(i); len(ids) == 0 {
					b.Fatal("not found")
				}
			}
		})
	}
}

func TestSharedKeysAreNeverTakenToDiffer(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	def := &schema.Index{Kind: schema.ScalarIndex, Keys: make([]value.KeyID, 1)}
	for range 400 {
		m := model{&ordered{extractor: extractor{def: def}, base: newBase(nil)}, map[int64][]value.Value{}}
		// exact holds until a key has been shared since the last merge.
		exact := true
		for range 12 {
			m = m.fork()
			key := value.Value(value.Int(r.IntN(25)))
			if r.IntN(4) == 0 {
				key = value.Float(r.IntN(25))
			}
			m.set(t, int64(r.IntN(9)), []value.Value{key})
			keys := map[string]bool{}
			for _, row := range m.rows {
				keys[string(value.AppendKey(nil, row[0]))] = true
			}
			differ := len(keys) == len(m.rows)
			if exact = exact && differ; r.IntN(4) == 0 {
				merged, err := m.index.merge(t.Context(), 1+r.IntN(3))
				if err != nil {
					t.Fatal(err)
				}
				m.index, exact = &ordered{extractor: m.index.extractor, base: merged}, differ
			}
			if r.IntN(2) == 0 && (m.index.keysDiffer() && !differ || !m.index.keysDiffer() && exact) {
				t.Fatalf("the keys of %v differ: %v", m.rows, m.index.keysDiffer())
			}
		}
	}
}
