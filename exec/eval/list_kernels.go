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
	if !areTypedLists(v) {
		return false
	}
	out.Reset(batch.Int, v.N)
	out.InheritNulls(v)
	for i := range out.Ints {
		out.Ints[i] = int64(typedLength(v, i))
	}
	return true
}

// listKernels has the kernels that cut typed lists, or join them.
type listKernels struct {
	places []int32
	sides  [2]listColumn
	// both has the elements of the two sides of a join.
	both batch.Vector
}

func areTypedLists(v *batch.Vector) bool { return v.Kind == batch.List || v.Holds(value.KindList) }

func (k *listKernels) slice(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	low, high := args[1], args[2]
	if low.Kind != batch.Int || high.Kind != batch.Int {
		return false, nil
	}
	return k.cut(env, args, out, func(row, length int) (int, int) { return value.SliceBounds(length, low.Ints[row], high.Ints[row]) }, false)
}

func (k *listKernels) tail(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	return k.cut(env, args, out, func(_, length int) (int, int) { return min(1, length), length }, false)
}

func (k *listKernels) reverse(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	return k.cut(env, args, out, func(_, length int) (int, int) { return 0, length }, true)
}

// cut copies a short part of each of the first operand's lists. Long ones are better boxed, since they
// then share their list's memory.
func (k *listKernels) cut(env *function.Env, args []*batch.Vector, out *batch.Vector, part func(row, length int) (from, to int), backward bool) (bool, error) {
	lists, source := args[0], &k.sides[0]
	if !areTypedLists(lists) || source.load(lists, false) != nil {
		return false, nil
	}
	items, starts := out.ListMemory(batch.Null, lists.N)
	source.begin()
	for row, length := range source.lengths {
		from, to := part(row, max(length, 0))
		if len(source.places)+to-from > mostCopied(lists.N) {
			return false, nil
		}
		if source.add(row, from, to-from); backward {
			slices.Reverse(source.places[starts[row]:])
		}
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

// areJoinable reports whether one operand has typed lists or is one list, the other is alike or with elements
// is typed, and not both are constant.
func areJoinable(args []*batch.Vector, elements bool) bool {
	lists, others := 0, 0
	for _, v := range args {
		if v.Kind == batch.Boxed && v.Const {
			_, isList := v.Vals[0].(value.List)
			lists += flow.Bit(isList)
		}
		lists, others = lists+flow.Bit(areTypedLists(v)), others+flow.Bit(elements && areTypedElements(v))
	}
	return lists > 0 && lists+others == 2 && slices.ContainsFunc(args, varies)
}

// join is + for operands that areJoinable.
func (k *listKernels) join(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	n, total := args[0].N, 0
	var next [2]int32
	k.both.Reset(batch.Null, 0)
	for i := range k.sides {
		side := &k.sides[i]
		if err := side.load(args[i], true); err != nil {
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
		if side.elements.Kind == batch.String && areTypedElements(args[i]) {
			side.elements.CopyStrings(0) // they may be fleeting
		}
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

// ranges is range() for short lists that ascend by one step.
func ranges(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	first, last := args[0], args[1]
	step := int64(1)
	if len(args) > 2 {
		if step = 0; args[2].Kind == batch.Int && isScalar(args[2]) {
			step = args[2].Ints[0]
		}
	}
	if step <= 0 || first.Kind != batch.Int || last.Kind != batch.Int || !slices.ContainsFunc(args, varies) {
		return false, nil
	}
	items, starts := out.ListMemory(batch.Int, first.N)
	for row, from := range first.Ints {
		if starts[row+1] = starts[row]; from <= last.Ints[row] && !first.IsNull(row) && !last.IsNull(row) {
			steps := uint64(last.Ints[row] - from)
			if step > 1 {
				steps /= uint64(step)
			}
			if starts[row+1] += int32(min(steps, mostRanged)) + 1; starts[row+1] > mostRanged {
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
			list[i] = from + int64(i)*step
		}
	}
	out.LoadLists(&items, items.Bytes(), starts)
	out.InheritNulls(args...)
	return true, nil
}

// mostRanged is how many integers ranges makes for a batch without a look at whether to stop.
const mostRanged = 1 << 20

// findAmongAll looks for one value in all lists at once, if those are short and follow one another.
func findAmongAll(x, lists *batch.Vector, found []bool) bool {
	items := &lists.Lists.Items
	from, _ := lists.Lists.Range(lists.Ints[0])
	_, to := lists.Lists.Range(lists.Ints[lists.N-1])
	if to < from || to-from > flow.PieceRows || items.Kind == batch.Dict {
		return false
	}
	for i, list := range lists.Ints {
		if list != lists.Ints[0]+int64(i) {
			return false
		}
	}
	next := func() int { return slices.Index(items.Ints[from:to], x.Ints[0]) }
	if items.Kind == batch.String {
		next = func() int { return indexText(items.Strs[from:to], x.Str(0)) }
	}
	clear(found)
	for row, skipped := 0, next(); skipped >= 0; skipped = next() {
		for at := from + skipped; from <= at; row++ {
			_, from = lists.Lists.Range(lists.Ints[row])
		}
		found[row-1] = true
	}
	return true
}

// indexText is slices.Index that looks at the length and the last byte before it makes a call to compare.
func indexText(texts []string, text string) int {
	if text == "" {
		return slices.Index(texts, text)
	}
	last := text[len(text)-1]
	for i, s := range texts {
		if s != "" && (len(s)^len(text))|int(s[len(s)-1]^last) == 0 && s == text {
			return i
		}
	}
	return -1
}

// inOwnLists is IN where each row has a typed list of its own.
func inOwnLists(env *function.Env, x, lists, out *batch.Vector) (bool, error) {
	items := &lists.Lists.Items
	numbered := x.Kind == items.Kind && (x.Kind.IsOrdinal() || x.Kind == batch.Node || x.Kind == batch.Edge)
	if len(items.Nulls) != 0 || !numbered && (!x.IsText() || !items.IsText()) {
		return false, nil
	}
	out.Reset(batch.Bool, x.N)
	out.InheritNulls(lists)
	if isScalar(x) && findAmongAll(x, lists, out.Bools) {
		return true, nil
	}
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
