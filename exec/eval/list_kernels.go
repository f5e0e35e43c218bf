package eval

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// listLengths is size() for typed lists.
func listLengths(v, out *batch.Vector) bool {
	if v.Kind != batch.List && !v.Holds(value.KindList) {
		return false
	}
	out.Reset(batch.Int, v.N)
	out.InheritNulls(v)
	for i := range out.Ints {
		out.Ints[i] = int64(typedLength(v, i))
	}
	return true
}

// listKernels has the kernels that take typed lists apart, or join them.
type listKernels struct {
	places, missing []int32
	index           batch.Vector
	// sides is for slicing and joining, and both has the elements of several vectors.
	sides [2]listColumn
	both  batch.Vector
}

// elementAt is the kernel of a subscript that is always the same.
func (k *listKernels) elementAt(index value.Int) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		k.index.Fill(index, args[0].N)
		return k.pick(args[0], &k.index, out), nil
	}
}

// pick is a subscript.
func (k *listKernels) pick(lists, index, out *batch.Vector) bool {
	switch {
	case index.Kind != batch.Int:
		return false
	case lists.Holds(value.KindList) && isScalar(index):
		pickField(lists, index.Ints[0]+int64(len(lists.Fields)*flow.Bit(index.Ints[0] < 0)), out)
		return true
	case lists.Holds(value.KindList):
		k.pickFields(lists, index, out)
		return true
	case lists.Kind != batch.List:
		return false
	case lists.Lists.Items.N == 0:
		out.Reset(batch.Null, lists.N)
		return true
	}
	k.places, k.missing = batch.Resize(k.places, lists.N), k.missing[:0]
	for row, list := range lists.Ints {
		from, to := lists.Lists.Range(list)
		i := index.Ints[row]
		if i < 0 {
			i += int64(to - from)
		}
		if k.places[row] = int32(int64(from) + i); uint64(i) >= uint64(to-from) || lists.IsNull(row) || index.IsNull(row) {
			k.places[row], k.missing = 0, append(k.missing, int32(row))
		}
	}
	k.takePlaces(&lists.Lists.Items, out)
	return true
}

// pickFields is pick where the lists have a field for each place.
func (k *listKernels) pickFields(lists, index, out *batch.Vector) {
	k.both.Reset(batch.Null, 0)
	for i := range lists.Fields {
		k.both.Append(&lists.Fields[i])
	}
	k.places, k.missing = batch.Resize(k.places, lists.N), k.missing[:0]
	length := int64(len(lists.Fields))
	for row, i := range index.Ints {
		i += length & (i >> 63)
		if k.places[row] = int32(int(i)*lists.N + row); uint64(i) >= uint64(length) || lists.IsNull(row) || index.IsNull(row) {
			k.places[row], k.missing = 0, append(k.missing, int32(row))
		}
	}
	k.takePlaces(&k.both, out)
}

func (k *listKernels) takePlaces(items, out *batch.Vector) {
	out.Take(items, k.places)
	for _, row := range k.missing {
		out.Nullify(int(row))
	}
}

// slice copies short slices. Long ones are better boxed, since they then share their list's memory.
func (k *listKernels) slice(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	lists, low, high := args[0], args[1], args[2]
	if lists.Kind != batch.List && !lists.Holds(value.KindList) || low.Kind != batch.Int || high.Kind != batch.Int {
		return false, nil
	}
	source := &k.sides[0]
	if err := source.load(lists, false); err != nil {
		return false, err
	}
	items, starts := out.ListMemory(batch.Null, lists.N)
	source.begin()
	for row, length := range source.lengths {
		from, to := value.SliceBounds(max(length, 0), low.Ints[row], high.Ints[row])
		if len(source.places)+to-from > mostCopied(lists.N) {
			return false, nil
		}
		source.add(row, from, to-from)
		starts[row+1] = int32(len(source.places))
	}
	items.Take(source.items, source.places)
	return true, finishLists(env, &items, starts, args, out)
}

// mostCopied is how many elements a kernel copies for so many rows.
func mostCopied(rows int) int { return min(64*rows+flow.PieceRows, math.MaxInt32) }

// finishLists makes out hold lists, and null where an operand is.
func finishLists(env *function.Env, items *batch.Vector, starts []int32, args []*batch.Vector, out *batch.Vector) error {
	bytes := items.Bytes()
	out.LoadLists(items, bytes, starts)
	out.InheritNulls(args...)
	return env.Reserve(bytes)
}

