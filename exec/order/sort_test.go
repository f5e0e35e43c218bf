package order

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

var pools = [][]value.Value{
	{value.Int(math.MinInt64), value.Int(-1), value.Int(0), value.Int(300), value.Int(1 << 40), value.Int(math.MaxInt64)},
	{value.Float(math.Inf(-1)), value.Float(math.Copysign(0, -1)), value.Float(0), value.Float(1.5), value.Float(math.Inf(1)), value.Float(math.NaN())},
	{value.String(""), value.String("a"), value.String("a\x00"), value.String("\xff\xff\xff\xff\xff\xff\xff\xff"), value.String("12345678"), value.String("123456789"),
		value.String(strings.Repeat("x", 99) + "a"), value.String(strings.Repeat("x", 99) + "b")},
	{value.Bool(false), value.Bool(true)},
	{value.Date(-5), value.Date(9)},
	{value.Int(1), value.Float(1), value.Float(0.5), value.String("a"), value.List{}},
	{value.Int(1<<53 + 1), value.Float(1 << 53), value.Int(-1), value.Float(math.NaN()), value.Bool(true), value.String("1234567a"), value.String("1234567b")},
	{value.List{}, value.List{nil}, value.List{value.Int(2)}, value.List{value.Int(2), value.Int(1)}, value.Vector{1.5}, value.List{value.String("a")}, value.Map{}},
	{value.DateTime{Seconds: -9}, value.DateTime{Seconds: 5, Nanos: 1}, value.DateTime{Seconds: 5}, value.LocalTime(7), value.Date(3),
		value.Duration{Seconds: math.MinInt64}, value.Duration{Seconds: 1 << 60}, value.Duration{Seconds: 1 << 54}, value.Duration{Days: 1}},
	{value.Duration{Days: 1}, value.Duration{Seconds: 86_400}, value.Duration{Months: 1}, value.Duration{Days: 30, Seconds: 37_746},
		value.Duration{Seconds: -1, Nanos: 5}, value.Duration{Nanos: 1}, value.Duration{Seconds: 9_223_372_036, Nanos: 854_775_807}},
	{value.Map{"a": value.Int(1)}, value.Map{"a": value.Float(1)}, value.Map{"a": value.Float(0.5)}, value.Map{"b": nil}, value.Map{},
		value.Map{"a": value.String(strings.Repeat("x", longestEncoding) + "b")}, value.Map{"a": value.String(strings.Repeat("x", longestEncoding) + "a")}},
	manyInts(),
}

func manyInts() (pool []value.Value) {
	for i := range 2000 {
		pool = append(pool, value.Int(i*i-i%7*900_000))
	}
	return pool
}

func drawKey(r *rand.Rand, n int) *batch.Vector {
	pool, nulls := pools[r.IntN(len(pools))], r.IntN(2) == 0
	vals := make([]value.Value, n)
	for i := range vals {
		if !nulls || r.IntN(5) > 0 {
			vals[i] = pool[r.IntN(len(pool))]
		}
	}
	v, other := &batch.Vector{}, &batch.Vector{}
	switch v.Load(vals); {
	case v.Kind == batch.Boxed && other.LoadSpans(v):
		return other
	case r.IntN(8) == 0:
		other.Compose(batch.NewRecipe(value.KindList, nil, 2), n)
		other.Fields[0], other.Fields[1] = *v, *drawKey(r, n)
		other.Nullify(r.IntN(n))
		return other
	}
	return v
}

func direction(descending bool) int { return 1 - 2*flow.Bit(descending) }

// checkThin is given all rows in order.
func checkThin(t *testing.T, s *Sorter, keys []*batch.Vector, wanted int, sorted []int32) {
	t.Helper()
	kept, err := s.Thin(keys, wanted)
	if err != nil || len(kept) < wanted || len(kept)-wanted > (len(sorted)-wanted)/2 {
		t.Fatalf("thinning %d rows to %d leaves %d: %v", len(sorted), wanted, len(kept), err)
	}
	kept = slices.Clone(kept)
	taken := make([]*batch.Vector, len(keys))
	for k, key := range keys {
		taken[k] = &batch.Vector{}
		taken[k].Take(key, kept)
	}
	got, err := s.Sort(taken, 0, len(kept))
	batch.Gather(got, kept, got)
	if err != nil || !slices.Equal(got, sorted[:len(kept)]) || kept[len(kept)-1] != got[len(kept)-1] {
		t.Fatalf("thinning %v to %d leaves %v, which sort as %v: %v", sorted, wanted, kept, got, err)
	}
}

func TestSortIsStableAndFollowsOrder(t *testing.T) {
	run := &flow.Run{Pool: &flow.Pool{}, Options: &options.Engine{Threads: 3}}
	run.Begin(context.Background(), nil, nil)
	r := rand.New(rand.NewPCG(5, 5))
	for range 900 {
		run.BatchRows = []int{1, 4, flow.DefaultBatchRows}[r.IntN(3)]
		n, s := 1+r.IntN(1<<r.IntN(11)), &Sorter{Worker: &flow.Worker{Run: run}}
		var keys []*batch.Vector
		for range 1 + r.IntN(3) {
			keys, s.Descending = append(keys, drawKey(r, n)), append(s.Descending, r.IntN(2) == 0)
		}
		want := flow.Sequence(nil, 0, n)
		slices.SortStableFunc(want, func(a, b int32) int {
			for k, key := range keys {
				if c := value.Order(key.Get(int(a)), key.Get(int(b))); c != 0 {
					return c * direction(s.Descending[k])
				}
			}
			return 0
		})
		end := 1 + r.IntN(1<<r.IntN(12))
		first := r.IntN(min(end, n)) * r.IntN(2)
		if got, err := s.Sort(keys, first, end); err != nil || !slices.Equal(got, want[first:min(end, n)]) {
			t.Fatalf("places %d to %d of %d rows are %v, %v; want %v", first, end, n, got, err, want)
		}
		checkThin(t, s, keys, 1+r.IntN(1+n/3), want)
		var got []int32
		err := s.Stream(keys, first, end, func(rows []int32) error {
			got = append(got, rows...)
			return nil
		})
		if err != nil || !slices.Equal(got, want[first:min(end, n)]) {
			t.Fatalf("places %d to %d of %d rows stream as %v, %v; want %v", first, end, n, got, err, want)
		}
	}
}

func TestSieveFollowsOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	var s Sieve
	for range 3000 {
		v, descending := drawKey(r, 20), r.IntN(2) == 0
		bound := v.Get(0)
		if r.IntN(4) == 0 {
			bound = drawKey(r, 1).Get(0)
		}
		s.Sift(v, bound, descending)
		if !slices.IsSorted(s.Before) || !slices.IsSorted(s.Tied) {
			t.Fatalf("the rows are out of order: %v and %v", s.Before, s.Tied)
		}
		for i := range v.N {
			c := value.Order(v.Get(i), bound) * direction(descending)
			if slices.Contains(s.Before, int32(i)) != (c < 0) || slices.Contains(s.Tied, int32(i)) != (c == 0) {
				t.Fatalf("%v against %v, descending %v: before %v, tied %v, row %d", v.Get(i), bound, descending, s.Before, s.Tied, i)
			}
		}
	}
}
