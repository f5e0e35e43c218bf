package group

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

var dictionaries = []*batch.Dictionary{{Values: []string{"0", "1", "2"}}, {Values: []string{"2", "1", "x"}}}

// keyMakers give a key for a number. An integer, a date and a boolean can have the same hash.
var keyMakers = []func(n int) value.Value{
	func(n int) value.Value { return value.Int(n) },
	func(n int) value.Value { return value.Int(-3 * n) },
	func(n int) value.Value { return value.Int(math.MaxInt64 - n%2*(math.MaxInt64-5)) },
	func(n int) value.Value { return value.Float(n) / 2 },
	func(n int) value.Value { return value.Date(n) },
	func(n int) value.Value { return value.Bool(n%2 == 0) },
	func(n int) value.Value { return value.MakeVID(value.LabelID(1+n/500*30_000), uint32(n)) },
	func(n int) value.Value { return value.String(strconv.Itoa(n)) },
	nil, // a dictionary
	func(n int) value.Value { return value.Float(math.Copysign(float64(n/2), float64(n%2)-0.5)) },
	func(n int) value.Value {
		return value.Float([]float64{1, 2, 3, 4, 5, 6, 7, 2.5, 1 << 63, -1 << 63, math.NaN(), math.Inf(1)}[n%12])
	},
	func(n int) value.Value { return value.Duration{Days: int64(n % 3), Seconds: int64(n/3-n%3) * 86_400} },
	func(n int) value.Value { return slices.Repeat(value.List{value.Int(n / 3)}, n%3) },
	func(n int) value.Value { return slices.Repeat(value.List{value.Float(n / 3)}, n%3) },
	func(n int) value.Value { return value.List{value.String(strconv.Itoa(n / 2)), nil}[:1+n%2] },
	func(n int) value.Value { return slices.Repeat(value.List{value.String(strconv.Itoa(n))}, 1+n%2*80) },
}

func drawKey(r *rand.Rand, maker, n, spread, run int) *batch.Vector {
	v, nulls := &batch.Vector{}, r.IntN(4) == 0
	if keyMakers[maker] == nil {
		v.Reset(batch.Dict, n)
		v.Dict = dictionaries[r.IntN(20)/19]
		for i := range v.Codes {
			if v.Codes[i] = uint16(r.IntN(3)); nulls && r.IntN(5) == 0 {
				v.NullMask()[i] = true
			}
		}
		return v
	}
	vals := make([]value.Value, n)
	for i := range vals {
		if i%run != 0 {
			vals[i] = vals[i-1]
		} else if !nulls || r.IntN(5) > 0 {
			vals[i] = keyMakers[maker](r.IntN(spread))
		}
	}
	if v.Load(vals); v.Kind == batch.Boxed && r.IntN(10) > 0 {
		return unboxed(v)
	}
	return v
}

// unboxed returns a typed vector of the durations or the lists in v.
func unboxed(v *batch.Vector) *batch.Vector {
	typed, items := &batch.Vector{}, &batch.Vector{}
	if typed.LoadSpans(v) {
		return typed
	}
	starts, elements := []int32{0}, value.List{}
	for _, x := range v.Vals {
		list, _ := x.(value.List)
		elements = append(elements, list...)
		starts = append(starts, int32(len(elements)))
	}
	items.Load(elements)
	typed.LoadLists(items, items.Bytes(), starts)
	for i := range v.N {
		if v.IsNull(i) {
			typed.Nullify(i)
		}
	}
	return typed
}

func TestGroupsAreTheEquivalentKeys(t *testing.T) {
	run := &flow.Run{Pool: &flow.Pool{Limit: 1 << 30}}
	r := rand.New(rand.NewPCG(4, 4))
	groupers := []*Grouper{NewGrouper(run.NewAccount(nil)), NewGrouper(run.NewAccount(nil)), NewGrouper(run.NewAccount(nil))}
	for i := range 600 {
		g := groupers[i%3]
		run.Begin(context.Background(), nil, nil)
		g.Reset()
		makers, known := make([]int, 1+i%3), map[string]int32{}
		for round := range 8 {
			n, length := 1+r.IntN(300), 1+r.IntN(2)*r.IntN(9)
			keys, groups := make([]*batch.Vector, len(makers)), make([]int32, n)
			for k := range keys {
				if round == 0 || r.IntN(12) == 0 {
					makers[k] = r.IntN(len(keyMakers))
				}
				keys[k] = drawKey(r, makers[k], n, 2<<r.IntN(round+1), length)
			}
			if err := g.Assign(keys, groups); err != nil {
				t.Fatal(err)
			}
			for row, group := range groups {
				var given, stored []byte
				for k, key := range keys {
					given, stored = value.AppendKey(given, key.Get(row)), value.AppendKey(stored, g.Keys.Cols[k].Get(int(group)))
				}
				if first, seen := known[string(given)]; seen && first != group || string(given) != string(stored) {
					t.Fatalf("keys %x are in group %d, whose keys are %x, and were in %d", given, group, stored, first)
				}
				if known[string(given)] = group; int(group) >= len(known) {
					t.Fatalf("keys %x came as number %d, and are in group %d", given, len(known)-1, group)
				}
			}
		}
		if g.Len() != len(known) {
			t.Fatalf("%d groups for %d keys", g.Len(), len(known))
		}
		run.End()
	}
}

func TestAscendingKeysKeepTheirGroupsOnceOrderEnds(t *testing.T) {
	run := &flow.Run{Pool: &flow.Pool{Limit: 1 << 30}}
	run.Begin(context.Background(), nil, nil)
	g := NewGrouper(run.NewAccount(nil))
	for _, step := range []struct {
		keys []int64
		want []int32
	}{
		{[]int64{-3, 5, 5}, []int32{0, 1, 1}},
		{[]int64{5}, []int32{1}},
		{[]int64{5, 6, 1 << 40}, []int32{1, 2, 3}},
		{[]int64{6, 7}, []int32{2, 4}},
		{[]int64{7, 1 << 40, 1 << 41}, []int32{4, 3, 5}},
	} {
		groups := make([]int32, len(step.keys))
		must(t, g.Assign([]*batch.Vector{{Kind: batch.Int, N: len(groups), Ints: step.keys}}, groups))
		if !slices.Equal(groups, step.want) {
			t.Fatalf("%v are in groups %v, want %v", step.keys, groups, step.want)
		}
	}
}
