package group

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func callOf(name string, distinct bool) Call {
	all := function.Aggregates()
	return Call{Func: all[slices.IndexFunc(all, func(f *function.Aggregate) bool { return f.Name == name })], Args: 1, Distinct: distinct}
}

// rowsOf settles parts, and returns their rows in a form that is the same for equivalent ones.
func rowsOf(t *testing.T, w *flow.Worker, parts []*Aggregator) (rows []string) {
	t.Helper()
	var totals Totals
	var reader Reader
	err := totals.Settle(w, parts)
	for from := 0; err == nil && from < totals.Len(); {
		from, err = totals.Read(&reader, from, min(from+7, totals.Len()))
		for i := range reader.Out.N {
			var row []byte
			for _, column := range reader.Out.Cols {
				row = value.AppendKey(row, column.Get(i))
			}
			rows = append(rows, string(row))
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(rows)
	return rows
}

func TestPartsComeToTheTotalsOfOne(t *testing.T) {
	run := &flow.Run{Pool: &flow.Pool{Limit: 1 << 30}, Options: &options.Engine{Threads: 3}, BatchRows: 4}
	calls := []Call{callOf("count", true), callOf("min", false), callOf("max", false), callOf("sum", true), callOf("avg", false), callOf("count", false),
		callOf("collect", false), callOf("collect", true), callOf("max", true)}
	r := rand.New(rand.NewPCG(8, 8))
	for i := range 400 {
		run.Begin(context.Background(), nil, nil)
		w, keys := &flow.Worker{Run: run}, i%3
		whole, parts := NewAggregator(keys, calls, run.NewAccount(nil)), make([]*Aggregator, 2+r.IntN(3))
		for p := range parts {
			parts[p] = NewAggregator(keys, calls, run.NewAccount(nil))
		}
		makers := make([]int, keys+1)
		for round := range 8 {
			b := &flow.Batch{N: 1 + r.IntN(200)}
			for k := range makers {
				if round == 0 || r.IntN(20) == 0 {
					makers[k] = r.IntN(len(keyMakers))
				}
				b.Cols = append(b.Cols, drawKey(r, makers[k], b.N, 2<<r.IntN(round+1), 1))
			}
			anything, numbers := b.Cols[keys], drawKey(r, 0, b.N, 40, 1)
			b.Cols = append(b.Cols, []*batch.Vector{anything, anything, numbers, numbers, anything, anything, anything, numbers}...)
			for _, a := range []*Aggregator{whole, parts[r.IntN(len(parts))]} {
				a.Begin(round)
				must(t, a.Add(w, b))
			}
		}
		if got, want := rowsOf(t, w, parts), rowsOf(t, w, []*Aggregator{whole}); !slices.Equal(got, want) {
			t.Fatalf("case %d: %d parts give\n%x\nand one gives\n%x", i, len(parts), got, want)
		}
		run.End()
	}
}

func TestTwinsAreFoundAmongManyGroups(t *testing.T) {
	run := &flow.Run{Pool: &flow.Pool{Limit: 1 << 30}, Options: &options.Engine{Threads: 2}, BatchRows: 256}
	run.Begin(context.Background(), nil, nil)
	w, calls, r := &flow.Worker{Run: run}, []Call{callOf("count", true)}, rand.New(rand.NewPCG(9, 9))
	whole := NewAggregator(1, calls, run.NewAccount(nil))
	var parts []*Aggregator
	for _, n := range []int{3, 30_000, 1, 20_000} {
		const strings = 7
		part := NewAggregator(1, calls, run.NewAccount(nil))
		b := &flow.Batch{N: n, Cols: []*batch.Vector{drawKey(r, strings, n, 40_000, 1), drawKey(r, strings, n, 2, 1)}}
		if err := errors.Join(part.Add(w, b), whole.Add(w, b)); err != nil {
			t.Fatal(err)
		}
		parts = append(parts, part)
	}
	if got, want := rowsOf(t, w, parts), rowsOf(t, w, []*Aggregator{whole}); !slices.Equal(got, want) {
		t.Fatalf("the parts give %d rows that differ from the %d of one", len(got), len(want))
	}
}

func TestDistinctCountsOfManyGroups(t *testing.T) {
	// So small a limit has the rosters drop their repeats every few batches.
	run := &flow.Run{Pool: &flow.Pool{Limit: 4 << 20}, Options: &options.Engine{Threads: 3}, BatchRows: 8}
	r := rand.New(rand.NewPCG(11, 11))
	parts := make([]*Aggregator, 3)
	for p := range parts {
		parts[p] = NewAggregator(1, []Call{callOf("count", true)}, run.NewAccount(nil))
	}
	for i := range 60 {
		run.Begin(context.Background(), nil, nil)
		w, used, sets := &flow.Worker{Run: run}, parts[:1+i%3], map[int64]map[int64]bool{}
		least, inOrder := []int64{0, -70_000, 1<<32 - 50_000, math.MinInt64}[i%4], i%5 < 2
		for round := range int64(60) {
			key, v := &batch.Vector{}, &batch.Vector{}
			key.Reset(batch.Int, 200)
			v.Reset(batch.Int, 200)
			for row := range v.Ints {
				if key.Ints[row] = r.Int64N(300); inOrder {
					key.Ints[row] = (200*round + int64(row)) / 45
				}
				if v.Ints[row] = least + r.Int64N(40)*3001; sets[key.Ints[row]] == nil {
					sets[key.Ints[row]] = map[int64]bool{}
				}
				sets[key.Ints[row]][v.Ints[row]] = true
			}
			must(t, used[r.IntN(len(used))].Add(w, &flow.Batch{N: v.N, Cols: []*batch.Vector{key, v}}))
		}
		var want []string
		for group, set := range sets {
			want = append(want, string(value.AppendKey(value.AppendKey(nil, value.Int(group)), value.Int(len(set)))))
		}
		slices.Sort(want)
		if got := rowsOf(t, w, used); !slices.Equal(got, want) {
			t.Fatalf("case %d: the counts are %x, want %x", i, got, want)
		}
		for _, a := range used {
			if hashed := a.states[0].(*distinctStates).seen.Len(); hashed > 0 {
				t.Errorf("case %d: %d pairs were hashed", i, hashed)
			}
			a.Reset()
		}
		run.End()
	}
}

func TestDistinctCountsAgreeWithASet(t *testing.T) {
	run := &flow.Run{Pool: &flow.Pool{Limit: 1 << 30}, Options: &options.Engine{Threads: 3}, BatchRows: 50}
	r := rand.New(rand.NewPCG(10, 10))
	middles := []int64{0, 700, -5000, 40_000, math.MaxInt64 - 4000, math.MinInt64 + 4000}
	parts := make([]*Aggregator, 6)
	for p := range parts {
		parts[p] = NewAggregator(p/3, []Call{callOf("count", true)}, run.NewAccount(nil))
	}
	for i := range 2000 {
		run.Begin(context.Background(), nil, nil)
		keys := i % 2
		w, sets, used := &flow.Worker{Run: run}, map[string]map[string]bool{}, parts[3*keys:][:1+i%3]
		places, start := 1+r.IntN(4), r.IntN(len(middles))
		for range 6 {
			middle, span, odd := middles[(start+r.IntN(places))%len(middles)], 1+r.Int64N(8000>>(keys*r.IntN(6))), r.IntN(16)
			v := &batch.Vector{}
			v.Reset(batch.Int, 1+r.IntN(300))
			for row := range v.Ints {
				v.Ints[row] = middle + r.Int64N(span) - span/2
			}
			switch {
			case odd == 0:
				v = drawKey(r, r.IntN(len(keyMakers)), v.N, 50, 1)
			case odd < 4:
				for range v.N {
					v.Nulls = append(v.Nulls, r.IntN(odd) == 0)
				}
			}
			key := drawKey(r, 0, v.N, 1+r.IntN(12), 1)
			for row := range v.N {
				group := string(value.AppendKey(nil, key.Get(row)))
				if group = group[:keys*len(group)]; sets[group] == nil {
					sets[group] = map[string]bool{}
				}
				if !v.IsNull(row) {
					sets[group][string(value.AppendKey(nil, v.Get(row)))] = true
				}
			}
			must(t, used[r.IntN(len(used))].Add(w, &flow.Batch{N: v.N, Cols: []*batch.Vector{key, v}[1-keys:]}))
		}
		var want []string
		for group, set := range sets {
			want = append(want, string(value.AppendKey([]byte(group), value.Int(len(set)))))
		}
		slices.Sort(want)
		if got := rowsOf(t, w, used); !slices.Equal(got, want) {
			t.Fatalf("case %d: the counts are %x, want %x", i, got, want)
		}
		for _, a := range used {
			a.Reset()
		}
		run.End()
	}
}
