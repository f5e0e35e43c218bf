package batch

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/uniq-db/uniq/value"
)

// samples has values for each kind of vector, and some that only a boxed one holds.
var samples = [][]value.Value{
	{nil},
	{value.Bool(true), value.Bool(false)},
	{value.Int(-1), value.Int(1 << 40)},
	{value.Date(0), value.Date(20_000)},
	{value.MakeVID(1, 2), value.MakeVID(3, 0)},
	{value.Edge{ID: value.MakeEID(1, 5), Src: 1, Dst: 2}, value.Edge{ID: value.MakeEID(2, 0), Src: 3, Dst: 3}},
	{value.Float(1), value.Float(-2.5)},
	{value.String(""), value.String("é")},
	{value.Vector{1, 2}, value.Vector{3}},
	{value.List{value.Int(1)}, value.Int(1), value.Float(1), value.String("1")},
}

// draw returns some values of one sort, with or without nulls, and a vector that holds them. They have
// fields to at most some depth.
func draw(r *rand.Rand, depth int) ([]value.Value, *Vector) {
	from, nulls := samples[r.IntN(len(samples))], r.IntN(2) == 0
	vals := make([]value.Value, r.IntN(12))
	for i := range vals {
		if !nulls || r.IntN(3) > 0 {
			vals[i] = from[r.IntN(len(from))]
		}
	}
	v := &Vector{}
	if len(vals) > 0 && r.IntN(8) == 0 {
		return asLists(r, vals, v), v
	}
	if len(vals) > 0 && r.IntN(4) < depth {
		return asComposites(r, len(vals), depth-1, v), v
	}
	if v.Load(vals); v.Kind == String && len(from) == 2 && r.IntN(2) == 0 {
		dict := &Dictionary{Values: []string{"é", ""}}
		v.Kind, v.Dict, v.Codes = Dict, dict, make([]uint16, v.N)
		for i, s := range v.Strs {
			if s == "" {
				v.Codes[i] = 1
			}
		}
	}
	return vals, v
}

// asLists makes v hold some of many lists that are cut from items, and returns those.
func asLists(r *rand.Rand, items []value.Value, v *Vector) (lists []value.Value) {
	starts := make([]int32, 2*listsPerBlock+r.IntN(2))
	for i := range starts {
		starts[i] = int32(i * len(items) / (len(starts) - 1))
	}
	var loaded Vector
	loaded.Load(items)
	v.Reset(List, 1+r.IntN(30))
	v.Lists = NewLists(&loaded, loaded.Bytes(), starts)
	for i := range v.Ints {
		v.Ints[i] = int64(r.IntN(len(starts) - 1))
		from, to := v.Lists.Range(v.Ints[i])
		if lists = append(lists, value.List(items[from:to])); r.IntN(9) == 0 {
			lists[i], v.NullMask()[i] = nil, true
		}
	}
	return lists
}

// asComposites makes v hold n lists or maps of two fields, and returns those.
func asComposites(r *rand.Rand, n, depth int, v *Vector) []value.Value {
	recipe := NewRecipe(value.KindList, nil, 2)
	if r.IntN(4) == 0 {
		recipe = NewRecipe(value.KindMap, []string{"a", "b"}, 2)
	}
	v.Compose(recipe, n)
	var fields [2][]value.Value
	for i := range fields {
		var field *Vector
		for len(fields[i]) < n {
			fields[i], field = draw(r, depth)
		}
		v.Fields[i].Window(field, 0, n)
	}
	vals := make([]value.Value, n)
	for i := range vals {
		switch {
		case r.IntN(12) == 0:
			v.Nullify(i)
		case v.Holds(value.KindMap):
			vals[i] = value.Map{"a": fields[0][i], "b": fields[1][i]}
		default:
			vals[i] = value.List{fields[0][i], fields[1][i]}
		}
	}
	return vals
}

func check(t *testing.T, what string, v *Vector, want []value.Value) {
	t.Helper()
	all := v.GetAll(nil)
	if v.N != len(want) || len(all) != len(want) {
		t.Fatalf("%s: %d elements, want %d", what, v.N, len(want))
	}
	for i, x := range want {
		if !reflect.DeepEqual(v.Get(i), x) || !reflect.DeepEqual(all[i], x) || v.IsNull(i) != (x == nil) {
			t.Fatalf("%s: element %d is %#v, and %#v among all; want %#v", what, i, v.Get(i), all[i], x)
		}
	}
}

func TestVectorsKeepTheirValues(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var joined, taken, prefix Vector
	for range 10_000 {
		joined.Reset(Null, 0)
		var want []value.Value
		var parts []*Vector
		var starts []int
		for range 3 {
			vals, v := draw(r, 2)
			check(t, "Load", v, vals)
			var moved Vector
			moved.Reserve(joined.FormWith(v), joined.N+v.N)
			moved.AppendAsIs(&joined)
			moved.AppendAsIs(v)
			check(t, "Reserve", &moved, slices.Concat(want, vals))
			joined.Append(v)
			parts = append(parts, v)
			starts = append(starts, len(want))
			nulls := r.IntN(4) / 3
			joined.AppendNulls(nulls)
			want = append(append(want, vals...), make([]value.Value, nulls)...)
		}
		check(t, "Append", &joined, want)
		if len(want) == 0 {
			continue
		}
		// Each element is overwritten by the first, and put back.
		taken.Take(&joined, make([]int32, len(want)))
		put := slices.Repeat(want[:1], len(want))
		for i, part := range parts {
			rows := make([]int32, part.N)
			for j := range rows {
				rows[j], put[starts[i]+j] = int32(starts[i]+j), want[starts[i]+j]
			}
			if part.N > 0 {
				taken.Put(rows, part)
			}
		}
		check(t, "Put", &taken, put)
		rows, picked := make([]int32, 7), make([]value.Value, 7)
		for i := range rows {
			rows[i] = r.Int32N(int32(len(want)))
			picked[i] = want[rows[i]]
		}
		taken.Take(&joined, rows)
		check(t, "Take", &taken, picked)
		prefix.Window(&taken, 0, 3)
		check(t, "Prefix", &prefix, picked[:3])
		if many := 300; r.IntN(20) == 0 {
			taken.TakeSame(&joined, slices.Repeat(rows[:1], many))
			check(t, "TakeSame", &taken, slices.Repeat(picked[:1], many))
		}
		taken.Fill(want[0], 3)
		check(t, "Fill", &taken, []value.Value{want[0], want[0], want[0]})
		joined.Box()
		check(t, "Box", &joined, want)
	}
}

func TestBoxingOfListsCanBeAbandoned(t *testing.T) {
	var items, v Vector
	items.Fill(value.Int(7), 3*boxedAtOnce)
	v.LoadLists(&items, items.Bytes(), []int32{0, 1, int32(items.N)})
	checks := 0
	if err := v.BoxLists(func() error { checks++; return []error{nil, context.Canceled}[checks-1] }); !errors.Is(err, context.Canceled) {
		t.Errorf("it ended with %v", err)
	}
	all := value.List(items.GetAll(nil))
	check(t, "Get", &v, []value.Value{all[:1], all[1:]})
}

func TestSlabOutlivesItsSlice(t *testing.T) {
	boxed := make([]value.Value, 1000)
	slab := make([]value.List, len(boxed))
	for i := range slab {
		slab[i] = value.List{value.Int(i)}
	}
	BoxSlab(boxed, slab)
	runtime.GC()
	for i, got := range boxed {
		if want := value.Value(value.List{value.Int(i)}); !reflect.DeepEqual(got, want) {
			t.Fatalf("element %d is %#v", i, got)
		}
	}
}