func (k *listKernels) reverse(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	lists := args[0]
	items, starts := out.ListMemory(batch.Null, lists.N)
	k.places = k.places[:0]
	for row, list := range lists.Ints {
		from, to := lists.Lists.Range(list)
		if len(k.places)+to-from > mostCopied(lists.N) {
			return false, nil
		}
		for ; to > from; to-- {
			k.places = append(k.places, int32(to-1))
		}
		starts[row+1] = int32(len(k.places))
	}
	items.Take(&lists.Lists.Items, k.places)
	return true, finishLists(env, &items, starts, args, out)
}

// areJoinable reports whether each operand has typed lists or is one list, and not both are that.
func areJoinable(args []*batch.Vector) bool {
	return slices.ContainsFunc(args, varies) && !slices.ContainsFunc(args, func(v *batch.Vector) bool {
		if v.Kind == batch.Boxed && v.Const {
			_, isList := v.Vals[0].(value.List)
			return !isList
		}
		return v.Kind != batch.List && !v.Holds(value.KindList)
	})
}

// join is + for operands that areJoinable.
func (k *listKernels) join(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	n, total := args[0].N, 0
	var next [2]int32
	k.both.Reset(batch.Null, 0)
	for i := range k.sides {
		side := &k.sides[i]
		if err := side.load(args[i], false); err != nil {
			return false, err
		}
		side.begin()
		for row, length := range side.lengths {
			if total += max(length, 0); total > mostCopied(n) {
				return false, nil
			}
			side.add(row, 0, max(length, 0))
		}
		side.end()
		next[i] = int32(k.both.N)
		k.both.Append(&side.elements)
	}
	items, starts := out.ListMemory(batch.Null, n)
	k.places = k.places[:0]
	for row := range n {
		for i := range k.sides {
			for range k.sides[i].lengths[row] {
				k.places, next[i] = append(k.places, next[i]), next[i]+1
			}
		}
		starts[row+1] = int32(len(k.places))
	}
	items.Take(&k.both, k.places)
	return true, finishLists(env, &items, starts, args, out)
}

// ranges is range() for short lists of consecutive integers.
func ranges(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	first, last := args[0], args[1]
	if len(args) > 2 || first.Kind != batch.Int || last.Kind != batch.Int || !slices.ContainsFunc(args, varies) {
		return false, nil
	}
	items, starts := out.ListMemory(batch.Int, first.N)
	for row, from := range first.Ints {
		if starts[row+1] = starts[row]; from <= last.Ints[row] && !first.IsNull(row) && !last.IsNull(row) {
			if starts[row+1] += int32(min(uint64(last.Ints[row]-from), mostRanged)) + 1; starts[row+1] > mostRanged {
				return false, nil
			}
		}
	}
	n := int(starts[first.N])
	if err := env.Reserve(8 * int64(n)); err != nil {
		return false, err
	}
	items.Reset(batch.Int, n)
	for row, from := range first.Ints {
		list := items.Ints[starts[row]:starts[row+1]]
		for i := range list {
			list[i] = from + int64(i)
		}
	}
	out.LoadLists(&items, items.Bytes(), starts)
	out.InheritNulls(args...)
	return true, nil
}

// mostRanged is how many integers ranges makes for a batch without a look at whether to stop.
const mostRanged = 1 << 20

// inOwnLists is IN where each row has a typed list of its own.
func inOwnLists(env *function.Env, x, lists, out *batch.Vector) (bool, error) {
	items := &lists.Lists.Items
	numbered := x.Kind == items.Kind && (x.Kind == batch.Int || x.Kind == batch.Date || x.Kind == batch.Node || x.Kind == batch.Edge)
	if len(items.Nulls) != 0 || !numbered && (!x.IsText() || !items.IsText()) {
		return false, nil
	}
	out.Reset(batch.Bool, x.N)
	out.InheritNulls(lists)
	work := 0
	for row, list := range lists.Ints {
		from, to := lists.Lists.Range(list)
		switch out.Bools[row] = false; {
		case from == to:
		case x.IsNull(row):
			out.Nullify(row)
		case numbered:
			out.Bools[row] = slices.Contains(items.Ints[from:to], x.Ints[row])
		default:
			for at, text := from, x.Str(row); at < to && !out.Bools[row]; at++ {
				out.Bools[row] = items.Str(at) == text
			}
		}
		if work += to - from; work > flow.PieceRows {
			if err := env.Check(); err != nil {
				return false, err
			}
			work = 0
		}
	}
	return true, nil
}
